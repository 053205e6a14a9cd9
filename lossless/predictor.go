package lossless

// A sample is predicted from those before it, named by compass direction:
//
//	          NN
//	     NW   N    NE   NEE
//	WW   W    ?
//
// A neighbour outside the channel takes the value of the nearest one inside.

import "github.com/jxl/jxl/internal/plane"

// A Predictor is one of the format's ways to guess a sample.
type Predictor uint8

// The predictors, in the format's order.
const (
	Zero Predictor = iota
	West
	North
	AverageWN
	Select
	Gradient
	Weighted
	NorthEast
	NorthWest
	WestWest
	AverageWNW
	AverageNNW
	AverageNNE
	AverageAll
	// Predictors is their number.
	Predictors
)

// neighbours are wider than samples, so that no sum of them overflows.
type neighbours struct {
	w, ww, n, nw, ne, nee, nn int64
}

// rows are the rows of a channel that predictors see. North is nil in the first
// row, and northNorth is north in the second.
type rows struct {
	current, north, northNorth []int32
}

// rowsAt returns row y of p, counted from its top, and those above it.
func rowsAt(p plane.Int, y int) rows {
	if y == 0 {
		return rows{current: rowOf(p, 0)}
	}
	return rows{rowOf(p, y), rowOf(p, y-1), rowOf(p, max(y-2, 0))}
}

// moveTo makes n the neighbours of column x. It must visit the columns in order.
func (n *neighbours) moveTo(r *rows, x int) {
	switch {
	case x > 0:
		n.w, n.ww, n.nw = int64(r.current[x-1]), int64(r.current[max(x-2, 0)]), n.n
	case r.north != nil:
		first := int64(r.north[0])
		n.w, n.ww, n.nw = first, first, first
	default:
		n.w, n.ww = 0, 0
	}
	if r.north == nil {
		n.n, n.nw, n.ne, n.nee, n.nn = n.w, n.w, n.w, n.w, n.w
		return
	}
	last := len(r.north) - 1
	n.n, n.nn = int64(r.north[x]), int64(r.northNorth[x])
	n.ne, n.nee = int64(r.north[min(x+1, last)]), int64(r.north[min(x+2, last)])
}

// predict returns p's guess, given that of the weighted predictor.
func (n *neighbours) predict(p Predictor, weighted int64) int64 {
	switch p {
	case West:
		return n.w
	case North:
		return n.n
	case AverageWN:
		return (n.w + n.n) / 2
	case Select:
		if abs(n.n-n.nw) < abs(n.w-n.nw) {
			return n.w
		}
		return n.n
	case Gradient:
		return clampedGradient(n.w, n.n, n.nw)
	case Weighted:
		return weighted
	case NorthEast:
		return n.ne
	case NorthWest:
		return n.nw
	case WestWest:
		return n.ww
	case AverageWNW:
		return (n.w + n.nw) / 2
	case AverageNNW:
		return (n.n + n.nw) / 2
	case AverageNNE:
		return (n.n + n.ne) / 2
	case AverageAll:
		return (6*n.n - 2*n.nn + 7*n.w + n.ww + n.nee + 3*n.ne + 8) / 16
	default:
		return 0
	}
}

// clampedGradient returns w+n-nw, but no further out than w or n.
func clampedGradient[T int32 | int64](w, n, nw T) T {
	return w + n - max(min(n, nw), min(w, max(n, nw)))
}

func abs(v int64) int64 { return (v ^ v>>63) - v>>63 }
