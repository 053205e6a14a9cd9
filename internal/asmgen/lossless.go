package main

import "github.com/jxl/jxl/internal/asmgen/vec"

func init() {
	o := newOutput("lossless/kernels")
	o.vector("summarize(s *summary, nn, north, errors []int32, missed []misses, f *[7]int32, a *axis)", losslessSummarize)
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
		sample := func(p vec.Ptr) vec.I32 { return k.LoadInt(p).Shl(fractionBits) }
		store := func(field string, v vec.I32) { k.StoreInt(s.Field(field, "int32").At(x), v) }
		nw, n, ne := sample(north.At(x)), sample(north.At(x).Plus(1)), sample(north.At(x).Plus(2))
		store("n", n)
		store("slope", ne.Sub(n))
		store("lowest", n.Min(ne))
		store("highest", n.Max(ne))

		errNW, errN, errNE := k.LoadInt(errors.At(x)), k.LoadInt(errors.At(x).Plus(1)), k.LoadInt(errors.At(x).Plus(2))
		store("second", errN.Add(errNE))
		store("third", errN.Add(errNW))
		fromErrors := errNW.Mul(f[2]).Add(errN.Mul(f[3])).Add(errNE.Mul(f[4]))
		store("fourth", fromErrors.Add(sample(northNorth.At(x)).Sub(n).Mul(f[5])).Add(nw.Mul(f[6])))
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
