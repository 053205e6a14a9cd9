package gainmap

// The Multi-Picture Format (CIPA DC-007) puts further JPEGs behind the first, and lists
// them all in an APP2 segment of the first. That index is laid out like a TIFF file:
// a byte order, and a directory of tagged fields, one of which holds the list.

import "github.com/jxl/jxl/internal/jpeg/exif"

const (
	mpfTag = "MPF\x00"

	mpfListField = 0xB002
	mpfEntrySize = 16 // attributes, size, offset, and the numbers of two dependent images
)

// readIndex returns the sizes of the images after the first, or none if the index is
// damaged.
//
// Their offsets are of no use. They count from the index itself, so any program that
// changes a later segment and does not know MPF makes them wrong; and they count the
// first image's coded data, which a recompressed JPEG no longer has.
func readIndex(index []byte) (sizes []uint32) {
	directory, ok := exif.FirstDirectory(index)
	if !ok {
		return nil
	}
	list := directory.Bytes(mpfListField)
	for at := mpfEntrySize; at+mpfEntrySize <= len(list); at += mpfEntrySize {
		sizes = append(sizes, directory.Order.Uint32(list[at+4:]))
	}
	return sizes
}
