package dct

import "image"

// The transforms of a single block are defined here, by what each coefficient
// draws. Most split the block into parts, whose coefficients are interleaved in
// the 8×8 grid. The places of the parts' means hold the block's mean instead,
// and the differences between the parts.

// draw sets p, which is blank, to the pattern of coefficient (u, v) of t.
func (p *pattern) draw(t Transform, u, v int) {
	switch {
	case t == DCT8x8:
		p.wave(part(0, 0, 8, 8), u, v)
	case t == DCT2x2:
		p.haar(u, v)
	case t == DCT4x8:
		if u == 1 && v == 0 {
			p.steps(part(0, 0, 8, 8), false, true)
		} else {
			p.wave(part(0, u%2, 8, 4), v, u/2)
		}
	case t == DCT8x4:
		if u == 1 && v == 0 {
			p.steps(part(0, 0, 8, 8), true, false)
		} else {
			p.wave(part(u%2, 0, 4, 8), u/2, v)
		}
	case t >= AFV0:
		p.afv(int(t-AFV0)%2, int(t-AFV0)/2, u, v)
	case u < 2 && v < 2: // the means of the quarters of DCT4x4 and Identity
		p.haar(u, v)
	case t == DCT4x4:
		p.wave(part(v%2, u%2, 4, 4), u/2, v/2)
	case t == Identity:
		p.impulse(part(v%2, u%2, 4, 4), v/2, u/2)
	}
}

// part returns the rectangle at (x, y) in a grid of w×h rectangles.
func part(x, y, w, h int) image.Rectangle {
	return image.Rect(x*w, y*h, (x+1)*w, (y+1)*h)
}

// paint sets the samples of r to f, which takes coordinates within r.
func (p *pattern) paint(r image.Rectangle, f func(x, y int) float64) {
	for y := range r.Dy() {
		for x := range r.Dx() {
			p[r.Min.Y+y][r.Min.X+x] = float32(f(x, y))
		}
	}
}

func (p *pattern) fill(r image.Rectangle, value float64) {
	p.paint(r, func(int, int) float64 { return value })
}

// wave draws frequency (u, v) of a DCT that covers r.
func (p *pattern) wave(r image.Rectangle, u, v int) {
	var across, down [8]float64
	for x := range r.Dx() {
		across[x] = cosine(r.Dx(), u, x)
	}
	for y := range r.Dy() {
		down[y] = cosine(r.Dy(), v, y)
	}
	p.paint(r, func(x, y int) float64 { return across[x] * down[y] })
}

// steps fills r with 1, negated in the right half if across and again in the
// bottom half if down.
func (p *pattern) steps(r image.Rectangle, across, down bool) {
	p.paint(r, func(x, y int) float64 {
		if (across && 2*x >= r.Dx()) != (down && 2*y >= r.Dy()) {
			return -1
		}
		return 1
	})
}

// haar draws a wavelet. The level of n×n cells has the coefficients below 2n
// that no coarser level has.
func (p *pattern) haar(u, v int) {
	n := 1
	for max(u, v) >= 2*n {
		n *= 2
	}
	p.steps(part(v%n, u%n, 8/n, 8/n), u >= n, v >= n)
}

// impulse raises one sample of the quarter r and keeps the quarter's mean.
// The sample without a coefficient is (1, 1): its place is lent to (0, 0).
func (p *pattern) impulse(r image.Rectangle, x, y int) {
	if x == 1 && y == 1 {
		x, y = 0, 0
	}
	p.fill(r, -1.0/16)
	p[r.Min.Y+y][r.Min.X+x]++
}

// afv draws a pattern of the transform whose corner is in quarter (cx, cy).
// That quarter has patterns of its own. The one beside it has a 4×4 DCT, and
// the other half of the block a 4×8 DCT.
func (p *pattern) afv(cx, cy, u, v int) {
	corner, beside, half := part(cx, cy, 4, 4), part(1-cx, cy, 4, 4), part(0, 1-cy, 8, 4)
	switch {
	case u == 0 && v == 1:
		p.fill(corner, 1)
		p.fill(beside, -1)
	case u == 1 && v == 0:
		p.fill(part(0, cy, 8, 4), 1)
		p.fill(half, -1)
	case u%2 == 1:
		p.wave(half, v, u/2)
	case v%2 == 1:
		p.wave(beside, u/2, v/2)
	default:
		p.paint(corner, func(x, y int) float64 {
			return float64(cornerPatterns[u/2*4+v/2][y^3*cy][x^3*cx])
		})
	}
}
