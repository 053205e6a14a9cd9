package gainmap

// A row goes through up to four kernels: the map's samples are interpolated at its
// pixels, raised to the gamma, turned into factors, and multiplied in. A grey map whose
// channels have the same numbers, as most do, needs the first three only once.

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
	formula Formula
	samples Samples
	scale   Scale

	// Rows come in runs that start at the same column, so these are kept from one to
	// the next. For each pixel they hold the sample to its left, and the way to the next.
	run       run
	columns   []int32
	fractions []float32
	dense     bool // no column is skipped, so the vector kernel can be used

	factors []float32
}

// A run says where the pixels of a row lie across the image.
type run struct {
	first, step float64
	length      int
}

// NewApplier returns an applier for rows up to the given width.
func NewApplier(a *budget.Arena, f Formula, samples Samples, scale Scale, width int) (_ *Applier, err error) {
	p := &Applier{formula: f, samples: samples, scale: scale}
	if p.columns, err = budget.Dirty[int32](a, padded(width)); err != nil {
		return nil, err
	}
	if p.fractions, err = budget.Dirty[float32](a, padded(width)); err != nil {
		return nil, err
	}
	p.factors, err = budget.Zeroed[float32](a, padded(width))
	return p, err
}

// padded rounds a length up to where a kernel's last vector may end.
func padded(n int) int { return (n + plane.Slack - 1) &^ (plane.Slack - 1) }

// Apply changes rows of linear light in place. The centre of their first pixel is at
// (x, y) on the image, and the others follow at intervals of step. Rows have a
// capacity of their length rounded up to 16.
func (p *Applier) Apply(rows [3][]float32, x, y, step float64) {
	n := len(rows[0])
	p.place(run{x, step, n})
	factors := p.factors[:n]
	for c, t := range p.formula {
		if c == 0 || len(p.samples) > 1 || t != p.formula[c-1] {
			p.sample(factors, p.samples[c%len(p.samples)], y)
			if t.exponent != 1 {
				raise(factors, t.exponent)
			}
			exponentiate(factors, t.low, t.span)
		}
		multiply(rows[c][:padded(n)][:n], factors, t.before, t.after)
	}
}

// place works out the columns and fractions of a run.
func (p *Applier) place(r run) {
	if r == p.run {
		return
	}
	p.run, p.dense = r, r.step*p.scale.X <= 1
	area := p.samples[0].Rect
	for i := range padded(r.length) {
		x := r.first + float64(min(i, r.length-1))*r.step
		column, fraction := locate(x*p.scale.X, area.Min.X, area.Max.X-1)
		p.columns[i], p.fractions[i] = int32(column-area.Min.X), fraction
		if i > 0 && p.columns[i] > p.columns[i-1]+1 { // by rounding, at one sample to a pixel
			p.dense = false
		}
	}
}

// sample interpolates a plane at the pixels of the run, into values from 0 to 1.
func (p *Applier) sample(dst []float32, from plane.Plane[uint16], y float64) {
	last := from.Rect.Max.Y - 1
	row, down := locate(y*p.scale.Y, from.Rect.Min.Y, last)
	// What lies in a row's slack is read, but only with a fraction of 0.
	reach := from.Rect.Dx() + plane.Slack
	above, below := from.Row(row)[:reach], from.Row(min(row+1, last))[:reach]
	if p.dense {
		interpolate(dst, above, below, down, p.columns, p.fractions)
	} else {
		interpolateGo(dst, above, below, down, p.columns, p.fractions)
	}
}
