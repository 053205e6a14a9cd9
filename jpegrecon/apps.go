package jpegrecon

// Metadata lies in APP segments, each kind behind a tag of its own.

import (
	"bytes"
	"encoding/binary"
	"slices"
)

const (
	appHeaderSize   = 3 // the marker's second byte and the length
	maxProfileParts = 255
	maxAppSize      = 1 + 0xFFFF

	profileTag = "ICC_PROFILE\x00" // in APP2, followed by "part n of so many" in two bytes
	exifTag    = "Exif\x00\x00"    // in APP1
	xmpTag     = "http://ns.adobe.com/xap/1.0/\x00"
)

// newApp returns an APPn segment of the given pieces, as [JPEG.Apps] holds it.
func newApp(n byte, tag string, pieces ...[]byte) []byte {
	app := append([]byte{APP0 + n, 0, 0}, tag...)
	for _, piece := range pieces {
		app = append(app, piece...)
	}
	binary.BigEndian.PutUint16(app[1:], uint16(len(app)-1))
	return app
}

// profilePartTag returns the tag of part i, from 0, of a profile.
func profilePartTag(i, parts int) string {
	return profileTag + string([]byte{byte(i + 1), byte(parts)})
}

// cutTag returns what follows tag, if app is an APPn segment that starts with it.
func cutTag(app []byte, n byte, tag string) (contents []byte, ok bool) {
	if len(app) < appHeaderSize || app[0] != APP0+n {
		return nil, false
	}
	return bytes.CutPrefix(app[appHeaderSize:], []byte(tag))
}

// Tagged returns what follows tag in each APPn segment that starts with it.
func (j *JPEG) Tagged(n byte, tag string) (contents [][]byte) {
	for _, app := range j.Apps {
		if rest, ok := cutTag(app, n, tag); ok {
			contents = append(contents, rest)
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
