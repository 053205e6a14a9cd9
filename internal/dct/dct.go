// Package dct computes the 27 inverse transforms of VarDCT. The nonzero
// coefficients of one channel of one varblock come in, with the LF samples
// under it, and its samples go out. The package knows nothing of bitstreams,
// quantization or groups.
//
// Nine in ten coefficients of a photograph are zero, and in chroma nearly all.
// A fast DCT spends as much on a zero as on any other value, so none is used
// here: a varblock is built as the sum of the patterns that its nonzero
// coefficients stand for. That takes a few vector multiply-adds for each, less
// than it took to read it from the file, and nothing is ever transposed.
package dct

// A Term is a coefficient: how much the varblock holds of the pattern with
// horizontal frequency U and vertical frequency V, which must come from
// Transform.Frequency.
type Term struct {
	U, V  uint16
	Value float32
}

// Samples is a view of a plane from some sample on.
type Samples struct {
	Pix    []float32
	Stride int
}

// A Varblock describes one channel of a varblock.
type Varblock struct {
	Transform Transform

	// Terms holds the HF coefficients that are not zero, in any order. Its
	// spare capacity, of at least one term a block, is used as scratch.
	Terms []Term
	// MaxV is the highest V among Terms.
	MaxV int
	// LF has one sample a block. It gives the lowest frequencies.
	LF Samples

	// Luma times LumaFactor is added to the result. The transforms are
	// linear, so chroma from luma may be applied to samples as well as to
	// coefficients, and that keeps chroma sparse. Luma is not read if
	// LumaFactor is zero.
	Luma       Samples
	LumaFactor float32
}

// An Octet is eight adjacent samples.
type Octet = [8]float32

// Inverse writes b's samples to dst. The scratch needs room for as many.
func (b *Varblock) Inverse(dst Samples, scratch []Octet) {
	if b.Transform.LogBlocks() == 0 {
		b.inverseSingle(dst)
	} else {
		b.inverseSeparable(dst, scratch)
	}
}

// addLuma completes the width×height samples of dst in plain Go.
func (b *Varblock) addLuma(dst Samples, width, height int) {
	k := b.LumaFactor
	if k == 0 {
		return
	}
	for y := range height {
		row, luma := dst.Pix[y*dst.Stride:][:width], b.Luma.Pix[y*b.Luma.Stride:][:width]
		for x := 0; x+8 <= len(row); x += 8 {
			addScaled((*Octet)(row[x:x+8]), (*Octet)(luma[x:x+8]), k)
		}
	}
}
