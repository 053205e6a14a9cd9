package lossless

// This is the sifter's kernel in plain Go. It takes any entropy code, and so also
// runs where the assembly, which takes only Plain ones, exists.

import (
	"math/bits"

	"github.com/jxl/jxl/entropy"
)

// siftGo decodes at least one sample, from a column on. It returns the column at
// which it paused: to, or one where all is calm. If a sample is beyond the limits,
// it stores it and returns the complement of its column.
func siftGo(s *sifter, from, to int) int {
	w := s.w[from]
	var corrected int32
	var errorCell uint32
	for x := from; x < to; x++ {
		if s.corrector != nil {
			corrected, errorCell = s.forecast(x, w<<fractionBits)
		}
		n, nw := s.n[x], s.nw[x]
		leaf := s.find(x, w, n, nw, errorCell)
		residual := entropy.Signed(s.in.ReadCluster(leaf.cluster))*leaf.multiplier + leaf.offset
		w = s.predict(leaf.predictor, x, w, n, nw, corrected) + residual
		s.current[x] = w
		if !within(w, s.limit) || s.corrector != nil && !s.learn(x, w<<fractionBits, corrected) {
			return ^x
		}
		if s.corrector != nil && s.isCalm(x+1, w) {
			return x + 1
		}
	}
	return to
}

// forecast runs the self-correcting predictor. W and the prediction have
// fractional bits.
func (s *sifter) forecast(x int, w int32) (prediction int32, errorCell uint32) {
	above, guesses := s.summary, &s.guesses
	errW, n := s.errors[x], above.n[x]
	guesses[0] = w + above.slope[x]
	guesses[1] = n - (errW+above.second[x])*s.feedback[0]>>5
	guesses[2] = w - (errW+above.third[x])*s.feedback[1]>>5
	guesses[3] = n - (above.fourth[x]-w*s.feedback[6])>>5

	north, west := &above.missed[x], (*[2]misses)(s.misses[x:])
	a, b := north[0]+west[0][0]+west[1][0], north[1]+west[0][1]+west[1][1]
	c, d := north[2]+west[0][2]+west[1][2], north[3]+west[0][3]+west[1][3]
	if a|b|c|d < tabledMisses {
		a, b = s.weights[0][a%tabledMisses], s.weights[1][b%tabledMisses]
		c, d = s.weights[2][c%tabledMisses], s.weights[3][d%tabledMisses]
	} else {
		a, b, c, d = weight(a, s.trust[0]), weight(b, s.trust[1]), weight(c, s.trust[2]), weight(d, s.trust[3])
	}
	excess := (bits.Len32(a+b+c+d) - 5) & 31
	a, b, c, d = a>>excess, b>>excess, c>>excess, d>>excess
	total := a + b + c + d
	sum := int32(a)*guesses[0] + int32(b)*guesses[1] + int32(c)*guesses[2] + int32(d)*guesses[3]
	average := int32(int64(sum+int32(total>>1)-1) * int64(reciprocals[(total-1)%64]) >> reciprocalBits)

	prediction = max(min(w, above.lowest[x]), min(average, max(w, above.highest[x])))
	if (above.errN[x]^errW)|above.discord[x] > 0 {
		prediction = average
	}
	errorAxis, cell := &s.axes[maxError], above.largest[x]
	if own := max(errorAxis.low, min(errW, errorAxis.high)) + errorAxis.origin; max(errW, -errW) > above.smaller[x] {
		cell = own
	}
	return prediction, uint32(cell)
}

// learn reports whether the error is within its limit.
func (s *sifter) learn(x int, sample, prediction int32) bool {
	miss := func(guess int32) uint32 { return uint32(max(guess-sample, sample-guess)+rounding) >> fractionBits }
	m := &s.misses[x+2]
	m[0], m[1], m[2], m[3] = miss(s.guesses[0]), miss(s.guesses[1]), miss(s.guesses[2]), miss(s.guesses[3])
	s.errors[x+1] = prediction - sample
	return within(prediction-sample, errorLimit)
}

func (s *sifter) find(x int, w, n, nw int32, errorCell uint32) *outcome {
	cells, e := s.cells, errorCell%maxCells
	set := cells.sets[e]
	var a, b, c, d uint32
	if s.needs&needsCommon != 0 {
		a, b = s.axes[gradient].cell(w+n-nw), s.axes[wLessNW].cell(w-nw)
		c, d = s.axes[nwLessN].cell(nw-n), s.axes[nLessNE].cell(n-s.ne[x])
		set &= cells.sets[a] & cells.sets[b] & cells.sets[c] & cells.sets[d]
	}
	if len(s.terms) > 0 {
		set &= s.siftTerms(x, w)
		s.gradients[x+1] = w + n - nw
	}
	first := bits.TrailingZeros64(set)
	if !s.deep {
		return &s.outcomes[first]
	}
	sets, bands := s.pieceSets[first:], &cells.bands
	set = sets[bands[a]] & sets[bands[b]] & sets[bands[c]] & sets[bands[d]] & sets[bands[e]]
	for i := range s.terms {
		set &= sets[bands[s.terms[i].cell]]
	}
	return &s.outcomes[first*setSize+bits.TrailingZeros64(set)]
}

func (s *sifter) siftTerms(x int, w int32) uint64 {
	set := ^uint64(0)
	for i := range s.terms {
		t := &s.terms[i]
		value := w&t.west + t.plus[x] - t.minus[x]
		if t.absolute {
			value = (value ^ value>>31) - value>>31
		}
		t.cell = t.axis.cell(value)
		set &= s.cells.sets[t.cell%maxCells]
	}
	return set
}

func (s *sifter) predict(p Predictor, x int, w, n, nw, corrected int32) int32 {
	if s.needs&needsRare != 0 {
		around := neighbours{int64(w), int64(s.ww[x]), int64(n), int64(nw), int64(s.ne[x]), int64(s.nee[x]), int64(s.nn[x])}
		return int32(around.predict(p, int64(corrected+rounding)>>fractionBits))
	}
	guesses := [8]int32{West: w, Gradient: clampedGradient(w, n, nw), SelfCorrecting: (corrected + rounding) >> fractionBits}
	return guesses[p%8]
}
