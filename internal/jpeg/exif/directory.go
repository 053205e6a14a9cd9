package exif

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// A Directory is a list of entries in a TIFF structure. A count comes before them,
// and the place of the next directory after.
type Directory struct {
	Order binary.ByteOrder

	tiff       []byte
	start, end int // of the entries
}

// FirstDirectory returns the directory that the header points at, if all of it is there.
func FirstDirectory(tiff []byte) (d Directory, ok bool) {
	switch {
	case len(tiff) < headerSize:
		return d, false
	case bytes.HasPrefix(tiff, []byte("II*\x00")):
		d.Order = binary.LittleEndian
	case bytes.HasPrefix(tiff, []byte("MM\x00*")):
		d.Order = binary.BigEndian
	default:
		return d, false
	}
	start := int64(d.Order.Uint32(tiff[4:])) + 2
	if start > int64(len(tiff)) {
		return d, false
	}
	end := start + entrySize*int64(d.Order.Uint16(tiff[start-2:]))
	if end+4 > int64(len(tiff)) {
		return d, false
	}
	d.tiff, d.start, d.end = tiff, int(start), int(end)
	return d, true
}

// find returns the place of a tag's entry, or else the place where it belongs.
func (d Directory) find(tag uint16) (at int, found bool) {
	at = d.start
	for i := d.start; i < d.end; i += entrySize {
		switch other := d.Order.Uint16(d.tiff[i:]); {
		case other == tag:
			return i, true
		case other < tag:
			at = i + entrySize
		}
	}
	return at, false
}

// Bytes returns the value of a tag that holds more than four bytes, or nil.
func (d Directory) Bytes(tag uint16) []byte {
	at, found := d.find(tag)
	if !found {
		return nil
	}
	size, start := int64(d.Order.Uint32(d.tiff[at+4:])), int64(d.Order.Uint32(d.tiff[at+8:]))
	if size <= 4 || start+size > int64(len(d.tiff)) {
		return nil
	}
	return d.tiff[start : start+size]
}

// withEntry returns a copy of the structure in which the first directory has one
// more entry. Values are found by their places, so nothing may move: the longer
// directory goes at the end, on an even place.
func (d Directory) withEntry(at int, entry []byte) []byte {
	padding := len(d.tiff) % 2
	tiff := slices.Concat(d.tiff, make([]byte, padding+2), d.tiff[d.start:at], entry, d.tiff[at:d.end+4])
	place := len(d.tiff) + padding
	d.Order.PutUint32(tiff[4:], uint32(place))
	d.Order.PutUint16(tiff[place:], uint16((d.end-d.start)/entrySize+1))
	return tiff
}
