package modular

// A Squeeze residual is the difference within a pair, less the difference that
// the slope around the pair suggests. That slope runs from the sample before
// the pair to the average after it, so pairs are restored one after another.

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// tendency returns the difference expected within a pair. It is zero at a peak
// or a dip, and never so large that the pair would overshoot its neighbours.
func tendency(before, average, next int64) int64 {
	fall, nextFall := before-average, average-next
	sign := (fall + nextFall) >> 63 // All that follows is for a falling slope.
	fall, nextFall = (fall^sign)-sign, (nextFall^sign)-sign
	expected := int64(uint64(4*fall+3*nextFall+6) / 12)
	expected = min(expected, 2*fall+1, 2*nextFall) &^ ((fall | nextFall) >> 63)
	return (expected ^ sign) - sign
}

func unsqueezePair(before, average, next, residual int32) (first, second int32) {
	difference := int64(residual) + tendency(int64(before), int64(average), int64(next))
	first = average + int32(difference/2)
	return first, first - int32(difference)
}

// unsqueezeDown restores p from averages in its even rows and residuals in its
// odd ones.
func unsqueezeDown(p plane.Int) {
	top, bottom := p.Rect.Min.Y, p.Rect.Max.Y
	for y := top; y+1 < bottom; y += 2 {
		next := y + 2
		if next == bottom {
			next = y
		}
		unsqueezeRowsPlain(p.Row(max(y-1, top)), p.Row(y), p.Row(y+1), p.Row(next))
	}
}

// unsqueezeRowsPlain turns a row of averages and one of residuals into two rows
// of samples.
func unsqueezeRowsPlain(before, averages, residuals, next []int32) {
	before, residuals, next = before[:len(averages)], residuals[:len(averages)], next[:len(averages)]
	for x, average := range averages {
		averages[x], residuals[x] = unsqueezePair(before[x], average, next[x], residuals[x])
	}
}

// unsqueezeAcross restores p from averages in its left half and residuals in its
// right half.
func unsqueezeAcross(parent *budget.Arena, p plane.Int) error {
	a := parent.Child()
	defer a.Release()
	count := (p.Rect.Dx() + 1) / 2
	averages, err := budget.Dirty[int32](a, count+1)
	if err != nil {
		return err
	}
	for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
		row := p.Row(y)
		copy(averages, row[:count])
		averages[count] = averages[count-1]
		before := averages[0]
		for x, residual := range row[count:] { // The output never overtakes the residuals.
			row[2*x], before = unsqueezePair(before, averages[x], averages[x+1], residual)
			row[2*x+1] = before
		}
		if len(row)%2 == 1 {
			row[len(row)-1] = averages[count]
		}
	}
	return nil
}
