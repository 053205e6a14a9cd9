package main

// These are the two halves of a step of the lanes, as lossless/lanestep.go has them in Go.

import (
	"github.com/jxl/jxl/internal/asmgen/scalar"
	"github.com/jxl/jxl/internal/asmgen/vec"
)

const (
	maxLanes = 8
	// laneColumnInts is the size of a laneColumn, in int32.
	laneColumnInts = (2 + weightedGuesses) * maxLanes
)

func losslessFetchLanes(t *scalar.Text) {
	t.Registers("lanes", "vectors", "x", "active", "i", "s", "span")
	t.Code(`
		MOVQ    {l}, lanes
		MOVQ    {x}, x
		MOVQ    Lanes_state(lanes), vectors
		MOVBLZX laneState_active(vectors), active`)
	shapes := []string{"bySlopes", "byError", "byWest", "byGradient", "byAnything"}
	for _, shape := range shapes {
		t.Code("CMPB laneState_shape(vectors), $const_%[1]s\nJEQ %[1]sLanes", shape)
	}
	for _, shape := range shapes {
		t.Code("%sLanes:\nTZCNTL active, i\nMOVQ Lanes_rows(lanes)(i*8), s", shape)
		fetchLane(t, shape)
		t.Code("BLSRL active, active\nJNE %sLanes\nRET", shape)
	}
}

// findLaneLeaf sets leaf to the number of lane i's leaf.
func findLaneLeaf(t *scalar.Text, shape string) {
	var cells []string
	for _, p := range lateProperties[shape] {
		cells = append(cells, "(laneState_axes+laneAxes_"+p+"+laneAxis_cells)(vectors)(i*4)")
	}
	switch shape {
	case "byError", "byGradient":
		t.Code("MOVL %s, leaf", cells[0])
	case "byAnything":
		findLeafOfAny(t, cells)
	default:
		names := cellNames(lateProperties[shape])
		defer t.Borrow(names...)()
		t.Code("MOVQ rowDecoder_span(s), span")
		for j, cell := range cells {
			t.Code("MOVL %s, %s", cell, names[j])
		}
		findLeafOfFew(t, names)
	}
}

func fetchLane(t *scalar.Text, shape string) {
	defer t.Borrow("leaf")()
	findLaneLeaf(t, shape)
	defer t.Borrow("pointer", "offset", "fetched")()
	t.Code(`
		MOVQ    %s, pointer
		MOVL    leafCode_table(pointer)(leaf*leafCode__size), offset
		MOVL    leafCode_kind(pointer)(leaf*leafCode__size), fetched
		MOVL    fetched, laneState_kinds(vectors)(i*4)
		MOVL    laneState_bucketIndex(vectors)(i*4), pointer
		SHLL    $3, pointer
		ADDQ    Lanes_buckets(lanes)(i*8), pointer
		MOVQ    entropy.Table_Buckets(pointer)(offset*1), fetched
		MOVQ    fetched, laneState_buckets(vectors)(i*8)
		MOVQ    Lanes_inputs(lanes)(i*8), pointer
		MOVL    laneState_nextByte(vectors)(i*4), offset
		MOVQ    (pointer)(offset*1), fetched
		MOVQ    fetched, laneState_following(vectors)(i*8)`, sieveField("codes"))
	if shape == "byError" || shape == "byGradient" {
		return
	}
	t.Code("CMPB laneState_scales(vectors), $0")
	t.Aside("JNE", "scale", func() {
		t.Code(`
			MOVQ    %s, pointer
			MOVQ    (pointer)(leaf*leafScale__size), fetched
			MOVQ    fetched, laneState_leafScales(vectors)(i*8)`, sieveField("scales"))
	})
}

// A laneStep describes advanceLanes for as many lanes as a vector has.
type laneStep struct {
	k              *vec.Kernel
	first          int // lane
	state          vec.Ptr
	north, current vec.Ptr // column x
	x              vec.Int
	weighted       bool
}

func losslessAdvanceLanes(k *vec.Kernel) {
	const margin = 2
	k = k.Cap(maxLanes)
	s := laneStep{k: k, state: k.Ptr("s"), x: k.IntArg("x")}
	column := func(row string) vec.Ptr { return k.Ptr(row).As("int32").At(s.x.Plus(margin).Times(laneColumnInts)) }
	s.north, s.current = column("north"), column("current")
	describe := func(weighted bool) func() {
		return func() {
			for s.first = 0; s.first < maxLanes; s.first += k.Lanes {
				s.weighted = weighted
				s.advance()
			}
		}
	}
	k.IfElse(s.isSet("weighted"), describe(true), describe(false))
}

