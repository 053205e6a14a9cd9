package vardct

// A group is decoded in three steps, each a tight loop with the caches to
// itself: list its pieces (piece.go), read each pass's nonzero coefficients
// (stream.go), and turn those into samples (pixels.go) or JPEG blocks (jpeg.go).

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// A Decoder holds one worker's scratch memory.
type Decoder struct {
	arena *budget.Arena
	planner
	streams []stream
	passes  []GroupPass
	merger  merger

	scratch  dct.Scratch
	lf       []float32 // the group's LF samples
	channels [3]dct.Channel
}

// NewDecoder returns a decoder that takes its memory from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a} }

// SkipGroup moves the readers of a group's first passes past the coefficients.
func (f *Frame) SkipGroup(d *Decoder, group int, passes []*bitio.Reader) error {
	return d.read(f, group, passes)
}

// read lists a group's pieces and reads their coefficients.
func (d *Decoder) read(f *Frame, group int, passes []*bitio.Reader) error {
	if err := d.start(f, group); err != nil {
		return err
	}
	if len(d.streams) < len(passes) {
		d.streams = make([]stream, len(f.hf.passes))
	}
	for i, r := range passes {
		s := &d.streams[i]
		if err := s.read(r, d.arena, &f.hf.passes[i], &d.planner); err != nil {
			return err
		}
		d.passes = append(d.passes, GroupPass{s.list, s.tallies})
	}
	return nil
}

// start lists a group's pieces.
func (d *Decoder) start(f *Frame, group int) error {
	d.Frame, d.area, d.passes = f, f.groupGrid.Rect(group), d.passes[:0]
	d.lfGroup = f.lfGroupAt(d.area.Min.X, d.area.Min.Y)
	if d.lfGroup.HFMetadata == nil || f.hf == nil {
		return fault.ErrTruncated
	}
	if err := reserve(d.arena, &d.pieces, 3*d.area.Dx()*d.area.Dy()+2); err != nil {
		return err
	}
	f.warm(d.lfGroup.LF, d.area)
	d.plan(d.pieces)
	if len(f.hf.passes) > 1 {
		return d.merger.reset(d.arena, 64<<d.lfGroup.HFMetadata.largest)
	}
	return nil
}

// A GroupPass holds the HF coefficients of one pass of one group: 8 bytes for each that
// is not zero. It is immutable.
type GroupPass struct {
	list    []coefficient // of all pieces, one after the other
	tallies []tally       // by piece
}

func (p *GroupPass) coefficients(piece int) []coefficient {
	return p.list[p.tallies[piece-1].end:p.tallies[piece].end]
}

// ReadPass reads one pass of a group into memory from a, for [Frame.PaintGroup]. The
// reader is left after the coefficients.
func (f *Frame) ReadPass(d *Decoder, a *budget.Arena, group, pass int, r *bitio.Reader) (p GroupPass, err error) {
	if err := d.start(f, group); err != nil {
		return p, err
	}
	if d.streams == nil {
		d.streams = make([]stream, len(f.hf.passes))
	}
	s := &d.streams[0]
	if err := s.read(r, d.arena, &f.hf.passes[pass], &d.planner); err != nil {
		return p, err
	}
	if p.list, err = clone(a, s.list[:s.tallies[len(d.pieces)-2].end]); err != nil {
		return p, err
	}
	p.tallies, err = clone(a, s.tallies)
	return p, err
}

func clone[T tally | coefficient](a *budget.Arena, s []T) ([]T, error) {
	kept, err := budget.Dirty[T](a, len(s))
	copy(kept, s)
	return kept, err
}

// reserve makes *s n elements long. It does not keep their values.
func reserve[T piece | tally | coefficient | uint32 | float32](a *budget.Arena, s *[]T, n int) error {
	grown, err := budget.Grow(a, (*s)[:0], n)
	if err == nil {
		*s = grown[:n]
	}
	return err
}

// coefficients returns those of piece i. They are valid until the next call.
func (d *Decoder) coefficients(i int) []coefficient {
	if len(d.hf.passes) > 1 {
		return d.merger.merge(d.passes, i)
	}
	return d.passes[0].coefficients(i)
}

// A merger adds up the passes.
type merger struct {
	sums []coefficient // of one piece

	// Every sum in a group gets a serial number. serials holds the latest for
	// each position, so those from before the piece need no clearing.
	serials []uint32
	next    uint32
}

func (m *merger) reset(a *budget.Arena, positions int) error {
	if err := reserve(a, &m.serials, positions); err != nil {
		return err
	}
	clear(m.serials)
	m.next = 1
	return reserve(a, &m.sums, positions)
}

// merge returns the sums of piece i. Some may be zero.
func (m *merger) merge(passes []GroupPass, i int) []coefficient {
	n := 0
	for pass := range passes {
		n = m.add(passes[pass].coefficients(i), n)
	}
	m.next += uint32(n)
	return m.sums[:n]
}

// add adds a pass to the n sums so far, and returns their new number.
func (m *merger) add(pass []coefficient, n int) int {
	sums, serials, first := m.sums, m.serials, m.next
	for _, c := range pass {
		if serial := &serials[c.Position]; *serial < first {
			sums[n], *serial = c, first+uint32(n)
			n++
		} else {
			sum := &sums[*serial-first]
			sum.Folded = entropy.Unsigned(entropy.Signed(sum.Folded) + entropy.Signed(c.Folded))
		}
	}
	return n
}
