package lossless

// The row decoder is the fast way through one stream. It finds leaves with a sieve, takes its neighbours from a
// window, and computes in 32 bits. That is exact while samples and errors stay within limits well beyond 16-bit
// images. When one does not, the general decoder ends that row, and wide.go does the rest.
//
// It takes a row in spans of up to 1024 columns. Vector kernels first do all that the rows above allow, and then one
// loop, decodeColumns, goes from sample to sample.

import (
	"math"
	"slices"
	"unsafe"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/simd"
)

const (
	maxSpan = 1024

	// Under these limits no predictor overflows. Those for the weighted one also keep its misses exact as float32.
	sampleLimit         = 1 << 26
	weightedSampleLimit = 1 << 18
	errorLimit          = 1 << 21
	// noLimit is for loops whose predictors and properties are right when they wrap.
	noLimit = math.MinInt32
)

// within reports whether v is from -limit up to but excluding limit.
func within(v, limit int32) bool { return uint32(v+limit) <= uint32(2*limit-1) }

// A span is what has been prepared for some columns of a row.
type span struct {
	flat     spanRow
	integers [maxSpan]uint32 // of the stream, if it has LZ77
	summary  summary
}

// A rowDecoder is the state of decodeColumns, whose assembly knows the fields by name.
type rowDecoder struct {
	sieve sieve // The assembly expects it first.

	// These hold for a channel.
	in                        *entropy.Decoder
	code                      *entropy.Code
	r                         *bitio.Reader
	shape                     shape
	silent                    bool  // the stream need not be read
	notPlain                  bool  // it has LZ77 or a prefix code
	limit                     int32 // of the samples
	scales                    bool
	rare                      bool // there are other predictors than the common ones
	weighted                  bool
	predictor                 *weightedPredictor
	weights                   [4]*weightTable
	trust                     [4]uint32
	errorFactors, westFactors [4]int32

	// These start at the first column of the current span. The rows are padded.
	span   *span
	near   window
	errors []int32
	misses []misses

	isWide       bool     // a sample or an error has been beyond the limits
	lastGradient int32    // the unclamped gradient of the sample before
	guesses      [4]int32 // of the weighted predictor

	// The assembly leaves LZ77 to its caller. It takes the integers before column copiedUntil from the span, and
	// stores all others there. At a token from firstCopyToken up it pauses, and leaves that in copyToken.
	copiedUntil               int
	firstCopyToken, copyToken uint32

	axes           axes
	rows           window
	references     []reference
	zeros, columns []int32
	earlyRows      []earlyRow // the memory of the sieve's
}

var _ = [1]struct{}{}[unsafe.Offsetof(rowDecoder{}.sieve)]

// start prepares for the channel of d, whose sieve has been built.
func (s *rowDecoder) start(d *Decoder) error {
	a, width := d.arena, d.channel.Samples.Rect.Dx()
	s.in, s.code, s.r, s.references = d.in, d.in.Code(), d.in.Bits(), d.references
	s.silent, s.notPlain, s.firstCopyToken = d.in.IsSilent(), !s.code.Plain(), s.code.FirstCopyToken()
	s.shape, s.weighted, s.scales = d.needs.shape(), d.needs.weighted(), d.needs.scales
	s.rare, s.limit, s.isWide = d.needs.predictors&^commonPredictors != 0, noLimit, false
	switch {
	case s.weighted:
		s.startWeighted(&d.weighted)
	case s.shape == byAnything:
		s.limit = sampleLimit
	}
	if err := zeroRows(a, width, &s.rows.current, &s.rows.north, &s.rows.northNorth, &s.zeros); err != nil {
		return err
	}
	if d.needs.properties&(1<<column) != 0 {
		if err := resize(a, &s.columns, width); err != nil {
			return err
		}
		for x := range s.columns {
			s.columns[x] = int32(x)
		}
	}
	rows, err := budget.Grow(a, s.earlyRows, s.earlyRowCount())
	if err != nil {
		return err
	}
	s.earlyRows = rows
	s.useEarlyRows(rows[:cap(rows)], min(width, maxSpan))
	return allocateOnce(a, &s.span)
}

func (s *rowDecoder) startWeighted(p *weightedPredictor) {
	s.predictor, s.limit, s.trust = p, weightedSampleLimit, p.header.trust
	s.errorFactors, s.westFactors = p.header.guessFactors()
	for i, trust := range s.trust {
		s.weights[i] = weightsFor(trust)
	}
}

// earlyRowCount returns how many rows of early cells the sieve needs.
func (s *rowDecoder) earlyRowCount() int { return max(len(s.axes.early), fewEarly) }