func (s *laneStep) isSet(flag string) vec.Cond {
	return s.k.LoadScalar(s.state.Field(flag, "uint8")).Equal(s.k.Int(0)).Not()
}

// at returns the address of these lanes in a laneInts, or in one of an array of them.
func (s *laneStep) at(field string, index int) vec.Ptr {
	return s.state.Field(field, "int32").Plus(index*maxLanes + s.first)
}

func (s *laneStep) get(field string) vec.I32    { return s.k.LoadInt(s.at(field, 0)) }
func (s *laneStep) set(field string, v vec.I32) { s.k.StoreInt(s.at(field, 0), v) }

// halves returns both halves of a field that has 8 bytes for each lane.
func (s *laneStep) halves(field string) (low, high vec.I32) {
	p := s.state.Field(field, "int32").Plus(2 * s.first)
	return vec.Deinterleave(s.k.LoadInt(p), s.k.LoadInt(p.Plus(s.k.Lanes)))
}

// in returns the address of these lanes in a field of the column that is dx from x.
func (s *laneStep) in(row vec.Ptr, dx int, field string, index int) vec.Ptr {
	return row.As("laneColumn").Field(field, "int32").Plus(dx*laneColumnInts + index*maxLanes + s.first)
}

func (s *laneStep) load(row vec.Ptr, dx int, field string) vec.I32 {
	return s.k.LoadInt(s.in(row, dx, field, 0))
}

// mark stores the cells of a late property.
func (s *laneStep) mark(property string, value vec.I32) {
	axis := func(part string) vec.Ptr {
		return s.state.Field("axes", "laneAxes").Field(property, "laneAxis").Field(part, "int32").Plus(s.first)
	}
	k := s.k
	k.StoreInt(axis("cells"), value.Max(k.LoadInt(axis("low"))).Min(k.LoadInt(axis("high"))).Add(k.LoadInt(axis("origin"))))
}

// advance first does all that the next fetch waits for. The rest then overlaps with that fetch.
func (s *laneStep) advance() {
	k := s.k
	w, errW := vec.NewVar(s.get("w")), vec.NewVar(k.Int32(0))
	k.If(k.Int(0).Less(s.x), func() {
		sample := s.sample(w.Get())
		s.set("ww", vec.Select(k.Splat(s.x).Equal(k.Int32(1)), sample, w.Get()))
		s.set("w", sample)
		k.StoreInt(s.in(s.current, -1, "samples", 0), sample)
		w.Set(sample)
		if s.weighted {
			errW.Set(s.get("prediction").Sub(sample.Shl(weightedFractionBits)))
		}
	})
	s.markCells(w.Get(), errW.Get())
	s.checkLimits(w.Get(), errW.Get())
	s.set("gradientGuess", clampedGradient(w.Get(), s.load(s.north, 0, "samples"), s.load(s.north, -1, "samples")))
	if s.weighted {
		s.forecast(w.Get().Shl(weightedFractionBits), errW.Get())
	}
}

// sample returns the sample that the last fetch was for.
func (s *laneStep) sample(w vec.I32) vec.I32 {
	const west, gradient, weighted = 1, 5, 6
	k, kind := s.k, s.get("kinds")
	integer := s.integer(kind)
	residual := vec.NewVar(integer.ShrUnsigned(1).Xor(integer.Shl(31).Shr(31)))
	k.If(s.isSet("scales"), func() {
		multiplier, offset := s.halves("leafScales")
		residual.Set(residual.Get().Mul(multiplier).Add(offset))
	})
	predictor := kind.And(k.Int32(0xff00))
	is := func(p int) vec.Mask { return predictor.Equal(k.Int32(p << 8)) }
	guess := vec.Select(is(gradient), s.get("gradientGuess"), vec.Select(is(west), w, k.Int32(0)))
	if s.weighted {
		guess = vec.Select(is(weighted), s.get("prediction").Add(k.Int32(3)).Shr(weightedFractionBits), guess)
	}
	return guess.Add(residual.Get())
}

func lowBits(k *vec.Kernel, v, count vec.I32) vec.I32 { return v.AndNot(k.Int32(-1).ShlBy(count)) }

