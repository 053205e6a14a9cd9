package vardct

// A group has one stream for each pass. Each lists the varblocks in the order of
// their top left blocks, and within a varblock the channels in coded order. All
// streams are read side by side, so a varblock is finished before the next one
// starts, and no coefficient is ever stored for later.

import (
	"image"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/dct"
	"github.com/jxl/jxl/internal/fault"
)

// A Decoder holds one worker's scratch memory, and its place in a group.
type Decoder struct {
	arena *budget.Arena

	frame   *Frame
	lfGroup *lfGroup
	area    image.Rectangle // the group, in blocks
	streams []stream

	varblock

	// These have room for the largest varblock.
	coefficients []coefficient // of all passes
	sums         []int32       // by position; all zero between uses
	scratch      dct.Scratch

	lf       []float32 // the group's LF samples
	channels [3]dct.Channel
	tables   [dct.Transforms]*stepTables // those used so far in the group
}

// A varblock is the one being decoded.
type varblock struct {
	x, y        int // within the group
	block       block
	width       int
	logBlocks   uint
	order       int
	combination int // of the order and the ranges that choose its block contexts
}

// NewDecoder returns a decoder that takes its memory from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a} }

// SkipGroup moves the readers of a group's first passes past the coefficients.
func (f *Frame) SkipGroup(d *Decoder, group int, passes []*bitio.Reader) error {
	if err := d.start(f, group, passes); err != nil {
		return err
	}
	return d.eachVarblock(func() error {
		for _, c := range codedOrder {
			if x, y, ok := d.place(c); ok {
				d.read(c, x, y)
			}
		}
		return nil
	})
}

func (d *Decoder) start(f *Frame, group int, passes []*bitio.Reader) error {
	d.frame, d.area = f, f.groupGrid.Rect(group)
	d.lfGroup = f.lfGroupAt(d.area.Min.X, d.area.Min.Y)
	if d.lfGroup.blocks == nil || f.passes == nil {
		return fault.ErrTruncated
	}
	size := 64 << d.lfGroup.largest
	if err := reserve(d.arena, &d.coefficients, size*len(passes), budget.Dirty); err != nil {
		return err
	}
	if len(f.passes) > 1 {
		if err := reserve(d.arena, &d.sums, size, budget.Zeroed); err != nil {
			return err
		}
	}
	if cap(d.streams) < len(passes) {
		d.streams = make([]stream, len(f.passes))
	}
	d.streams = d.streams[:len(passes)]
	for i, r := range passes {
		if err := d.streams[i].start(f, &f.passes[i], r, d.arena); err != nil {
			return err
		}
	}
	return nil
}

// reserve replaces *s if it has fewer than n elements.
func reserve[T coefficient | int32 | float32](
	a *budget.Arena, s *[]T, n int, allocate func(*budget.Arena, int) ([]T, error),
) (err error) {
	if len(*s) < n {
		*s, err = allocate(a, n)
	}
	return err
}

// eachVarblock calls visit with d at each varblock of the group. It must read
// every channel that has a place there.
func (d *Decoder) eachVarblock(visit func() error) error {
	for d.y = 0; d.y < d.area.Dy(); d.y++ {
		row := d.lfGroup.row(d.area.Min.X, d.area.Min.Y+d.y)[:d.area.Dx()]
		for x := 0; x < len(row); {
			b := row[x]
			width, _ := b.transform.Blocks()
			if b.role == topLeft {
				d.x, d.block, d.width = x, b, width
				d.logBlocks, d.order = b.transform.LogBlocks(), int(kinds[b.transform].order)
				d.findCombination()
				if err := visit(); err != nil {
					return err
				}
			}
			x += width
		}
		if err := d.check(); err != nil {
			return err
		}
	}
	for i := range d.streams {
		if err := d.streams[i].general.Finish(); err != nil {
			return err
		}
	}
	return nil
}

// check reports a failure of a stream, or cancellation.
func (d *Decoder) check() error {
	for i := range d.streams {
		s := &d.streams[i]
		s.handBack()
		if err := s.general.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (d *Decoder) findCombination() {
	contexts := &d.frame.contexts
	d.combination = contexts.divisorThresholds.refine(d.order, d.block.divisor())
	for _, c := range [3]int{0, 2, luma} {
		t := contexts.lfThresholds[c]
		if len(t) == 0 {
			continue
		}
		if lf := &d.lfGroup.quantized[c]; lf.Pix != nil {
			shift := d.frame.shift[c]
			d.combination = t.refine(d.combination, lf.At((d.area.Min.X+d.x)>>shift.X, (d.area.Min.Y+d.y)>>shift.Y))
		} else { // An LF frame has no integers: all its blocks are in the first range.
			d.combination *= len(t) + 1
		}
	}
}

// place returns where in the group the varblock lies, in channel c's own blocks.
// A subsampled channel has a block only at the first of those that it spans.
func (d *Decoder) place(c int) (x, y int, ok bool) {
	shift := &d.frame.shift[c]
	return d.x >> (shift.X & 1), d.y >> (shift.Y & 1), d.x&shift.X|d.y&shift.Y == 0
}

// read returns the nonzero coefficients of channel c of the varblock, which has
// its place at (x, y). They are valid until the next call. A failure sticks to
// its pass's reader.
func (d *Decoder) read(c, x, y int) []coefficient {
	if len(d.frame.passes) == 1 {
		return d.streams[0].read(d.coefficients, &d.varblock, c, x, y)
	}
	return d.readPasses(c, x, y)
}

func (d *Decoder) readPasses(c, x, y int) []coefficient {
	n := 0
	for i := range d.streams {
		s := &d.streams[i]
		part := s.read(d.coefficients[n:], &d.varblock, c, x, y)
		for _, p := range part {
			d.sums[p.Position] += entropy.Signed(p.Folded) << (s.pass.shift & 3)
		}
		n += len(part)
	}
	return collect(d.coefficients[:n], d.sums)
}

// collect returns the nonzero sums at the listed positions, each once and in the
// list's memory, and clears them.
func collect(list []coefficient, sums []int32) []coefficient {
	n := 0
	for _, c := range list {
		sum := sums[c.Position]
		sums[c.Position] = 0
		list[n] = coefficient{Position: c.Position, Folded: uint32(sum<<1 ^ sum>>31)}
		if sum != 0 {
			n++
		}
	}
	return list[:n]
}
