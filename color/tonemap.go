package color

// Tone mapping fits an HDR picture to a display. It works on luminance, and scales
// a pixel's three channels alike so that its hue stays.
//
// PQ holds absolute luminance, whose highlights are rolled off as in annex 5 of
// BT.2408. HLG holds the light of the scene, which every display raises to a power
// that depends on its own peak (the OOTF of BT.2100). Both can push a saturated
// colour out of range, and fitGamut brings it back.

import (
	"math"

	"github.com/jxl/jxl/color/internal/curve"
)

// rollOff returns the gain from light in which 1 is from nits to light in which 1
// is the lower to nits. In PQ's perceptual units, it keeps luminance up to a knee,
// and then follows a cubic that levels off at the display's peak.
func rollOff(from, to float64) *gain {
	scale := toPQ(from / pqPeak)
	top := toPQ(to/pqPeak) / scale
	knee := 1.5*top - 0.5
	kneeNits := pqPeak * fromPQ(knee*scale)
	at := func(luminance float64) float64 {
		nits := luminance * from
		switch {
		case luminance <= 0:
			return 0
		case nits <= kneeNits:
			return from / to
		case luminance >= 1:
			return 1 / luminance
		}
		t := (toPQ(nits/pqPeak)/scale - knee) / max(1-knee, 1e-6)
		t2, t3 := t*t, t*t*t
		level := (2*t3-3*t2+1)*knee + (t3-2*t2+t)*(1-knee) + (3*t2-2*t3)*top
		return min(max(pqPeak*fromPQ(level*scale)/to, 0), 1) / luminance
	}
	return &gain{at: at, low: kneeNits / from, high: 1, above: -1}
}

// hlgGamma returns the power by which a display with the given peak renders the
// luminance of a scene, by the extended formula of BT.2100.
func hlgGamma(nits float32) float64 {
	return 1.2 * math.Pow(1.111, math.Log2(float64(nits)/1000))
}

// power returns the gain that raises luminance to gamma, or nil if gamma is too
// close to 1 to matter.
func power(gamma float64) *gain {
	if math.Abs(gamma-1) <= 0.01 {
		return nil
	}
	at := func(luminance float64) float64 {
		if luminance <= 0 {
			return 0
		}
		return min(curve.Pow(luminance, gamma-1), 1e9)
	}
	return &gain{at: at, low: 0.5, high: 2, below: gamma - 1, above: gamma - 1}
}

// fitGamut brings a colour into the range 0 to 1 by mixing in grey of the same
// luminance. That is the only cure for a negative channel, but one above 1 can also
// be scaled down, which costs luminance instead: keepSaturation, from 0 to 1, says
// how much of the excess is treated so. The method, and its settings here, are
// libjxl's.
func fitGamut(c vector, weights *vector, keepSaturation float32) vector {
	grey := weights.weigh(c[0], c[1], c[2])
	low, high := lower(lower(c[0], c[1]), c[2]), higher(higher(c[0], c[1]), c[2])
	var forLow, forHigh float32 // the shares of grey that would cure each channel
	if low < 0 && low < grey {
		forLow = low / (low - grey)
	}
	if high > 1 && high > grey {
		forHigh = (high - 1) / (high - grey)
	}
	forBoth := higher(forLow, forHigh)
	share := lower(forBoth+keepSaturation*(forLow-forBoth), 1)
	mix := func(v float32) float32 { return v + share*(grey-v) }
	scale := 1 / higher(mix(high), 1)
	return vector{mix(c[0]) * scale, mix(c[1]) * scale, mix(c[2]) * scale}
}

// lower and higher are min and max without their care for NaN, which is slow.
func lower(a, b float32) float32 {
	if a < b {
		return a
	}
	return b
}

func higher(a, b float32) float32 {
	if a > b {
		return a
	}
	return b
}

// keptSaturation is fitGamut's setting after tone mapping.
const keptSaturation = 0.1

// fitInto returns the step that follows tone mapping.
func fitInto(g gamut) step {
	return func(rows [3][]float32) {
		red, green, blue := padded(rows)
		fitRows((*[3]float32)(&g.luminance), keptSaturation, red, green, blue)
	}
}

func fitRowsGo(weights *[3]float32, keepSaturation float32, red, green, blue []float32) {
	green, blue = green[:len(red)], blue[:len(red)]
	for x, r := range red {
		// As integers, the floats from 0 to 1 are below all others.
		if max(math.Float32bits(r), math.Float32bits(green[x]), math.Float32bits(blue[x])) > oneBits {
			c := fitGamut(vector{r, green[x], blue[x]}, (*vector)(weights), keepSaturation)
			red[x], green[x], blue[x] = c[0], c[1], c[2]
		}
	}
}