// token is entropy.Table.Step.
func (s *laneStep) token() (token, next vec.I32) {
	k, state := s.k, s.get("state")
	position := lowBits(k, state, s.get("logBucket"))
	frequencies, alias := s.halves("buckets")
	isOwn := position.Less(alias.Shr(16).And(k.Int32(0xff)))
	token = vec.Select(isOwn, s.get("bucketIndex"), alias.ShrUnsigned(24))
	frequency := vec.Select(isOwn, frequencies.And(k.Int32(0xffff)), frequencies.ShrUnsigned(16))
	rank := vec.Select(isOwn, position, position.Add(alias.And(k.Int32(0xffff))))
	return token, state.ShrUnsigned(12).Mul(frequency).Add(rank)
}

// integer reads a token, refills the state and expands the token, as package entropy does.
func (s *laneStep) integer(kind vec.I32) vec.I32 {
	const maxLaneBits = 24
	k, position := s.k, s.get("position")
	token, state := s.token()
	low32, high32 := s.halves("following")
	bit, refills := position.And(k.Int32(7)), state.ShrUnsigned(16).Equal(k.Int32(0))
	following := low32.ShrBy(bit)
	state = vec.Select(refills, state.Shl(16).Or(following.And(k.Int32(0xffff))), state)
	following = vec.Select(refills, low32.ShrUnsigned(16).Or(high32.Shl(16)).ShrBy(bit), following)

	exponent, high, low := kind.Shr(16).And(k.Int32(0xff)), kind.ShrUnsigned(28), kind.Shr(24).And(k.Int32(15))
	split, inToken := k.Int32(1).ShlBy(exponent), high.Add(low)
	isLiteral := token.Less(split)
	count := token.Sub(split).ShrBy(inToken).Add(exponent.Sub(inToken)).And(k.Int32(31))
	top := lowBits(k, token.ShrBy(low), high).Or(k.Int32(1).ShlBy(high))
	integer := top.ShlBy(count).Or(lowBits(k, following, count)).ShlBy(low).Or(lowBits(k, token, low))
	integer = vec.Select(isLiteral, token, integer)

	count = vec.Select(isLiteral, k.Int32(0), count)
	s.set("state", state)
	s.set("position", position.Add(count).Add(vec.Select(refills, k.Int32(16), k.Int32(0))))
	s.set("beyond", s.get("beyond").Or(count.Add(k.Int32(31-maxLaneBits)).Shr(5)))
	return integer
}

func (s *laneStep) markCells(w, errW vec.I32) {
	k := s.k
	if s.weighted {
		above, size := largestError(s.load(s.north, 0, "errors"), s.load(s.north, -1, "errors"), s.load(s.north, 1, "errors"))
		s.mark("maxError", vec.Select(errW.Abs().Less(size), above, errW))
	}
	n, nw := s.load(s.north, 0, "samples"), s.load(s.north, -1, "samples")
	gradient := w.Add(n.Sub(nw))
	k.If(s.isSet("slopes"), func() {
		s.mark("gradient", gradient)
		s.mark("wLessNW", w.Sub(nw))
	})
	k.If(s.isSet("west"), func() {
		s.mark("absW", w.Abs())
		s.mark("valueW", w)
		s.mark("westMiss", w.Sub(s.get("gradient")))
		s.mark("wLessWW", w.Sub(s.get("ww")))
		s.set("gradient", gradient)
	})
	s.set("bucketIndex", s.get("state").And(k.Int32(1<<12-1)).ShrBy(s.get("logBucket")))
	s.set("nextByte", s.get("position").Shr(3).Min(s.get("lastByte")))
}

func (s *laneStep) checkLimits(w, errW vec.I32) {
	const sampleBits, errorBits = 18, 21
	outside := func(v vec.I32, bits int) vec.I32 { return v.Add(s.k.Int32(1 << bits)).ShrUnsigned(bits + 1) }
	beyond := s.get("beyond").Or(outside(w, sampleBits))
	if s.weighted {
		beyond = beyond.Or(outside(errW, errorBits))
	}
	s.set("beyond", beyond)
}

// floorLog2 is exact if the conversion to float32 does not round up to a power of two.
func floorLog2(k *vec.Kernel, v vec.I32, less int) vec.I32 {
	return v.Float().Bits().Shr(23).Sub(k.Int32(127 + less))
}

// reciprocal returns 2^24/v rounded down, for v from 1 to 64. No quotient is so near to the next integer as to be
// rounded up to it.
func reciprocal(k *vec.Kernel, v vec.I32) vec.I32 { return k.Float(1 << 24).Div(v.Float()).Trunc() }

