package main

// The kernels of package gainmap, whose twins explain the formulas.

import (
	"fmt"
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

func init() {
	o := newOutput("internal/pipeline/gainmap/kernels")
	o.vector("weighByArea(weights [4][]float32, fractions []float32, down float32)", gainWeighByArea)
	o.vector("weighByDistance(weights [4][]float32, fractions []float32, down float32)", gainWeighByDistance)
	o.vector("interpolate(dst []float32, above, below []uint16, columns []int32, weights [4][]float32)",
		gainInterpolate)
	o.vector("raise(row []float32, exponent float32)", gainRaise)
	o.vector("exponentiate(row []float32, low, span float32)", gainExponentiate)
	o.vector("multiply(row, factors []float32, before, after float32)", gainMultiply)
}

const gainSampleUnit = 1. / math.MaxUint16

func gainWeights(k *vec.Kernel, corner int) vec.Ptr { return k.Ptr(fmt.Sprintf("weights[%d]", corner)) }

// gainWeigh stores the weights that weigh makes of how far pixels are from the four sides of
// the square of samples round them.
func gainWeigh(k *vec.Kernel, weigh func(left, right, top, bottom vec.F32) [4]vec.F32) {
	k.Each(k.Len("fractions"), func(x vec.Int) {
		left, top := k.Load(k.Ptr("fractions").At(x)), k.FloatArg("down")
		for corner, weight := range weigh(left, k.Float(1).Sub(left), top, k.Float(1).Sub(top)) {
			k.Store(gainWeights(k, corner).At(x), weight)
		}
	})
}

func gainWeighByArea(k *vec.Kernel) {
	gainWeigh(k, func(left, right, top, bottom vec.F32) [4]vec.F32 {
		above, below := bottom.Mul(k.Float(gainSampleUnit)), top.Mul(k.Float(gainSampleUnit))
		return [4]vec.F32{right.Mul(above), left.Mul(above), right.Mul(below), left.Mul(below)}
	})
}

func gainWeighByDistance(k *vec.Kernel) {
	distance := func(x, y vec.F32) vec.F32 { return x.MulAdd(x, y.Mul(y)).Sqrt() }
	gainWeigh(k, func(left, right, top, bottom vec.F32) [4]vec.F32 {
		a, b, c, d := distance(left, top), distance(right, top), distance(left, bottom), distance(right, bottom)
		scale := k.Float(gainSampleUnit).Div(a.Add(b).MulAdd(c.Mul(d), c.Add(d).Mul(a.Mul(b))))
		above, below := c.Mul(d).Mul(scale), a.Mul(b).Mul(scale)
		return [4]vec.F32{b.Mul(above), a.Mul(above), d.Mul(below), c.Mul(below)}
	})
}

// gainInterpolate needs no gather: the samples of a vector of pixels lie within one vector, which
// starts at the first pixel's column.
func gainInterpolate(k *vec.Kernel) {
	k.Each(k.Len("dst"), func(x vec.Int) {
		first := k.LoadScalar(k.Ptr("columns").At(x))
		lanes := k.LoadInt(k.Ptr("columns").At(x)).Sub(k.Splat(first))
		sum := k.Float(0)
		for corner, row := range []string{"above", "above", "below", "below"} {
			samples := k.LoadInt(k.Ptr(row).At(first).Plus(corner % 2)).Float()
			sum = vec.Lookup([]vec.F32{samples}, lanes).MulAdd(k.Load(gainWeights(k, corner).At(x)), sum)
		}
		k.Store(k.Ptr("dst").At(x), sum)
	})
}

// gainInPlace replaces each vector of the argument "row" with what change makes of it.
func gainInPlace(k *vec.Kernel, change func(v vec.F32, x vec.Int) vec.F32) {
	k.Each(k.Len("row"), func(x vec.Int) { k.Store(k.Ptr("row").At(x), change(k.Load(k.Ptr("row").At(x)), x)) })
}

func gainRaise(k *vec.Kernel) {
	gainInPlace(k, func(v vec.F32, _ vec.Int) vec.F32 { return colorPow(k, v, k.FloatArg("exponent")) })
}

func gainExponentiate(k *vec.Kernel) {
	gainInPlace(k, func(v vec.F32, _ vec.Int) vec.F32 {
		return colorExp2(k, v.MulAdd(k.FloatArg("span"), k.FloatArg("low")))
	})
}

func gainMultiply(k *vec.Kernel) {
	gainInPlace(k, func(v vec.F32, x vec.Int) vec.F32 {
		return v.Add(k.FloatArg("before")).Mul(k.Load(k.Ptr("factors").At(x))).Sub(k.FloatArg("after"))
	})
}
