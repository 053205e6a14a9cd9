package vardct

// A group is decoded in three steps, each a tight loop with the caches to itself: list
// its pieces (plan.go), read each pass's nonzero coefficients (passreader.go), and turn
// their sums into samples (pixels.go) or JPEG blocks (jpeg.go).

import (
	"github.com/jxl/jxl/headers"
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
	passes []bitio.Reader
}

// A groupPart names the passes of a group from one on.
type groupPart struct {
	frame            *Frame
	group, firstPass int
}

// A groupReader reads some passes of one group.
type groupReader struct {
	part   groupPart
	plan   plan
	passes []passReader // empty unless all have been started, and none has been finished
}

// NewDecoder returns a decoder that takes its memory from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a, current: new(groupReader)} }

// Expect says which group of the same frame d will read after its next one, so
// that the two can be read side by side. That is faster, and changes no result.
//
// The group's LF group must have been set. The readers are not moved, and their bytes must
// stay as they are until d's next group is done. It does no harm if its turn never comes.
func (d *Decoder) Expect(group int, passes []*bitio.Reader) {
	d.expects.group, d.expects.passes = group, d.expects.passes[:0]
	for _, r := range passes {
		d.expects.passes = append(d.expects.passes, *r)
	}
}

// SkipGroup moves the readers of a group's first passes past the coefficients.
func (f *Frame) SkipGroup(d *Decoder, group int, passes []*bitio.Reader) error {
	return d.read(groupPart{f, group, 0}, passes)
}

// read plans a group and reads passes of it into d.passes.
func (d *Decoder) read(part groupPart, passes []*bitio.Reader) error {
	expected := d.expects
	d.expects.passes = d.expects.passes[:0]
	if d.ahead.resumes(part, passes) {
		d.current, d.ahead = d.ahead, d.current
	} else if err := d.current.start(d.arena, part, passes); err != nil {
		return err
	}
	ahead := d.startAhead(groupPart{part.frame, expected.group, part.firstPass}, expected.passes)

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
func (d *Decoder) startAhead(part groupPart, expected []bitio.Reader) []passReader {
	if len(expected) == 0 || !simd.AssemblyLoops() {
		return nil
	}
	if d.ahead == nil {
		d.ahead = new(groupReader)
	}
	passes := make([]*bitio.Reader, 0, headers.MaxPasses)
	for i := range expected {
		passes = append(passes, &expected[i])
	}
	_ = d.ahead.start(d.arena, part, passes)
	return d.ahead.passes
}

// resumes reports whether g has been reading these passes, and if so lets it go on in the
// bytes of the given readers.
func (g *groupReader) resumes(part groupPart, passes []*bitio.Reader) bool {
	if g == nil || g.part != part || len(g.passes) != len(passes) || len(passes) == 0 {
		return false
	}
	for i, r := range passes {
		if g.passes[i].bits.End != r.End {
			return false
		}
		g.passes[i].bits.Data = r.Data
	}
	return true
}

func (g *groupReader) start(a *budget.Arena, part groupPart, passes []*bitio.Reader) error {
	g.part, g.passes = part, g.passes[:0]
	if err := g.plan.make(a, part.frame, part.group); err != nil {
		return err
	}
	if cap(g.passes) < len(passes) {
		g.passes = make([]passReader, 0, len(part.frame.hf.passes))
	}
	readers := g.passes[:len(passes)]
	for i, r := range passes {
		if err := readers[i].start(a, &g.plan, part.firstPass+i, r); err != nil {
			*r = readers[i].bits // which says whether it was cut short
			return err
		}
	}
	g.passes = readers
	return nil
}

// ReadPass reads one pass of a group into memory from a, for [Frame.PaintGroup]. The
// reader is left after the coefficients. What d expects is the same pass of another group.
func (f *Frame) ReadPass(d *Decoder, a *budget.Arena, group, pass int, r *bitio.Reader) (kept GroupPass, err error) {
	if err := d.read(groupPart{f, group, pass}, []*bitio.Reader{r}); err != nil {
		return kept, err
	}
	if kept.list, err = clone(a, d.passes[0].list); err != nil {
		return kept, err
	}
	kept.ends, err = clone(a, d.passes[0].ends)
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
