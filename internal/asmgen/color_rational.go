package main

// Every HDR photo from a phone goes from the sRGB curve to PQ. For those two, a ratio of
// polynomials takes less than half the time of logarithms and powers. The coefficients are
// minimax fits, and outside their range the formulas take over.

import "github.com/jxl/jxl/internal/asmgen/vec"

const colorFitEnd = 1.5

// colorFitted applies a curve to the row, mirrored below 0. Its fit and its formula take what scaled
// makes of a sample's magnitude.
func colorFitted(k *vec.Kernel, scaled, fit, formula func(vec.F32) vec.F32) {
	k.Each(k.Len("row"), func(x vec.Int) {
		place := k.Ptr("row").At(x)
		sample := k.Load(place)
		v := scaled(sample.Abs())
		k.Store(place, fit(v).FlipSign(sample))
		k.Rarely(k.Float(colorFitEnd).Less(v).Any(), func() {
			k.Store(place, vec.Select(k.Float(colorFitEnd).Less(v), formula(v).FlipSign(sample), k.Load(place)))
		})
	})
}

// colorSRGBToLight is good to 1 part in a million.
func colorSRGBToLight(k *vec.Kernel) {
	colorFitted(k, func(v vec.F32) vec.F32 { return v }, func(v vec.F32) vec.F32 {
		p := colorPolynomial(k, v, 1.16398053, 5.09319512, 3.57963943, 0.653134125, 0.0405416331, 0.000834713594)
		q := colorPolynomial(k, v, 0.326868945, 4.13584573, 5.06861851, 1)
		return vec.Select(v.Less(k.Float(colorSRGBKnee*colorSRGBSlope)), v.Mul(k.Float(1/colorSRGBSlope)), p.Div(q))
	}, func(v vec.F32) vec.F32 {
		return colorPow(k, v.MulAdd(k.Float(1/1.055), k.Float(0.055/1.055)), k.Float(2.4))
	})
}

// colorLightToPQ is within 1e-6 from a thousandth of a nit up, and within 5e-6 below. Its polynomials
// are in the square root, with their odd and even terms apart, so that neither waits for the root.
func colorLightToPQ(k *vec.Kernel) {
	one := k.Float(1)
	colorFitted(k, func(v vec.F32) vec.F32 { return v.Mul(k.FloatArg("scale")) }, func(v vec.F32) vec.F32 {
		root := v.Sqrt()
		pOdd := colorPolynomial(k, v, 1.15483853e14, 6.42580752e12, 780581433, 11.239218)
		qOdd := colorPolynomial(k, v, 1.02460936e14, 1.35909329e13, 9.20426659e9, 13724.4378)
		pEven := colorPolynomial(k, v, 3.33024538e13, 5.902707e13, 1.58611857e11, 258129.08, 0)
		qEven := colorPolynomial(k, v, 2.14768792e13, 7.61935189e13, 6.67056946e11, 31940365.4, 1)
		return pOdd.MulAdd(root, pEven).Div(qOdd.MulAdd(root, qEven))
	}, func(v vec.F32) vec.F32 {
		power := colorPow(k, v, k.Float(colorPQM1))
		t := power.Sub(one).Mul(k.Float(colorPQGap)).Div(power.MulAdd(k.Float(colorPQC3), one))
		return colorExp2(k, colorLog2Slope(k, t).Mul(t.Mul(k.Float(colorPQM2))))
	})
}

// colorPackPQ16 needs no more than a shorter fit, from 0 to 1, which is within 0.84 of a level.
func colorPackPQ16(k *vec.Kernel) {
	const top = 65535
	k.EachExactly(k.Len("first"), func(x vec.Int) {
		var levels [3]vec.I32
		for c, light := range colorLoad(k, x) {
			v := light.Mul(k.FloatArg("scale")).Max(k.Float(0)).Min(k.Float(1))
			root := v.Sqrt()
			pOdd := colorPolynomial(k, v, top*542491673, top*14264990, top*12.1745694)
			pEven := colorPolynomial(k, v, top*179168839, top*214592399, top*134661.038).Mul(v)
			qOdd := colorPolynomial(k, v, 494571465, 37888253.5, 5424.77497)
			qEven := colorPolynomial(k, v, 116355475, 300789624, 1042329.25, 1)
			levels[c] = pOdd.MulAdd(root, pEven).Div(qOdd.MulAdd(root, qEven)).Round()
		}
		first, second := vec.Interleave(
			vec.PackBigEndian(levels[0], levels[1]), vec.PackBigEndian(levels[2], k.Int32(top)))
		dst := k.Ptr("dst").As("uint32").At(x.Times(2))
		k.StoreInt(dst, first)
		k.StoreInt(dst.Plus(k.Lanes), second)
	})
}
