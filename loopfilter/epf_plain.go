package loopfilter

// The EPF kernels in plain Go. With few registers to work in, a row is several short loops:
// the distances in each direction, and then the weighted means.

import "math"

func epf0RowGo(w *window, at int, scales *[3]float32, strength, this, other []float32) {
	allPasses[0].row(w, at, scales, strength, this, other)
}

func epf1RowGo(w *window, at int, scales *[3]float32, strength, this, other []float32) {
	allPasses[1].row(w, at, scales, strength, this, other)
}

func epf2RowGo(w *window, at int, scales *[3]float32, strength, this, other []float32) {
	allPasses[2].row(w, at, scales, strength, this, other)
}

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

func (w *window) difference(scales *[3]float32, i, j int) float32 {
	x, y, b := w.pix[0], w.pix[1], w.pix[2]
	return abs(x[i]-x[j])*scales[0] + abs(y[i]-y[j])*scales[1] + abs(b[i]-b[j])*scales[2]
}

func (p *pass) row(w *window, at int, scales *[3]float32, strength, this, other []float32) {
	for x := range w.width {
		centre, h := at+p.reach*w.stride+x, pad+x
		sum, total := [3]float32{w.pix[0][centre], w.pix[1][centre], w.pix[2][centre]}, float32(1)
		add := func(distance float32, i int) {
			if weight := 1 + distance*strength[pad+x]; weight > 0 {
				total += weight
				for c := range sum {
					sum[c] += weight * w.pix[c][i]
				}
			}
		}
		for _, d := range p.directions {
			step := d.Y*w.stride + d.X
			var forward float32
			if p.patches {
				below := w.difference(scales, centre+w.stride, centre+w.stride+step)
				forward = this[h-1] + this[h] + this[h+1] + other[h] + below
				other[h] = below
				h += w.pitch
			} else {
				forward = w.difference(scales, centre, centre+step)
			}
			add(forward, centre+step)
			add([...][]float32{this, other, this}[d.Y][h-d.X], centre-step)
			this[h] = forward
			h += w.pitch
		}
		for c := range sum {
			w.pix[c][at+x] = sum[c] / total
		}
	}
}
