package color

// Tone mapping scales a pixel by a factor that depends on its luminance. On logarithmic axes every
// such gain is a straight line, or two that a smooth bend joins. So one kernel serves them all,
// with a polynomial for the bend, and no luminance takes a slower path than another.

import (
	"math"
	"sync"

	"github.com/jxl/jxl/color/internal/curve"
)

// A gain gives the factor by which to scale a pixel of some luminance.
type gain struct {
	at           func(luminance float64) float64
	low, high    float64 // the luminances between which it bends
	below, above float64 // the power of luminance that it follows beyond them
}

// A gainKernel is a gain that is ready for rows. Kernels know its fields.
type gainKernel struct {
	weights      vector
	scale, shift float32          // from log2 of a luminance to the bend, which runs from -1 to 1
	coefficients curve.Polynomial // of log2 of the gain, in the bend
	below, above float32          // its slopes beyond

	table func() *curve.Table // for plain Go
}

// step returns the step that applies g to pixels in the given gamut.
func (g *gain) step(in gamut) step {
	middle, radius := math.Log2(g.high*g.low)/2, math.Log2(g.high/g.low)/2
	bend, misfit := curve.Fit(func(t float64) float64 { return math.Log2(g.at(math.Exp2(middle + t*radius))) })
	k := &gainKernel{
		weights: in.luminance, scale: float32(1 / radius), shift: float32(-middle / radius),
		coefficients: bend, below: float32(g.below * radius), above: float32(g.above * radius),
		table: sync.OnceValue(func() *curve.Table { return curve.New(g.at, darkestLight, brightestLight) }),
	}
	kernel := scaleByGainGo // for a display of a few nits, whose roll-off has no knee
	if misfit < 1e-3 {
		kernel = scaleByGain
	}
	return func(rows [3][]float32) {
		red, green, blue := padded(rows)
		kernel(k, red, green, blue)
	}
}

// brightestLight leaves room in a gain's table for files that understate their peak.
const brightestLight = 64

func scaleByGainGo(g *gainKernel, red, green, blue []float32) {
	table := g.table()
	var batch [batchSize]float32
	for len(red) > 0 {
		factors := batch[:min(len(red), len(batch))]
		n := len(factors)
		r, gr, b := red[:n], green[:n], blue[:n]
		for x := range factors {
			factors[x] = g.weights.weigh(r[x], gr[x], b[x])
		}
		table.Apply(factors)
		for x, factor := range factors {
			r[x], gr[x], b[x] = r[x]*factor, gr[x]*factor, b[x]*factor
		}
		red, green, blue = red[n:], green[n:], blue[n:]
	}
}
