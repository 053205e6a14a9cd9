// Package curve makes a costly function of one variable cheap enough to apply
// to every sample of an image. A function goes in. Out comes a table, for plain Go,
// or a polynomial, for vector kernels. The package knows nothing of colour.
package curve

// Tone curves are power laws, steepest near zero, where an evenly spaced table
// would be coarsest. The bits of a positive float are a piecewise linear
// logarithm, so their top part indexes a table with the same number of segments
// in every octave, and the rest is the position inside the segment.

import "math"

const (
	// fractionBits of a float32's 23-bit mantissa lie inside a segment. That
	// leaves 256 segments an octave, and a relative error of p(p-1)/2^19 for x^p.
	fractionBits = 15
	fractionMask = 1<<fractionBits - 1
)

// Table approximates a function by line segments inside a range, and calls the
// function itself outside it. It is safe for concurrent use.
type Table struct {
	exact  func(float64) float64
	first  uint32    // the bits of the float at which the first segment starts
	values []float32 // at the ends of the segments
	atZero float32   // black is too common to be left to exact
}

// New tabulates f from low to high, both positive. No segment reaches outside
// that range, so f may jump or bend at its ends.
func New(f func(float64) float64, low, high float32) *Table {
	first := math.Float32bits(low)>>fractionBits + 1
	last := max(first, math.Float32bits(high)>>fractionBits)
	values := make([]float32, last-first+1)
	for i := range values {
		x := math.Float32frombits((first + uint32(i)) << fractionBits)
		values[i] = float32(f(float64(x)))
	}
	return &Table{exact: f, first: first << fractionBits, values: values, atZero: float32(f(0))}
}

// At returns the function's value at x.
func (t *Table) At(x float32) float32 {
	// Whatever is below the table, negative or NaN lands beyond its end.
	offset := math.Float32bits(x) - t.first
	if i := uint(offset >> fractionBits); i+1 < uint(len(t.values)) {
		return between(t.values[i], t.values[i+1], offset)
	}
	if x == 0 {
		return t.atZero
	}
	return float32(t.exact(float64(x)))
}

// Apply replaces each sample of row with the function's value there.
func (t *Table) Apply(row []float32) {
	first, values := t.first, t.values
	for x, v := range row {
		// At is too large to be inlined; this is its common case.
		offset := math.Float32bits(v) - first
		if i := uint(offset >> fractionBits); i+1 < uint(len(values)) {
			row[x] = between(values[i], values[i+1], offset)
		} else {
			row[x] = t.At(v)
		}
	}
}

func between(left, right float32, offset uint32) float32 {
	return left + (right-left)*(float32(int32(offset&fractionMask))*(1.0/(1<<fractionBits)))
}

// Pow returns x^y for an x that is not negative. Building a table is mostly this, and
// math.Pow spends several times as long on digits that a table doesn't keep.
func Pow(x, y float64) float64 { return math.Exp(y * math.Log(x)) }
