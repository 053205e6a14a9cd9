package features

import "github.com/jxl/jxl/internal/plane"

// Kernels work on whole vectors, and so run on past the end of a row. Assembly
// checks nothing, so these helpers check that a row has the capacity for that.

// lanes is the length of the widest vector.
const lanes = 16

func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// vectorSpan returns row y from x0 up to x1, and margin more samples on each side.
func vectorSpan(p *plane.Float, x0, x1, y, margin int) []float32 {
	return block(p, x0-margin, y, padded(x1-x0)+2*margin, 1)[:x1-x0+2*margin]
}

// window returns the five rows round row y, with a margin of 2.
func window(p *plane.Float, x0, x1, y int) (rows [5][]float32) {
	for i := range rows {
		rows[i] = vectorSpan(p, x0, x1, y+i-2, 2)
	}
	return rows
}

// block returns the samples from (x, y) up to the end of a block of them.
func block(p *plane.Float, x, y, width, height int) []float32 {
	return p.Pix[(y-p.Rect.Min.Y)*p.Stride+x-p.Rect.Min.X:][:(height-1)*p.Stride+width]
}
