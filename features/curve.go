package features

import (
	"iter"
	"math"
)

// A spline's path is the centripetal Catmull-Rom curve through its control points.
// The format replaces the curve between two of them by 16 straight pieces, and
// then walks along those in steps of one pixel. Rounding adds up on the way, so
// all of it is done in float32, as encoders do.

const piecesPerSpan = 16

type point struct{ x, y float32 }

// toward returns the point that lies the given share of the way from p to q.
func (p point) toward(q point, share float32) point {
	return point{p.x + share*(q.x-p.x), p.y + share*(q.y-p.y)}
}

func (p point) distance(q point) float32 {
	dx, dy := q.x-p.x, q.y-p.y
	return sqrt(dx*dx + dy*dy)
}

func sqrt(v float32) float32 { return float32(math.Sqrt(float64(v))) }

// corners yields the ends of the straight pieces that stand for the curve through
// controls, of which no two neighbours are equal.
func corners(controls []point) iter.Seq[point] {
	return func(yield func(point) bool) {
		last := len(controls) - 1
		for i := range last {
			s := newSpan(controls, i)
			if !yield(controls[i]) {
				return
			}
			for piece := 1; piece < piecesPerSpan; piece++ {
				if !yield(s.at(float32(piece) / piecesPerSpan)) {
					return
				}
			}
		}
		yield(controls[last])
	}
}

// A span is the curve from p[1] to p[2].
type span struct {
	p [4]point
	d [3]float32 // the curve's parameter grows by d[k] from p[k] to p[k+1]
}

// newSpan returns the span that starts at control point i. Beyond the first and
// last points the curve goes straight on.
func newSpan(controls []point, i int) span {
	from, to := controls[i], controls[i+1]
	s := span{p: [4]point{from.toward(to, -1), from, to, to.toward(from, -1)}}
	if i > 0 {
		s.p[0] = controls[i-1]
	}
	if i+2 < len(controls) {
		s.p[3] = controls[i+2]
	}
	for k := range s.d {
		s.d[k] = sqrt(s.p[k].distance(s.p[k+1]))
	}
	return s
}

// at returns the point at the given share of the span's parameter range, by Barry
// and Goldman's pyramid of interpolations.
func (s *span) at(share float32) point {
	p, d := &s.p, &s.d
	t0 := d[0] + share*d[1] // the parameter, counted from p[0], p[1] and p[2]
	t1, t2 := t0-d[0], t0-(d[0]+d[1])
	a0, a1, a2 := p[0].toward(p[1], t0/d[0]), p[1].toward(p[2], t1/d[1]), p[2].toward(p[3], t2/d[2])
	b0, b1 := a0.toward(a1, t0/(d[0]+d[1])), a1.toward(a2, t1/(d[1]+d[2]))
	return b0.toward(b1, t1/d[1])
}

// walk yields points along the curve through controls, each with the length of the
// step that reached it. That is 1, even for the first point, and less for the last.
func walk(controls []point) iter.Seq2[point, float32] {
	return func(yield func(point, float32) bool) {
		here, walked := controls[0], float32(0)
		if !yield(here, 1) {
			return
		}
		for corner := range corners(controls) {
			ahead := here.distance(corner)
			for walked+ahead >= 1 {
				here, walked = here.toward(corner, (1-walked)/ahead), 0
				if !yield(here, 1) {
					return
				}
				ahead = here.distance(corner)
			}
			here, walked = corner, walked+ahead
		}
		yield(here, walked)
	}
}
