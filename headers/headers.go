// Package headers parses the image header and the frame headers, and derives a
// frame's geometry from them.
//
// Bits come in, and checked plain structs go out: an [Image] is the standard's SizeHeader and
// ImageMetadata, a [Frame] its FrameHeader, and a [Restoration] its RestorationFilter.
//
// The package knows nothing of entropy coding: the ICC profile after the image header and the
// table of contents after a frame header are read elsewhere.
//
// It is a stage of the decoder, not for use by other modules.
package headers

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
)

// MaxSide is the longest side of an image or a frame.
const MaxSide = 1 << 30

// A reader adds to a bit reader the codings that only headers use. Failures are
// sticky, so the parsers below read straight on and are checked once.
type reader struct{ *bitio.Reader }

func val(v uint32) bitio.Choice                { return bitio.Val(v) }
func bits(n uint8, offset uint32) bitio.Choice { return bitio.Bits(n, offset) }

// choose reads a U32 field whose values all fit an int.
func (r reader) choose(a, b, c, d bitio.Choice) int { return int(r.U32(a, b, c, d)) }

// check fails unless ok holds.
func (r reader) check(ok bool, problem string) {
	if !ok {
		r.Fail(fault.Malformed("%s", problem))
	}
}

func (r reader) name() string {
	name := make([]byte, r.choose(val(0), bits(4, 0), bits(5, 16), bits(10, 48)))
	for i := range name {
		name[i] = byte(r.Bits(8))
	}
	return string(name)
}

// skipExtensions passes over the fields that later editions may add. A mask says
// which are present; their lengths come first, and then their bits.
func (r reader) skipExtensions() {
	const longest = 1 << 56 // keeps the sum from wrapping round
	var total uint64
	for mask := r.U64(); mask != 0; mask &= mask - 1 {
		length := r.U64()
		r.check(length < longest, "a header extension is too long")
		total += length % longest
	}
	r.Pos += total
}

// signed is the standard's UnpackSigned: 0, 1, 2, 3 stand for 0, -1, 1, -2.
func signed(u int) int { return u>>1 ^ -(u & 1) }
