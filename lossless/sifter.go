package lossless

// The sifter is the fast row decoder for trees. It finds leaves with a sieve,
// takes its neighbours from a window, and computes in 32 bits. That is exact while
// samples and errors stay within limits far beyond 16-bit images. When one does
// not, the sifter stops there and leaves the rest to the general decoder.

import (
	"slices"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/simd"
)

// Under these limits, no predictor or property overflows.
const (
	sampleLimit          = 1 << 26
	correctedSampleLimit = 1 << 19
	errorLimit           = 1 << 23
)

// needs says which parts of the kernel a tree uses.
type needs uint8

const (
	needsCommon     needs = 1 << iota // the four properties from gradient to nLessNE
	needsNeighbours                   // those, westMiss, or any predictor that does not correct itself
	needsRare                         // any predictor but Zero, West, Gradient and SelfCorrecting
	needsScaling                      // a leaf has an offset or a multiplier
)

// A term is a tested property that has no code of its own in the kernel. Its
// value is W&west + plus[x] - minus[x], or the size of that.
type term struct {
	axis
	west        int32
	plus, minus []int32
	cell        uint32 // of the current sample
	absolute    bool
	isLast      bool
	property    Property
}

// A sifter is the state of the kernel, whose assembly knows the fields by name.
type sifter struct {
	window
	in    *entropy.Decoder
	terms []term
	needs needs
	limit int32 // samples are from -limit up to but excluding limit
	// gradients has the unclamped gradient of column x at x+1, and 0 before.
	gradients []int32

	corrector *corrector // nil if the tree has no use for it
	summary   *summary
	errors    []int32  // of the current row, from column -1
	misses    []misses // likewise, from column -2
	weights   [4]*weightTable
	Tuning
	guesses  [4]int32  // for the last sample, with fractional bits
	mayCoast bool      // calm samples all have the same properties
	direct   bool      // the tree tests only the gradient, as those of effort 2 do
	endCells [2]uint32 // of the axis for maxError, or for the gradient if direct

	stream plainStream
	sieve

	zeros, columns []int32
}

// A plainStream is the state of a Plain entropy stream while assembly reads it.
type plainStream struct {
	data      []byte
	pos, end  uint64
	alias     []entropy.AliasEntry
	hybrids   []entropy.Hybrid
	state     uint32
	logBucket uint32
}

// hybrid makes the layout of entropy.Hybrid known to this package's assembly.
type hybrid entropy.Hybrid //nolint:unused // Only go_asm.h refers to it.

// start prepares for a channel whose sieve has been built.
func (s *sifter) start(a *budget.Arena, in *entropy.Decoder, tree *Tree, width int) (err error) {
	s.in, s.needs, s.limit, s.corrector = in, needsOf(tree), sampleLimit, nil
	code, r := in.Code(), in.Bits()
	s.stream = plainStream{data: r.Data, end: r.End, alias: code.Alias, hybrids: code.Hybrids, logBucket: uint32(entropy.LogSlots - code.LogAlphabet)}
	s.mayCoast = !tree.tests(column) && tree.references == 0
	if s.direct = !s.deep && slices.Equal(s.tested, []Property{gradient}); s.direct {
		s.endCells = s.axes[gradient].ends()
		s.fillDirect()
	}
	s.terms = s.terms[:0]
	for _, p := range s.tested {
		if p != maxError && (p < gradient || p > nLessNE) {
			s.terms = append(s.terms, term{axis: s.axes[p], property: p})
		}
	}
	for _, row := range [...]*[]int32{&s.gradients, &s.zeros, &s.columns} {
		if *row, err = resize(a, *row, width+1); err != nil {
			return err
		}
	}
	if s.gradients[0] = 0; len(s.terms) > 0 {
		s.terms[len(s.terms)-1].isLast = true
		clear(s.zeros)
	}
	if tree.tests(column) {
		for x := range s.columns {
			s.columns[x] = int32(x)
		}
	}
	return s.window.start(a, width)
}

// correctWith makes the sifter carry on from the state of c.
func (s *sifter) correctWith(a *budget.Arena, c *corrector) error {
	s.corrector, s.Tuning, s.limit = c, c.Tuning, correctedSampleLimit
	s.endCells = s.axes[maxError].ends()
	for i, trust := range c.trust {
		s.weights[i] = weightsFor(trust)
	}
	return allocateOnce(a, &s.summary)
}

