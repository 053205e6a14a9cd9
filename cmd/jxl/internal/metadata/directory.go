package metadata

import (
	"encoding/binary"
	"math"
	"slices"
)

// Exif has the structure of a TIFF file. An 8-byte header gives the byte order and the
// offset of the first directory. A directory is a count, that many entries of 12 bytes,
// and the offset of the next directory. An entry is a tag, a type, a count, and either the
// values, if they fit in 4 bytes, or their offset.
//
// Cameras' private data holds offsets too, in forms that only their makers know. So nothing
// is ever moved: values are changed where they lie, and what is removed is set to zero.

const headerSize, entrySize = 8, 12

// The types of values.
const (
	byteType, asciiType, shortType, longType, rationalType = 1, 2, 3, 4, 5
	undefinedType, signedRationalType, directoryType       = 7, 10, 13
)

// typeSizes holds the bytes that one value of each type takes.
var typeSizes = [...]int64{1: 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4}

// A ByteOrder is one of the two of package binary.
type ByteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// A structure is a block of Exif, from its TIFF header on.
type structure struct {
	data  []byte
	order ByteOrder
}

func parse(exif []byte) (s structure, ok bool) {
	switch {
	case len(exif) < headerSize:
	case string(exif[:4]) == "II*\x00":
		return structure{exif, binary.LittleEndian}, true
	case string(exif[:4]) == "MM\x00*":
		return structure{exif, binary.BigEndian}, true
	}
	return s, false
}

// span returns as much of a range of bytes as there is. None lies in the header.
func (s structure) span(offset, size int64) []byte {
	end := min(offset+size, int64(len(s.data)))
	if offset < headerSize || offset > end {
		return nil
	}
	return s.data[offset:end]
}

// A directory is the list of entries at an offset. A missing one has no entries.
type directory struct {
	in     structure
	offset int64
}

func (s structure) first() directory { return directory{s, int64(s.order.Uint32(s.data[4:]))} }

// body returns the directory's entries and the offset of the next one, or less if it is cut.
func (d directory) body() (entries, next []byte) {
	count := d.in.span(d.offset, 2)
	if len(count) < 2 {
		return nil, nil
	}
	size := entrySize * int64(d.in.order.Uint16(count))
	entries = d.in.span(d.offset+2, size)
	return entries[:len(entries)/entrySize*entrySize], d.in.span(d.offset+2+size, 4)
}

func (d directory) entries() (all []entry) {
	entries, _ := d.body()
	for raw := range slices.Chunk(entries, entrySize) {
		all = append(all, entry{d.in, raw})
	}
	return all
}

func (d directory) find(tag uint16) (e entry, ok bool) {
	for _, e := range d.entries() {
		if e.tag() == tag {
			return e, true
		}
	}
	return e, false
}

// number returns the integer under a tag, or 0.
func (d directory) number(tag uint16) int64 {
	if e, ok := d.find(tag); ok {
		if numbers := e.numbers(); len(numbers) > 0 {
			return numbers[0]
		}
	}
	return 0
}

// child returns the directory that a tag points to.
func (d directory) child(tag uint16) directory { return directory{d.in, d.number(tag)} }

// set makes v the one value of a tag, if the directory has that tag.
func (d directory) set(tag uint16, v int) {
	for _, e := range d.entries() {
		if e.tag() == tag {
			e.set(v)
		}
	}
}

// remove takes a tag out of the directory, and erases its values.
func (d directory) remove(tag uint16) {
	if e, ok := d.find(tag); ok {
		clear(e.values())
		d.replace(slices.DeleteFunc(d.entries(), func(e entry) bool { return e.tag() == tag }))
	}
}

// replace leaves the directory with only the given ones of its entries.
func (d directory) replace(kept []entry) {
	entries, next := d.body()
	if len(entries) == 0 {
		return
	}
	shorter := d.in.order.AppendUint16(nil, uint16(len(kept)))
	for _, e := range kept {
		shorter = append(shorter, e.raw...)
	}
	old := d.in.span(d.offset, int64(2+len(entries)+len(next)))
	clear(old[copy(old, append(shorter, next...)):])
}

// An entry is one tag of a directory.
type entry struct {
	in  structure
	raw []byte
}

func (e entry) tag() uint16  { return e.in.order.Uint16(e.raw) }
func (e entry) kind() uint16 { return e.in.order.Uint16(e.raw[2:]) }

// size returns the bytes that the values should take, or 0 for an unknown type.
func (e entry) size() int64 {
	if int(e.kind()) >= len(typeSizes) {
		return 0
	}
	return typeSizes[e.kind()] * int64(e.in.order.Uint32(e.raw[4:]))
}

func (e entry) values() []byte {
	if size := e.size(); size <= 4 {
		return e.raw[8 : 8+size]
	}
	return e.in.span(int64(e.in.order.Uint32(e.raw[8:])), e.size())
}

// numbers returns the values, if they are integers of 2 or 4 bytes.
func (e entry) numbers() (all []int64) {
	switch values := e.values(); e.kind() {
	case shortType:
		for ; len(values) >= 2; values = values[2:] {
			all = append(all, int64(e.in.order.Uint16(values)))
		}
	case longType, directoryType:
		for ; len(values) >= 4; values = values[4:] {
			all = append(all, int64(e.in.order.Uint32(values)))
		}
	}
	return all
}

// set makes v the entry's one value. It stays a LONG, or becomes one if it must.
func (e entry) set(v int) {
	order := e.in.order
	order.PutUint32(e.raw[4:], 1)
	if e.kind() == longType || v > math.MaxUint16 {
		order.PutUint16(e.raw[2:], longType)
		order.PutUint32(e.raw[8:], uint32(v))
		return
	}
	order.PutUint16(e.raw[2:], shortType)
	order.PutUint32(e.raw[8:], 0)
	order.PutUint16(e.raw[8:], uint16(v))
}
