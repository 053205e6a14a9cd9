package main

// Every HDR photo from a phone goes from the sRGB curve to PQ. For those two, a ratio of
// polynomials takes less than half the time of logarithms and powers. The coefficients are
// minimax fits, and outside their range the formulas take over.

import "github.com/jxl/jxl/internal/asmgen/vec"

const colorFitEnd = 1.5

// colorOrRarely returns fitted, but what formula gives in the lanes that are outside the fit.
func colorOrRarely(k *vec.Kernel, fitted vec.F32, outside vec.Mask, formula func() vec.F32) vec.F32 {
	y := vec.NewVar(fitted)
	k.Rarely(outside.Any(), func() { y.Set(vec.Select(outside, formula(), y.Get())) })
	return y.Get()
}

// colorSRGBToLight is good to 1 part in a million.
func colorSRGBToLight(k *vec.Kernel) {
	colorEachSample(k, func(sample vec.F32) vec.F32 {
		v := sample.Abs()
		p := colorPolynomial(k, v, 1.16398053, 5.09319512, 3.57963943, 0.653134125, 0.0405416331, 0.000834713594)
		q := colorPolynomial(k, v, 0.326868945, 4.13584573, 5.06861851, 1)
		fitted := vec.Select(v.Less(k.Float(colorSRGBKnee*colorSRGBSlope)), v.Mul(k.Float(1/colorSRGBSlope)), p.Div(q))
		return colorOrRarely(k, fitted.FlipSign(sample), k.Float(colorFitEnd).Less(v), func() vec.F32 {
			return colorPow(k, v.MulAdd(k.Float(1/1.055), k.Float(0.055/1.055)), k.Float(2.4)).FlipSign(sample)
		})
	})
}

// colorLightToPQ is within 1.2e-6. Its fit starts at a thousandth of a nit, and also serves for 0.
func colorLightToPQ(k *vec.Kernel) {
	const fitStart = 1e-7
	zero, one := k.Float(0), k.Float(1)
	colorEachSample(k, func(light vec.F32) vec.F32 {
		v := light.Abs().Mul(k.FloatArg("scale"))
		root := v.Sqrt()
		p := colorPolynomial(k, root, 257503778, 2.79879196e9, 2.75935052e9, 487635650, 17395515.9, 108476.278,
			13.5670342)
		q := colorPolynomial(k, root,
			144794714, 2.17417009e9, 3.06913411e9, 870666519, 60926352.9, 1091063.29, 4359.33837, 1)
		outside := v.Less(k.Float(fitStart)).And(zero.Less(v)).Or(k.Float(colorFitEnd).Less(v))
		return colorOrRarely(k, p.Mul(root.FlipSign(light)).Div(q), outside, func() vec.F32 {
			power := colorPow(k, v, k.Float(colorPQM1))
			t := power.Sub(one).Mul(k.Float(colorPQGap)).Div(power.MulAdd(k.Float(colorPQC3), one))
			return colorExp2(k, colorLog2Slope(k, t).Mul(t.Mul(k.Float(colorPQM2)))).FlipSign(light)
		})
	})
}
