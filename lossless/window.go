package lossless

import "github.com/jxl/jxl/internal/budget"

// windowMargin is the number of spare samples on each side of a window's rows.
// Vector kernels run on into them.
const windowMargin = 32

// A window holds the last three rows of a channel, with margins that make the
// edges like any other place.
type window struct {
	// Each of these has, at index x, that neighbour of the sample in column x.
	// They overlap: in the first row all are the current one, shifted.
	current, w, ww, n, nw, ne, nee, nn []int32

	width int
	rows  [3][]int32 // with margins; the current one first
}

func (w *window) start(a *budget.Arena, width int) (err error) {
	w.width = width
	for i := range w.rows {
		if w.rows[i], err = resize(a, w.rows[i], width+2*windowMargin); err != nil {
			return err
		}
	}
	return nil
}

func (w *window) shifted(row, dx int) []int32 { return w.rows[row][windowMargin+dx:][:w.width] }

// moveTo prepares for row y, which must be 0 or follow the current row.
func (w *window) moveTo(y int) {
	const first = windowMargin
	w.rows[0], w.rows[1], w.rows[2] = w.rows[2], w.rows[0], w.rows[1]
	w.current, w.w, w.ww = w.shifted(0, 0), w.shifted(0, -1), w.shifted(0, -2)
	if y == 0 {
		w.w[0], w.ww[0] = 0, 0
		w.n, w.nw, w.ne, w.nee, w.nn = w.w, w.w, w.w, w.w, w.w
		return
	}
	north, last := w.rows[1], first+w.width-1
	north[first-1], north[last+1], north[last+2] = north[first], north[last], north[last]
	w.w[0], w.ww[0] = north[first], north[first]
	w.n, w.nw, w.ne, w.nee, w.nn = w.shifted(1, 0), w.shifted(1, -1), w.shifted(1, 1), w.shifted(1, 2), w.shifted(min(y, 2), 0)
}

// leaveFirstColumn makes WW of the second sample, which is not what W of the
// first one was, although they share their place.
func (w *window) leaveFirstColumn() { w.w[0] = w.current[0] }
