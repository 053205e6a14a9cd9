package loopfilter

// The EPF kernels in plain Go. With few registers to work in, a row is several short loops: the
// distances in each direction, and then the weighted means, which skip the blocks that are left
// alone. Weights are doubled, because v+|v| is the quickest way to 2*max(0, v) without a branch.

import "math"

func epf0RowGo(w *window, at int, e *epf, strength, this, other []float32) {
	scales, centre := &e.channelScales, at+2*w.stride
	var steps [12]int
	var distances [12][]float32
	for i, d := range e.shape.directions {
		differences, forward := 2*i*w.pitch, (2*i+1)*w.pitch
		backward := this[forward:]
		switch d.Y {
		case 1:
			backward = other[forward:]
		case 2: // about to be overwritten; the distances of direction 0 leave their other row free
			backward = other[w.pitch : 2*w.pitch]
			copy(backward, this[forward:])
		}
		step := d.Y*w.stride + d.X
		w.patchDistances(this[forward:], centre, step, scales, this[differences:], other[differences:])
		steps[2*i], distances[2*i] = step, this[forward+pad:]
		steps[2*i+1], distances[2*i+1] = -step, backward[pad-d.X:]
	}
	xs, ys, bs := w.pix[0], w.pix[1], w.pix[2]
	for i, s := range strength[pad:][:w.width] {
		x, y, b := xs[centre+i], ys[centre+i], bs[centre+i]
		if s == s {
			total := float32(2)
			x, y, b = 2*x, 2*y, 2*b
			for n, step := range &steps {
				v, j := weight(distances[n][i], s), centre+i+step
				total, x, y, b = total+v, x+v*xs[j], y+v*ys[j], b+v*bs[j]
			}
			x, y, b = x/total, y/total, b/total
		}
		xs[at+i], ys[at+i], bs[at+i] = x, y, b
	}
}

func epf1RowGo(w *window, at int, e *epf, strength, this, other []float32) {
	scales, right, down := &e.channelScales, this[w.pitch:], this[3*w.pitch:]
	w.patchDistances(right, at+w.stride, 1, scales, this, other)
	w.patchDistances(down, at+w.stride, w.stride, scales, this[2*w.pitch:], other[2*w.pitch:])
	w.averageCross(at, strength, right, down, other[3*w.pitch:])
}

func epf2RowGo(w *window, at int, e *epf, strength, this, other []float32) {
	scales, right, down := &e.channelScales, this[w.pitch:], this[3*w.pitch:]
	w.differences(right, at+w.stride, 1, scales)
	w.differences(down, at+w.stride, w.stride, scales)
	w.averageCross(at, strength, right, down, other[3*w.pitch:])
}

func abs(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

func weight(distance, strength float32) float32 {
	v := distance*strength + 1
	return v + abs(v)
}

// row returns the three channels from index at on.
func (w *window) row(at, n int) (x, y, b []float32) {
	return w.pix[0][at:][:n], w.pix[1][at:][:n], w.pix[2][at:][:n]
}

// differences compares each pixel of the row at index at with the one that lies step further on.
func (w *window) differences(dst []float32, at, step int, scales *[3]float32) {
	dst = dst[pad:][:w.width]
	x0, y0, b0 := w.row(at, len(dst))
	x1, y1, b1 := w.row(at+step, len(dst))
	xScale, yScale, bScale := scales[0], scales[1], scales[2]
	for i := range dst {
		dst[i] = abs(x0[i]-x1[i])*xScale + abs(y0[i]-y1[i])*yScale + abs(b0[i]-b1[i])*bScale
	}
}

// patchDistances is like differences, but adds up five of them. It takes those of the row itself
// from level and those of the row above from above, which it replaces with those of the row below.
func (w *window) patchDistances(dst []float32, at, step int, scales *[3]float32, level, above []float32) {
	dst = dst[pad:][:w.width]
	x0, y0, b0 := w.row(at+w.stride, len(dst))
	x1, y1, b1 := w.row(at+w.stride+step, len(dst))
	xScale, yScale, bScale := scales[0], scales[1], scales[2]
	centre, leftAndCentre := level[pad], level[pad-1]+level[pad]
	rights, above := level[pad+1:][:len(dst)], above[pad:][:len(dst)]
	for i, right := range rights {
		below := abs(x0[i]-x1[i])*xScale + abs(y0[i]-y1[i])*yScale + abs(b0[i]-b1[i])*bScale
		dst[i] = leftAndCentre + right + above[i] + below
		above[i] = below
		centre, leftAndCentre = right, centre+right
	}
}

// averageCross writes, at index at, the means of the row below it and its four nearest neighbours.
func (w *window) averageCross(at int, strength, right, down, up []float32) {
	strength = strength[pad:][:w.width]
	n := len(strength)
	left, right, down, up := right[pad-1:][:n], right[pad:][:n], down[pad:][:n], up[pad:][:n]
	xUp, yUp, bUp := w.row(at, n)
	xs, ys, bs := w.row(at+w.stride-1, n+2)
	xDown, yDown, bDown := w.row(at+2*w.stride, n)
	for i, s := range strength {
		if s != s {
			xUp[i], yUp[i], bUp[i] = xs[i+1], ys[i+1], bs[i+1]
			continue
		}
		l, r, u, d := weight(left[i], s), weight(right[i], s), weight(up[i], s), weight(down[i], s)
		share := 1 / (2 + l + r + u + d)
		xUp[i] = (2*xs[i+1] + l*xs[i] + r*xs[i+2] + u*xUp[i] + d*xDown[i]) * share
		yUp[i] = (2*ys[i+1] + l*ys[i] + r*ys[i+2] + u*yUp[i] + d*yDown[i]) * share
		bUp[i] = (2*bs[i+1] + l*bs[i] + r*bs[i+2] + u*bUp[i] + d*bDown[i]) * share
	}
}
