package gainmap

// In an Ultra HDR JPEG the map is a second JPEG, somewhere in the bytes after the end
// of the first, and its metadata is in its own segments. Phones keep more than that
// there: large previews, depth maps, a video, the picture before an edit with a map
// of its own.

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/jpegrecon"
)

const (
	isoTag = "urn:iso:std:iso:ts:21496:-1\x00" // in APP2

	// Only the XMP of a map has one of these properties.
	hdrgmMark = "GainMapMax"
	appleMark = "HDRGainMapVersion"

	jpegStart = "\xff\xd8\xff"
	jpegEnd   = "\xff\xd9"

	maxImages = 1 << 12 // that are looked at; a burst has a few dozen
	maxApps   = 1 << 10 // of each; an ICC profile can take 255
)

// FromJPEG returns the map of the JPEG whose APP segments and tail are given, or nil
// if it has none. The result refers to the tail.
func FromJPEG(a *budget.Arena, base *jpegrecon.JPEG) (*Map, error) {
	var listed []uint32
	if indexes := base.Tagged(2, mpfTag); len(indexes) > 0 {
		listed = readIndex(indexes[0])
	}
	announced := len(base.Tagged(2, isoTag)) > 0 || bytes.Contains(base.XMP(), []byte(hdrgmNamespace))
	if !announced && len(listed) == 0 {
		return nil, nil
	}
	found, err := findMap(a, base.Tail, listed)
	switch {
	case found != nil:
		return found.describe(a, base)
	case err == nil && announced && len(listed) > 0:
		// An announcement alone is only left over: editors copy XMP to the files that they write.
		err = fault.Malformed("the JPEG lists an image that is missing, or has lost its metadata")
	}
	return nil, err
}

// A follower is a JPEG in the tail of another.
type follower struct {
	data     []byte         // from its start, to its end or beyond
	segments jpegrecon.JPEG // only its APP segments
}

// findMap returns the first map in tail that has one of the listed sizes. If there is
// none, the list is out of date, and it returns the first of any size.
func findMap(a *budget.Arena, tail []byte, listed []uint32) (first *follower, err error) {
	for range maxImages {
		start := bytes.Index(tail, []byte(jpegStart))
		if err := a.Err(); err != nil || start < 0 {
			return first, err
		}
		f := &follower{data: tail[start:]}
		f.segments.Apps, tail = readApps(f.data[len(jpegStart)-1:])
		if !f.isMap() {
			continue
		}
		if i := slices.IndexFunc(listed, f.hasSize); i >= 0 {
			f.data = f.data[:listed[i]]
			return f, nil
		}
		first = cmp.Or(first, f)
	}
	return first, nil
}

// readApps returns the APP segments before the first scan, and what follows them. A
// thumbnail inside a segment is thus passed over.
func readApps(data []byte) (apps [][]byte, rest []byte) {
	for len(data) >= 4 && data[0] == 0xFF && len(apps) < maxApps {
		marker, end := data[1], 2+int(binary.BigEndian.Uint16(data[2:]))
		switch {
		case marker == 0xFF:
			end = 1 // a fill byte
		case marker < jpegrecon.SOF0 || jpegrecon.RST0 <= marker && marker <= jpegrecon.SOS || end > len(data):
			return apps, data
		case jpegrecon.IsApp(marker):
			apps = append(apps, data[1:end])
		}
		data = data[end:]
	}
	return apps, data
}

func (f *follower) hasSize(size uint32) bool {
	return uint64(size) <= uint64(len(f.data)) && bytes.HasSuffix(f.data[:size], []byte(jpegEnd))
}

// isMap tells a map from other images, and from a base that merely announces one.
func (f *follower) isMap() bool {
	return f.iso() != nil || f.xmp(hdrgmMark) != nil || f.xmp(appleMark) != nil
}

func (f *follower) iso() []byte {
	for _, metadata := range f.segments.Tagged(2, isoTag) {
		if len(metadata) > isoVersionsSize {
			return metadata
		}
	}
	return nil
}

// xmp returns the first XMP packet that mentions a property. Some writers add one
// of their own to what is there.
func (f *follower) xmp(property string) []byte {
	for _, packet := range f.segments.Tagged(1, "http://ns.adobe.com/xap/1.0/\x00") {
		if bytes.Contains(packet, []byte(property)) {
			return packet
		}
	}
	return nil
}

// describe reads the metadata of a map, by the standard if it has several kinds. It
// returns nil for a map that does nothing.
func (f *follower) describe(a *budget.Arena, base *jpegrecon.JPEG) (_ *Map, err error) {
	m, useful := &Map{Image: f.data}, true
	switch iso, hdrgm := f.iso(), f.xmp(hdrgmMark); {
	case iso != nil:
		m.Metadata, err = parseISO(iso)
	case hdrgm != nil:
		m.Metadata, err = parseXMP(hdrgm)
	default:
		m.Metadata, useful, err = parseApple(f.xmp(appleMark), base.Exif())
	}
	if err != nil || !useful {
		return nil, err
	}
	m.ultraHDR = !m.Metadata.apple
	// A map's samples are no colours, so its profile is free to describe the alternate.
	profile := f.segments.Profile()
	if len(profile) > 0 {
		space := color.FromProfile(profile)
		m.Alternate = &space
	}
	return m, a.Charge(int64(len(profile)))
}
