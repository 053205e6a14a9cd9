package lossless

// A window holds the last three rows of a channel, padded. The margins hold what the format gives for neighbours
// outside the channel, except in the first row, above which all is zero.
type window struct {
	current, north, northNorth []int32
}

// moveTo prepares for row y, which follows the current row. Before the first, all three must be zero.
func (w *window) moveTo(y int) {
	w.current, w.north, w.northNorth = w.northNorth, w.current, w.north
	if y == 1 {
		copy(w.northNorth, w.north)
	}
	first, last := w.north[margin], w.north[len(w.north)-margin-1]
	w.current[margin-2], w.current[margin-1], w.north[margin-1] = first, first, first
	w.north[len(w.north)-2], w.north[len(w.north)-1] = last, last
}

// from returns the rows without their first x columns.
func (w *window) from(x int) window { return window{w.current[x:], w.north[x:], w.northNorth[x:]} }

// leaveFirstColumn makes WW of the second sample, which is not what W of the
// first one was, although they share their place.
func (w *window) leaveFirstColumn() { w.current[margin-1] = w.current[margin] }

// gradientBefore returns the unclamped gradient that was computed for the sample before column x.
func (w *window) gradientBefore(x int) int32 {
	switch x {
	case 0:
		return 0
	case 1:
		return w.north[margin]
	}
	return w.current[margin+x-2] + w.north[margin+x-1] - w.north[margin+x-2]
}
