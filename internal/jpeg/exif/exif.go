// Package exif does the little with Exif metadata that a decoder must: it finds
// its start, and sets its orientation. Bytes come in and go out. It knows nothing
// of the files that hold them.
//
// Exif is a TIFF file without pixels: a header that gives the byte order and the
// place of the first directory, whose entries each hold a tag and a value.
package exif

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	// OffsetSize is the size of the field that starts an Exif box: the number of
	// bytes between it and the TIFF header.
	OffsetSize = 4

	// maxPreamble is how far [Find] looks. Further on, a header would be that of a
	// thumbnail or of a maker's note.
	maxPreamble = 64

	headerSize = 8
	entrySize  = 12 // a tag, a type, a count, and the value or its place

	orientationTag = 0x0112
	shortType      = 3
)

// FromBox returns an Exif box from its TIFF header on, or nil if it has none.
// Writers forget the offset, or get it wrong, so the header is also searched for.
func FromBox(box []byte) []byte {
	if len(box) > OffsetSize {
		start := OffsetSize + int64(binary.BigEndian.Uint32(box))
		if start < int64(len(box)) && hasHeader(box[start:]) {
			return box[start:]
		}
	}
	return Find(box)
}

// Find returns data from a TIFF header near its start, or nil.
func Find(data []byte) []byte {
	for i := range min(len(data), maxPreamble) {
		if hasHeader(data[i:]) {
			return data[i:]
		}
	}
	return nil
}

func hasHeader(data []byte) bool {
	return slices.ContainsFunc([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, func(header string) bool {
		return bytes.HasPrefix(data, []byte(header))
	})
}

// WithOrientation returns tiff if it states the orientation, from 1 to 8, or is
// damaged. Otherwise it returns a copy that does. Tiff may be empty.
func WithOrientation(tiff []byte, orientation int) []byte {
	if len(tiff) == 0 && orientation != 1 {
		tiff = []byte("MM\x00*\x00\x00\x00\x08\x00\x00\x00\x00\x00\x00") // one empty directory
	}
	d, ok := FirstDirectory(tiff)
	if !ok {
		return tiff
	}
	entry := make([]byte, entrySize)
	d.Order.PutUint16(entry, orientationTag)
	d.Order.PutUint16(entry[2:], shortType)
	d.Order.PutUint32(entry[4:], 1)
	d.Order.PutUint16(entry[8:], uint16(orientation))

	at, found := d.find(orientationTag)
	switch {
	case !found && orientation == 1, found && bytes.Equal(tiff[at:at+10], entry[:10]):
		return tiff
	case found:
		return slices.Concat(tiff[:at], entry, tiff[at+entrySize:])
	}
	return d.withEntry(at, entry)
}
