// Package metadata keeps Exif and XMP true of the picture that they are written with.
//
// In come the metadata of a file and what has been done to its pixels, or a whole JPEG.
// Out comes an edited copy. Whatever is not understood is left as it is, and damaged
// metadata is edited as far as it can be read. The package does not know JPEG XL.
package metadata

import "image"

// A Picture says how the pixels that are written relate to those that the metadata
// was made for.
type Picture struct {
	Size image.Point
	// Orientation is what a viewer still has to do to the pixels, as in Exif: 1 is nothing.
	Orientation int
	Turned      bool // the pixels were turned or mirrored
	Cropped     bool // the pixels show only a part of the image
	Space       Space
}

// A Space says what has become of a picture's colour space.
type Space int

// The cases that metadata can tell apart.
const (
	SameSpace Space = iota
	ToSRGB
	ToOther
)

// exifColorSpace returns the value of Exif's ColorSpace after a conversion.
func (s Space) exifColorSpace() int {
	const sRGB, uncalibrated = 1, 0xffff
	if s == ToSRGB {
		return sRGB
	}
	return uncalibrated
}
