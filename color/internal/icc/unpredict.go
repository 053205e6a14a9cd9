package icc

// A script is the profile's size, a string of commands and a string of data. It
// builds the profile from front to back in three parts:
//
//   - The header is data, as differences from the usual header.
//   - The tag table has a command for each tag. Common names are numbered, and a
//     tag is expected to follow the one before it and to be as long.
//   - The rest is made by commands that copy data, interleave it (the high bytes
//     of a table compress better when kept together), or add it to a polynomial
//     extrapolation of the numbers already written.

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// Commands in the tag table: a name in the low six bits, and two flags.
const (
	tagsEnd        = 0
	tagSpelled     = 1 // the name is in the data
	tagCurves      = 2 // rTRC, gTRC and bTRC, which share their data
	tagPrimaries   = 3 // rXYZ, gXYZ and bXYZ, one after the other
	firstCommonTag = 4

	tagNameMask  = 63
	tagHasOffset = 64
	tagHasSize   = 128
)

// Commands after the tag table.
const (
	commandCopy        = 1
	commandInterleave2 = 2
	commandInterleave4 = 3
	commandExtrapolate = 4
	commandPoint       = 10
	firstCommonType    = 16
)

const (
	pointSize = typeSize + 12
	// maxGrowth is the most that one byte of a script can write: three tags.
	maxGrowth = 3 * tagEntrySize
)

// An interpreter runs a script. After a failure it takes and writes nothing more.
type interpreter struct {
	commands, data []byte // what is left of each
	out            []byte // its capacity is the profile's stated size
	err            error
}

func unpredict(script []byte, a *budget.Arena) ([]byte, error) {
	c := interpreter{commands: script}
	size, commands := c.number(), c.number()
	switch {
	case c.err != nil:
		return nil, c.err
	case size == 0 || size > min(maxSize, maxGrowth*uint64(len(script))):
		return nil, fault.Malformed("compressed ICC profile claims %d bytes", size)
	case commands > uint64(len(c.commands)):
		return nil, fault.Malformed("compressed ICC profile ends inside its commands")
	}
	if err := a.Charge(int64(size)); err != nil {
		return nil, err
	}
	c.commands, c.data = c.commands[:commands], c.commands[commands:]
	c.out = make([]byte, 0, size)

	c.header()
	if size > headerSize {
		c.tagTable()
	}
	for len(c.commands) > 0 {
		c.content()
	}
	if len(c.data) > 0 || len(c.out) < cap(c.out) {
		c.fail("does not have its stated size")
	}
	if c.err != nil {
		return nil, c.err
	}
	return c.out, nil
}

func (c *interpreter) fail(why string) {
	if c.err == nil {
		c.err = fault.Malformed("compressed ICC profile %s", why)
	}
	c.commands, c.data = nil, nil
}

func (c *interpreter) command() byte {
	if len(c.commands) == 0 {
		c.fail("runs out of commands")
		return 0
	}
	command := c.commands[0]
	c.commands = c.commands[1:]
	return command
}

// number takes a command's argument, which fits 32 bits.
func (c *interpreter) number() uint64 {
	v, n := binary.Uvarint(c.commands)
	if n <= 0 || v > math.MaxUint32 {
		c.fail("has a bad number")
		return 0
	}
	c.commands = c.commands[n:]
	return v
}

func (c *interpreter) take(n uint64) []byte {
	if n > uint64(len(c.data)) {
		c.fail("runs out of data")
		return nil
	}
	taken := c.data[:n]
	c.data = c.data[n:]
	return taken
}

// write appends b to the profile and returns it in its place there, or nil.
func (c *interpreter) write(b []byte) []byte {
	if len(b) > cap(c.out)-len(c.out) {
		c.fail("exceeds its stated size")
	}
	if c.err != nil {
		return nil
	}
	c.out = append(c.out, b...)
	return c.out[len(c.out)-len(b):]
}

func (c *interpreter) writeUint32(v uint64) {
	if v > math.MaxUint32 {
		c.fail("has a tag beyond 4 GiB")
	}
	var b [4]byte
	binary.BigEndian.PutUint32(b[:], uint32(v))
	c.write(b[:])
}

