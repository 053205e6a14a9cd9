package lossless

// Screenshots and alpha channels are mostly flat. Where every neighbour has one
// value and was predicted exactly, all is calm: each predictor guesses that value,
// and a sample that has it too leaves the next one with the same properties, and
// so the same leaf. The sifter then coasts: it only counts how often the stream
// repeats one residual.

import "github.com/jxl/jxl/entropy"

func (s *sifter) isCalm(x int, w int32) bool { return s.summary.calm[x] == w && s.errors[x] == 0 }

// disturb keeps the kernel from pausing at some columns.
func (s *sifter) disturb(from, to int) {
	for x := from; x < to; x++ {
		s.summary.calm[x] = notCalm
	}
}

// coast decodes samples that equal W from a calm column on, and returns their
// number.
func (s *sifter) coast(x, to int) int {
	w := s.w[x]
	if s.ww[x] != w {
		return 0
	}
	leaf := s.find(x, w, w, w, s.axes[maxError].cell(0))
	residual := w - leaf.offset - s.predict(leaf.predictor, x, w, w, w, w<<fractionBits)
	calm, n := 1, 0
	for ahead := s.summary.calm[x:to]; calm < len(ahead) && ahead[calm] == w; {
		calm++
	}
	if residual == 0 || leaf.multiplier == 1 {
		n = s.in.SkipRepeats(leaf.cluster, entropy.Unsigned(residual), calm)
	}
	if n == 0 { // Trying again at every sample could cost more than it saves.
		s.disturb(x, x+min(calm, 16))
		return 0
	}
	samples := s.current[x : x+n]
	for i := range samples {
		samples[i] = w
	}
	s.gradients[x+n] = w
	clear(s.errors[x+1:][:n])
	clear(s.misses[x+2:][:n])
	s.guessExactly(w)
	return n
}

// guessExactly records that every guess for the last sample was right.
func (s *sifter) guessExactly(sample int32) {
	for i := range s.guesses {
		s.guesses[i] = sample << fractionBits
	}
}
