package frame

// Groups are usually decoded straight into their tiles. In two cases all their
// sections are decoded first, and kept:
//
//   - the Modular image has transforms that span groups, and so must be finished
//     before any tile is;
//   - the frame is shown again and again as it arrives.
//
// In a VarDCT frame the Modular data lies behind each pass's coefficients, so those
// are kept too. If memory is short they are skipped, and decoded again for the tile.

import (
	"image"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/modular"
	"github.com/jxl/jxl/vardct"
)

// A whole is the decoded sections of a frame.
type whole struct {
	arena    *budget.Arena
	modular  *modular.Whole
	lfGroups []vardct.LFGroup
	decoded  []uint8              // by group: the number of its passes
	passes   [][]vardct.GroupPass // by group; nil unless coefficients are kept
	channels []plane.Int          // nil until the Modular image is finished
}

// keptPerByte is about the most memory that a byte of coefficients takes when kept.
const keptPerByte = 24

// startWhole gives the decoder an empty whole, in a's memory. Always says to keep
// the coefficients even if no Modular data lies behind them.
func (d *decoder) startWhole(a *budget.Arena, always bool) (err error) {
	const perGroup, perPass = 32, 128 // bytes
	if err := a.Charge(int64(d.toc.groups)*perGroup + int64(d.toc.count())*perPass); err != nil {
		return err
	}
	w := &whole{arena: a, lfGroups: make([]vardct.LFGroup, d.toc.lfGroups), decoded: make([]uint8, d.toc.groups)}
	if w.modular, err = d.modular.NewWhole(a, d.modularShrink); err != nil {
		return err
	}
	if d.vardct != nil && (always || w.modular.Passes() > 0 && d.toc.size()*keptPerByte < a.Remaining()/4) {
		w.passes = make([][]vardct.GroupPass, d.toc.groups)
	}
	d.whole = w
	return nil
}

// decodeWhole brings the whole up to the sections at hand, and returns the Modular
// image. If more sections are to come, that is a copy in a's memory.
func (s *schedule) decodeWhole(a *budget.Arena) ([]plane.Int, error) {
	d := s.decoder
	if d.modular.NeedsWhole() {
		s.cells = image.Rectangle{Max: d.header.Groups().Size()}
	}
	if d.whole == nil {
		return s.shareWhole()
	}
	w := d.whole
	if w.channels != nil {
		return w.channels, nil
	}
	if err := s.decodeGroups(); err != nil {
		return nil, err
	}
	if d.sections.policy != readNothing {
		var err error
		w.channels, err = w.modular.Finish(s.each)
		return w.channels, err
	}
	soFar, err := w.modular.Copy(a)
	if err != nil {
		return nil, err
	}
	return soFar.Finish(s.each)
}

// shareWhole takes the finished whole from the cache, or makes it for the cache.
func (s *schedule) shareWhole() ([]plane.Int, error) {
	d := s.decoder
	key := part{d.toc.start, d.modularShrink, d.shrink}
	w, err := d.shared.wholes.Get(d.arena, key, func(a *budget.Arena) (*whole, error) {
		if err := d.startWhole(a, false); err != nil {
			return nil, err
		}
		_, err := s.decodeWhole(a)
		return d.whole, err
	})
	if err != nil {
		return nil, err
	}
	d.whole = w
	for index, g := range w.lfGroups {
		d.lfGroups[index] = lfDecoded
		if d.vardct != nil {
			d.vardct.SetLFGroup(index, g)
		}
	}
	return w.channels, nil
}

func (s *schedule) each(n int, task func(i int) error) error {
	return s.crew.Run(n, func(_, i int) error { return task(i) })
}

// decodeGroups adds to the whole the passes that it lacks.
func (s *schedule) decodeGroups() error {
	d, n := s.decoder, cellCount(s.cells)
	if d.whole.passes == nil && d.whole.modular.Passes() == 0 {
		n = 0
	}
	group := func(i int) int { return d.header.Groups().Index(nthCell(s.cells, i)) }
	return s.run(n, group, func(worker, i int) error {
		w := d.worker(worker)
		if w.batch.find(group(i)) >= 0 {
			return nil
		}
		groups := s.claimBatch(worker, group(i))
		if groups == nil {
			groups = []int{group(i)}
			if err := s.expectNext(worker); err != nil {
				return err
			}
		}
		return d.decodeIntoWhole(w, groups)
	})
}

// decodeIntoWhole decodes some groups, and leaves them as the worker's batch.
func (d *decoder) decodeIntoWhole(w *worker, groups []int) error {
	b := &w.batch
	b.groups = b.groups[:0]
	for i, group := range groups {
		d.expectKept(w, groups[i+1:])
		passes, err := d.openForWhole(w, group)
		if err != nil {
			return err
		}
		b.groups = append(b.groups, modular.Group{Index: group, Passes: passes})
	}
	d.whole.modular.DecodeGroups(w.modular, b.groups)
	for _, g := range b.groups {
		first := d.whole.decoded[g.Index]
		d.whole.decoded[g.Index] = uint8(len(g.Passes))
		if err := d.sections.verdict(g.Err, g.Passes[first:]...); err != nil {
			return err
		}
	}
	return nil
}

// openForWhole returns nil for each pass of a group that the whole has, and then readers at the Modular data of the
// further ones.
func (d *decoder) openForWhole(w *worker, group int) ([]*bitio.Reader, error) {
	first := int(d.whole.decoded[group])
	passes, err := d.openPasses(w, group, first)
	switch {
	case err != nil:
		return nil, err
	case d.whole.passes != nil:
		d.whole.passes[group], err = d.keepPasses(w, d.whole.arena, group, d.whole.passes[group], passes)
	case d.vardct != nil && len(passes) > 0:
		err = d.vardct.SkipGroup(w.vardct, group, passes)
	}
	if err != nil {
		return nil, d.sections.verdict(err, passes...)
	}
	return append(make([]*bitio.Reader, first), passes...), nil
}