func (c *interpreter) header() {
	expected := newHeader()
	binary.BigEndian.PutUint32(expected[:], uint32(cap(c.out)))
	header := c.write(c.take(uint64(min(headerSize, cap(c.out)))))
	for i := range header {
		if i == creatorOffset {
			copy(expected[i:], header[cmmOffset:cmmOffset+4])
		}
		for _, p := range platforms {
			if i == platformOffset+p.known && string(header[platformOffset:i]) == p.name[:p.known] {
				copy(expected[platformOffset:], p.name)
			}
		}
		header[i] += expected[i]
	}
}

func (c *interpreter) tagTable() {
	count := c.number()
	if count == 0 {
		return // the table, if any, is left to the commands that follow
	}
	count--
	c.writeUint32(count)
	// The format's first guess leaves out the four bytes of the count.
	offset, size := headerSize+count*tagEntrySize, uint64(0)
	for len(c.commands) > 0 {
		command := c.command()
		code := command & tagNameMask
		if code == tagsEnd {
			return
		}
		name := c.tagName(code)
		offset += size
		if command&tagHasOffset != 0 {
			offset = c.number()
		}
		if command&tagHasSize != 0 {
			size = c.number()
		} else if slices.Contains(pointTags[:], name) {
			size = pointSize
		}
		c.writeTag(name, offset, size)
		switch code {
		case tagCurves:
			c.writeTag("gTRC", offset, size)
			c.writeTag("bTRC", offset, size)
		case tagPrimaries:
			c.writeTag("gXYZ", offset+size, size)
			c.writeTag("bXYZ", offset+2*size, size)
		}
	}
}

func (c *interpreter) tagName(code byte) string {
	switch {
	case code == tagSpelled:
		return string(c.take(4))
	case code == tagCurves:
		return "rTRC"
	case code == tagPrimaries:
		return "rXYZ"
	case int(code-firstCommonTag) < len(commonTags):
		return commonTags[code-firstCommonTag]
	}
	c.fail("has an unknown tag command")
	return ""
}

func (c *interpreter) writeTag(name string, offset, size uint64) {
	c.write([]byte(name))
	c.writeUint32(offset)
	c.writeUint32(size)
}

func (c *interpreter) writeType(name string) {
	c.write([]byte(name))
	c.writeUint32(0)
}

func (c *interpreter) content() {
	switch command := c.command(); {
	case command == commandCopy:
		c.write(c.take(c.number()))
	case command == commandInterleave2:
		c.interleave(2)
	case command == commandInterleave4:
		c.interleave(4)
	case command == commandExtrapolate:
		c.extrapolate()
	case command == commandPoint:
		c.writeType("XYZ ")
		c.write(c.take(pointSize - typeSize))
	case command >= firstCommonType && int(command-firstCommonType) < len(commonTypes):
		c.writeType(commonTypes[command-firstCommonType])
	default:
		c.fail("has an unknown command")
	}
}

// interleave writes a run of numbers of the given width in bytes, whose data
// holds all their first bytes, then all their second bytes, and so on.
func (c *interpreter) interleave(width int) {
	data := c.take(c.number())
	out := c.write(data)
	count := (len(out) + width - 1) / width
	next := 0
	for first := range count {
		for i := first; i < len(out); i += count {
			out[next] = data[i]
			next++
		}
	}
}

// extrapolate writes a run of numbers, each as its difference from the constant,
// line or parabola through those that lie one, two and three strides before it.
func (c *interpreter) extrapolate() {
	flags := c.command()
	width, order := int(flags&3)+1, flags>>2&3
	stride := uint64(width)
	if flags&16 != 0 {
		stride = c.number()
	}
	start := len(c.out)
	if width == 3 || order == 3 || stride < uint64(width) || 4*stride >= uint64(start) {
		c.fail("has a bad prediction")
		return
	}
	c.interleave(width)
	weights := [3][3]int32{{1, 0, 0}, {2, -1, 0}, {3, -3, 1}}[order]
	for at := start; at < len(c.out); at += width {
		var expected uint32
		for k, weight := range weights {
			earlier := at - (k+1)*int(stride)
			expected += uint32(weight) * unsigned(c.out[earlier:earlier+width])
		}
		// Bytes are added without carry, and the last number may be cut short.
		for i := range min(width, len(c.out)-at) {
			c.out[at+i] += byte(expected >> (8 * (width - 1 - i)))
		}
	}
}
