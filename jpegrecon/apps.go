package jpegrecon

// Metadata lies in APP segments, each kind behind a tag of its own.

import (
	"bytes"
	"slices"
)

const (
	appHeaderSize = 3 // the marker's second byte and the length

	profileTag = "ICC_PROFILE\x00" // in APP2, followed by "part n of so many" in two bytes
	exifTag    = "Exif\x00\x00"    // in APP1
	xmpTag     = "http://ns.adobe.com/xap/1.0/\x00"
)

// Tagged returns what follows tag in each APPn segment that starts with it.
func (j *JPEG) Tagged(n byte, tag string) (contents [][]byte) {
	for _, app := range j.Apps {
		if len(app) >= appHeaderSize && app[0] == APP0+n {
			if rest, ok := bytes.CutPrefix(app[appHeaderSize:], []byte(tag)); ok {
				contents = append(contents, rest)
			}
		}
	}
	return contents
}

// Exif returns the Exif metadata from its TIFF header on, or nil.
func (j *JPEG) Exif() []byte {
	segments := j.Tagged(1, exifTag)
	return next(&segments)
}

// XMP returns the XMP metadata, or nil.
func (j *JPEG) XMP() []byte {
	segments := j.Tagged(1, xmpTag)
	return next(&segments)
}

// Profile returns a copy of the ICC profile, or nil unless each of its parts is
// there once.
func (j *JPEG) Profile() []byte {
	segments := j.Tagged(2, profileTag)
	parts := make([][]byte, len(segments))
	for _, s := range segments {
		if len(s) < 2 || int(s[1]) != len(parts) || s[0] < 1 || s[0] > s[1] || parts[s[0]-1] != nil {
			return nil
		}
		parts[s[0]-1] = s[2:]
	}
	return slices.Concat(parts...)
}
