package synth

import (
	"encoding/binary"
	"slices"
)

// Container returns a file of the given boxes.
func Container(boxes ...[]byte) []byte {
	start := [][]byte{Box("JXL ", []byte("\r\n\x87\n")), Box("ftyp", []byte("jxl \x00\x00\x00\x01jxl "))}
	return slices.Concat(append(start, boxes...)...)
}

// Box returns a box with a 32-bit size.
func Box(kind string, contents []byte) []byte {
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(8+len(contents))), []byte(kind), contents)
}

// LongBox returns a box with a 64-bit size.
func LongBox(kind string, contents []byte) []byte {
	header := binary.BigEndian.AppendUint64([]byte("\x00\x00\x00\x01"+kind), uint64(16+len(contents)))
	return append(header, contents...)
}

// OpenBox returns a box that runs to the end of the file.
func OpenBox(kind string, contents []byte) []byte {
	return append([]byte("\x00\x00\x00\x00"+kind), contents...)
}

// Parts returns the jxlp boxes of a codestream that is cut at the given offsets.
func Parts(codestream []byte, cuts ...int) (boxes [][]byte) {
	start := 0
	for i, end := range append(slices.Clone(cuts), len(codestream)) {
		number := uint32(i)
		if i == len(cuts) {
			number |= 1 << 31
		}
		boxes = append(boxes, Box("jxlp", append(binary.BigEndian.AppendUint32(nil, number), codestream[start:end]...)))
		start = end
	}
	return boxes
}
