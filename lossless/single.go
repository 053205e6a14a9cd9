package lossless

// When a tree is a single leaf, the entropy decoder need not wait for the
// samples. It reads a strip of residuals in one go, and a second loop adds the
// predictions.

import (
	"image"
	"slices"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/plane"
)

// stripRows is the number of rows that the gradient kernel restores together.
const stripRows = 8

// isSimple reports whether a tree is one leaf that decodeSimple can decode.
func (t *Tree) isSimple() bool {
	return len(t.Nodes) == 1 && t.needs.predictors&(1<<Zero|1<<West|1<<Gradient) != 0
}

func decodeSimple(in *entropy.Decoder, leaf *Node, p plane.Int) (rows int, err error) {
	p = p.Moved(image.Point{})
	for height := 1; rows < p.Rect.Dy() && err == nil; height = stripRows {
		if err := in.Err(); err != nil {
			return rows, err
		}
		top := rows
		for ; rows < min(top+height, p.Rect.Dy()); rows++ {
			readResiduals(in, leaf, p.Row(rows))
			if err = in.Bits().Err(); err != nil {
				break
			}
		}
		addPredictions(leaf.Predictor, p, top, rows)
	}
	return rows, err
}

// addPredictions restores a strip, or the first row by itself.
func addPredictions(predictor Predictor, p plane.Int, top, bottom int) {
	switch {
	case predictor == Zero:
	case top == 0:
		addWest(p.Row(0), 0)
	case predictor == West:
		for y := top; y < bottom; y++ {
			addWest(p.Row(y), p.At(0, y-1))
		}
	default:
		addGradients(p.Sub(image.Rect(0, top-1, p.Rect.Dx(), bottom)).Moved(image.Point{}))
	}
}

func readResiduals(in *entropy.Decoder, leaf *Node, row []int32) {
	in.ReadSigned(leaf.Cluster, row)
	if leaf.scales() {
		n := len(row) &^ (plane.Slack - 1) // The kernel must not run on.
		scaleRow(row[:n], leaf.Multiplier, leaf.Value)
		scaleRowGo(row[n:], leaf.Multiplier, leaf.Value)
	}
}

func scaleRowGo(row []int32, multiplier, offset int32) {
	for x, residual := range row {
		row[x] = residual*multiplier + offset
	}
}

func isZero(row []int32) bool {
	for ; len(row) >= 8; row = row[8:] {
		if row[0]|row[1]|row[2]|row[3]|row[4]|row[5]|row[6]|row[7] != 0 {
			return false
		}
	}
	return !slices.ContainsFunc(row, func(v int32) bool { return v != 0 })
}

func addWest(row []int32, w int32) {
	for x, residual := range row {
		w += residual
		row[x] = w
	}
}

// addGradients restores the rows of p below its first, which is done. The kernel
// takes a parallelogram, and the triangles at its ends are done row by row.
func addGradients(p plane.Int) {
	// While residuals are zero, W equals NW and the gradient is N.
	for p.Rect.Dy() > 1 && isZero(p.Row(1)) {
		copy(p.Row(1), p.Row(0))
		p.Pix, p.Rect.Max.Y = p.Pix[p.Stride:], p.Rect.Max.Y-1
	}
	width, count := p.Rect.Dx(), (p.Rect.Dx()-stripRows)&^(stripRows-1)
	if p.Rect.Dy() <= stripRows || count <= 0 {
		for y := 1; y < p.Rect.Dy(); y++ {
			addGradient(p.Row(y), p.Row(y-1), 0)
		}
		return
	}
	var w, nw [stripRows]int32
	for i := range stripRows {
		row, north, start := p.Row(i+1), p.Row(i), stripRows-i
		addGradient(row[:start], north, 0)
		w[i], nw[i] = row[start-1], north[start-1]
	}
	addGradientStrip(p.Pix[:stripRows*p.Stride+width], p.Stride, count, &w, &nw)
	for i := range stripRows {
		addGradient(p.Row(i+1), p.Row(i), stripRows-i+count)
	}
}

// addGradient restores a row from column x on.
func addGradient(row, north []int32, x int) {
	w, nw := north[0], north[0]
	if x > 0 {
		w, nw = row[x-1], north[x-1]
	}
	north = north[:len(row)]
	for ; x < len(row); x++ {
		n := north[x]
		w, nw = gradientSample(row[x], w, n, nw), n
		row[x] = w
	}
}

// gradientSample is residual + clampedGradient(w, n, nw), with few steps after W.
func gradientSample(residual, w, n, nw int32) int32 {
	low, high, onNorth := min(n, nw), max(n, nw), residual+n
	below, above, sample := w+(onNorth-low), w+(onNorth-high), onNorth
	if w < low {
		sample = below
	}
	if w > high {
		sample = above
	}
	return sample
}

// addGradientStripGo restores count samples in each of the rows after the first.
// The second row starts at column stripRows, and each further one a column
// sooner. W and nw hold the neighbours of their first samples.
func addGradientStripGo(strip []int32, stride, count int, w, nw *[stripRows]int32) {
	for i := 0; i < stripRows; i += 2 { // Two rows keep the processor busier than one.
		start := i*stride + stripRows - i
		north, upper, lower := strip[start:][:count], strip[start+stride:][:count], strip[start+2*stride-1:][:count]
		upperW, upperNW, lowerW, lowerNW := w[i], nw[i], w[i+1], nw[i+1]
		for x, n := range north {
			lowerW, lowerNW = gradientSample(lower[x], lowerW, upperW, lowerNW), upperW
			upperW, upperNW = gradientSample(upper[x], upperW, n, upperNW), n
			upper[x], lower[x] = upperW, lowerW
		}
	}
}