func needsOf(t *Tree) (n needs) {
	const plain = 1<<Zero | 1<<West | 1<<Gradient | 1<<SelfCorrecting
	if t.tests(gradient) || t.tests(wLessNW) || t.tests(nwLessN) || t.tests(nLessNE) {
		n |= needsCommon | needsNeighbours
	}
	if t.tests(westMiss) || t.predictors&^(1<<Zero|1<<SelfCorrecting) != 0 {
		n |= needsNeighbours
	}
	if t.predictors&^plain != 0 {
		n |= needsRare
	}
	if t.scales {
		n |= needsScaling
	}
	return n
}

// aim points a term at row y. References has the rows of their properties.
func (s *sifter) aim(t *term, y int, references [][]int32) {
	t.plus, t.minus = s.zeros, s.zeros
	switch t.property {
	case row: // The value is always 0, on an axis that moves.
		cell := s.axes[row].cell(int32(y))
		t.axis = axis{origin: int32(cell)}
	case column:
		t.plus = s.columns
	case absN, valueN:
		t.plus, t.absolute = s.n, t.property == absN
	case absW, valueW:
		t.west, t.absolute = -1, t.property == absW
	case westMiss:
		t.west, t.minus = -1, s.gradients
	case nLessNN:
		t.plus, t.minus = s.n, s.nn
	case wLessWW:
		t.west, t.minus = -1, s.ww
	default:
		if i := int(t.property - firstReference); i < len(references) {
			t.plus = references[i]
		}
	}
}

// adopt takes the first row from the general decoder, and reports whether it is
// within the limits.
func (s *sifter) adopt(samples []int32) bool {
	s.moveTo(0)
	copy(s.current, samples)
	for x, sample := range samples {
		if !within(sample, s.limit) || !within(s.corrector.current.errors[x+errorMargin], errorLimit) {
			return false
		}
	}
	return true
}

func within(v, limit int32) bool { return uint32(v+limit) < uint32(2*limit) }

// decodeRow decodes row y into dst. If it meets a sample beyond the limits, or
// the end of the stream, it returns false and the number of samples decoded.
func (s *sifter) decodeRow(dst []int32, y int, references [][]int32) (decoded int, ok bool) {
	s.moveTo(y)
	for i := range s.terms {
		s.aim(&s.terms[i], y, references)
	}
	if s.corrector != nil {
		s.summarize()
	}
	decoded, ok = s.decodeColumns()
	copy(dst, s.current[:decoded])
	return decoded, ok
}

func (s *sifter) summarize() {
	c := s.corrector
	s.errors, s.misses = c.current.errors[errorMargin-1:], c.current.misses
	s.guessExactly(s.w[0]) // Nothing has missed to the west of the row.
	summarize(s.summary, s.nn, s.rows[1][windowMargin-2:], c.north.errors[errorMargin-1:], c.north.misses[errorMargin-1:], &s.feedback, &s.axes[maxError])
	if s.disturb(0, 2); !s.mayCoast { // The first columns have properties of their own.
		s.disturb(0, s.width)
	}
}

// decodeColumns runs the kernel between the columns that need attention.
func (s *sifter) decodeColumns() (x int, ok bool) {
	last := s.width - 1
	if s.needs&needsRare != 0 || s.axes[wLessWW] != (axis{}) {
		if x, ok = s.run(0, 1); !ok {
			return x, false
		}
		s.leaveFirstColumn()
	}
	if s.corrector != nil && x <= last {
		if x, ok = s.run(x, last); !ok {
			return x, false
		}
		for i, missed := range s.misses[last+1] { // In the last column W counts twice.
			s.summary.missed[last][i] += missed
		}
	}
	return s.run(x, s.width)
}

func (s *sifter) run(x, to int) (decoded int, ok bool) {
	for x < to {
		if x = s.sift(x, to); x < 0 {
			return -x, false
		}
		if x < to {
			x += s.coast(x, to)
		}
	}
	return to, true
}

// sift calls the kernel that suits the code and the processor.
func (s *sifter) sift(from, to int) int {
	code, r := s.in.Code(), s.in.Bits()
	if !code.Plain() || !simd.AssemblyLoops() {
		return siftGo(s, from, to)
	}
	s.stream.pos, s.stream.state = r.Pos, s.in.State
	x := sift(s, from, to)
	r.Pos, s.in.State = s.stream.pos, s.stream.state
	return x
}
