package main

// The kernels of package features. Their twins there say what each computes.

import (
	"fmt"
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

func init() {
	o := newOutput("features/kernels")
	o.vector("mixRows(dst, near, far []float32)", featuresMixRows)
	o.vector("mixAndWiden(dst, near, far []float32)", featuresMixAndWiden)
	for factor := 2; factor <= 8; factor *= 2 {
		o.vector(fmt.Sprintf("upsample%d(dst []float32, stride int, rows [5][]float32, weights []float32)", factor),
			func(k *vec.Kernel) { featuresUpsample(k, factor) })
	}
	o.vector("drawBatches(dst []float32, older, newer *[8]uint64)", featuresDrawBatches)
	o.vector("highPass(dst []float32, rows [5][]float32)", featuresHighPass)
	o.vector("addGrain(rows, grain [3][]float32, strength, slope *[16]float32, yToX, yToB float32)", featuresAddGrain)
	o.vector("drawDab(planes [3][]float32, strides [3]int, x0, y0, x1, y1 int, d *dab)", featuresDrawDab)
	o.vector("compositeRow(dst, bottom, top, bottomAlpha, topAlpha []float32, low, high float32)", featuresCompositeRow)
}

func featuresMixRows(k *vec.Kernel) {
	k.Each(k.Len("dst"), func(x vec.Int) {
		far := k.Load(k.Ptr("far").At(x)).Mul(k.Float(0.25))
		k.Store(k.Ptr("dst").At(x), k.Load(k.Ptr("near").At(x)).MulAdd(k.Float(0.75), far))
	})
}

func featuresMixAndWiden(k *vec.Kernel) {
	k.Each(k.Len("near").Plus(-2), func(x vec.Int) {
		column := func(i int) vec.F32 {
			return k.Load(k.Ptr("near").At(x).Plus(i)).MulAdd(k.Float(3), k.Load(k.Ptr("far").At(x).Plus(i)))
		}
		middle, sixteenth := column(1).Mul(k.Float(3.0/16)), k.Float(1.0/16)
		featuresStoreInterleaved(k, k.Ptr("dst").At(x.Times(2)), []vec.F32{column(0).MulAdd(sixteenth, middle), column(2).MulAdd(sixteenth, middle)})
	})
}

// featuresStoreInterleaved writes lane 0 of each vector, then lane 1, and so on.
// Their number is a power of two, and each round is one perfect shuffle.
func featuresStoreInterleaved(k *vec.Kernel, dst vec.Ptr, vectors []vec.F32) {
	half := len(vectors) / 2
	for run := 1; run <= half; run *= 2 {
		var shuffled []vec.F32
		for i := range half {
			first, second := vec.Interleave(vectors[i], vectors[half+i])
			shuffled = append(shuffled, first, second)
		}
		vectors = shuffled
	}
	for i, v := range vectors {
		k.Store(dst.Plus(i*k.Lanes), v)
	}
}

// featuresTap loads one of the 25 samples round x, counting in rows.
func featuresTap(k *vec.Kernel, x vec.Int, tap int) vec.F32 {
	return k.Load(k.Ptr(fmt.Sprintf("rows[%d]", tap/5)).At(x).Plus(tap % 5))
}

// featuresFold combines the 25 samples round x, first down each column.
func featuresFold(k *vec.Kernel, x vec.Int, combine func(a, b vec.F32) vec.F32) (all vec.F32) {
	for dx := range 5 {
		column := featuresTap(k, x, dx)
		for dy := 1; dy < 5; dy++ {
			column = combine(column, featuresTap(k, x, 5*dy+dx))
		}
		if dx > 0 {
			column = combine(all, column)
		}
		all = column
	}
	return all
}

// featuresUpsample makes at least four sums at a time, so that each input is loaded
// once for all of them.
func featuresUpsample(k *vec.Kernel, factor int) {
	together := max(factor, 4)
	k.Each(k.Len("rows[0]").Plus(-4), func(x vec.Int) {
		low, high := featuresFold(k, x, vec.F32.Min), featuresFold(k, x, vec.F32.Max)
		out := vec.NewVar(k.Ptr("dst").At(x.Times(factor)))
		k.For(k.Int(0), k.Int(25*factor*factor), 25*together, func(first vec.Int) {
			weights, sums := k.Ptr("weights").At(first), make([]vec.F32, together)
			for tap := range 25 {
				input := featuresTap(k, x, tap)
				for i, sum := range sums {
					if w := k.Broadcast(weights.Plus(25*i + tap)); tap == 0 {
						sums[i] = input.Mul(w)
					} else {
						sums[i] = input.MulAdd(w, sum)
					}
				}
			}
			for i, sum := range sums {
				sums[i] = sum.Max(low).Min(high)
			}
			for ; len(sums) > 0; sums = sums[factor:] {
				featuresStoreInterleaved(k, out.Get(), sums[:factor])
				out.Set(out.Get().At(k.IntArg("stride")))
			}
		})
	})
}

func featuresDrawBatches(k *vec.Kernel) {
	const batch, one = 16, 0x3F800000
	olderState, newerState := k.Ptr("older").As("uint32"), k.Ptr("newer").As("uint32")
	for lane := 0; lane < batch; lane += k.Lanes {
		older, newer := vec.NewVar(k.LoadInt(olderState.Plus(lane))), vec.NewVar(k.LoadInt(newerState.Plus(lane)))
		k.For(k.Int(lane), k.Len("dst"), batch, func(x vec.Int) {
			a, b := older.Get(), newer.Get()
			k.Store(k.Ptr("dst").At(x), a.Add64(b).ShrUnsigned(9).Or(k.Int32(one)).AsFloat())
			a = a.Xor(a.Shl64(23))
			next := a.Xor(a.Shr64(18)).Xor(b.Xor(b.Shr64(5)))
			older.Set(b)
			newer.Set(next)
		})
		k.StoreInt(olderState.Plus(lane), older.Get())
		k.StoreInt(newerState.Plus(lane), newer.Get())
	}
}

func featuresHighPass(k *vec.Kernel) {
	const scale, centerTap = 4 * 0.22, 12
	k.Each(k.Len("dst"), func(x vec.Int) {
		mean := featuresFold(k, x, vec.F32.Add).Mul(k.Float(scale / 25))
		k.Store(k.Ptr("dst").At(x), featuresTap(k, x, centerTap).NegMulAdd(k.Float(scale), mean))
	})
}

// featuresColumns returns x, x+1, and so on.
func featuresColumns(k *vec.Kernel, x vec.Int) vec.I32 {
	return k.Splat(x).Add(k.Int32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15))
}

