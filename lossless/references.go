package lossless

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// referenceRows holds one row of each property of a channel's references, in the
// order of the properties.
type referenceRows [][]int32

func (r *referenceRows) start(a *budget.Arena, c *Channel) (err error) {
	count := len(c.References) * propertiesPerReference
	rows := (*r)[:cap(*r)]
	rows = append(rows, make([][]int32, max(count-len(rows), 0))...)[:count]
	for i := range rows {
		if rows[i], err = resize(a, rows[i], c.Samples.Rect.Dx()); err != nil {
			return err
		}
	}
	*r = rows
	return nil
}

func (r referenceRows) moveTo(references []plane.Int, y int) {
	for i, p := range references {
		out, in := r[i*propertiesPerReference:], rowsAt(p, y)
		sizes, missSizes, missed := out[0][:len(in.current)], out[2][:len(in.current)], out[3][:len(in.current)]
		copy(out[1], in.current)
		var w, nw int64
		for x, sample := range in.current {
			value, n := int64(sample), w
			if y > 0 {
				n = int64(in.north[x])
			}
			miss := value - clampedGradient(w, n, nw)
			sizes[x], missSizes[x], missed[x] = int32(abs(value)), int32(abs(miss)), int32(miss)
			w, nw = value, n
			if y == 0 {
				nw = w
			}
		}
	}
}
