package modular

// A Squeeze residual is the difference within a pair, less the difference that
// the slope around the pair suggests. That slope runs from the sample before
// the pair to the average after it, so pairs are restored one after another. The
// kernels work on many columns at once, or across, on many rows.

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// stripRows is the number of rows that are unsqueezed across together.
const stripRows = 8

// tendency returns the difference expected within a pair. It is zero at a peak
// or a dip, and never so large that the pair would overshoot its neighbours.
func tendency(before, average, next int32) int32 {
	sign := (before - next) >> 31 // All that follows is for a falling slope.
	fall, nextFall := ((before-average)^sign)-sign, ((average-next)^sign)-sign
	// This is (4*fall + 3*nextFall + 6) / 12, and overflows later than that.
	expected := int32((uint32(fall)/3 + uint32(fall+nextFall) + 2) / 4)
	expected = min(expected, 2*fall+1, 2*nextFall) &^ ((fall | nextFall) >> 31)
	return (expected ^ sign) - sign
}

// split returns the pair that has an average and a difference.
func split(average, difference int32) (first, second int32) {
	first = average + difference/2
	return first, first - difference
}

// unsqueezeDown restores p from averages in its even rows and residuals in its
// odd ones.
func unsqueezeDown(p plane.Int) {
	top, bottom := p.Rect.Min.Y, p.Rect.Max.Y
	n := p.Rect.Dx() &^ (plane.Slack - 1) // Other channels may lie to the right.
	for y := top; y+1 < bottom; y += 2 {
		before, averages, residuals, next := p.Row(max(y-1, top)), p.Row(y), p.Row(y+1), p.Row(y)
		if y+2 < bottom {
			next = p.Row(y + 2)
		}
		unsqueezeRows(before[:n], averages[:n], residuals[:n], next[:n])
		unsqueezeRowsGo(before[n:], averages[n:], residuals[n:], next[n:])
	}
}

// unsqueezeRowsGo turns a row of averages and one of residuals into two rows of
// samples.
func unsqueezeRowsGo(before, averages, residuals, next []int32) {
	before, residuals, next = before[:len(averages)], residuals[:len(averages)], next[:len(averages)]
	for x, average := range averages {
		averages[x], residuals[x] = split(average, residuals[x]+tendency(before[x], average, next[x]))
	}
}

// unsqueezeAcross restores p from averages in its left half and residuals in its
// right half. The averages are moved out of the way, and the result never
// overtakes the residuals.
func unsqueezeAcross(parent *budget.Arena, p plane.Int) error {
	a := parent.Child()
	defer a.Release()
	width := p.Rect.Dx()
	pairs, half := width/2, width-width/2
	averages, err := plane.New[int32](a, image.Rect(0, 0, half+1, stripRows))
	if err != nil {
		return err
	}
	for top := p.Rect.Min.Y; top < p.Rect.Max.Y; top += stripRows {
		rows, done := min(stripRows, p.Rect.Max.Y-top), 0
		for i := range rows {
			saved := averages.Row(i)
			copy(saved, p.Row(top + i)[:half])
			saved[half] = saved[half-1]
		}
		if rows == stripRows {
			done = pairs &^ (stripRows - 1)
			strip := p.Pix[p.Offset(p.Rect.Min.X, top):][:(stripRows-1)*p.Stride+width]
			unsqueezeStrip(strip, strip[half:], averages.Pix, p.Stride, averages.Stride, done)
		}
		for i := range rows {
			row, saved := p.Row(top+i), averages.Row(i)
			unsqueezePairs(row, row[half:], saved, done, pairs)
			if half > pairs {
				row[width-1] = saved[half]
			}
		}
	}
	return nil
}

// unsqueezeStripGo restores the first pairs of each row of a strip.
func unsqueezeStripGo(strip, residuals, averages []int32, stride, averagesStride, pairs int) {
	for i := range stripRows {
		unsqueezePairs(strip[i*stride:], residuals[i*stride:], averages[i*averagesStride:], 0, pairs)
	}
}

func unsqueezePairs(row, residuals, averages []int32, from, to int) {
	before := averages[0]
	if from > 0 {
		before = row[2*from-1]
	}
	for x := from; x < to; x++ {
		row[2*x], before = split(averages[x], residuals[x]+tendency(before, averages[x], averages[x+1]))
		row[2*x+1] = before
	}
}
