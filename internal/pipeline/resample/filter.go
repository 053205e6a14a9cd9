package resample

// Each result is a weighted sum of the source samples near it, first down the columns
// and then along the row. The weights follow the Catmull-Rom cubic, widened by as much
// as the picture shrinks. It is sharp, and rings less than a Lanczos filter.

import (
	"math"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// Radius is how far the filter reaches, in samples of the coarser picture.
const Radius = 2

// An Axis says where the results lie among the source's samples, in one direction.
// Source sample i covers the span from i to i+1.
type Axis struct {
	Sources, Results int
	Start            float64 // where the first result's span starts
	Step             float64 // the length of a result's span
}

func (x Axis) widening() float64 { return max(x.Step, 1) }

func (x Axis) centre(result int) float64 { return x.Start + (float64(result)+0.5)*x.Step }

// Taps returns the most source samples that one result depends on.
func (x Axis) Taps() int { return min(int(2*Radius*x.widening())+1, x.Sources) }

// Span returns the source samples that a result depends on. Both ends grow with result.
func (x Axis) Span(result int) (first, end int) {
	centre, radius := x.centre(result)-0.5, Radius*x.widening()
	first = min(max(int(math.Floor(centre-radius))+1, 0), x.Sources-1)
	return first, min(max(int(math.Ceil(centre+radius)), first+1), first+x.Taps(), x.Sources)
}

// Weights returns, in buffer, the weights of the samples in a result's [Axis.Span].
// They add up to 1, at the picture's edges too.
func (x Axis) Weights(buffer []float32, result int) []float32 {
	first, end := x.Span(result)
	weights, centre, total := buffer[:end-first], x.centre(result), 0.0
	for i := range weights {
		weight := catmullRom((float64(first+i) + 0.5 - centre) / x.widening())
		weights[i], total = float32(weight), total+weight
	}
	for i := range weights {
		weights[i] = float32(float64(weights[i]) / total)
	}
	return weights
}

func catmullRom(distance float64) float64 {
	switch d := math.Abs(distance); {
	case d < 1:
		return (1.5*d-2.5)*d*d + 1
	case d < Radius:
		return ((-0.5*d+2.5)*d-4)*d + 2
	}
	return 0
}

// MixRows adds to dst each row of src times its weight. The sum is made in order, so
// it does not matter how the rows are shared out between calls.
func MixRows(dst []float32, src plane.Float, weights []float32) {
	_ = dst[:plane.Padded(len(dst))]
	mixRows(dst, reach(src, len(dst)), src.Stride, weights[:src.Rect.Dy()])
}

func mixRowsGo(dst, src []float32, stride int, weights []float32) {
	for y, weight := range weights {
		for x, v := range src[y*stride:][:len(dst)] {
			dst[x] += v * weight
		}
	}
}

// A RowFilter resamples rows along their length.
type RowFilter struct {
	axis   Axis
	taps   int     // of every result; a multiple of 4, filled up with weights of 0
	starts []int32 // each result's first source

	// For each four results, and for each four of their taps, weights has 16 numbers:
	// the first result's four, the second's, and so on.
	weights []float32
}

// NewRowFilter returns the filter along an axis.
func NewRowFilter(a *budget.Arena, x Axis) (f *RowFilter, err error) {
	f = &RowFilter{axis: x, taps: (x.Taps() + 3) &^ 3}
	results := (x.Results + 3) &^ 3
	if f.starts, err = budget.Zeroed[int32](a, results); err != nil {
		return nil, err
	}
	if f.weights, err = budget.Zeroed[float32](a, int64(results)*int64(f.taps)); err != nil {
		return nil, err
	}
	buffer, err := budget.Dirty[float32](a, f.taps)
	if err != nil {
		return nil, err
	}
	for result := range x.Results {
		first, _ := x.Span(result)
		f.starts[result] = int32(first)
		for tap, weight := range x.Weights(buffer, result) {
			f.weights[weightIndex(result, tap, f.taps)] = weight
		}
	}
	return f, nil
}

func weightIndex(result, tap, taps int) int { return result&^3*taps + tap&^3*4 + result&3*4 + tap&3 }

// Margin returns the spare capacity that a source row needs.
func (f *RowFilter) Margin() int { return f.taps }

// Apply sets dst to the results for one row. It clears the margin of src.
func (f *RowFilter) Apply(dst, src []float32) {
	src = src[:f.axis.Sources+f.Margin()]
	clear(src[f.axis.Sources:])
	_ = dst[:plane.Padded(f.axis.Results)]
	mixColumns(dst[:f.axis.Results], src, f.starts, f.weights, f.taps)
}

func mixColumnsGo(dst, src []float32, starts []int32, weights []float32, taps int) {
	for x := range dst {
		var total [4]float32
		for tap := 0; tap < taps; tap += 4 {
			v, w := (*[4]float32)(src[int(starts[x])+tap:]), (*[4]float32)(weights[weightIndex(x, tap, taps):])
			total = [4]float32{total[0] + v[0]*w[0], total[1] + v[1]*w[1], total[2] + v[2]*w[2], total[3] + v[3]*w[3]}
		}
		dst[x] = (total[0] + total[1]) + (total[2] + total[3])
	}
}
