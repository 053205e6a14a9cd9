package main

// The kernels of package gainmap, whose twins explain the formulas.

import (
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

func init() {
	o := newOutput("internal/pipeline/gainmap/kernels")
	o.vector("interpolate(dst []float32, above, below []uint16, down float32, columns []int32, fractions []float32)",
		gainInterpolate)
	o.vector("raise(row []float32, exponent float32)", gainRaise)
	o.vector("exponentiate(row []float32, low, span float32)", gainExponentiate)
	o.vector("multiply(row, factors []float32, before, after float32)", gainMultiply)
}

// gainInterpolate needs no gather: the samples of a vector of pixels lie within one vector, which
// starts at the first pixel's column.
func gainInterpolate(k *vec.Kernel) {
	mix := func(a, b, fraction vec.F32) vec.F32 { return b.Sub(a).MulAdd(fraction, a) }
	k.Each(k.Len("dst"), func(x vec.Int) {
		first := k.LoadScalar(k.Ptr("columns").At(x))
		lanes := k.LoadInt(k.Ptr("columns").At(x)).Sub(k.Splat(first))
		var sides [2]vec.F32
		for i := range sides {
			above := k.LoadInt(k.Ptr("above").At(first).Plus(i)).Float()
			below := k.LoadInt(k.Ptr("below").At(first).Plus(i)).Float()
			sides[i] = vec.Lookup([]vec.F32{mix(above, below, k.FloatArg("down"))}, lanes)
		}
		mixed := mix(sides[0], sides[1], k.Load(k.Ptr("fractions").At(x)))
		k.Store(k.Ptr("dst").At(x), mixed.Mul(k.Float(1./math.MaxUint16)))
	})
}

// gainInPlace replaces each vector of the argument "row" with what change makes of it.
func gainInPlace(k *vec.Kernel, change func(v vec.F32, x vec.Int) vec.F32) {
	k.Each(k.Len("row"), func(x vec.Int) { k.Store(k.Ptr("row").At(x), change(k.Load(k.Ptr("row").At(x)), x)) })
}

func gainRaise(k *vec.Kernel) {
	gainInPlace(k, func(v vec.F32, _ vec.Int) vec.F32 {
		return vec.Select(k.Float(0).Less(v), gainExp2(k, gainLog2(k, v).Mul(k.FloatArg("exponent"))), k.Float(0))
	})
}

func gainExponentiate(k *vec.Kernel) {
	gainInPlace(k, func(v vec.F32, _ vec.Int) vec.F32 {
		return gainExp2(k, v.MulAdd(k.FloatArg("span"), k.FloatArg("low")))
	})
}

func gainMultiply(k *vec.Kernel) {
	gainInPlace(k, func(v vec.F32, x vec.Int) vec.F32 {
		return v.Add(k.FloatArg("before")).Mul(k.Load(k.Ptr("factors").At(x))).Sub(k.FloatArg("after"))
	})
}

const gainMantissaBits, gainMaxExponent = 23, 120

func gainExp2(k *vec.Kernel, x vec.F32) vec.F32 {
	x = x.Max(k.Float(-gainMaxExponent)).Min(k.Float(gainMaxExponent))
	whole := x.Round()
	rest := colorPolynomial(k, x.Sub(whole.Float()).Mul(k.Float(math.Ln2)), 1./120, 1./24, 1./6, 1./2, 1, 1)
	return rest.Bits().Add(whole.Shl(gainMantissaBits)).AsFloat()
}

func gainLog2(k *vec.Kernel, x vec.F32) vec.F32 {
	whole := x.Bits().Sub(k.Float(math.Sqrt2 / 2).Bits()).Shr(gainMantissaBits)
	rest := x.Bits().Sub(whole.Shl(gainMantissaBits)).AsFloat()
	t := rest.Sub(k.Float(1)).Div(rest.Add(k.Float(1)))
	series := colorPolynomial(k, t.Mul(t), 1./7, 1./5, 1./3, 1)
	return series.MulAdd(t.Mul(k.Float(2/math.Ln2)), whole.Float())
}
