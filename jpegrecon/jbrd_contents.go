package jpegrecon

// The Brotli stream of a jbrd box holds, back to back, the APP segments that are
// stored nowhere else, the comments, the gaps and the tail. For the other APP
// segments the box has only a size. That size is the one check there is that
// their source has not been edited since.

import (
	"slices"

	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/unbrotli"
)

// Metadata fetches what a jbrd box leaves to the rest of the file. Each function
// is called only if it is needed, and returns nil if the file has no such thing.
type Metadata struct {
	Profile func() ([]byte, error) // the ICC profile
	Exif    func() ([]byte, error) // the first Exif box, decompressed
	XMP     func() ([]byte, error) // the first xml box, decompressed
}

// An appSource says where an APP segment's contents are stored.
type appSource uint8

const (
	fromBrotli appSource = iota
	fromProfile
	fromExif
	fromXMP
)

type appEntry struct {
	source appSource
	size   int // from the marker's second byte on
}

// exifOffsetSize is the size of the field that starts an Exif box and is not in a JPEG.
const exifOffsetSize = 4

func (b *jbrdReader) readContents(compressed []byte, metadata Metadata) error {
	total := b.tailSize // below 2^14 × 2^16 + 2^23
	for _, size := range slices.Concat(b.commentSizes, b.gapSizes) {
		total += size
	}
	for _, app := range b.apps {
		if app.source == fromBrotli {
			total += app.size
		}
	}
	rest, err := unbrotli.DecodeSized(b.a, compressed, int64(total))
	if err != nil {
		return err
	}
	take := func(size int) (taken []byte) {
		taken, rest = rest[:size], rest[size:]
		return taken
	}
	b.Apps = make([][]byte, len(b.apps))
	for i, app := range b.apps {
		if app.source == fromBrotli {
			b.Apps[i] = take(app.size)
		}
	}
	for _, size := range b.commentSizes {
		b.Comments = append(b.Comments, take(size))
	}
	for _, size := range b.gapSizes {
		b.Gaps = append(b.Gaps, take(size))
	}
	b.Tail = rest

	if err := b.restoreProfile(metadata.Profile); err != nil {
		return err
	}
	if err := b.restoreBox(fromExif, "Exif", exifTag, exifOffsetSize, metadata.Exif); err != nil {
		return err
	}
	return b.restoreBox(fromXMP, "XMP", xmpTag, 0, metadata.XMP)
}

// appsFrom returns the indexes of the APP segments with the given source.
func (b *jbrdReader) appsFrom(source appSource) (indexes []int) {
	for i, app := range b.apps {
		if app.source == source {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// restoreProfile deals the ICC profile out to APP2 segments, each of which says
// that it is number n of so many.
func (b *jbrdReader) restoreProfile(fetch func() ([]byte, error)) error {
	parts := b.appsFrom(fromProfile)
	if len(parts) == 0 {
		return nil
	}
	profile, err := fetch()
	if err != nil {
		return err
	}
	errSize := fault.Mismatch("the ICC profile, of %d bytes, is not the JPEG's", len(profile))
	for n, i := range parts {
		tag := append([]byte(profileTag), byte(n+1), byte(len(parts)))
		size := b.apps[i].size - appHeaderSize - len(tag)
		if size < 0 || size > len(profile) || len(parts) > 255 {
			return errSize
		}
		if b.Apps[i], err = b.newApp(APP0+2, tag, profile[:size]); err != nil {
			return err
		}
		profile = profile[size:]
	}
	if len(profile) != 0 {
		return errSize
	}
	return nil
}

// restoreBox makes an APP1 segment of a box without its first skip bytes.
func (b *jbrdReader) restoreBox(source appSource, name, tag string, skip int, fetch func() ([]byte, error)) error {
	indexes := b.appsFrom(source)
	if len(indexes) == 0 {
		return nil
	}
	i := indexes[0]
	size := b.apps[i].size - appHeaderSize - len(tag)
	if size < 0 || len(indexes) > 1 {
		return fault.Malformed("the jbrd box has a short or a second %s segment", name)
	}
	box, err := fetch()
	if err != nil {
		return err
	}
	if len(box) != skip+size {
		return fault.Mismatch("the %s metadata was edited or removed: its box has %d bytes, and the JPEG needs %d", name, len(box), skip+size)
	}
	b.Apps[i], err = b.newApp(APP0+1, []byte(tag), box[skip:])
	return err
}

func (b *jbrdReader) newApp(marker byte, tag, contents []byte) ([]byte, error) {
	length := 2 + len(tag) + len(contents)
	if err := b.a.Charge(int64(length)); err != nil {
		return nil, err
	}
	return slices.Concat([]byte{marker, byte(length >> 8), byte(length)}, tag, contents), nil
}
