package gainmap

// A row goes through four steps: the map's samples are interpolated at its pixels, raised
// to the gamma, turned into factors, and multiplied in. A grey map whose channels have the
// same numbers, as most do, needs the first three only once.

import (
	"math"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// A Formula is a map's formula for one rendition.
type Formula [3]terms

// terms are one channel's part of a formula, in the units of the rows:
//
//	light = (light + before) × 2^(low + span × sample^exponent) - after
type terms struct{ exponent, low, span, before, after float32 }

// Formula returns the formula that leads to the rendition with the given headroom. In
// the rows that it is for, SDR white has a light of whiteBefore, and then of whiteAfter.
func (m *Metadata) Formula(headroom, whiteBefore, whiteAfter float64) (f Formula) {
	weight := m.weight(headroom)
	for i, c := range m.Channels {
		f[i] = terms{
			exponent: float32(1 / c.Gamma),
			low:      float32(weight*c.Min + math.Log2(whiteAfter/whiteBefore)),
			span:     float32(weight * (c.Max - c.Min)),
			before:   float32(c.BaseOffset * whiteBefore),
			after:    float32(c.AlternateOffset * whiteAfter),
		}
	}
	return f
}

// An Applier is one worker's means to apply a map.
type Applier struct {
	formula   Formula
	samples   Samples
	placement Placement

	// Rows come in runs that start at the same column, so these are kept from one to
	// the next. For each pixel they hold the sample to its left, and the way to the next.
	run       run
	columns   []int32
	fractions []float32
	dense     bool // no column is skipped, so the vector kernel can be used

	// For a few fractions of the way down from one row of samples to the next, these hold
	// the weights of the run. A map that is smaller by a whole factor has no other fractions.
	recent [keptWeights]weighing
	oldest int

	factors []float32
}

const keptWeights = 4

// A run says where the pixels of a row lie across the image.
type run struct {
	first, step float64
	length      int
}

// A weighing is what the four samples round each pixel count: those above it, and then
// those below, each time from the left.
type weighing struct {
	down    float32 // -1 if the weights are not set
	weights [4][]float32
}

// NewApplier returns an applier for rows up to the given width.
func NewApplier(a *budget.Arena, f Formula, samples Samples, placement Placement, width int) (*Applier, error) {
	width = plane.Padded(width)
	columns, err := budget.Dirty[int32](a, width)
	if err != nil {
		return nil, err
	}
	scratch, err := budget.Zeroed[float32](a, int64(width)*(2+4*keptWeights))
	if err != nil {
		return nil, err
	}
	take := func() (row []float32) {
		row, scratch = scratch[:width], scratch[width:]
		return row
	}
	p := &Applier{formula: f, samples: samples, placement: placement, columns: columns}
	p.fractions, p.factors = take(), take()
	for i := range p.recent {
		p.recent[i].weights = [4][]float32{take(), take(), take(), take()}
	}
	return p, nil
}

// Apply changes rows of linear light in place. The centre of their first pixel is at
// (x, y) on the image, and the others follow at intervals of step. Rows have a
// capacity of their length rounded up to 16.
func (p *Applier) Apply(rows [3][]float32, x, y, step float64) {
	n, area := len(rows[0]), p.samples[0].Rect
	p.place(run{x, step, n})
	row, down := p.placement.down.locate(y, area.Min.Y, area.Max.Y-1)
	weights, factors := p.weights(down), p.factors[:n]
	for c, t := range p.formula {
		if c == 0 || len(p.samples) > 1 || t != p.formula[c-1] {
			p.sample(factors, p.samples[c%len(p.samples)], row, weights)
			if t.exponent != 1 {
				raise(factors, t.exponent)
			}
			exponentiate(factors, t.low, t.span)
		}
		multiply(rows[c][:plane.Padded(n)][:n], factors, t.before, t.after)
	}
}

// place works out the columns and fractions of a run.
func (p *Applier) place(r run) {
	if r == p.run {
		return
	}
	across, area := p.placement.across, p.samples[0].Rect
	p.run, p.dense = r, r.step*across.scale <= 1
	for i := range plane.Padded(r.length) {
		column, fraction := across.locate(r.first+float64(min(i, r.length-1))*r.step, area.Min.X, area.Max.X-1)
		p.columns[i], p.fractions[i] = int32(column-area.Min.X), fraction
		if i > 0 && p.columns[i] > p.columns[i-1]+1 { // by rounding, at one sample to a pixel
			p.dense = false
		}
	}
	for i := range p.recent {
		p.recent[i].down = -1
	}
}

// weights returns those of the run, at a fraction of the way down between two rows of samples.
func (p *Applier) weights(down float32) [4][]float32 {
	for i := range p.recent {
		if p.recent[i].down == down {
			return p.recent[i].weights
		}
	}
	w := &p.recent[p.oldest]
	w.down, p.oldest = down, (p.oldest+1)%keptWeights
	fractions := p.fractions[:p.run.length]
	// A larger pixel stands for a mean, which the smoother method is closer to.
	if p.placement.byDistance && p.run.step == 1 {
		weighByDistance(w.weights, fractions, down)
	} else {
		weighByArea(w.weights, fractions, down)
	}
	return w.weights
}

// sample interpolates between a row of a plane and the next, into values from 0 to 1.
func (p *Applier) sample(dst []float32, from plane.Plane[uint16], row int, weights [4][]float32) {
	reach := from.Rect.Dx() + plane.Slack
	above, below := from.Row(row)[:reach], from.Row(min(row+1, from.Rect.Max.Y-1))[:reach]
	if p.dense {
		interpolate(dst, above, below, p.columns, weights)
	} else {
		interpolateGo(dst, above, below, p.columns, weights)
	}
}
