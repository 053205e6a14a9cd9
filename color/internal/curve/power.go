package curve

import "math"

// A Power is a power law with a straight part near zero, which is the form of most tone curves and
// of their inverses:
//
//	min(Slope*x + Floor, Ceiling)            below Knee
//	Scale*(Gain*x + Shift)^Exponent + Lift   from there on
type Power struct {
	Knee, Slope, Floor, Ceiling        float64
	Scale, Gain, Shift, Exponent, Lift float64
}

// Gamma returns x^exponent, which is 0 below zero.
func Gamma(exponent float64) Power {
	return Power{Ceiling: math.MaxFloat32, Scale: 1, Gain: 1, Exponent: exponent}
}

// At returns the curve's value at x.
func (p Power) At(x float64) float64 {
	if x < p.Knee {
		return min(p.Slope*x+p.Floor, p.Ceiling)
	}
	return p.Scale*Pow(max(0, p.Gain*x+p.Shift), p.Exponent) + p.Lift
}

// Rises reports whether the curved part does.
func (p Power) Rises() bool { return p.Scale > 0 && p.Gain > 0 && p.Exponent > 0 }

// Inverse returns the inverse of a curve that rises. The values that p jumps over, or never takes,
// lead to its knee.
func (p Power) Inverse() Power {
	inverse := Power{
		Knee: p.At(p.Knee), Floor: p.Knee, Ceiling: p.Knee,
		Scale: 1 / p.Gain, Gain: 1 / p.Scale, Shift: -p.Lift / p.Scale,
		Exponent: 1 / p.Exponent, Lift: -p.Shift / p.Gain,
	}
	if p.Slope != 0 {
		inverse.Slope, inverse.Floor = 1/p.Slope, -p.Floor/p.Slope
	}
	return inverse
}
