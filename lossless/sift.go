package lossless

// This is the sifter's kernel in plain Go. It takes any entropy code, and so also
// runs where the assembly, which takes only Plain ones, exists.

import (
	"math/bits"

	"github.com/jxl/jxl/entropy"
)

// A forecast is the self-correcting predictor's work on one sample, with
// fractional bits.
type forecast struct {
	guesses    [4]int32
	prediction int32
	maxError   int32
}

// siftGo decodes the columns from up to but excluding to, and returns to. If a
// sample is beyond the limits, it stores it and returns its column.
func siftGo(s *sifter, from, to int) int {
	var f forecast
	w := s.w[from]
	for x := from; x < to; x++ {
		if s.corrector != nil {
			s.forecast(&f, x, w<<fractionBits)
		}
		n, nw := s.n[x], s.nw[x]
		leaf := s.find(x, w, n, nw, f.maxError)
		residual := entropy.Signed(s.in.ReadCluster(leaf.cluster))*leaf.multiplier + leaf.offset
		w = s.predict(leaf.predictor, x, w, n, nw, f.prediction) + residual
		s.current[x] = w
		if !within(w, s.limit) || s.corrector != nil && !s.learn(&f, x, w<<fractionBits) {
			return x
		}
	}
	return to
}

func (s *sifter) forecast(f *forecast, x int, w int32) {
	above := s.summary
	errW, n := s.errors[x], above.n[x]
	f.guesses[0] = w + above.slope[x]
	f.guesses[1] = n - (errW+above.second[x])*s.feedback[0]>>5
	f.guesses[2] = w - (errW+above.third[x])*s.feedback[1]>>5
	f.guesses[3] = n - (above.fourth[x]-w*s.feedback[6])>>5

	north, west := &above.missed[x], &s.misses[x]
	a, b, c, d := north[0]+west[0], north[1]+west[1], north[2]+west[2], north[3]+west[3]
	if a|b|c|d < tabledMisses {
		a, b, c, d = s.weights[0][a%tabledMisses], s.weights[1][b%tabledMisses], s.weights[2][c%tabledMisses], s.weights[3][d%tabledMisses]
	} else {
		a, b, c, d = weight(a, s.trust[0]), weight(b, s.trust[1]), weight(c, s.trust[2]), weight(d, s.trust[3])
	}
	excess := (bits.Len32(a+b+c+d) - 5) & 31
	a, b, c, d = a>>excess, b>>excess, c>>excess, d>>excess
	total := a + b + c + d
	sum := int32(a)*f.guesses[0] + int32(b)*f.guesses[1] + int32(c)*f.guesses[2] + int32(d)*f.guesses[3]
	prediction := int32(int64(sum+int32(total>>1)-1) * int64(reciprocals[(total-1)%64]) >> reciprocalBits)

	clamped := max(min(w, above.lowest[x]), min(prediction, max(w, above.highest[x])))
	if (above.errN[x]^errW)|above.discord[x] > 0 {
		clamped = prediction
	}
	largest := above.largest[x]
	if max(errW, -errW) >= above.largestSize[x] {
		largest = errW
	}
	f.prediction, f.maxError = clamped, largest
}

// learn reports whether the error is within its limit.
func (s *sifter) learn(f *forecast, x int, sample int32) bool {
	miss := func(guess int32) uint32 { return uint32(max(guess-sample, sample-guess)+rounding) >> fractionBits }
	a, b, c, d := miss(f.guesses[0]), miss(f.guesses[1]), miss(f.guesses[2]), miss(f.guesses[3])
	here, later := &s.misses[x+1], &s.summary.missed[x+2]
	here[0], here[1], here[2], here[3] = a, b, c, d
	later[0], later[1], later[2], later[3] = later[0]+a, later[1]+b, later[2]+c, later[3]+d
	s.errors[x+1] = f.prediction - sample
	return within(f.prediction-sample, errorLimit)
}

func (s *sifter) find(x int, w, n, nw, largestError int32) *outcome {
	cells := s.cells
	e := s.axes[maxError].cell(largestError)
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
