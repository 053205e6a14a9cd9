package main

import (
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

func init() {
	o := newOutput("lossless/kernels")
	o.vector("summarize(s *summary, nn, north, errors []int32, missed []misses, f *[7]int32, a *axis)", losslessSummarize)
	o.vector("addGradientStrip(strip []int32, stride, count int, w, nw *[8]int32)", losslessGradientStrip)
	o.scalar("sift(s *sifter, from, to int) int", losslessSift)
}

func losslessSummarize(k *vec.Kernel) {
	const fractionBits, guesses = 3, 4
	s, width := k.Ptr("s"), k.Len("nn")
	missed, sums := k.Ptr("missed").As("int32"), s.Field("missed", "int32")
	k.Each(width.Times(guesses), func(i vec.Int) {
		m := missed.At(i)
		k.StoreInt(sums.At(i), k.LoadInt(m).Add(k.LoadInt(m.Plus(guesses))).Add(k.LoadInt(m.Plus(2*guesses))))
	})

	var f [7]vec.I32
	for i := 2; i < len(f); i++ {
		f[i] = k.BroadcastInt(k.Ptr("f").Plus(i))
	}
	end := func(field string) vec.I32 { return k.BroadcastInt(k.Ptr("a").Field(field, "int32")) }
	low, high, origin := end("low"), end("high"), end("origin")
	northNorth, north, errors := k.Ptr("nn"), k.Ptr("north"), k.Ptr("errors")
	k.Each(width, func(x vec.Int) {
		above := func(dx int) vec.I32 { return k.LoadInt(north.At(x).Plus(2 + dx)) }
		store := func(field string, v vec.I32) { k.StoreInt(s.Field(field, "int32").At(x), v) }
		nw, n, ne, nn := above(-1), above(0), above(1), k.LoadInt(northNorth.At(x))
		errNW, errN, errNE := k.LoadInt(errors.At(x)), k.LoadInt(errors.At(x).Plus(1)), k.LoadInt(errors.At(x).Plus(2))
		unrest := errNW.Or(errN).Or(errNE)
		for _, other := range []vec.I32{above(-2), nw, ne, above(2), nn} {
			unrest = unrest.Or(other.Xor(n))
		}
		store("calm", vec.Select(unrest.Equal(k.Int32(0)), n, k.Int32(math.MinInt32)))

		nw, n, ne, nn = nw.Shl(fractionBits), n.Shl(fractionBits), ne.Shl(fractionBits), nn.Shl(fractionBits)
		store("n", n)
		store("slope", ne.Sub(n))
		store("lowest", n.Min(ne))
		store("highest", n.Max(ne))
		store("second", errN.Add(errNE))
		store("third", errN.Add(errNW))
		fromErrors := errNW.Mul(f[2]).Add(errN.Mul(f[3])).Add(errNE.Mul(f[4]))
		store("fourth", fromErrors.Add(nn.Sub(n).Mul(f[5])).Add(nw.Mul(f[6])))
		store("errN", errN)
		store("discord", errN.Xor(errNW))

		largest, size := errN, errN.Abs()
		for _, other := range []vec.I32{errNW, errNE} {
			largest, size = vec.Select(size.Less(other.Abs()), other, largest), size.Max(other.Abs())
		}
		store("largest", largest.Max(low).Min(high).Add(origin))
		store("smaller", size.Sub(k.Int32(1)).Max(k.Int32(0)))
	})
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
