package lossless

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// A Source gives the value at column x of row y, counted from the top left, and
// whether it is a difference from the prediction.
type Source func(x, y int) (value int32, isDelta bool)

// AddDeltas fills dst, in order, with the values from source and, for those that
// are differences, the prediction from the samples so far.
func AddDeltas(a *budget.Arena, dst plane.Int, p Predictor, h WPHeader, source Source) error {
	var wp weightedPredictor
	if p == Weighted {
		if err := wp.start(a, h, dst.Rect.Dx()); err != nil {
			return err
		}
	}
	for y := range dst.Rect.Dy() {
		r := rowsAt(dst, y)
		var n neighbours
		var weighted int64
		for x := range r.current {
			n.moveTo(&r, x)
			if p == Weighted { // It learns from every sample, delta or not.
				weighted, _ = wp.predict(&n, x)
			}
			value, isDelta := source(x, y)
			if isDelta {
				value += int32(n.predict(p, weighted))
			}
			r.current[x] = value
			if p == Weighted {
				wp.learn(x, value)
			}
		}
		if p == Weighted {
			wp.nextRow()
		}
		if err := a.Err(); err != nil {
			return err
		}
	}
	return nil
}
