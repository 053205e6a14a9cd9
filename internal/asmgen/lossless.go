package main

import (
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

func init() {
	o := newOutput("lossless/kernels")
	o.vector("scaleRow(row []int32, multiplier, offset int32)", losslessScaleRow)
	o.vector("addGradientStrip(strip []int32, stride, count int, w, nw *[8]int32)", losslessGradientStrip)
	o.vector("guessGradients(dst, samples, north []int32)", losslessGuessGradients)
	o.vector("markCells(dst []uint16, plus, minus []int32, absolute bool, a *axis)", losslessMarkCells)
	o.vector("markFlat(dst, nn, north, errors []int32)", losslessMarkFlat)
	o.vector("summarize(s *summary, nn, north, errors []int32, missed []misses, f *[7]int32, a *axis)",
		losslessSummarize)
	o.scalar("decodeColumns(s *rowDecoder, from, to int) int", losslessDecodeColumns)
	o.scalar("fetchLanes(l *Lanes, x int)", losslessFetchLanes)
	o.vector("advanceLanes(s *laneState, north, current []laneColumn, x int)", losslessAdvanceLanes)
	o.vector("unzipLanes(rows []int32, stride int, columns []laneColumn)", losslessUnzipLanes)
}

// These are of the weighted predictor.
const (
	weightedFractionBits = 3
	weightedGuesses      = 4
)

func clampedGradient(w, n, nw vec.I32) vec.I32 { return w.Add(n).Sub(w.Min(n.Max(nw)).Max(n.Min(nw))) }

// largestError returns the first of the errors that has the greatest size, and that size.
func largestError(errors ...vec.I32) (largest, size vec.I32) {
	largest, size = errors[0], errors[0].Abs()
	for _, other := range errors[1:] {
		largest, size = vec.Select(size.Less(other.Abs()), other, largest), size.Max(other.Abs())
	}
	return largest, size
}

// cellsOn returns the function that gives the cells of values on an axis.
func cellsOn(k *vec.Kernel, axis vec.Ptr) func(vec.I32) vec.I32 {
	field := func(name string) vec.I32 { return k.BroadcastInt(axis.Field(name, "int32")) }
	low, high, origin := field("low"), field("high"), field("origin")
	return func(v vec.I32) vec.I32 { return v.Max(low).Min(high).Add(origin) }
}

func losslessScaleRow(k *vec.Kernel) {
	row, multiplier, offset := k.Ptr("row"), k.Splat(k.IntArg("multiplier")), k.Splat(k.IntArg("offset"))
	k.Each(k.Len("row"), func(x vec.Int) { k.StoreInt(row.At(x), k.LoadInt(row.At(x)).Mul(multiplier).Add(offset)) })
}

func losslessGuessGradients(k *vec.Kernel) {
	dst, samples, north := k.Ptr("dst"), k.Ptr("samples"), k.Ptr("north")
	k.Each(k.Len("dst"), func(x vec.Int) {
		w, n, nw := k.LoadInt(samples.At(x)), k.LoadInt(north.At(x).Plus(1)), k.LoadInt(north.At(x))
		k.StoreInt(dst.At(x), clampedGradient(w, n, nw))
	})
}

func losslessMarkCells(k *vec.Kernel) {
	dst, plus, minus, cell := k.Ptr("dst"), k.Ptr("plus"), k.Ptr("minus"), cellsOn(k, k.Ptr("a"))
	loop := func(property func(a, b vec.I32) vec.I32) func() {
		return func() {
			k.Each(k.Len("dst"), func(x vec.Int) {
				k.StoreInt(dst.At(x), cell(property(k.LoadInt(plus.At(x)), k.LoadInt(minus.At(x)))))
			})
		}
	}
	distance := func(a, b vec.I32) vec.I32 { return a.Max(b).Sub(a.Min(b)) }
	k.IfElse(k.IntArg("absolute").Equal(k.Int(0)), loop(vec.I32.Sub), loop(distance))
}

func losslessMarkFlat(k *vec.Kernel) {
	dst, northNorth, north, errors := k.Ptr("dst"), k.Ptr("nn"), k.Ptr("north"), k.Ptr("errors")
	k.Each(k.Len("dst"), func(x vec.Int) {
		above := func(dx int) vec.I32 { return k.LoadInt(north.At(x).Plus(2 + dx)) }
		n := above(0)
		unrest := n.Xor(k.LoadInt(northNorth.At(x)))
		for _, dx := range []int{-2, -1, 1, 2} {
			unrest = unrest.Or(n.Xor(above(dx)))
		}
		for i := range 3 {
			unrest = unrest.Or(k.LoadInt(errors.At(x).Plus(i)))
		}
		k.StoreInt(dst.At(x), vec.Select(unrest.Equal(k.Int32(0)), n, k.Int32(math.MinInt32)))
	})
}

func losslessSummarize(k *vec.Kernel) {
	const guesses = weightedGuesses
	s, width := k.Ptr("s"), k.Len("nn")
	missed, sums := k.Ptr("missed").As("int32"), s.Field("missed", "int32")
	k.Each(width.Times(guesses), func(i vec.Int) {
		m := missed.At(i)
		k.StoreInt(sums.At(i), k.LoadInt(m).Add(k.LoadInt(m.Plus(guesses))).Add(k.LoadInt(m.Plus(2*guesses))))
	})

	var f [7]vec.I32
	for i := range f {
		f[i] = k.BroadcastInt(k.Ptr("f").Plus(i))
	}
	cell := cellsOn(k, k.Ptr("a"))
	northNorth, north, errors := k.Ptr("nn"), k.Ptr("north"), k.Ptr("errors")
	k.Each(width, func(x vec.Int) {
		sample := func(p vec.Ptr) vec.I32 { return k.LoadInt(p).Shl(weightedFractionBits) }
		store := func(field string, v vec.I32) { k.StoreInt(s.Field(field, "int32").At(x), v) }
		errNW, errN, errNE := k.LoadInt(errors.At(x)), k.LoadInt(errors.At(x).Plus(1)), k.LoadInt(errors.At(x).Plus(2))
		largest, size := largestError(errN, errNW, errNE)
		store("largest", cell(largest))
		store("smaller", size.Sub(k.Int32(1)).Max(k.Int32(0)))
		store("errN", errN)
		store("discord", errN.Xor(errNW))

		nw, n, ne := sample(north.At(x)), sample(north.At(x).Plus(1)), sample(north.At(x).Plus(2))
		store("lowest", n.Min(ne))
		store("highest", n.Max(ne))
		onNorth, fromErrors := n.Shl(5).Add(k.Int32(31)), errNW.Mul(f[2]).Add(errN.Mul(f[3])).Add(errNE.Mul(f[4]))
		fourth := onNorth.Sub(fromErrors.Add(sample(northNorth.At(x)).Sub(n).Mul(f[5])).Add(nw.Mul(f[6])))
		second, third := onNorth.Sub(errN.Add(errNE).Mul(f[0])), k.Int32(31).Sub(errN.Add(errNW).Mul(f[1]))
		storeFours(k, s.Field("bases", "int32").At(x.Times(guesses)), ne.Sub(n).Shl(5), second, third, fourth)
	})
}

// storeFours stores a0 b0 c0 d0 a1 b1 and so on.
func storeFours(k *vec.Kernel, p vec.Ptr, a, b, c, d vec.I32) {
	firstAC, secondAC := vec.Interleave(a, c)
	firstBD, secondBD := vec.Interleave(b, d)
	for i, pair := range [][2]vec.I32{{firstAC, firstBD}, {secondAC, secondBD}} {
		first, second := vec.Interleave(pair[0], pair[1])
		k.StoreInt(p.Plus(2*i*k.Lanes), first)
		k.StoreInt(p.Plus((2*i+1)*k.Lanes), second)
	}
}

// losslessGradientStrip gives each row a lane. Every row lags one column behind the one above it,
// so that its N is what the lane before has just produced.
func losslessGradientStrip(k *vec.Kernel) {
	const stripRows = 8
	k = k.Cap(stripRows)
	skewed := k.IntArg("stride").Plus(-1)
	for first := 0; first < stripRows; first += k.Lanes {
		w, nw := vec.NewVar(k.LoadInt(k.Ptr("w").Plus(first))), vec.NewVar(k.LoadInt(k.Ptr("nw").Plus(first)))
		top := k.Ptr("strip").At(skewed.Times(first)).Plus(stripRows)
		k.For(k.Int(0), k.IntArg("count"), k.Lanes, func(x vec.Int) {
			north := top.At(x)
			columns := vec.Transpose(loadIntSquare(k, north.At(skewed).Plus(1), skewed))
			west, northWest := w.Get(), nw.Get()
			for i, residual := range columns {
				n := vec.Slide(k.BroadcastInt(north.Plus(i)), west, k.Lanes-1)
				median := n.Min(west.Max(northWest)).Max(west.Min(northWest))
				columns[i] = residual.Add(west).Add(n).Sub(median)
				west, northWest = columns[i], n
			}
			w.Set(west)
			nw.Set(northWest)
			storeIntSquare(k, north.At(skewed).Plus(1), skewed, vec.Transpose(columns))
		})
	}
}
