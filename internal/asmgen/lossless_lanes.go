package main

// This is the vector half of a step of the lanes, as lossless/lanestep.go has it in Go.

import "github.com/jxl/jxl/internal/asmgen/vec"

const maxLanes = 8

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
	column := func(row string) vec.Ptr { return k.Ptr(row).Struct(s.x.Plus(margin)) }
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
	return row.Struct(s.k.Int(dx)).Field(field, "int32").Plus(index*maxLanes + s.first)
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
	clamped := value.Max(k.LoadInt(axis("low"))).Min(k.LoadInt(axis("high")))
	k.StoreInt(axis("cells"), clamped.Add(k.LoadInt(axis("origin"))))
}

// advance starts with the weighted predictor, which does not wait for the fetch that is still under way.
func (s *laneStep) advance() {
	k, w := s.k, s.get("w")
	var f laneForecast
	if s.weighted {
		f = s.forecast(w.Shl(weightedFractionBits))
	}
	sample := s.sample(w, f.prediction)
	var errW vec.I32
	if s.weighted {
		errW = f.prediction.Sub(sample.Shl(weightedFractionBits))
	}
	s.markCells(sample, vec.Select(k.Splat(s.x).Equal(k.Int32(0)), sample, w), errW)
	s.set("w", sample)
	k.StoreInt(s.in(s.current, 0, "samples", 0), sample)
	s.checkLimits(sample, errW)
	if s.weighted {
		k.StoreInt(s.in(s.current, 0, "errors", 0), errW)
		for i, guess := range f.guesses {
			missed := guess.Sub(sample.Shl(weightedFractionBits)).Abs().Add(k.Int32(3)).Shr(weightedFractionBits)
			k.StoreInt(s.in(s.current, 0, "misses", i), missed)
		}
	}
}

type laneForecast struct {
	guesses    [weightedGuesses]vec.I32
	prediction vec.I32
}

// sample returns the sample that the last fetch was for.
func (s *laneStep) sample(w, prediction vec.I32) vec.I32 {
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
	guess := clampedGradient(w, s.load(s.north, 0, "samples"), s.load(s.north, -1, "samples"))
	guess = vec.Select(is(gradient), guess, vec.Select(is(west), w, k.Int32(0)))
	if s.weighted {
		guess = vec.Select(is(weighted), prediction.Add(k.Int32(3)).Shr(weightedFractionBits), guess)
	}
	return guess.Add(residual.Get())
}

func lowBits(k *vec.Kernel, v, count vec.I32) vec.I32 { return v.AndNot(k.Int32(-1).ShlBy(count)) }

func (s *laneStep) bucketIndex(state vec.I32) vec.I32 {
	return state.And(s.k.Int32(1<<12 - 1)).ShrBy(s.get("logBucket"))
}

// token is entropy.Table.Step, for a bucket of entropy.CompactTables.
func (s *laneStep) token() (token, next vec.I32) {
	k, state := s.k, s.get("state")
	position := lowBits(k, state, s.get("logBucket"))
	frequencies, alias := s.halves("buckets")
	isOwn := position.Less(alias.Shr(16).And(k.Int32(0xff)))
	token = vec.Select(isOwn, s.bucketIndex(state), alias.ShrUnsigned(24))
	frequency := vec.Select(isOwn, frequencies.And(k.Int32(0xffff)), frequencies.ShrUnsigned(16))
	rank := vec.Select(isOwn, position, state.Add(alias).And(k.Int32(1<<12-1)))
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
	position = position.Add(count).Add(vec.Select(refills, k.Int32(16), k.Int32(0)))
	s.set("position", position)
	s.set("nextByte", position.Shr(3).Min(s.get("lastByte")))
	s.set("firstRun", s.bucketIndex(state).Mul(s.get("clusters")))
	s.set("beyond", s.get("beyond").Or(count.Add(k.Int32(31-maxLaneBits)).Shr(5)))
	return integer
}

// markCells stores what the fetch for the next column takes, given the neighbours to the west of that.
func (s *laneStep) markCells(w, ww, errW vec.I32) {
	k := s.k
	if s.weighted {
		errorAt := func(dx int) vec.I32 { return s.load(s.north, dx, "errors") }
		above, size := largestError(errorAt(1), errorAt(0), errorAt(2))
		s.mark("maxError", vec.Select(errW.Abs().Less(size), above, errW))
	}
	n, nw := s.load(s.north, 1, "samples"), s.load(s.north, 0, "samples")
	gradient := w.Add(n.Sub(nw))
	k.If(s.isSet("slopes"), func() {
		s.mark("gradient", gradient)
		s.mark("wLessNW", w.Sub(nw))
	})
	k.If(s.isSet("west"), func() {
		s.mark("absW", w.Abs())
		s.mark("valueW", w)
		s.mark("westMiss", w.Sub(s.get("gradient")))
		s.mark("wLessWW", w.Sub(ww))
		s.set("gradient", gradient)
	})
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

// weights returns those of the four guesses.
func (s *laneStep) weights() (weights [weightedGuesses]vec.I32) {
	k := s.k
	lastColumn := vec.Select(k.Splat(s.x).Equal(s.get("lastColumn")), k.Int32(-1), k.Int32(0)) // There W counts twice.
	for i := range weights {
		missedAt := func(row vec.Ptr, dx int) vec.I32 { return k.LoadInt(s.in(row, dx, "misses", i)) }
		others := missedAt(s.north, -1).Add(missedAt(s.north, 0)).Add(missedAt(s.north, 1)).Add(missedAt(s.current, -2))
		missedW := missedAt(s.current, -1)
		weights[i] = laneWeight(k, others.Add(missedW).Add(missedW.And(lastColumn)), k.LoadInt(s.at("trust", i)))
	}
	return weights
}

// forecast runs the weighted predictor. W has fractional bits.
func (s *laneStep) forecast(w vec.I32) laneForecast {
	k, weights, errW := s.k, s.weights(), s.load(s.current, -1, "errors")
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
		weights[i] = weights[i].ShrBy(excess)
		sum = sum.Add(weights[i].Mul(guess))
	}
	total = weights[0].Add(weights[1]).Add(weights[2].Add(weights[3]))
	average := sum.Add(total.Shr(1)).MulHigh(reciprocal(k, total).Shl(32 - 24))
	agree := k.Int32(0).Less(errN.Xor(errW).Or(errN.Xor(errNW)))
	return laneForecast{guesses, vec.Select(agree, average, average.Min(w.Max(n).Max(ne)).Max(w.Min(n).Min(ne)))}
}

func losslessUnzipLanes(k *vec.Kernel) {
	k = k.Cap(maxLanes)
	rows, stride, columns := k.Ptr("rows"), k.IntArg("stride"), k.Ptr("columns")
	for first := 0; first < maxLanes; first += k.Lanes {
		k.Each(k.Len("columns"), func(x vec.Int) {
			square := make([]vec.I32, k.Lanes)
			for i := range square {
				square[i] = k.LoadInt(columns.Struct(x).Struct(k.Int(i)).Field("samples", "int32").Plus(first))
			}
			storeIntSquare(k, rows.At(stride.Times(first)).At(x), stride, vec.Transpose(square))
		})
	}
}
