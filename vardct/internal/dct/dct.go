// Package dct turns quantized coefficients into samples, by any of the 27
// transforms of VarDCT. The nonzero coefficients of a group's varblocks come in,
// with the LF samples under them, and its samples go out, at full or half size. The
// package knows nothing of bitstreams, or of where steps and factors come from.
//
// Five in six luma coefficients of a photograph are zero, and in chroma nearly
// all. A fast DCT spends as much on a zero as on any other value, so the kernels
// use none: they build a varblock as the sum of the patterns that its nonzero
// coefficients stand for. That takes a few vector multiply-adds for each, less
// than it took to read it from the file, and nothing is ever transposed.
package dct

import "image"

// A Coefficient is a quantized HF coefficient that is not zero.
type Coefficient struct {
	Position uint16 // in the transform's grid, by rows
	Folded   uint32 // 1, 2, 3, 4, … for -1, 1, -2, 2, …
}

// Samples is a view of a plane from some sample on.
type Samples struct {
	Pix    []float32
	Stride int
}

// An octet is eight adjacent samples.
type octet = [8]float32

// LFSlack is the number of samples, of any value, that must follow the LF.
const LFSlack = 3

// A Channel is one channel of the area that is painted.
type Channel struct {
	Levels *Levels
	Tables [Transforms]*Table // of the transforms that occur
	LF     Samples            // one for each block, which give the lowest frequencies
	Dst    Samples
	Size   image.Point // in blocks
}

// lumaChannel is the index of the channel that the others may take a share of.
const lumaChannel = 1

// A Block is the place of 8×8 samples in a Channel.
type Block struct{ X, Y uint8 }

// A Piece is one channel of one varblock.
type Piece struct {
	Transform Transform
	Channel   uint8
	At        Block // the top left one

	Scale float32 // the steps are the table's, times this

	// The piece gets LumaFactor times the HF coefficients of an earlier piece of luma,
	// which has the same transform. The transforms are linear, so this is done by adding
	// luma's samples and taking away its LF. That keeps chroma sparse.
	LumaFactor float32
	LumaAt     Block
}

// Set sets each field. The compiler would build a literal elsewhere and then copy it.
func (p *Piece) Set(t Transform, channel uint8, at Block, scale float32, lumaAt Block, lumaFactor float32) {
	p.Transform, p.Channel, p.At, p.Scale, p.LumaAt, p.LumaFactor = t, channel, at, scale, lumaAt, lumaFactor
}
