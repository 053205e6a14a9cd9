package color

// A profile's curves are applied by the kernel for sRGB or for a power law if they are one, and
// otherwise through a table.

import (
	"math"

	"github.com/jxl/jxl/color/internal/icc"
)

// rowFuncs prepares the curves of a profile, which has one or three, and mostly all alike.
func rowFuncs(curves []icc.Curve, prepare func(icc.Curve) rowFunc) (funcs [3]rowFunc) {
	for i, c := range curves {
		if i > 0 && icc.Same(c, curves[0]) {
			funcs[i] = funcs[0]
		} else {
			funcs[i] = prepare(c)
		}
	}
	return funcs
}

func profileDecoder(c icc.Curve) rowFunc {
	if isSRGBCurve(c) {
		return decodeSRGB
	}
	if f, ok := c.(icc.Formula); ok {
		return rowsByPower(f.Power)
	}
	return icc.ForRows(c).Apply
}

func profileEncoder(c icc.Curve) rowFunc {
	if isSRGBCurve(c) {
		return toSRGB
	}
	if f, ok := c.(icc.Formula); ok {
		return rowsByPower(f.Power.Inverse())
	}
	return icc.Tabulate(c.Inverse).Apply
}

// isSRGBCurve reports whether c is that of sRGB, but for the rounding of a profile's numbers. Most
// profiles of cameras and phones have it.
func isSRGBCurve(c icc.Curve) bool {
	const probes, tolerance = 16, 0.05 / 255
	for i := range probes + 1 {
		sample := float64(i*i) / (probes * probes) // closer together near black, where curves differ most
		if near := math.Abs(approximateSRGB(c.At(sample))-sample) < tolerance; !near {
			return false
		}
	}
	return true
}

func areSRGB(curves []icc.Curve) bool {
	for i, c := range curves {
		if known := i > 0 && icc.Same(c, curves[0]); !known && !isSRGBCurve(c) {
			return false
		}
	}
	return true
}

// IsSRGB reports whether s is sRGB or its grey, by name or by one of the many profiles that
// differ from it only in their rounding.
func (s Space) IsSRGB() bool {
	if !s.encoding.HasProfile {
		return s.Equal(SRGB(s.IsGrey()))
	}
	p, err := openProfile(s)
	if err != nil || p.Has(toPCS+"0") || p.Has(toPCS+"1") || s.IsHDR() {
		return false
	}
	e, curves, err := p.shaper()
	if err != nil {
		return false
	}
	const tolerance = 4e-4
	for i := range 9 {
		if math.Abs(float64(e.gamut.toXYZ[i/3][i%3]-srgbGamut.toXYZ[i/3][i%3])) > tolerance {
			return false
		}
	}
	return areSRGB(curves)
}

// lightnessCurve leads to light through a curve that gives Lab's L, from 0 to 1.
type lightnessCurve struct{ icc.Curve }

func (c lightnessCurve) At(x float64) float64 {
	return float64(luminanceAt(100 * float32(c.Curve.At(x))))
}

func (c lightnessCurve) Inverse(y float64) float64 {
	return c.Curve.Inverse(float64(toLab(vector{1: float32(y)})[0] / 100))
}
