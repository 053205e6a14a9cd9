package loopfilter

// Gaborish is a symmetric 3x3 blur that undoes the encoder's sharpening, and blurs block edges
// as it does so. Because of the symmetry, a column of three samples adds the same amount to the
// output on its left as on its right. So each column is loaded once, and gives two sums: one for
// its own output sample and one for both sides.

import "github.com/jxl/jxl/headers"

const gaborishRadius = 1

// gaborishWeights returns each channel's weights for the centre, the nearest neighbours and the
// diagonal ones, scaled so that the nine add up to 1.
func gaborishWeights(p *headers.Restoration) (weights [3][3]float32) {
	for c, w := range p.GaborishWeights {
		scale := 1 / (1 + 4*(w[0]+w[1]))
		weights[c] = [3]float32{scale, w[0] * scale, w[1] * scale}
	}
	return weights
}

// gaborishRowGo filters the row below index at, and writes it at at. The first column is junk.
func gaborishRowGo(w *window, at int, weights *[3][3]float32) {
	for c, pix := range w.pix {
		centre, near, diagonal := weights[c][0], weights[c][1], weights[c][2]
		top := pix[at:][:w.width+1]
		middle, bottom := pix[at+w.stride:][:len(top)], pix[at+2*w.stride:][:len(top)]
		out := pix[at-1:][:len(top)]
		var side, unfinished float32
		for x := range top {
			ends := top[x] + bottom[x]
			own, nextSide := middle[x]*centre+ends*near, middle[x]*near+ends*diagonal
			out[x] = unfinished + nextSide
			unfinished, side = side+own, nextSide
		}
	}
}