// laneWeight is lossless.weight, without a table.
func laneWeight(k *vec.Kernel, missed, trust vec.I32) vec.I32 {
	excess := floorLog2(k, missed.Add(k.Int32(1)), 5).Max(k.Int32(0))
	return reciprocal(k, missed.ShrBy(excess).Add(k.Int32(1))).Mul(trust).ShrBy(excess).Add(k.Int32(4))
}

// weights records how the last guesses did, and returns the weights of the next. W has fractional bits.
func (s *laneStep) weights(w, errW vec.I32) (weights [weightedGuesses]vec.I32) {
	k, x := s.k, s.k.Splat(s.x)
	k.StoreInt(s.in(s.current, -1, "errors", 0), errW)
	lastColumn := vec.Select(x.Equal(s.get("lastColumn")), k.Int32(-1), k.Int32(0)) // There W counts twice.
	for i := range weights {
		missedAt := func(row vec.Ptr, dx int) vec.I32 { return k.LoadInt(s.in(row, dx, "misses", i)) }
		missedW := k.LoadInt(s.at("guesses", i)).Sub(w).Abs().Add(k.Int32(3)).Shr(weightedFractionBits)
		others := missedAt(s.north, -1).Add(missedAt(s.north, 0)).Add(missedAt(s.north, 1)).Add(missedAt(s.current, -2))
		k.StoreInt(s.in(s.current, -1, "misses", i), missedW)
		weights[i] = laneWeight(k, others.Add(missedW).Add(missedW.And(lastColumn)), k.LoadInt(s.at("trust", i)))
	}
	return weights
}

// forecast runs the weighted predictor. W has fractional bits.
func (s *laneStep) forecast(w, errW vec.I32) {
	k, weights := s.k, s.weights(w, errW)
	total := weights[0].Add(weights[1]).Add(weights[2].Add(weights[3]))
	excess := floorLog2(k, total.AndNot(total.Shr(1)), 4) // A zero after the leading bit stops any carry.

	sample := func(row vec.Ptr, dx int) vec.I32 { return s.load(row, dx, "samples").Shl(weightedFractionBits) }
	times := func(v vec.I32, factor int) vec.I32 { return v.Mul(k.LoadInt(s.at("feedback", factor))) }
	nw, n, ne, nn := sample(s.north, -1), sample(s.north, 0), sample(s.north, 1), sample(s.current, 0)
	errNW, errN, errNE := s.load(s.north, -1, "errors"), s.load(s.north, 0, "errors"), s.load(s.north, 1, "errors")
	fromErrors := times(errNW, 2).Add(times(errN, 3)).Add(times(errNE, 4))
	guesses := [weightedGuesses]vec.I32{
		w.Add(ne).Sub(n),
		n.Sub(times(errW.Add(errN).Add(errNE), 0).Shr(5)),
		w.Sub(times(errW.Add(errN).Add(errNW), 1).Shr(5)),
		n.Sub(fromErrors.Add(times(nn.Sub(n), 5)).Add(times(nw.Sub(w), 6)).Shr(5)),
	}
	sum := k.Int32(-1)
	for i, guess := range guesses {
		k.StoreInt(s.at("guesses", i), guess)
		weights[i] = weights[i].ShrBy(excess)
		sum = sum.Add(weights[i].Mul(guess))
	}
	total = weights[0].Add(weights[1]).Add(weights[2].Add(weights[3]))
	average := sum.Add(total.Shr(1)).MulHigh(reciprocal(k, total).Shl(32 - 24))
	agree := k.Int32(0).Less(errN.Xor(errW).Or(errN.Xor(errNW)))
	s.set("prediction", vec.Select(agree, average, average.Min(w.Max(n).Max(ne)).Max(w.Min(n).Min(ne))))
}

func losslessUnzipLanes(k *vec.Kernel) {
	k = k.Cap(maxLanes)
	rows, stride, columns := k.Ptr("rows"), k.IntArg("stride"), k.Ptr("columns").As("int32")
	for first := 0; first < maxLanes; first += k.Lanes {
		k.Each(k.Len("columns"), func(x vec.Int) {
			square := make([]vec.I32, k.Lanes)
			for i := range square {
				square[i] = k.LoadInt(columns.At(x.Times(laneColumnInts)).Plus(i*laneColumnInts + first))
			}
			storeIntSquare(k, rows.At(stride.Times(first)).At(x), stride, vec.Transpose(square))
		})
	}
}
