// Package icc handles the bytes of ICC colour profiles.
//
// Read undoes the compression that JPEG XL applies to a profile, Parse gives
// access to the tags that define a profile's colours, and Builder writes a
// profile. The package knows neither images nor named colour spaces: which tags
// a conversion uses, and in what order, is decided in package color.
//
// A profile is a 128-byte header, a table of tags (name, offset, size) and the
// tags' data, each of which starts with a four-letter type and four zeros. All
// numbers are big-endian. The colours of a device are defined by their values in
// the profile connection space (PCS), which is CIE XYZ or Lab under a D50 white.
package icc

// Positions and sizes in a profile, in bytes.
const (
	cmmOffset      = 4
	versionOffset  = 8
	classOffset    = 12
	deviceOffset   = 16
	pcsOffset      = 20
	magicOffset    = 36
	platformOffset = 40
	intentOffset   = 64
	creatorOffset  = 80
	idOffset       = 84

	headerSize   = 128
	tagEntrySize = 12
	typeSize     = 8 // the type and the zeros that start a tag's data
)

// usualHeader is the header of a version 4 RGB display profile with nothing
// optional filled in. Its one number is the D50 white of the PCS.
const usualHeader = "\x00\x00\x00\x00\x00\x00\x00\x00\x04\x00\x00\x00mntrRGB XYZ " +
	"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00acsp" +
	"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" +
	"\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" +
	"\x00\x00\xf6\xd6\x00\x01\x00\x00\x00\x00\xd3\x2d"

func newHeader() (header [headerSize]byte) {
	copy(header[:], usualHeader)
	return header
}
