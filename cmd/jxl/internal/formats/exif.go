package formats

import (
	"bytes"
	"encoding/binary"
)

// UprightExif returns a copy of exif, which starts at its TIFF header, that says
// the pixels need no turning. It returns nil if exif is not Exif.
func UprightExif(exif []byte) []byte {
	const headerSize, entrySize, orientationTag, shortType = 8, 12, 0x112, 3
	var order binary.ByteOrder
	switch {
	case len(exif) < headerSize:
		return nil
	case string(exif[:4]) == "II*\x00":
		order = binary.LittleEndian
	case string(exif[:4]) == "MM\x00*":
		order = binary.BigEndian
	default:
		return nil
	}
	exif = bytes.Clone(exif)
	offset := int64(order.Uint32(exif[4:]))
	if offset+2 > int64(len(exif)) {
		return exif
	}
	entries := exif[offset+2:]
	for n := order.Uint16(exif[offset:]); n > 0 && len(entries) >= entrySize; n, entries = n-1, entries[entrySize:] {
		if order.Uint16(entries) == orientationTag && order.Uint16(entries[2:]) == shortType {
			order.PutUint16(entries[8:], 1)
		}
	}
	return exif
}
