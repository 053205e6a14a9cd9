package vardct

// A group is decoded in three steps, each a tight loop with the caches to itself: list
// its pieces (plan.go), read each pass's nonzero coefficients (passreader.go), and turn
// their sums into samples (pixels.go) or JPEG blocks (jpeg.go).

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/simd"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// A Decoder holds one worker's scratch memory.
type Decoder struct {
	arena *budget.Arena

	current *groupReader
	ahead   *groupReader // the group that was expected last time, partly read
	expects expectation

	passes  []GroupPass
	merger  merger
	painter dct.Painter
	lf      []float32 // the group's LF samples
}

// An expectation holds the arguments of [Decoder.Expect].
type expectation struct {
	group  int
	passes []*bitio.Reader
}

// A groupReader reads the first passes of one group.
type groupReader struct {
	plan   plan
	group  int
	passes []passReader // empty unless all have been started, and none has been finished
}

// NewDecoder returns a decoder that takes its memory from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a, current: new(groupReader)} }

// Expect says which group of the same frame d will decode or skip after its next one, so
// that the two can be read side by side. That is faster, and changes no result.
//
// The group's LF group must have been set. The readers are not moved, and their bytes must
// stay as they are until that group's turn. It does no harm if its turn never comes.
func (d *Decoder) Expect(group int, passes []*bitio.Reader) {
	d.expects = expectation{group, append(d.expects.passes[:0], passes...)}
}

// SkipGroup moves the readers of a group's first passes past the coefficients.
func (f *Frame) SkipGroup(d *Decoder, group int, passes []*bitio.Reader) error {
	return d.read(f, group, passes)
}

// read plans a group and reads its first passes into d.passes.
func (d *Decoder) read(f *Frame, group int, passes []*bitio.Reader) error {
	expected := d.expects
	d.expects.passes = d.expects.passes[:0]
	if d.ahead.hasStarted(f, group, len(passes)) {
		d.current, d.ahead = d.ahead, d.current
	} else if err := d.current.start(d.arena, f, group, passes); err != nil {
		return err
	}
	ahead := d.startAhead(f, expected)

	readers := d.current.passes
	d.current.passes, d.passes = readers[:0], d.passes[:0]
	for i := range readers {
		var beside *passReader
		if i < len(ahead) {
			beside = &ahead[i]
		}
		pass, err := readers[i].finish(d.arena, beside)
		*passes[i] = readers[i].bits
		if err != nil {
			return err
		}
		d.passes = append(d.passes, pass)
	}
	return nil
}

// startAhead returns the readers of the expected group, if there is one. If they can't be
// started, the error comes again in that group's turn.
func (d *Decoder) startAhead(f *Frame, expected expectation) []passReader {
	if len(expected.passes) == 0 || !simd.AssemblyLoops() {
		return nil
	}
	if d.ahead == nil {
		d.ahead = new(groupReader)
	}
	_ = d.ahead.start(d.arena, f, expected.group, expected.passes)
	return d.ahead.passes
}

func (g *groupReader) hasStarted(f *Frame, group, passes int) bool {
	return g != nil && g.plan.frame == f && g.group == group && len(g.passes) == passes && passes > 0
}

func (g *groupReader) start(a *budget.Arena, f *Frame, group int, passes []*bitio.Reader) error {
	g.group, g.passes = group, g.passes[:0]
	if err := g.plan.make(a, f, group); err != nil {
		return err
	}
	if cap(g.passes) < len(passes) {
		g.passes = make([]passReader, 0, len(f.hf.passes))
	}
	readers := g.passes[:len(passes)]
	for i, r := range passes {
		if err := readers[i].start(a, &g.plan, i, r); err != nil {
			return err
		}
	}
	g.passes = readers
	return nil
}

// ReadPass reads one pass of a group into memory from a, for [Frame.PaintGroup]. The
// reader is left after the coefficients.
func (f *Frame) ReadPass(d *Decoder, a *budget.Arena, group, pass int, r *bitio.Reader) (kept GroupPass, err error) {
	g := d.current
	if err := g.start(d.arena, f, group, nil); err != nil {
		return kept, err
	}
	if cap(g.passes) == 0 {
		g.passes = make([]passReader, 0, 1)
	}
	reader := &g.passes[:1][0]
	if err = reader.start(d.arena, &g.plan, pass, r); err == nil {
		kept, err = reader.finish(d.arena, nil)
	}
	*r = reader.bits
	if err != nil {
		return kept, err
	}
	if kept.list, err = clone(a, kept.list); err != nil {
		return kept, err
	}
	kept.ends, err = clone(a, kept.ends)
	return kept, err
}

// sum adds up passes of the current group.
func (d *Decoder) sum(passes []GroupPass) (GroupPass, error) {
	return d.merger.merge(d.arena, passes, 64<<d.current.plan.lfGroup.HFMetadata.largest)
}

// A scratchElement holds no pointers.
type scratchElement interface {
	dct.Piece | pieceCoding | coefficient | uint8 | uint32 | float32
}

// reserve makes *s n elements long. It does not keep their values.
func reserve[T scratchElement](a *budget.Arena, s *[]T, n int) error {
	grown, err := budget.Grow(a, (*s)[:0], n)
	if err == nil {
		*s = grown[:n]
	}
	return err
}

func clone[T scratchElement](a *budget.Arena, s []T) ([]T, error) {
	kept, err := budget.Dirty[T](a, len(s))
	copy(kept, s)
	return kept, err
}
