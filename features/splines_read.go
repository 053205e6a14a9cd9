package features

import (
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// The contexts of the spline stream.
const (
	contextQuantization = iota
	contextStartingPoint
	contextSplineCount
	contextPointCount
	contextControlPoint
	contextCoefficient
	splineContexts
)

// A spline is a curve through control points, with a colour and a thickness that
// vary along it.
type spline struct {
	start      point
	first, end int32 // its control points in Splines.points

	// coefficients holds the quantized cosine series of X, Y, B and sigma.
	coefficients [4][seriesLength]float32
}

// ReadSplines reads the splines of a frame. [Splines.Prepare] must follow.
func ReadSplines(r *bitio.Reader, a *budget.Arena, fh *headers.Frame) (*Splines, error) {
	s, err := openStream(r, a, splineContexts)
	if err != nil {
		return nil, err
	}
	maxPoints := maxControlPoints(pixels(fh.Coded().Size()))
	count := s.unsigned(contextSplineCount) + 1
	if limit := min(maxPoints, maxSplines); count > limit {
		return nil, s.tooMany("splines", limit)
	}
	all := new(Splines)
	if all.splines, err = budget.Dirty[spline](a, count); err != nil {
		return nil, err
	}
	if err := all.readStartingPoints(s); err != nil {
		return nil, err
	}
	all.step = quantizationStep(s.signed(contextQuantization))
	for i := range all.splines {
		if err := all.readSpline(s, &all.splines[i], maxPoints); err != nil {
			return nil, err
		}
	}
	if err := s.decoder.Finish(); err != nil {
		return nil, err
	}
	return all, nil
}

func quantizationStep(adjustment int64) float32 {
	if adjustment < 0 {
		return 1 - float32(adjustment)/8
	}
	return 1 / (1 + float32(adjustment)/8)
}

// readStartingPoints reads each spline's first point, as a move from the one before.
func (all *Splines) readStartingPoints(s *stream) error {
	x, y := s.unsigned(contextStartingPoint), s.unsigned(contextStartingPoint)
	for i := range all.splines {
		if i > 0 {
			x, y = x+s.signed(contextStartingPoint), y+s.signed(contextStartingPoint)
		}
		if !inRange(x, y) {
			return s.malformed("a spline starts too far away")
		}
		all.splines[i].start = point{float32(x), float32(y)}
	}
	return s.err()
}

// readSpline reads the further control points, as changes of velocity, and then
// the coefficients.
func (all *Splines) readSpline(s *stream, sp *spline, maxPoints int64) (err error) {
	count := 1 + s.unsigned(contextPointCount)
	if int64(len(all.points))+count > maxPoints {
		return s.tooMany("spline control points", maxPoints)
	}
	if all.points, err = budget.Grow(s.arena, all.points, int(count)); err != nil {
		return err
	}
	sp.first = int32(len(all.points))
	all.points = append(all.points, sp.start)
	x, y := int64(sp.start.x), int64(sp.start.y)
	var vx, vy int64
	for range count - 1 {
		vx, vy = vx+s.signed(contextControlPoint), vy+s.signed(contextControlPoint)
		x, y = x+vx, y+vy
		switch {
		case !inRange(vx, vy) || !inRange(x, y):
			return s.malformed("a spline's control point is too far away")
		case vx == 0 && vy == 0:
			return s.malformed("a spline repeats a control point")
		}
		all.points = append(all.points, point{float32(x), float32(y)})
	}
	sp.end = int32(len(all.points))
	for c := range sp.coefficients {
		for i := range seriesLength {
			sp.coefficients[c][i] = float32(s.signed(contextCoefficient))
		}
	}
	return s.err()
}

func inRange(x, y int64) bool { return max(x, -x, y, -y) < maxCoordinate }

// estimatedArea is the measure by which the format's levels limit splines. It
// grows with length, with the square of thickness, and with the log of contrast.
func (sp *spline) estimatedArea(points []point, step, yToX, yToB float32) float64 {
	roundUp := func(v float32) float64 { return math.Ceil(math.Abs(float64(v))) }
	var color [3]float64
	var thickness, length float64
	for i := range seriesLength {
		for c := range color {
			color[c] += roundUp(step * sp.coefficients[c][i])
		}
		weight := max(1, roundUp(step*sp.coefficients[sigmaSeries][i]))
		thickness += weight * weight
	}
	contrast := max(color[0]+roundUp(yToX)*color[1], color[1], color[2]+roundUp(yToB)*color[1])
	for i, p := range points[1:] {
		length += math.Abs(float64(p.x-points[i].x)) + math.Abs(float64(p.y-points[i].y))
	}
	return length * thickness * max(1, math.Ceil(math.Log2(1+contrast)))
}
