package main

// The kernels of internal/pipeline/resample.

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("internal/pipeline/resample/kernels")
	for _, s := range []sampleType{{"Floats", "float32"}, {"Ints", "int32"}} {
		const rest = "stride, rows int, clamps bool, top, scale float32"
		o.vector("sum"+s.name+"(dst []float32, src []"+s.element+", "+rest+")", s.sum)
		o.vector("weigh"+s.name+"(dst []float32, src, alpha []"+s.element+", alphaStride, "+rest+", opaque float32)",
			s.weigh)
	}
	o.vector("unweigh(dst, alpha []float32, least float32)", resampleUnweigh)
	o.vector("mixRows(dst, src []float32, stride int, weights []float32)", resampleMixRows)
	o.vector("mixColumns(dst, src []float32, starts []int32, weights []float32, taps int)", resampleMixColumns)
	o.vector("transposeWords(dst, src []byte, to, toStep, from, fromStep, width, height int)", resampleTranspose)
}

type sampleType struct{ name, element string }

func (s sampleType) load(k *vec.Kernel, p vec.Ptr) vec.F32 {
	if s.element == "int32" {
		return k.LoadInt(p).Float()
	}
	return k.Load(p)
}

func (s sampleType) sum(k *vec.Kernel) {
	s.sumTerms(k, func(v, total vec.F32, _, _ vec.Int) vec.F32 { return total.Add(v) })
}

func (s sampleType) weigh(k *vec.Kernel) {
	alpha, stride, opaque := k.Ptr("alpha"), k.IntArg("alphaStride"), k.FloatArg("opaque")
	s.sumTerms(k, func(v, total vec.F32, x, y vec.Int) vec.F32 {
		return v.MulAdd(s.load(k, alpha.At(y.Mul(stride).Add(x))).Max(k.Float(0)).Min(opaque), total)
	})
}

// sumTerms goes down each column of src, and has add bring the sample at (x, y) into its total.
func (s sampleType) sumTerms(k *vec.Kernel, add func(v, total vec.F32, x, y vec.Int) vec.F32) {
	dst, src, stride, rows := k.Ptr("dst"), k.Ptr("src"), k.IntArg("stride"), k.IntArg("rows")
	top, scale := k.FloatArg("top"), k.FloatArg("scale")
	columns := func(limit func(vec.F32) vec.F32) {
		k.Each(k.Len("dst"), func(x vec.Int) {
			total, at := vec.NewVar(k.Float(0)), vec.NewVar(src.At(x))
			k.For(k.Int(0), rows, 1, func(y vec.Int) {
				total.Set(add(limit(s.load(k, at.Get())), total.Get(), x, y))
				at.Set(at.Get().At(stride))
			})
			k.Store(dst.At(x), total.Get().Mul(scale))
		})
	}
	k.IfElse(k.IntArg("clamps").Equal(k.Int(0)),
		func() { columns(func(v vec.F32) vec.F32 { return v }) },
		func() { columns(func(v vec.F32) vec.F32 { return v.Max(k.Float(0)).Min(top) }) },
	)
}

func resampleUnweigh(k *vec.Kernel) {
	dst, least := k.Ptr("dst"), k.FloatArg("least")
	k.Each(k.Len("dst"), func(x vec.Int) {
		alpha := k.Load(k.Ptr("alpha").At(x))
		k.Store(dst.At(x), vec.Select(alpha.Less(least), k.Float(0), k.Load(dst.At(x)).Div(alpha)))
	})
}

// resampleMixRows takes 16 columns at a time, so that narrow vectors share a weight's load.
func resampleMixRows(k *vec.Kernel) {
	dst, src, stride, weights := k.Ptr("dst"), k.Ptr("src"), k.IntArg("stride"), k.Ptr("weights")
	k.For(k.Int(0), k.Len("dst"), 16, func(x vec.Int) {
		totals, at := make([]vec.Var[vec.F32], 16/k.Lanes), vec.NewVar(src.At(x))
		for i := range totals {
			totals[i] = vec.NewVar(k.Load(dst.At(x).Plus(i * k.Lanes)))
		}
		k.For(k.Int(0), k.Len("weights"), 1, func(y vec.Int) {
			weight := k.Broadcast(weights.At(y))
			for i, total := range totals {
				total.Set(k.Load(at.Get().Plus(i*k.Lanes)).MulAdd(weight, total.Get()))
			}
			at.Set(at.Get().At(stride))
		})
		for i, total := range totals {
			k.Store(dst.At(x).Plus(i*k.Lanes), total.Get())
		}
	})
}

// resampleMixColumns makes four dot products, four taps at a time, and sums their lanes together.
func resampleMixColumns(wide *vec.Kernel) {
	k := wide.Cap(4)
	dst, src, starts, taps := k.Ptr("dst"), k.Ptr("src"), k.Ptr("starts"), k.IntArg("taps")
	weights := vec.NewVar(k.Ptr("weights"))
	k.Each(k.Len("dst"), func(x vec.Int) {
		var first [4]vec.Ptr
		var totals [4]vec.Var[vec.F32]
		for i := range totals {
			first[i], totals[i] = src.At(k.LoadScalar(starts.At(x).Plus(i))), vec.NewVar(k.Float(0))
		}
		k.For(k.Int(0), taps, 4, func(tap vec.Int) {
			for i, total := range totals {
				total.Set(k.Load(first[i].At(tap)).MulAdd(k.Load(weights.Get().Plus(4*i)), total.Get()))
			}
			weights.Set(weights.Get().Plus(16))
		})
		lanes := vec.Transpose([]vec.F32{totals[0].Get(), totals[1].Get(), totals[2].Get(), totals[3].Get()})
		k.Store(dst.At(x), lanes[0].Add(lanes[1]).Add(lanes[2].Add(lanes[3])))
	})
}

func resampleTranspose(wide *vec.Kernel) {
	k := wide.Cap(4)
	toStep, fromStep := k.IntArg("toStep"), k.IntArg("fromStep")
	dst, src := k.Ptr("dst").At(k.IntArg("to")), k.Ptr("src").At(k.IntArg("from"))
	k.For(k.Int(0), k.IntArg("width"), 4, func(x vec.Int) {
		to, from := dst.At(x.Mul(toStep)), vec.NewVar(src.At(x.Times(4)))
		k.For(k.Int(0), k.IntArg("height"), 4, func(y vec.Int) {
			rows := make([]vec.F32, 4)
			for i := range rows {
				rows[i] = k.Load(from.Get().As("float32"))
				from.Set(from.Get().At(fromStep))
			}
			at := to.At(y.Times(4))
			for _, column := range vec.Transpose(rows) {
				k.Store(at.As("float32"), column)
				at = at.At(toStep)
			}
		})
	})
}
