package lossless

// This is the row decoder's loop in plain Go. It takes any entropy code, and so also runs where the assembly, which
// takes only ANS, exists.

import "github.com/jxl/jxl/entropy"

// decodeColumnsGo decodes at least one sample, from a column of the span on. It returns the column at which it
// paused: to, or the start of a flat run. If a sample is beyond the limits, it stores it and returns the complement
// of its column.
func decodeColumnsGo(s *rowDecoder, from, to int) int {
	if s.shape == byError && !s.notPlain {
		return s.decodeByError(from, to)
	}
	w, errW := s.near.current[margin+from-1], s.errorAt(from-1)
	var prediction int32
	var errorCell uint32
	for x := from; x < to; x++ {
		if s.weighted {
			prediction, errorCell = s.forecast(x, w<<fractionBits, errW)
		}
		leaf := s.findLeaf(x, w, errorCell)
		code := s.sieve.codes[leaf]
		var residual int32
		switch {
		case s.notPlain:
			residual = entropy.Signed(s.in.ReadCluster(code.kind.cluster))
		case !s.silent:
			residual = entropy.Signed(s.in.ReadWith(s.tableOf(code)))
		}
		if s.scales {
			residual = residual*s.sieve.scales[leaf].multiplier + s.sieve.scales[leaf].offset
		}
		w = s.predict(code.kind.predictor, x, w, prediction) + residual
		s.near.current[margin+x] = w
		if s.weighted {
			errW = s.learn(x, w<<fractionBits, prediction)
		}
		switch {
		case !within(w, s.limit) || !within(errW, errorLimit):
			return ^x
		case s.startsFlatRun(x+1, w, errW):
			return x + 1
		}
	}
	return to
}

// decodeByError is decodeColumnsGo for the shape that every VarDCT frame has, and a Plain code.
func (s *rowDecoder) decodeByError(from, to int) int {
	w, errW := s.near.current[margin+from-1], s.errorAt(from-1)
	for x := from; x < to; x++ {
		prediction, errorCell := s.forecast(x, w<<fractionBits, errW)
		w = (prediction+rounding)>>fractionBits + entropy.Signed(s.in.ReadWith(s.tableOf(s.sieve.codes[errorCell])))
		s.near.current[margin+x] = w
		errW = s.learn(x, w<<fractionBits, prediction)
		switch {
		case !within(w, weightedSampleLimit) || !within(errW, errorLimit):
			return ^x
		case s.startsFlatRun(x+1, w, errW):
			return x + 1
		}
	}
	return to
}

func (s *rowDecoder) tableOf(code leafCode) *entropy.Table {
	return entropy.TableAt(&s.code.Buckets[code.table/bucketBytes])
}

// forecast runs the weighted predictor. W and the prediction have fractional bits.
func (s *rowDecoder) forecast(x int, w, errW int32) (prediction int32, errorCell uint32) {
	above, g := &s.span.summary, &s.guesses
	base := &above.bases[x]
	g[0], g[1] = base[0]>>5+w, (base[1]+errW*s.errorFactors[1])>>5
	g[2], g[3] = (base[2]+errW*s.errorFactors[2])>>5+w, (base[3]+w*s.westFactors[3])>>5

	north, west := &above.missed[x], (*[2]misses)(s.misses[margin+x-2:])
	a, b := north[0]+west[0][0]+west[1][0], north[1]+west[0][1]+west[1][1]
	c, d := north[2]+west[0][2]+west[1][2], north[3]+west[0][3]+west[1][3]
	if a|b|c|d < tabledMisses {
		a, b = s.weights[0][a%tabledMisses], s.weights[1][b%tabledMisses]
		c, d = s.weights[2][c%tabledMisses], s.weights[3][d%tabledMisses]
	} else {
		a, b, c, d = weight(a, s.trust[0]), weight(b, s.trust[1]), weight(c, s.trust[2]), weight(d, s.trust[3])
	}
	a, b, c, d = shorten(a, b, c, d)
	average := int32(divide(int64(int32(a)*g[0]+int32(b)*g[1]+int32(c)*g[2]+int32(d)*g[3]), a+b+c+d))

	prediction = max(min(w, above.lowest[x]), min(average, max(w, above.highest[x])))
	if (above.errN[x]^errW)|above.discord[x] > 0 {
		prediction = average
	}
	errorAxis, cell := &s.axes.of[maxError], above.largest[x]
	own := max(errorAxis.low, min(errW, errorAxis.high)) + errorAxis.origin
	if max(errW, -errW) > above.smaller[x] {
		cell = own
	}
	return prediction, uint32(cell)
}

// learn records how the weighted predictor did, and returns its error.
func (s *rowDecoder) learn(x int, sample, prediction int32) int32 {
	miss := func(guess int32) uint32 { return uint32(max(guess-sample, sample-guess)+rounding) >> fractionBits }
	m := &s.misses[margin+x]
	m[0], m[1], m[2], m[3] = miss(s.guesses[0]), miss(s.guesses[1]), miss(s.guesses[2]), miss(s.guesses[3])
	s.errors[margin+x] = prediction - sample
	return prediction - sample
}

// findLeaf also sets lastGradient for the next sample.
func (s *rowDecoder) findLeaf(x int, w int32, errorCell uint32) int {
	if s.shape == byError {
		return int(errorCell)
	}
	axes, above := &s.axes.of, (*[2]int32)(s.near.north[margin+x-1:])
	nw, n := above[0], above[1]
	cell := func(p Property, value int32) uint32 { return axes[p].cell(int64(value)) }
	switch s.shape {
	case byGradient:
		return int(axes[gradient].cell(int64(w) + (int64(n) - int64(nw))))
	case bySlopes:
		return s.sieve.leafOfFew(x, cell(gradient, w+(n-nw)), cell(wLessNW, w-nw), errorCell)
	}
	size, value, miss := cell(absW, int32(abs(int64(w)))), cell(valueW, w), cell(westMiss, w-s.lastGradient)
	s.lastGradient = w + n - nw
	if s.shape == byWest {
		return s.sieve.leafOfFew(x, size, value, miss)
	}
	ww := s.near.current[margin+x-2]
	late := [...]uint32{size, value, miss, cell(gradient, w+n-nw), cell(wLessNW, w-nw), cell(wLessWW, w-ww), errorCell}
	return s.sieve.leafOfAny(x, &late)
}

// predict takes the weighted predictor's prediction with fractional bits.
func (s *rowDecoder) predict(p Predictor, x int, w, weighted int32) int32 {
	weighted = (weighted + rounding) >> fractionBits
	if s.shape == byError {
		return weighted
	}
	above := (*[4]int32)(s.near.north[margin+x-1:])
	if !s.rare {
		guesses := [8]int32{West: w, Gradient: clampedGradient(w, above[1], above[0]), Weighted: weighted}
		return guesses[p%8]
	}
	var around neighbours
	around.w, around.ww, around.nn = int64(w), int64(s.near.current[margin+x-2]), int64(s.near.northNorth[margin+x])
	around.nw, around.n, around.ne, around.nee = int64(above[0]), int64(above[1]), int64(above[2]), int64(above[3])
	return int32(around.predict(p, int64(weighted)))
}