// useEarlyRows gives the sieve its rows, of the given width, and returns those that are left.
func (s *rowDecoder) useEarlyRows(rows []earlyRow, width int) []earlyRow {
	s.sieve.early = rows[:s.earlyRowCount()]
	for i := len(s.axes.early); i < fewEarly; i++ {
		clear(rows[i][:width])
	}
	return rows[len(s.sieve.early):]
}

// adopt takes the current row from the general decoder.
func (s *rowDecoder) adopt(samples []int32) {
	copy(s.rows.current[margin:], samples)
	s.isWide = !allWithin(samples, s.limit) || s.weighted && !allWithin(s.predictor.current.errors, errorLimit)
}

func allWithin(values []int32, limit int32) bool {
	return !slices.ContainsFunc(values, func(v int32) bool { return !within(v, limit) })
}

// decodeRow decodes row y into dst. If it meets a sample beyond the limits, or
// the end of the stream, it returns false and the number of samples decoded.
func (s *rowDecoder) decodeRow(dst []int32, y int) (decoded int, ok bool) {
	s.rows.moveTo(y)
	ok = true
	for ok && decoded < len(dst) {
		first, width := decoded, min(len(dst)-decoded, maxSpan)
		s.prepareSpan(y, first, width)
		decoded, ok = s.decodeSpan(first, width, first+width == len(dst))
		decoded += first
	}
	copy(dst, s.rows.current[margin:][:decoded])
	return decoded, ok
}

func (s *rowDecoder) prepareSpan(y, first, width int) {
	s.near = s.rows.from(first)
	s.markEarlyCells(y, first, width)
	nn, errorsAbove := s.near.northNorth[margin:][:width], s.zeros
	if s.weighted {
		p := s.predictor
		s.errors, s.misses = p.current.errors[first:], p.current.misses[first:]
		errorsAbove = p.north.errors[margin+first-1:]
		summarize(&s.span.summary, nn, s.near.north[margin-1:], errorsAbove, p.north.misses[margin+first-1:],
			&p.header.feedback, &s.axes.of[maxError])
	}
	flat := &s.span.flat
	markFlat(flat[:width], nn, s.near.north[margin-2:], errorsAbove)
	flat[0], flat[1] = notFlat, notFlat // The first columns have properties of their own.
	fill(flat[width:][:flatAhead+1], notFlat)
}

// decodeSpan runs the loop between the columns that need attention.
func (s *rowDecoder) decodeSpan(first, width int, endsRow bool) (x int, ok bool) {
	if first == 0 && s.shape == byAnything { // No other shape looks at WW.
		if x, ok = s.run(first, 0, 1); !ok {
			return x, false
		}
		s.near.leaveFirstColumn()
	}
	if last := width - 1; s.weighted && endsRow && x <= last {
		if x, ok = s.run(first, x, last); !ok {
			return x, false
		}
		s.span.summary.missed[last].add(&s.misses[margin+last-1]) // In the last column W counts twice.
	}
	return s.run(first, x, width)
}

// run decodes some columns of the span that starts at column first of the row.
func (s *rowDecoder) run(first, x, to int) (decoded int, ok bool) {
	for x < to {
		s.lastGradient = s.rows.gradientBefore(first + x)
		switch {
		case !s.notPlain:
			x = decodeColumns(s, x, to)
		case s.code.Buckets != nil && simd.AssemblyLoops():
			x = s.decodeCopying(x, to)
		default:
			x = decodeColumnsGo(s, x, to)
		}
		if x < 0 {
			return -x, false
		}
		if w := s.near.current[margin+x-1]; x < to && s.startsFlatRun(x, w, s.errorAt(x-1)) {
			x += s.skipFlatRun(x, to)
		}
	}
	return to, true
}

func (s *rowDecoder) errorAt(x int) int32 {
	if !s.weighted {
		return 0
	}
	return s.errors[margin+x]
}

// decodeCopying is decodeColumns for the assembly and a code with LZ77. It may pause anywhere.
func (s *rowDecoder) decodeCopying(from, to int) int {
	const enough = 64 // More would mostly be peeked at in vain, before a flat run.
	integers := s.span.integers[from:to]
	copied := s.in.PeekCopy(integers[:min(len(integers), enough)])
	if copied == enough {
		to = from + copied
	}
	s.copiedUntil, s.copyToken = from+copied, 0
	x := decodeColumns(s, from, to)
	s.in.Consume(integers[:max(x, -x)-from])
	if s.copyToken != 0 {
		s.in.StartCopy(s.copyToken)
	}
	return x
}
