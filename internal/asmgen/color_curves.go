package main

// The transfer curves of package color, and its tone mapping.

import (
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

// colorEachSample replaces each sample of a row with what f makes of it.
func colorEachSample(k *vec.Kernel, f func(vec.F32) vec.F32) {
	row := k.Ptr("row")
	k.Each(k.Len("row"), func(x vec.Int) { k.Store(row.At(x), f(k.Load(row.At(x)))) })
}

// colorFields loads count floats from a field of the struct that an argument points to.
func colorFields(k *vec.Kernel, argument, field string, count int) (values []vec.F32) {
	for i := range count {
		values = append(values, k.Broadcast(k.Ptr(argument).Field(field, "float32").Plus(i)))
	}
	return values
}

func colorLightToSRGB(k *vec.Kernel) {
	colorEachSample(k, func(light vec.F32) vec.F32 {
		// The coefficients are libjxl's.
		root := light.Abs().Sqrt()
		p := colorPolynomial(k, root, 7.352629620e-01, 1.474205315, 3.903842876e-01, 5.287254571e-03, -5.135152395e-04)
		q := colorPolynomial(k, root, 2.424867759e-02, 9.258482155e-01, 1.340816930, 3.036675394e-01, 1.004519624e-02)
		curved := k.Float(colorSRGBKnee).Less(light.Abs())
		return vec.Select(curved, p.Div(q).FlipSign(light), light.Mul(k.Float(colorSRGBSlope)))
	})
}

func colorPowerLaw(k *vec.Kernel) {
	field := func(name string) vec.F32 { return colorFields(k, "law", name, 1)[0] }
	knee, slope, floor, ceiling := field("knee"), field("slope"), field("floor"), field("ceiling")
	gain, shift, exponent := field("gain"), field("shift"), field("exponent")
	scale, lift := field("scale"), field("lift")
	colorEachSample(k, func(x vec.F32) vec.F32 {
		curved := colorPow(k, x.MulAdd(gain, shift), exponent).MulAdd(scale, lift)
		return vec.Select(x.Less(knee), x.MulAdd(slope, floor).Min(ceiling), curved)
	})
}

// The constants of the perceptual quantizer, as BT.2100 names them. Its fraction is always near 1,
// and is raised to a high power, so the kernels work with its distance from 1 instead. That uses
// c2 - c3 = 1 - c1.
const (
	colorPQM1  = 2610.0 / 16384
	colorPQM2  = 2523.0 / 32
	colorPQGap = 1 - 3424.0/4096 // 1 - c1
	colorPQC3  = 2392.0 / 128
)

// colorInTwoPasses applies first and then second to a row. Two short chains of dependent
// instructions overlap better than one long one.
func colorInTwoPasses(k *vec.Kernel, first, second func(magnitude vec.F32) vec.F32) {
	for _, f := range []func(vec.F32) vec.F32{first, second} {
		colorEachSample(k, func(v vec.F32) vec.F32 { return f(v.Abs()).FlipSign(v) })
	}
}

func colorPQToLight(k *vec.Kernel) {
	const least, most = 0x1p-30, 1.5 // the formula is 0 well above the one, and has a pole near 2
	gap := k.Float(colorPQGap)
	colorInTwoPasses(k, func(v vec.F32) vec.F32 {
		f := colorLog2(k, v.Max(k.Float(least)).Min(k.Float(most))).Mul(k.Float(1 / colorPQM2))
		t := colorExp2Slope(k, f).Mul(f)
		return gap.Add(t).Max(k.Float(0)).Div(t.NegMulAdd(k.Float(colorPQC3), gap))
	}, func(fraction vec.F32) vec.F32 {
		return colorPow(k, fraction, k.Float(1/colorPQM1)).Mul(k.FloatArg("scale"))
	})
}

// The constants of hybrid log-gamma, as BT.2100 names them.
const (
	colorHLGA = 0.17883277
	colorHLGB = 1 - 4*colorHLGA
	colorHLGC = 0.5599107295
)

func colorLightToHLG(k *vec.Kernel) {
	colorEachSample(k, func(light vec.F32) vec.F32 {
		v := light.Abs()
		logarithm := colorLog2(k, v.MulAdd(k.Float(12), k.Float(-colorHLGB)))
		bright := logarithm.MulAdd(k.Float(colorHLGA*math.Ln2), k.Float(colorHLGC))
		return vec.Select(k.Float(1.0/12).Less(v), bright, v.Mul(k.Float(3)).Sqrt()).FlipSign(light)
	})
}

func colorHLGToLight(k *vec.Kernel) {
	colorEachSample(k, func(sample vec.F32) vec.F32 {
		v := sample.Abs()
		exponential := colorExp2(k, v.Sub(k.Float(colorHLGC)).Mul(k.Float(math.Log2E/colorHLGA)))
		bright := exponential.MulAdd(k.Float(1.0/12), k.Float(colorHLGB/12))
		return vec.Select(k.Float(0.5).Less(v), bright, v.Mul(v).Mul(k.Float(1.0/3))).FlipSign(sample)
	})
}

func colorWeigh(p colorPixels, weights []vec.F32) vec.F32 {
	return p[2].MulAdd(weights[2], p[1].MulAdd(weights[1], p[0].Mul(weights[0])))
}

// colorGainTerms is the number of coefficients in package color's gainKernel.
const colorGainTerms = 10

// colorBatch is the number of pixels whose intermediate values a kernel keeps on its stack.
const colorBatch = 256

// colorInBatches runs each pass over a batch of the rows before the next, for the same reason as
// colorInTwoPasses. A pass gets the index in the rows, and the place for its pixels' spare value.
func colorInBatches(k *vec.Kernel, passes ...func(x vec.Int, spare vec.Ptr)) {
	spare, n := k.Scratch(colorBatch), k.Len("first")
	k.For(k.Int(0), n, colorBatch, func(start vec.Int) {
		for _, pass := range passes {
			k.Each(n.Sub(start).Min(k.Int(colorBatch)), func(i vec.Int) { pass(start.Add(i), spare.At(i)) })
		}
	})
}

func colorScaleByGain(k *vec.Kernel) {
	field := func(name string) vec.F32 { return colorFields(k, "by", name, 1)[0] }
	weights, coefficients := colorFields(k, "by", "weights", 3), colorFields(k, "by", "coefficients", colorGainTerms)
	scale, shift, below, above := field("scale"), field("shift"), field("below"), field("above")
	zero := k.Float(0)
	colorInBatches(k, func(x vec.Int, spare vec.Ptr) {
		k.Store(spare, colorLog2(k, colorWeigh(colorLoad(k, x), weights)).MulAdd(scale, shift))
	}, func(_ vec.Int, spare vec.Ptr) {
		t := k.Load(spare)
		inside := t.Max(k.Float(-1)).Min(k.Float(1))
		beyond := t.Sub(inside)
		k.Store(spare, beyond.MulAdd(vec.Select(t.Less(zero), below, above), colorHorner(inside, coefficients)))
	}, func(x vec.Int, spare vec.Ptr) {
		p := colorLoad(k, x)
		factor := vec.Select(zero.Less(colorWeigh(p, weights)), colorExp2(k, k.Load(spare)), zero)
		colorStore(k, x, colorPixels{p[0].Mul(factor), p[1].Mul(factor), p[2].Mul(factor)})
	})
}

func colorFitRows(k *vec.Kernel) {
	var weights []vec.F32
	for c := range 3 {
		weights = append(weights, k.Broadcast(k.Ptr("weights").Plus(c)))
	}
	zero, one := k.Float(0), k.Float(1)
	k.Each(k.Len("first"), func(x vec.Int) {
		p := colorLoad(k, x)
		low, high := p[0].Min(p[1]).Min(p[2]), p[0].Max(p[1]).Max(p[2])
		// A colour that is in range comes through the formula unchanged.
		k.If(low.Less(zero).Or(one.Less(high)).Any(), func() {
			grey := colorWeigh(p, weights)
			forLow := vec.Select(low.Less(grey.Min(zero)), low.Div(low.Sub(grey)), zero)
			forHigh := vec.Select(grey.Max(one).Less(high), high.Sub(one).Div(high.Sub(grey)), zero)
			forBoth := forLow.Max(forHigh)
			share := forLow.Sub(forBoth).MulAdd(k.FloatArg("keepSaturation"), forBoth).Min(one)
			mix := func(v vec.F32) vec.F32 { return grey.Sub(v).MulAdd(share, v) }
			scale := one.Div(mix(high).Max(one))
			colorStore(k, x, colorPixels{mix(p[0]).Mul(scale), mix(p[1]).Mul(scale), mix(p[2]).Mul(scale)})
		})
	})
}
