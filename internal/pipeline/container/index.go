package container

// A container is a row of boxes, each a size, a four-letter type and contents.
// The codestream is in one jxlc box, or cut into jxlp boxes that are numbered and
// may come in any order. A brob box is any other box, compressed.

import (
	"encoding/binary"
	"errors"
	"sort"

	"github.com/jxl/jxl/internal/fault"
)

const (
	lastPart       = 1 << 31 // marks the number of the last jxlp box
	partHeaderSize = 12      // a jxlp box's size, type and number

	// maxPending bounds the boxes that are remembered for later: metadata, and
	// parts that come before their turn.
	maxPending = 1 << 16
	// partCost is the memory that a part takes in a list that grows by doubling.
	partCost = 128
)

// An index is what is known of a file's boxes. It grows a box at a time, as far as
// it is needed, and does not change once it has ended.
type index struct {
	pos int64 // of the next box
	end error // why there is no next box; [fault.ErrTruncated] at the end of the file

	wantsMetadata bool
	metadata      []Box

	parts  []part            // in the codestream's order, with no gap
	length int64             // of the codestream, up to the end of parts
	joined uint32            // how many parts that is
	early  map[uint32]extent // by number, the parts that came before their turn
	total  uint32            // parts in all, or 0 until the last one is found
}

// A part is a piece of the codestream.
type part struct {
	offset int64 // in the codestream
	body   extent
}

func newIndex(kind Kind, wantsMetadata bool) *index {
	if kind == Boxed {
		return &index{pos: int64(len(BoxSignature)), wantsMetadata: wantsMetadata}
	}
	whole := part{body: extent{size: endless}}
	return &index{end: fault.ErrTruncated, parts: []part{whole}, length: endless, joined: 1, total: 1}
}

// hasAllParts reports whether the start of every part has been found.
func (x *index) hasAllParts() bool { return x.total != 0 && x.joined >= x.total }

// partAt returns the part that holds an offset below x.length.
func (x *index) partAt(offset int64) *part {
	return &x.parts[sort.Search(len(x.parts), func(i int) bool { return x.parts[i].offset > offset })-1]
}

// extend reads one more box, for a reader that has used up the parts so far.
func (x *index) extend(s *source) error {
	switch {
	case x.hasAllParts():
		return fault.ErrTruncated
	case x.end != nil:
		return x.end
	case s.seeker == nil:
		x.parts = x.parts[:0] // there is no way back to them
	}
	x.readBox(s, true)
	return nil
}

// complete reads all remaining boxes. It is no error that the file is cut short,
// or that what follows the image is not a box.
func (x *index) complete(s *source) error {
	for x.end == nil {
		x.readBox(s, false)
	}
	if errors.Is(x.end, fault.ErrTruncated) || errors.Is(x.end, fault.ErrMalformed) && x.hasAllParts() {
		return nil
	}
	return x.end
}

// readBox notes what the next box holds. If awaited, the codestream's next part is
// about to be read, and need not be held.
func (x *index) readBox(s *source, awaited bool) {
	boxType, body, err := readBoxHeader(s, x.pos)
	switch {
	case err != nil:
		if x.wantsMetadata && isMetadata(boxType) {
			x.metadata = append(x.metadata, Box{Type: boxType, damage: err})
		}
	case len(x.early)+len(x.metadata) >= maxPending:
		err = fault.Limit("more than %d boxes of metadata, or out of order", maxPending)
	case boxType == "jxlc" || boxType == "jxlp":
		err = x.addPart(s, boxType, body, awaited)
	case x.wantsMetadata && isMetadata(boxType):
		x.addMetadata(s, boxType, body)
	}
	if err == nil && body.size == endless {
		err = fault.ErrTruncated
	}
	x.pos, x.end = body.pos+body.size, err
}

func readBoxHeader(s *source, pos int64) (boxType string, body extent, err error) {
	header := s.field[:8]
	if err := s.readFull(header, pos); err != nil {
		return "", body, err
	}
	boxType = string(header[4:])
	size, headerSize := uint64(binary.BigEndian.Uint32(header)), int64(8)
	switch size {
	case 0:
		return boxType, extent{pos: pos + headerSize, size: endless}, nil
	case 1:
		if err := s.readFull(header, pos+8); err != nil {
			return boxType, body, err
		}
		size, headerSize = binary.BigEndian.Uint64(header), 16
	}
	if size < uint64(headerSize) || size >= endless {
		return boxType, body, fault.Malformed("a %q box claims a size of %d", boxType, size)
	}
	return boxType, extent{pos: pos + headerSize, size: int64(size) - headerSize}, nil
}

// cutPrefix reads the four bytes that jxlp and brob boxes start with. They are valid
// until the next field is read.
func cutPrefix(s *source, boxType string, body extent) (prefix []byte, rest extent, err error) {
	prefix = s.field[:4]
	if body.size < int64(len(prefix)) {
		return nil, rest, fault.Malformed("a %s box is too short", boxType)
	}
	return prefix, body.from(int64(len(prefix))), s.readFull(prefix, body.pos)
}

func (x *index) addPart(s *source, boxType string, body extent, awaited bool) error {
	number := uint32(lastPart)
	if boxType == "jxlp" {
		prefix, rest, err := cutPrefix(s, boxType, body)
		if err != nil {
			return err
		}
		number, body = binary.BigEndian.Uint32(prefix), rest
	}
	isLast := number&lastPart != 0
	number &^= lastPart
	if _, seen := x.early[number]; seen || number < x.joined {
		return fault.Malformed("part %d of the codestream comes twice", number)
	}
	if x.hasAllParts() {
		return nil // a stray
	}
	if isLast {
		x.total = number + 1
	}
	streams := awaited && number == x.joined
	if !streams || s.seeker != nil {
		if err := s.arena.Charge(partCost); err != nil {
			return err
		}
	}
	switch {
	case body.size == endless && !isLast:
		// Other parts follow it in the codestream, so its end must be found.
		body.hold(s)
		if errors.Is(body.lost, fault.ErrTruncated) {
			body.size = int64(len(body.held))
		}
	case !streams:
		body.keep(s)
	}
	x.join(number, body)
	return nil
}

// join puts a part in its place, and those that waited for it after it.
func (x *index) join(number uint32, body extent) {
	if number != x.joined {
		if x.early == nil {
			x.early = make(map[uint32]extent)
		}
		x.early[number] = body
		return
	}
	for found := true; found && !x.hasAllParts(); body, found = x.early[x.joined] {
		delete(x.early, x.joined)
		x.parts = append(x.parts, part{x.length, body})
		x.length += body.size
		x.joined++
	}
}

// addMetadata does not fail for damage, which only the box's reader is to meet.
func (x *index) addMetadata(s *source, boxType string, body extent) {
	box := Box{Type: boxType, body: body}
	if boxType == compressed && body.size != 0 {
		innerType, rest, err := cutPrefix(s, boxType, body)
		if err == nil {
			box = Box{Type: string(innerType), body: rest, compressed: true}
		}
		box.damage = err
	}
	if box.damage == nil {
		box.body.keep(s)
	}
	x.metadata = append(x.metadata, box)
}
