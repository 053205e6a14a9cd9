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
func AddDeltas(a *budget.Arena, dst plane.Int, p Predictor, t Tuning, source Source) error {
	var c corrector
	if p == SelfCorrecting {
		if err := c.start(a, t, dst.Rect.Dx()); err != nil {
			return err
		}
	}
	for y := range dst.Rect.Dy() {
		r := rowsAt(dst, y)
		var n neighbours
		var corrected int64
		for x := range r.current {
			n.moveTo(&r, x)
			if p == SelfCorrecting { // It learns from every sample, delta or not.
				corrected, _ = c.predict(&n, x)
			}
			value, isDelta := source(x, y)
			if isDelta {
				value += int32(n.predict(p, corrected))
			}
			r.current[x] = value
			if p == SelfCorrecting {
				c.learn(x, value)
			}
		}
		if p == SelfCorrecting {
			c.nextRow()
		}
		if err := a.Err(); err != nil {
			return err
		}
	}
	return nil
}
