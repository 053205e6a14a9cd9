package metadata

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"slices"
)

// A JPEG is a row of markers, most of which start a segment that states its length. Coded data
// follows a scan's segment, up to the next marker. Metadata lies in application segments and
// comments, which may also come between scans, and in whatever follows the last marker.

const startOfImage = "\xff\xd8"

// The markers that matter here.
const (
	app0, app1, app2, app14, app15  = 0xe0, 0xe1, 0xe2, 0xee, 0xef
	firstRestart, lastRestart       = 0xd0, 0xd7
	endOfImage, startOfScan, remark = 0xd9, 0xda, 0xfe
)

// What each kind of application segment starts with.
const (
	jfifLabel  = "JFIF\x00"
	exifLabel  = "Exif\x00\x00"
	xmpLabel   = basicNamespace + "\x00"
	iccLabel   = "ICC_PROFILE\x00"
	adobeLabel = "Adobe"
)

const maxSegment = math.MaxUint16 - 2

// The most bytes of each kind that a JPEG holds. A profile may have 255 numbered parts.
const (
	MaxJPEGExif    = maxSegment - len(exifLabel)
	MaxJPEGXMP     = maxSegment - len(xmpLabel)
	MaxJPEGProfile = math.MaxUint8 * profilePart
	profilePart    = maxSegment - len(iccLabel) - 2
)

// JPEGStart returns the first marker of a JPEG, and then the segments for whichever of Exif, XMP and an
// ICC profile are neither empty nor too large.
func JPEGStart(exif, xmp, profile []byte) []byte {
	start := appendSegment([]byte(startOfImage), app1, exifLabel, exif)
	start = appendSegment(start, app1, xmpLabel, xmp)
	parts := (len(profile) + profilePart - 1) / profilePart
	for i := 0; i < parts && len(profile) <= MaxJPEGProfile; i++ {
		part := profile[i*profilePart : min((i+1)*profilePart, len(profile))]
		start = appendSegment(start, app2, iccLabel+string([]byte{byte(1 + i), byte(parts)}), part)
	}
	return start
}

func appendSegment(dst []byte, marker byte, label string, data []byte) []byte {
	size := len(label) + len(data)
	if len(data) == 0 || size > maxSegment {
		return dst
	}
	dst = binary.BigEndian.AppendUint16(append(dst, 0xff, marker), uint16(2+size))
	return append(append(dst, label...), data...)
}

// A segment is a marker with all that belongs to it.
type segment struct {
	marker   byte
	contents []byte // after the length
	raw      []byte // from the marker to the end of any coded data
}

func (s segment) is(marker byte, label string) bool {
	return s.marker == marker && bytes.HasPrefix(s.contents, []byte(label))
}

var errNotJPEG = errors.New("its JPEG is damaged, so that its metadata cannot be told from its picture")

// eachSegment visits what lies between the first marker and the last.
func eachSegment(jpeg []byte, visit func(segment)) error {
	rest, ok := bytes.CutPrefix(jpeg, []byte(startOfImage))
	for ok {
		rest = rest[toMarker(rest):]
		if len(rest) >= 2 && rest[1] == endOfImage {
			return nil
		}
		if len(rest) < 4 {
			break
		}
		end := 2 + int(binary.BigEndian.Uint16(rest[2:]))
		if end < 4 || end > len(rest) {
			break
		}
		s := segment{marker: rest[1], contents: rest[4:end]}
		if s.marker == startOfScan {
			end += toMarker(rest[end:])
		}
		s.raw, rest = rest[:end], rest[end:]
		visit(s)
	}
	return errNotJPEG
}

// toMarker returns the number of bytes before the next marker that is not a restart. Elsewhere
// 0xff is followed by 0, or is padding.
func toMarker(data []byte) int {
	const firstMarker = 0xc0
	for at := 0; ; at++ {
		i := bytes.IndexByte(data[at:], 0xff)
		at += i
		if i < 0 || at+1 == len(data) {
			return len(data)
		}
		if m := data[at+1]; m >= firstMarker && m != 0xff && (m < firstRestart || m > lastRestart) {
			return at
		}
	}
}

// StripJPEG returns a JPEG with the same picture, and only such metadata as decides how that
// looks. If its Exif states no orientation but 1, the given one is written.
func StripJPEG(jpeg []byte, orientation int) ([]byte, error) {
	const jfifFields, adobeFields = 7, 7 // bytes: all but JFIF's thumbnail
	var jfif, exif []byte
	kept := make([]byte, 0, len(jpeg))
	err := eachSegment(jpeg, func(s segment) {
		switch {
		case s.is(app0, jfifLabel) && len(s.contents) >= len(jfifLabel)+jfifFields:
			jfif = append(bytes.Clone(s.contents[len(jfifLabel):][:jfifFields]), 0, 0)
		case s.is(app1, exifLabel) && exif == nil:
			exif = s.contents[len(exifLabel):]
		case s.is(app14, adobeLabel): // says whether the components are YCbCr
			fields := s.contents[len(adobeLabel):]
			kept = appendSegment(kept, app14, adobeLabel, fields[:min(len(fields), adobeFields)])
		case s.is(app2, iccLabel), s.marker != remark && (s.marker < app0 || s.marker > app15):
			kept = append(kept, s.raw...)
		}
	})
	if err != nil {
		return nil, err
	}
	if own := Orientation(exif); own != 1 {
		orientation = own
	}
	start := appendSegment([]byte(startOfImage), app0, jfifLabel, jfif)
	start = appendSegment(start, app1, exifLabel, EssentialExif(exif, orientation))
	return append(slices.Insert(kept, 0, start...), 0xff, endOfImage), nil
}
