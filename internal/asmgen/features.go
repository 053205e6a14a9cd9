package main

// The kernels of package features. Their twins there say what each computes.

import (
	"fmt"
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

func init() {
	o := newOutput("features/kernels")
	const doubling = "(dst, src []float32, dstStride, srcStride, width, height int)"
	o.vector("doubleWidth"+doubling, func(k *vec.Kernel) { featuresDouble(k, true, false) })
	o.vector("doubleHeight"+doubling, func(k *vec.Kernel) { featuresDouble(k, false, true) })
	o.vector("doubleBoth"+doubling, func(k *vec.Kernel) { featuresDouble(k, true, true) })
	for factor := 2; factor <= 8; factor *= 2 {
		o.vector(fmt.Sprintf("upsample%d(dst []float32, stride int, rows [5][]float32, weights []float32)", factor),
			func(k *vec.Kernel) { featuresUpsample(k, factor) })
	}
	o.vector("drawBatches(dst []float32, older, newer *[8]uint64)", featuresDrawBatches)
	o.vector("mixGrain(red, green, shared []float32)", featuresMixGrain)
	o.vector("sumColumns(dst, random []float32, stride int)", featuresSumColumns)
	o.vector("addGrain(rows [3][]float32, random, columns [2][]float32, n *Noise, yToX, yToB float32)",
		featuresAddGrain)
	o.vector("drawDab(planes [3][]float32, strides [3]int, x0, y0, x1, y1 int, d *dab)", featuresDrawDab)
	o.vector("compositeRow(dst, bottom, top, bottomAlpha, topAlpha []float32, low, high float32)", featuresCompositeRow)
}

// featuresDouble walks down a column of vectors, so that each row is widened once.
func featuresDouble(k *vec.Kernel, across, down bool) {
	mix := func(near, far vec.F32) vec.F32 { return far.MulAdd(k.Float(0.25), near.Mul(k.Float(0.75))) }
	k.Each(k.IntArg("width"), func(x vec.Int) {
		src, dst := vec.NewVar(k.Ptr("src").At(x)), vec.NewVar(k.Ptr("dst").At(x))
		if across {
			dst.Set(dst.Get().At(x))
		}
		nextRow := func() []vec.F32 {
			at := src.Get()
			row := []vec.F32{k.Load(at)}
			if across {
				middle := k.Load(at.Plus(1))
				first, second := vec.Interleave(mix(middle, row[0]), mix(middle, k.Load(at.Plus(2))))
				row = []vec.F32{first, second}
			}
			src.Set(at.At(k.IntArg("srcStride")))
			return row
		}
		store := func(vectors int, value func(i int) vec.F32) {
			for i := range vectors {
				k.Store(dst.Get().Plus(i*k.Lanes), value(i))
			}
			dst.Set(dst.Get().At(k.IntArg("dstStride")))
		}
		if !down {
			k.For(k.Int(0), k.IntArg("height"), 1, func(vec.Int) {
				row := nextRow()
				store(len(row), func(i int) vec.F32 { return row[i] })
			})
			return
		}
		above, level := featuresVars(nextRow()), featuresVars(nextRow())
		k.For(k.Int(0), k.IntArg("height"), 1, func(vec.Int) {
			below := nextRow()
			store(len(below), func(i int) vec.F32 { return mix(level[i].Get(), above[i].Get()) })
			store(len(below), func(i int) vec.F32 { return mix(level[i].Get(), below[i]) })
			for i, v := range below {
				above[i].Set(level[i].Get())
				level[i].Set(v)
			}
		})
	})
}

func featuresVars(values []vec.F32) (vars []vec.Var[vec.F32]) {
	for _, v := range values {
		vars = append(vars, vec.NewVar(v))
	}
	return vars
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

// featuresFoldTaps loads the 5x5 samples round x, and passes their folded form to use, by its index in rows. It
// returns their range.
func featuresFoldTaps(k *vec.Kernel, x vec.Int, use func(tap int, v vec.F32)) (low, high vec.F32) {
	load := func(row, column int) vec.F32 { return k.Load(k.Ptr(fmt.Sprintf("rows[%d]", row)).At(x).Plus(column)) }
	centre := load(2, 2)
	low, high = centre, centre
	use(12, centre)
	fold := func(a, b vec.F32) (sum, difference vec.F32) { return a.Add(b), a.Sub(b) }
	foldInputs := func(a, b vec.F32) (sum, difference vec.F32) {
		low, high = low.Min(a.Min(b)), high.Max(a.Max(b))
		return fold(a, b)
	}
	usePair := func(first, last int) func(sum, difference vec.F32) {
		return func(sum, difference vec.F32) {
			use(first, sum)
			use(last, difference)
		}
	}
	for i := range 2 {
		usePair(10+i, 14-i)(foldInputs(load(2, i), load(2, 4-i)))
		usePair(5*i+2, 22-5*i)(foldInputs(load(i, 2), load(4-i, 2)))
		for j := range 2 {
			upperSum, upperDifference := foldInputs(load(i, j), load(i, 4-j))
			lowerSum, lowerDifference := foldInputs(load(4-i, j), load(4-i, 4-j))
			usePair(5*i+j, 20-5*i+j)(fold(upperSum, lowerSum))
			usePair(5*i+4-j, 24-5*i-j)(fold(upperDifference, lowerDifference))
		}
	}
	return low, high
}

// A featuresQuad sums four samples that mirror each other, in parts that are even or odd down and across.
type featuresQuad struct {
	parts   [2][2]*vec.F32
	weights vec.Ptr
}

func (q *featuresQuad) add(k *vec.Kernel, tap int, v vec.F32) {
	part, weight := &q.parts[tap/5/3][tap%5/3], k.Broadcast(q.weights.Plus(tap))
	sum := v.Mul(weight)
	if *part != nil {
		sum = v.MulAdd(weight, **part)
	}
	*part = &sum
}

// samples returns the upper two and the lower two.
func (q *featuresQuad) samples(low, high vec.F32) (rows [2][2]vec.F32) {
	p := q.parts
	even := [2]vec.F32{p[0][0].Add(*p[1][0]), p[0][0].Sub(*p[1][0])}
	odd := [2]vec.F32{p[0][1].Add(*p[1][1]), p[0][1].Sub(*p[1][1])}
	for y := range rows {
		rows[y] = [2]vec.F32{even[y].Add(odd[y]).Max(low).Min(high), even[y].Sub(odd[y]).Max(low).Min(high)}
	}
	return rows
}

// featuresUpsample makes a row of the upper half and its mirror image at a time. For a factor of 2 that is all, and
// the folded taps are used as they are made. Otherwise they are kept in scratch memory.
func featuresUpsample(k *vec.Kernel, factor int) {
	half, stride := factor/2, k.IntArg("stride")
	k.Each(k.Len("rows[0]").Plus(-4), func(x vec.Int) {
		store := func(y vec.Int, quads []featuresQuad, low, high vec.F32) {
			upper, lower := make([]vec.F32, factor), make([]vec.F32, factor)
			for i, q := range quads {
				rows := q.samples(low, high)
				upper[i], upper[factor-1-i] = rows[0][0], rows[0][1]
				lower[i], lower[factor-1-i] = rows[1][0], rows[1][1]
			}
			out := k.Ptr("dst").At(x.Times(factor))
			featuresStoreInterleaved(k, out.At(y.Mul(stride)), upper)
			featuresStoreInterleaved(k, out.At(k.Int(factor-1).Sub(y).Mul(stride)), lower)
		}
		if factor == 2 {
			quads := []featuresQuad{{weights: k.Ptr("weights")}}
			low, high := featuresFoldTaps(k, x, func(tap int, v vec.F32) { quads[0].add(k, tap, v) })
			store(k.Int(0), quads, low, high)
			return
		}
		taps := k.Scratch(25 * k.Lanes)
		low, high := featuresFoldTaps(k, x, func(tap int, v vec.F32) { k.Store(taps.Plus(tap*k.Lanes), v) })
		k.For(k.Int(0), k.Int(half), 1, func(y vec.Int) {
			quads := make([]featuresQuad, half)
			for i := range quads {
				quads[i].weights = k.Ptr("weights").At(y.Times(25 * half)).Plus(25 * i)
				for tap := range 25 {
					quads[i].add(k, tap, k.Load(taps.Plus(tap*k.Lanes)))
				}
			}
			store(y, quads, low, high)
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

// featuresMixGrain rounds exactly as its twin does, since its one fused product is exact.
func featuresMixGrain(k *vec.Kernel) {
	const own = 1.0 / 128
	k.Each(k.Len("shared"), func(x vec.Int) {
		shared := k.Load(k.Ptr("shared").At(x)).Mul(k.Float(1 - own))
		for _, name := range []string{"red", "green"} {
			k.Store(k.Ptr(name).At(x), k.Load(k.Ptr(name).At(x)).MulAdd(k.Float(own), shared))
		}
	})
}

func featuresSumColumns(k *vec.Kernel) {
	k.EachExactly(k.Len("dst"), func(x vec.Int) {
		row := func(y int) vec.F32 { return k.Load(k.Ptr("random").At(k.IntArg("stride").Times(y)).At(x)) }
		k.Store(k.Ptr("dst").At(x), row(0).Add(row(1)).Add(row(2).Add(row(3))).Add(row(4)))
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
	const scale = 4 * 0.22
	table := func(name string) (vectors []vec.F32) {
		for i := 0; i < 8; i += k.Lanes {
			vectors = append(vectors, k.Load(k.Ptr("n").Field(name, "float32").Plus(i)))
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
		grain := func(c int) vec.F32 {
			column := func(dx int) vec.F32 { return k.Load(at("columns", c).Plus(dx)) }
			sum := column(0).Add(column(1)).Add(column(2).Add(column(3))).Add(column(4))
			return k.Load(at("random", c)).NegMulAdd(k.Float(scale), sum.Mul(k.Float(scale/25)))
		}
		red, green := strength(vy.Add(vx)).Mul(grain(0)), strength(vy.Sub(vx)).Mul(grain(1))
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
			far, near := half.Add(edge).Mul(inverseSigma), half.Sub(edge).Mul(inverseSigma)
			share := featuresErf(k, far).Sub(featuresErf(k, near))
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
