package main

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("modular/kernels")
	o.vector("recorrelate(kind uint8, first, second, third []int32)", modularRecorrelate)
	o.vector("lookUp(dst, indices, entries []int32) int", modularLookUp)
	o.vector("unsqueezeRows(before, averages, residuals, next []int32)", modularUnsqueezeRows)
	o.vector("unsqueezeStrip(strip, residuals, averages []int32, stride, averagesStride, pairs int)",
		modularUnsqueezeStrip)
}

func modularRecorrelate(k *vec.Kernel) {
	const thirdLessFirst, secondLessFirst, secondLessMean, yCoCg = 1, 2, 4, 6
	kind, first, second, third := k.IntArg("kind"), k.Ptr("first"), k.Ptr("second"), k.Ptr("third")
	k.IfElse(kind.Equal(k.Int(yCoCg)), func() {
		k.Each(k.Len("first"), func(x vec.Int) {
			orange, green := k.LoadInt(second.At(x)), k.LoadInt(third.At(x))
			luma := k.LoadInt(first.At(x)).Sub(green.Shr(1))
			blue := luma.Sub(orange.Shr(1))
			k.StoreInt(first.At(x), blue.Add(orange))
			k.StoreInt(second.At(x), luma.Add(green))
			k.StoreInt(third.At(x), blue)
		})
	}, func() {
		// only returns v if the kind has a flag, and otherwise 0.
		only := func(flag int, v vec.I32) vec.I32 {
			return v.And(k.Int32(0).Sub(k.Splat(kind).And(k.Int32(flag))).Shr(31))
		}
		k.Each(k.Len("first"), func(x vec.Int) {
			a := k.LoadInt(first.At(x))
			c := k.LoadInt(third.At(x)).Add(only(thirdLessFirst, a))
			b := k.LoadInt(second.At(x)).Add(only(secondLessFirst, a)).Add(only(secondLessMean, a.Add(c).Shr(1)))
			k.StoreInt(second.At(x), b)
			k.StoreInt(third.At(x), c)
		})
	})
}

// modularLookUp is fastest where a whole vector has one index, as in most of a screenshot.
func modularLookUp(k *vec.Kernel) {
	dst, indices, entries := k.Ptr("dst"), k.Ptr("indices"), k.Ptr("entries")
	last := k.Splat(k.Len("entries").Plus(-1))
	x, end := vec.NewVar(k.Int(0)), vec.NewVar(k.Len("dst"))
	k.While(func() vec.Cond { return x.Get().Less(end.Get()) }, func() {
		from, to := indices.At(x.Get()), dst.At(x.Get())
		all, first := k.LoadInt(from), k.BroadcastInt(from)
		k.IfElse(all.Less(k.Int32(0)).Or(last.Less(all)).Any(), func() { end.Set(x.Get()) }, func() {
			k.IfElse(all.Less(first).Or(first.Less(all)).Any(), func() {
				for i := range k.Lanes {
					k.StoreScalar(to.Plus(i), k.LoadScalar(entries.At(k.LoadScalar(from.Plus(i)))))
				}
			}, func() {
				k.StoreInt(to, k.BroadcastInt(entries.At(k.LoadScalar(from))))
			})
			x.Set(x.Get().Plus(k.Lanes))
		})
	})
	k.Return(x.Get())
}

func modularUnsqueeze(k *vec.Kernel, before, average, next, residual vec.I32) (first, second vec.I32) {
	const oneThird = 0x55555556
	sign := before.Sub(next).Shr(31)
	flip := func(v vec.I32) vec.I32 { return v.Xor(sign).Sub(sign) }
	fall, nextFall := flip(before.Sub(average)), flip(average.Sub(next))
	expected := fall.MulHigh(k.Int32(oneThird)).Add(fall.Add(nextFall).Add(k.Int32(2))).ShrUnsigned(2)
	expected = expected.Min(fall.Shl(1).Add(k.Int32(1)).Min(nextFall.Shl(1))).AndNot(fall.Or(nextFall).Shr(31))
	difference := residual.Add(flip(expected))
	first = average.Add(difference.Add(difference.ShrUnsigned(31)).Shr(1))
	return first, first.Sub(difference)
}

func modularUnsqueezeRows(k *vec.Kernel) {
	before, averages, residuals, next := k.Ptr("before"), k.Ptr("averages"), k.Ptr("residuals"), k.Ptr("next")
	k.Each(k.Len("averages"), func(x vec.Int) {
		first, second := modularUnsqueeze(k,
			k.LoadInt(before.At(x)), k.LoadInt(averages.At(x)), k.LoadInt(next.At(x)), k.LoadInt(residuals.At(x)))
		k.StoreInt(averages.At(x), first)
		k.StoreInt(residuals.At(x), second)
	})
}

// modularUnsqueezeStrip transposes squares, so that each row has a lane.
func modularUnsqueezeStrip(k *vec.Kernel) {
	const stripRows = 8
	k = k.Cap(stripRows)
	stride, averagesStride := k.IntArg("stride"), k.IntArg("averagesStride")
	k.For(k.Int(0), k.Int(stripRows), k.Lanes, func(top vec.Int) {
		strip, residuals := k.Ptr("strip").At(top.Mul(stride)), k.Ptr("residuals").At(top.Mul(stride))
		averages := k.Ptr("averages").At(top.Mul(averagesStride))
		start := vec.Transpose(loadIntSquare(k, averages, averagesStride))[0]
		lastSample, lastNext := vec.NewVar(start), vec.NewVar(start)
		k.For(k.Int(0), k.IntArg("pairs"), k.Lanes, func(x vec.Int) {
			nexts := vec.Transpose(loadIntSquare(k, averages.At(x).Plus(1), averagesStride))
			before, average := lastSample.Get(), lastNext.Get()
			var samples []vec.I32
			for i, residual := range vec.Transpose(loadIntSquare(k, residuals.At(x), stride)) {
				first, second := modularUnsqueeze(k, before, average, nexts[i], residual)
				samples, before, average = append(samples, first, second), second, nexts[i]
			}
			lastSample.Set(before)
			lastNext.Set(average)
			out := strip.At(x.Times(2))
			storeIntSquare(k, out, stride, vec.Transpose(samples[:k.Lanes]))
			storeIntSquare(k, out.Plus(k.Lanes), stride, vec.Transpose(samples[k.Lanes:]))
		})
	})
}

// loadIntSquare loads as many rows as a vector has lanes.
func loadIntSquare(k *vec.Kernel, p vec.Ptr, stride vec.Int) []vec.I32 {
	rows := make([]vec.I32, k.Lanes)
	for i := range rows {
		rows[i], p = k.LoadInt(p), p.At(stride)
	}
	return rows
}

func storeIntSquare(k *vec.Kernel, p vec.Ptr, stride vec.Int, rows []vec.I32) {
	for _, row := range rows {
		k.StoreInt(p, row)
		p = p.At(stride)
	}
}
