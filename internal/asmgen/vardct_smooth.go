package main

import "github.com/jxl/jxl/internal/asmgen/vec"

// vardctSmoothRow is the twin of smoothRowGo in package vardct.
func vardctSmoothRow(k *vec.Kernel) {
	const (
		rowLength = 82 // of a channel in an lfRow
		side      = 0.20345139757231578
		corner    = 0.0334829185968739
	)
	k.Each(k.IntArg("n"), func(x vec.Int) {
		at := func(row string, c, dx int) vec.Ptr { return k.Ptr(row).As("float32").At(x).Plus(c*rowLength + 1 + dx) }
		var centres, moves [3]vec.F32
		gap := k.Float(0.5)
		for c := range moves {
			beside := func(row string) vec.F32 { return k.Load(at(row, c, -1)).Add(k.Load(at(row, c, 1))) }
			corners := beside("above").Add(beside("below"))
			sides := beside("row").Add(k.Load(at("above", c, 0)).Add(k.Load(at("below", c, 0))))
			centres[c] = k.Load(at("row", c, 0))
			own := centres[c].Mul(k.Float(1 - 4*(side+corner)))
			blur := corners.MulAdd(k.Float(corner), sides.MulAdd(k.Float(side), own))
			moves[c] = blur.Sub(centres[c])
			gap = moves[c].Mul(k.Broadcast(k.Ptr("perStep").Plus(c))).Abs().Max(gap)
		}
		share := gap.NegMulAdd(k.Float(4), k.Float(3)).Max(k.Float(0))
		for c, move := range moves {
			k.Store(at("dst", c, 0), move.MulAdd(share, centres[c]))
		}
	})
}