// featuresAddWhere adds to the samples at p, and writes back those outside the mask
// as they were.
func featuresAddWhere(k *vec.Kernel, inside vec.Mask, p vec.Ptr, a, b vec.F32) {
	old := k.Load(p)
	k.Store(p, vec.Select(inside, a.MulAdd(b, old), old))
}

func featuresAddGrain(k *vec.Kernel) {
	const own = 1.0 / 128
	table := func(name string) (vectors []vec.F32) {
		for i := 0; i < 8; i += k.Lanes {
			vectors = append(vectors, k.Load(k.Ptr(name).Plus(i)))
		}
		return vectors
	}
	strengths, slopes := table("strength"), table("slope")
	strength := func(twiceBrightness vec.F32) vec.F32 {
		position := twiceBrightness.Mul(k.Float(3)).Max(k.Float(0)).Min(k.Float(7))
		i := position.Trunc()
		return vec.Lookup(slopes, i).MulAdd(position.Sub(i.Float()), vec.Lookup(strengths, i))
	}
	k.Each(k.Len("rows[0]"), func(x vec.Int) {
		at := func(name string, c int) vec.Ptr { return k.Ptr(fmt.Sprintf("%s[%d]", name, c)).At(x) }
		vx, vy := k.Load(at("rows", 0)), k.Load(at("rows", 1))
		shared := k.Load(at("grain", 2)).Mul(k.Float(1 - own))
		red := strength(vy.Add(vx)).Mul(k.Load(at("grain", 0)).MulAdd(k.Float(own), shared))
		green := strength(vy.Sub(vx)).Mul(k.Load(at("grain", 1)).MulAdd(k.Float(own), shared))
		both, inside := red.Add(green), featuresColumns(k, x).Less(k.Splat(k.Len("rows[0]")))
		featuresAddWhere(k, inside, at("rows", 0), both.MulAdd(k.FloatArg("yToX"), red.Sub(green)), k.Float(1))
		featuresAddWhere(k, inside, at("rows", 1), both, k.Float(1))
		featuresAddWhere(k, inside, at("rows", 2), both, k.FloatArg("yToB"))
	})
}

