package frame

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A frame's data is a row of sections. In their logical order they are LF global,
// each LF group, HF global, and each group of each pass. The file may store them in
// any order. A frame of one group and one pass has all four in a single section.

const (
	lfGlobalSection = 0
	maxSections     = 1 << 24
	minEntryBits    = 12
)

// A toc is a frame's table of contents.
type toc struct {
	start   int64   // the offset of the first section in the codestream
	offsets []int64 // from there to each section in file order, and to the frame's end
	place   []int32 // the position in file order of each logical section; nil if they are equal

	lfGroups, groups int
}

func readTOC(r *bitio.Reader, a *budget.Arena, h *headers.Frame) (t *toc, err error) {
	t = new(toc)
	cells := h.Groups().Size()
	if int64(cells.X)*int64(cells.Y)*int64(h.Passes.Count) > maxSections {
		return t, fault.Limit("a frame has more than %d sections", maxSections)
	}
	t.lfGroups, t.groups = h.LFGroups().Count(), h.Groups().Count()
	n := 1
	if t.groups > 1 || h.Passes.Count > 1 {
		n = 2 + t.lfGroups + t.groups*h.Passes.Count
	}
	if least := uint64(n) * minEntryBits; r.Pos+least > r.End {
		r.Pos += least // the entries must exist before they are given memory
		return t, r.Err()
	}
	if permuted := r.Bool(); permuted {
		if t.place, err = readPermutation(r, a, n); err != nil {
			return t, err
		}
	}
	if t.offsets, err = budget.Zeroed[int64](a, n+1); err != nil {
		return t, err
	}
	r.Align()
	for i := range n {
		size := r.U32(bitio.Bits(10, 0), bitio.Bits(14, 1024), bitio.Bits(22, 17408), bitio.Bits(30, 4211712))
		t.offsets[i+1] = t.offsets[i] + int64(size)
	}
	r.Align()
	return t, r.Err()
}

func readPermutation(r *bitio.Reader, a *budget.Arena, n int) ([]int32, error) {
	permutation, err := budget.Dirty[int32](a, n)
	if err != nil {
		return nil, err
	}
	scratch := a.Child()
	defer scratch.Release()
	code, err := entropy.ReadCode(r, scratch, entropy.PermutationContexts)
	if err != nil {
		return nil, err
	}
	var d entropy.Decoder
	if err := d.Start(code, r, scratch, 0); err != nil {
		return nil, err
	}
	if err := d.ReadPermutation(permutation, 0); err != nil {
		return nil, err
	}
	return permutation, d.Finish()
}

func (t *toc) count() int   { return len(t.offsets) - 1 }
func (t *toc) single() bool { return t.count() == 1 }

// size returns the number of bytes in all sections.
func (t *toc) size() int64 { return t.offsets[t.count()] }

// end returns the offset of the next frame.
func (t *toc) end() int64 { return t.start + t.size() }

// sizeAt returns the size of the section at a position.
func (t *toc) sizeAt(position int) int64 { return t.offsets[position+1] - t.offsets[position] }

// position returns the index in file order of a logical section.
func (t *toc) position(section int) int {
	switch {
	case t.single():
		return 0
	case t.place != nil:
		return int(t.place[section])
	}
	return section
}

func (t *toc) lfGroupSection(lfGroup int) int   { return 1 + lfGroup }
func (t *toc) hfGlobalSection() int             { return 1 + t.lfGroups }
func (t *toc) groupSection(group, pass int) int { return 2 + t.lfGroups + pass*t.groups + group }
