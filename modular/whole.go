package modular

// Squeeze and delta palettes reach across groups. A frame that has them is decoded into whole planes, and no
// sample is final until all sections are in.

import (
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// A Whole is a frame's Modular image while its sections come in. Different LF groups and groups may be decoded
// concurrently, each with its own Decoder.
type Whole struct {
	frame  *Frame
	arena  *budget.Arena
	shrink int

	planes []plane.Int // the results, and then the frame's own, which are only read
	coded  []channel   // those of pixels: first the global stream's, and then the tiled ones
	steps  []step

	hasLFGroup []bool
	hasPasses  []uint16 // a bit for each pass of a group
}

// NewWhole returns a Whole without any section, whose channels are smaller by 2^shrink. That is at most
// [Frame.MaxShrink]. Any frame can have one, or several, whether it needs it or not.
func (f *Frame) NewWhole(a *budget.Arena, shrink int) (*Whole, error) {
	w := &Whole{frame: f, shrink: shrink, planes: f.layout.planes, coded: f.coded, steps: f.layout.steps}
	if shrink > 0 {
		w.planes = slices.Clone(w.planes)
		w.stopAt(f.averages(shrink))
	}
	if err := w.allocate(a); err != nil {
		return nil, err
	}
	for i, samples := range f.global {
		if c := &w.coded[i]; c.home != dropped && !c.isEmpty() {
			c.in(w.planes).Copy(samples)
		}
	}
	return w, nil
}

// allocate gives w dirty planes and a blank record of its own.
func (w *Whole) allocate(a *budget.Arena) (err error) {
	w.arena, w.planes = a, slices.Clone(w.planes)
	for i := range w.frame.results {
		if w.planes[i], err = plane.New[int32](a, w.planes[i].Rect); err != nil {
			return err
		}
	}
	if w.hasLFGroup, err = budget.Zeroed[bool](a, w.frame.header.LFGroups().Count()); err != nil {
		return err
	}
	w.hasPasses, err = budget.Zeroed[uint16](a, w.frame.header.Groups().Count())
	return err
}

// Copy returns a Whole with the same sections. To show the picture so far, finish a copy.
func (w *Whole) Copy(a *budget.Arena) (*Whole, error) {
	c := *w
	if err := c.allocate(a); err != nil {
		return nil, err
	}
	for i := range w.frame.results {
		copy(c.planes[i].Pix, w.planes[i].Pix)
	}
	copy(c.hasLFGroup, w.hasLFGroup)
	copy(c.hasPasses, w.hasPasses)
	return &c, nil
}

func (w *Whole) tiled() []channel { return w.coded[len(w.frame.global):] }

// needs reports whether a section holds anything that is not dropped.
func (w *Whole) needs(s section) bool {
	return slices.ContainsFunc(w.tiled(), func(c channel) bool { return c.home != dropped && s.holds(&c) })
}

// Passes returns how many of each group's passes are needed. It may be 0.
func (w *Whole) Passes() int {
	n := w.frame.header.Passes.Count
	for n > 0 && !w.needs(w.frame.passSection(0, n-1)) {
		n--
	}
	return n
}

// NeedsLFGroups reports whether the LF groups hold anything that is needed.
func (w *Whole) NeedsLFGroups() bool { return w.needs(w.frame.lfSection(0)) }

// DecodeLFGroup decodes an LF group's tiles, if it has any. It leaves r after them, where a VarDCT frame's HF
// metadata is, unless the channels are smaller by 8.
func (w *Whole) DecodeLFGroup(d *Decoder, r *bitio.Reader, index int) error {
	in, s := w.frame.lfSection(index), d.take(1)[0]
	in.mayStop = w.frame.header.Modular || w.shrink == headers.BlockShift
	s.openSection(w.frame.stream(d, r, in.stream), in, w.frame.layout.depth, w.tiled(), w.planes)
	s.decodeAlone()
	err := s.close()
	w.hasLFGroup[index] = err == nil
	return err
}

// DecodeGroups decodes the passes that the groups have readers for. A pass that was cut short may be decoded again.
// After an error, none of a group's passes in that call count as decoded.
func (w *Whole) DecodeGroups(d *Decoder, groups []Group) {
	for i := range groups {
		groups[i].Err = nil
	}
	w.frame.decodePasses(d, groups, w.tiled(), func(*streamDecoder) []plane.Int { return w.planes })
	for _, g := range groups {
		for pass := range g.Passes {
			switch {
			case !g.has(pass):
			case g.Err == nil:
				w.hasPasses[g.Index] |= 1 << pass
			default:
				w.hasPasses[g.Index] &^= 1 << pass
			}
		}
	}
}

// Finish undoes the global transforms in place, and returns the channels, colour and then extra. Sections that were
// never decoded count as zeros. It is the last use of w.
func (w *Whole) Finish(each ParallelFor) ([]plane.Int, error) {
	for index, has := range w.hasLFGroup {
		if !has {
			w.clear(w.frame.lfSection(index))
		}
	}
	for group, passes := range w.hasPasses {
		for pass := range w.frame.header.Passes.Count {
			if passes>>pass&1 == 0 {
				w.clear(w.frame.passSection(group, pass))
			}
		}
	}
	space := workspace{w.arena, w.planes, each}
	return w.planes[:len(w.frame.results)], space.undo(w.steps, isOnPixels)
}

func (w *Whole) clear(s section) {
	for _, c := range w.tiled() {
		if tile := c.tile(s.grid, s.index); c.home != dropped && s.holds(&c) && !tile.Empty() {
			c.in(w.planes).Sub(tile).Fill(0)
		}
	}
}
