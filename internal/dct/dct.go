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

// check panics unless s has the given size.
func (s *Samples) check(width, height int) {
	_ = s.Pix[(height-1)*s.Stride:][width-1]
}

// A Varblock describes one channel of a varblock.
type Varblock struct {
	Transform Transform

	// Terms holds the HF coefficients that are not zero, in any order.
	Terms []Term
	// MaxV is the highest V among Terms.
	MaxV int
	// LF has one sample a block, and gives the lowest frequencies. It must be
	// followed by LFSlack samples of any value.
	LF Samples
	// Dst receives the samples.
	Dst Samples

	// Luma, unless nil, is a channel with the same transform whose samples are
	// done. Its HF coefficients times LumaFactor are added to this one's. The
	// transforms are linear, so that is done by adding its samples and taking
	// away its LF, which keeps chroma sparse.
	Luma       *Varblock
	LumaFactor float32
}

// LFSlack is the number of samples after the LF that may be read.
const LFSlack = 3

// An Octet is eight adjacent samples.
type Octet = [8]float32

// Inverse computes the samples. The scratch needs room for as many.
func (b *Varblock) Inverse(scratch []Octet) {
	log := logBlocks[b.Transform]
	w, h := b.Transform.Blocks()
	b.LF.check(w+LFSlack, h)
	b.Dst.check(8*w, 8*h)
	if b.Luma != nil {
		b.Luma.LF.check(w+LFSlack, h)
		b.Luma.Dst.check(8*w, 8*h)
	}
	if log.width|log.height == 0 {
		sumPatterns(b, patternsOf(b.Transform))
		return
	}
	used := max(b.MaxV, h-1) | 1 + 1 // whole pairs of an even and an odd frequency
	separable(b, axisOf(log.width), axisOf(log.height), scratch[:used*w], used)
}

// ownLF returns an LF sample, less what adding luma's samples will bring.
func (b *Varblock) ownLF(x, y int) float32 {
	v := b.LF.Pix[y*b.LF.Stride+x]
	if b.Luma != nil {
		v -= b.LumaFactor * b.Luma.LF.Pix[y*b.Luma.LF.Stride+x]
	}
	return v
}

// addLuma completes the samples in plain Go.
func (b *Varblock) addLuma(width, height int) {
	if b.Luma == nil {
		return
	}
	dst, src, k := b.Dst, b.Luma.Dst, b.LumaFactor
	for y := range height {
		row, luma := dst.Pix[y*dst.Stride:][:width], src.Pix[y*src.Stride:][:width]
		for x := 0; x+8 <= len(row); x += 8 {
			addScaled((*Octet)(row[x:x+8]), (*Octet)(luma[x:x+8]), k)
		}
	}
}
