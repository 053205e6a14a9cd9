package render

import "github.com/jxl/jxl/headers"

// A Packing is the arrangement of one pixel's bytes.
type Packing uint8

// The packings. Those of 16 bits are big-endian, as in package image.
const (
	Grey8 Packing = iota
	Grey16
	RGBA8
	RGBA16
	CMYK8
	Floats   // the colour channels and every extra one, as native float32
	Integers // likewise, as native uint32 of [IntegerBits] bits
)

// A Format is the form of the caller's pixels.
type Format struct {
	Packing Packing
	Grey    bool // only the first colour channel counts
	Dither  bool // samples of 8 bits are dithered
	Deep    bool // colour needs 16 bits, whatever the file has

	// Background, if not nil, is a colour in the caller's space that an image with alpha is laid over.
	Background *[colors]float32
}

// Colors returns the number of distinct colour channels.
func (f Format) Colors() int {
	if f.Grey {
		return 1
	}
	return colors
}

// ColorDepth returns the precision that an image's colours have in this format.
func (f Format) ColorDepth(img *headers.Image) headers.BitDepth {
	if f.Deep && img.Depth.Bits < 16 {
		return headers.BitDepth{Bits: 16}
	}
	return img.Depth
}

// IntegerBits returns the bits that a channel has in the Integers packing.
func IntegerBits(d headers.BitDepth) int {
	if d.IsFloat() {
		return 16
	}
	return d.Bits
}
