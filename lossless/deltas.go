package lossless

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// Deltas says how a palette's first entries, and those at negative indices, are added to a prediction.
type Deltas struct {
	Predictor Predictor
	WPHeader  WPHeader
	Count     int32 // indices below it name deltas
}

// Add fills dst from the top. For each row, source gives the palette's values and their indices, which may be that
// row of dst itself.
func (d *Deltas) Add(a *budget.Arena, dst plane.Int, source func(y int) (values, indices []int32)) error {
	var wp weightedPredictor
	isWeighted := d.Predictor == Weighted
	if isWeighted {
		if err := wp.start(a, d.WPHeader, dst.Rect.Dx()); err != nil {
			return err
		}
	}
	for y := range dst.Rect.Dy() {
		r := rowsAt(dst, y)
		values, indices := source(y)
		var n neighbours
		var weighted int64
		for x, value := range values {
			n.moveTo(&r, x)
			if isWeighted { // It learns from every sample, delta or not.
				weighted, _ = wp.predict(&n, x)
			}
			guess := int32(n.predict(d.Predictor, weighted))
			if indices[x] < d.Count {
				value += guess
			}
			r.current[x] = value
			if isWeighted {
				wp.learn(x, value)
			}
		}
		if isWeighted {
			wp.nextRow()
		}
		if err := a.Err(); err != nil {
			return err
		}
	}
	return nil
}
