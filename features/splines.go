package features

import (
	"image"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
)

// A spline is drawn as a brush would draw it: at every pixel of its length, a round
// Gaussian dab is added to the frame. The dab's three colour values and its width
// sigma are each a series of 32 cosines over the spline's length.

const (
	seriesLength = 32
	sigmaSeries  = 3 // the series of sigma follows those of X, Y and B
)

// seriesWeights scale the quantized coefficients of X, Y, B and sigma. They are from libjxl.
var seriesWeights = [4]float32{0.0042, 0.075, 0.07, 0.3333}

// Splines holds all splines of a frame.
type Splines struct {
	splines []spline
	points  []point // the control points of one spline after another
	step    float32 // of the quantized coefficients

	frame image.Point // its size as coded
	dabs  []dab
	index index
}

func (all *Splines) controls(sp *spline) []point { return all.points[sp.first:sp.end] }

// Prepare turns the splines into dabs. X and B are coded less yToX and yToB times Y.
func (all *Splines) Prepare(a *budget.Arena, fh *headers.Frame, yToX, yToB float32) error {
	framePixels, area := pixels(fh.Size), 0.0
	for i := range all.splines {
		sp := &all.splines[i]
		area += sp.estimatedArea(all.controls(sp), all.step, yToX, yToB)
	}
	if limit := maxSplineArea(framePixels); area > limit {
		return fault.Limit("the frame's splines cover more than %.0f pixels", limit)
	}
	lengths, dabs, err := all.measure(a, maxSplineLength(framePixels))
	if err != nil {
		return err
	}
	p := dabList{frame: fh.Coded(), allowance: maxSplineWork(framePixels)}
	if p.dabs, err = budget.Grow(a, p.dabs, dabs); err != nil {
		return err
	}
	if p.boxes, err = budget.Grow(a, p.boxes, dabs); err != nil {
		return err
	}
	for i, length := range lengths {
		sp := &all.splines[i]
		if err := p.paint(a, all.controls(sp), length, sp.dequantize(all.step, yToX, yToB)); err != nil {
			return err
		}
	}
	if err := a.Spend(p.work + int64(dabs)*pixelsPerDab); err != nil {
		return err
	}
	all.frame, all.dabs = p.frame.Max, p.dabs
	all.index, err = newIndex(a, p.frame, p.boxes)
	return err
}

// measure returns the length of each spline, and the number of steps along all.
func (all *Splines) measure(a *budget.Arena, limit int64) (lengths []float32, steps int, err error) {
	if lengths, err = budget.Dirty[float32](a, len(all.splines)); err != nil {
		return nil, 0, err
	}
	for i := range all.splines {
		first, lastStep := steps, float32(0)
		for _, lastStep = range walk(all.controls(&all.splines[i])) {
			steps++
			if int64(steps) > limit {
				return nil, 0, fault.Limit("the frame's splines are more than %d pixels long", limit)
			}
		}
		lengths[i] = float32(steps-first-2) + lastStep
	}
	return lengths, steps, a.Err()
}

// A brush holds a spline's four series. Each is Σ c[i]·cos(iθ), with the
// coefficients of one i side by side.
type brush [seriesLength][4]float64

func (sp *spline) dequantize(step, yToX, yToB float32) *brush {
	var b brush
	for i := range b {
		scale := float64(step)
		if i > 0 {
			scale *= math.Sqrt2
		}
		for c, weight := range seriesWeights {
			b[i][c] = float64(sp.coefficients[c][i]) * float64(weight) * scale
		}
		b[i][0] += float64(yToX) * b[i][1]
		b[i][2] += float64(yToB) * b[i][1]
	}
	return &b
}

// at returns the colour and sigma at a share of the spline's length. One cosine
// gives all the others: cos((i+1)θ) = 2·cos θ·cos(iθ) - cos((i-1)θ).
func (b *brush) at(share float32) (color [3]float32, sigma float32) {
	cosTheta := math.Cos(((seriesLength-1)*float64(share) + 0.5) * (math.Pi / seriesLength))
	var x, y, blue, s float64
	previous, cos := cosTheta, 1.0
	for i := range b {
		x, y, blue, s = x+b[i][0]*cos, y+b[i][1]*cos, blue+b[i][2]*cos, s+b[i][sigmaSeries]*cos
		previous, cos = cos, 2*cosTheta*cos-previous
	}
	return [3]float32{float32(x), float32(y), float32(blue)}, float32(s)
}

// A dabList collects the dabs that touch a frame.
type dabList struct {
	frame     image.Rectangle
	dabs      []dab
	boxes     []box
	work      int64
	allowance int64
}

func (p *dabList) paint(a *budget.Arena, controls []point, length float32, b *brush) error {
	if length <= 0 {
		return nil
	}
	walked := 0
	for center, strength := range walk(controls) {
		color, sigma := b.at(min(1, float32(walked)/length))
		if r := dabExtent(center, color, sigma, strength, p.frame); !r.Empty() {
			p.dabs, p.boxes = append(p.dabs, newDab(center, color, sigma, strength)), append(p.boxes, boxOf(r))
			p.work += drawingWork(r.Size())
		}
		if p.work > p.allowance {
			return fault.Limit("the frame has more than %d samples of splines to draw", p.allowance)
		}
		walked++
		if walked%4096 == 0 && a.Err() != nil {
			break
		}
	}
	return a.Err()
}

// Draw adds the splines to area of the colour planes.
func (all *Splines) Draw(planes [3]plane.Float, area image.Rectangle) {
	all.index.each(area, func(i int, part image.Rectangle) { all.dabs[i].draw(&planes, part) })
}