func featuresDrawDab(k *vec.Kernel) {
	field := func(name string, i int) vec.F32 { return k.Broadcast(k.Ptr("d").Field(name, "float32").Plus(i)) }
	centerX, centerY, inverseSigma := field("center", 0), field("center", 1), field("inverseSigma", 0)
	color := []vec.F32{field("color", 0), field("color", 1), field("color", 2)}
	x0, y0, x1 := k.IntArg("x0"), k.IntArg("y0"), k.IntArg("x1")
	k.Each(x1.Sub(x0), func(x vec.Int) {
		columns := featuresColumns(k, x0.Add(x))
		dx, inside := columns.Float().Sub(centerX), columns.Less(k.Splat(x1))
		var rows []vec.Var[vec.Ptr]
		for c := range color {
			rows = append(rows, vec.NewVar(k.Ptr(fmt.Sprintf("planes[%d]", c)).At(x)))
		}
		k.For(y0, k.IntArg("y1"), 1, func(y vec.Int) {
			dy := k.Splat(y).Float().Sub(centerY)
			half, edge := dy.MulAdd(dy, dx.Mul(dx)).Sqrt().Mul(k.Float(0.5)), k.Float(math.Sqrt2/4)
			share := featuresErf(k, half.Add(edge).Mul(inverseSigma)).Sub(featuresErf(k, half.Sub(edge).Mul(inverseSigma)))
			for c, row := range rows {
				featuresAddWhere(k, inside, row.Get(), color[c], share.Mul(share))
				row.Set(row.Get().At(k.IntArg(fmt.Sprintf("strides[%d]", c))))
			}
		})
	})
}

func featuresErf(k *vec.Kernel, x vec.F32) vec.F32 {
	p := k.Float(7.77394369e-2)
	for _, term := range []float32{2.05260015e-4, 2.32120216e-1, 2.77820801e-1, 1} {
		p = p.MulAdd(x.Abs(), k.Float(term))
	}
	p = p.Mul(p)
	return k.Float(1).Sub(k.Float(1).Div(p.Mul(p))).FlipSign(x)
}

// featuresCompositeRow fuses nothing, so that it rounds exactly as its twin does.
func featuresCompositeRow(k *vec.Kernel) {
	k.Each(k.Len("dst"), func(x vec.Int) {
		load := func(name string) vec.F32 { return k.Load(k.Ptr(name).At(x)) }
		one, low, high := k.Float(1), k.FloatArg("low"), k.FloatArg("high")
		ta, ba := load("topAlpha"), load("bottomAlpha")
		ta = vec.Select(ta.Less(low), low, vec.Select(high.Less(ta), high, ta))
		alpha := one.Sub(one.Sub(ta).Mul(one.Sub(ba)))
		sum := load("top").Mul(ta).Add(load("bottom").Mul(ba).Mul(one.Sub(ta)))
		k.Store(k.Ptr("dst").At(x), vec.Select(k.Float(0).Less(alpha), sum.Mul(one.Div(alpha)), k.Float(0)))
	})
}
