package vardct

// Smoothing hides the banding of a coarse LF step. It moves a sample towards a
// blurred copy as long as no channel would move by much more than half a step,
// so that the result could have been quantized to the same integers. Samples on
// the frame's edge stay as they are.

import (
	"math"

	"github.com/jxl/jxl/internal/plane"
)

// The weights of the blur, from libjxl.
const (
	sideWeight   = 0.20345139757231578
	cornerWeight = 0.0334829185968739
	centreWeight = 1 - 4*(sideWeight+cornerWeight)
)

func (f *Frame) smoothLF(dst *[3]plane.Float) {
	area, frame, step := dst[luma].Rect, f.lfGrid.Area, &f.quantizer.lfStep
	left, right := max(area.Min.X-1, 0), min(area.Max.X+1, frame.Max.X)
	perStep := [3]float32{1 / step[0], 1 / step[1], 1 / step[2]}

	var ring [3]lfRow
	var smooth lfRow
	load := func(y int) {
		if 0 <= y && y < frame.Max.Y {
			f.roughLF(&ring[y%3], left, right, y)
		}
	}
	load(area.Min.Y - 1)
	load(area.Min.Y)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		load(y + 1)
		row := &ring[y%3]
		if 0 < y && y < frame.Max.Y-1 {
			last := right - left - 1
			smoothRow(&smooth, &ring[(y-1)%3], row, &ring[(y+1)%3], min(last-1, maxLFSide), &perStep)
			for c := range smooth {
				smooth[c][0], smooth[c][last] = row[c][0], row[c][last]
			}
			row = &smooth
		}
		row.copyTo(dst, area.Min.X-left, y)
	}
}

// smoothRowGo writes samples 1 to n of dst.
func smoothRowGo(dst, above, row, below *lfRow, n int, perStep *[3]float32) {
	for x := 1; x <= min(n, maxLFSide); x++ {
		var moves [3]float32
		gap := math.Float32bits(0.5) // in steps; the bits of positive floats are in order
		for c := range moves {
			a, r, b := &above[c], &row[c], &below[c]
			corners := (a[x-1] + a[x+1]) + (b[x-1] + b[x+1])
			sides := (r[x-1] + r[x+1]) + (a[x] + b[x])
			moves[c] = corners*cornerWeight + (sides*sideWeight + r[x]*centreWeight) - r[x]
			gap = max(gap, math.Float32bits(moves[c]*perStep[c])&^(1<<31))
		}
		share := 3 - 4*math.Float32frombits(min(gap, math.Float32bits(0.75)))
		for c := range moves {
			dst[c][x] = row[c][x] + share*moves[c]
		}
	}
}
