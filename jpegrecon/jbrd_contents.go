package jpegrecon

// The Brotli stream of a jbrd box holds, back to back, the APP segments that are
// stored nowhere else, the comments, the gaps and the tail. For the other APP
// segments the box has only a size, so they are left blank.

import (
	"slices"

	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/unbrotli"
)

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

func (b *jbrdReader) readContents(compressed []byte) error {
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
	b.jpeg.Apps = make([][]byte, len(b.apps))
	for i, app := range b.apps {
		if app.source == fromBrotli {
			b.jpeg.Apps[i] = take(app.size)
		}
	}
	for _, size := range b.commentSizes {
		b.jpeg.Comments = append(b.jpeg.Comments, take(size))
	}
	for _, size := range b.gapSizes {
		b.jpeg.Gaps = append(b.jpeg.Gaps, take(size))
	}
	b.jpeg.Tail = rest
	return nil
}

// leaveBlanks makes the APP segments whose contents are stored elsewhere.
func (b *jbrdReader) leaveBlanks() (*JBRD, error) {
	result := &JBRD{jpeg: b.jpeg}
	var counts [fromXMP + 1]int
	for _, app := range b.apps {
		counts[app.source]++
	}
	if counts[fromProfile] > maxProfileParts || counts[fromExif] > 1 || counts[fromXMP] > 1 {
		return nil, fault.Malformed("the jbrd box has too many segments for the profile, Exif or XMP")
	}
	for i, app := range b.apps {
		var n byte
		var tag string
		var list *blanks
		switch app.source {
		case fromBrotli:
			continue
		case fromProfile:
			n, tag, list = 2, profilePartTag(len(result.profile), counts[fromProfile]), &result.profile
		case fromExif:
			n, tag, list = 1, exifTag, &result.exif
		case fromXMP:
			n, tag, list = 1, xmpTag, &result.xmp
		}
		start := appHeaderSize + len(tag)
		if app.size < start {
			return nil, fault.Malformed("the jbrd box has a segment that is shorter than its tag")
		}
		if err := b.a.Charge(int64(app.size)); err != nil {
			return nil, err
		}
		b.jpeg.Apps[i] = newApp(n, tag, make([]byte, app.size-start))
		*list = append(*list, b.jpeg.Apps[i][start:])
	}
	return result, nil
}
