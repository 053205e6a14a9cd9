package frame

import (
	"errors"
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/modular"
	"github.com/jxl/jxl/vardct"
)

// A frame is one list of tasks, without phases:
//
//	LF groups, HF global, the result's memory, group, group, group, ...
//
// Each group waits only for the tasks that it depends on, so the first groups are
// decoded while the last LF groups still are.

// A schedule is the tasks that decode some groups of a frame.
type schedule struct {
	*decoder
	crew *crew.Crew

	cells    image.Rectangle // the groups' columns and rows
	lfGroups image.Rectangle // the columns and rows of the LF groups that they need

	// These are guarded by the crew's lock.
	lfDone  []bool // by LF group
	pending int    // other tasks that every group waits for

	hasHF bool // HF global is decoded

	whole    *modular.Whole // nil unless the frame needs one
	channels []plane.Int    // of the finished whole
}

// newSchedule reads the sections that the groups in cells need.
func (d *decoder) newSchedule(c *crew.Crew, cells image.Rectangle) (*schedule, error) {
	s := &schedule{decoder: d, crew: c, cells: cells, lfDone: make([]bool, d.sections.lfGroups)}
	d.workers = append(d.workers, make([]*worker, max(c.Size-len(d.workers), 0))...)
	if cells.Empty() {
		return s, nil
	}
	t, groups := d.sections, d.header.Groups()
	s.lfGroups = s.lfGroupsRound(cells, 1)
	for i := range cellCount(s.lfGroups) {
		t.want(t.lfGroupSection(d.header.LFGroups().Index(nthCell(s.lfGroups, i))))
	}
	if d.passes > 0 {
		t.want(t.hfGlobalSection())
	}
	for i := range cellCount(cells) * d.passes {
		t.want(t.groupSection(groups.Index(nthCell(cells, i/d.passes)), i%d.passes))
	}
	return s, t.load()
}

func cellCount(cells image.Rectangle) int { return cells.Dx() * cells.Dy() }

func nthCell(cells image.Rectangle, i int) image.Point {
	return cells.Min.Add(image.Pt(i%cells.Dx(), i/cells.Dx()))
}

// lfGroupsRound returns the LF groups within some blocks of the groups in cells.
func (s *schedule) lfGroupsRound(cells image.Rectangle, blocks int) image.Rectangle {
	area := plane.Enlarge(cells, plane.Both(s.header.GroupShift))
	if !s.header.Modular {
		area = area.Inset(-blocks << headers.BlockShift)
	}
	return s.header.LFGroups().Covering(area)
}

// run decodes the LF groups and HF global, calls prepare, and calls task for each i
// below n once group(i) has all that it depends on.
func (s *schedule) run(prepare func() error, n int, group func(i int) int, task func(worker, i int) error) error {
	lfTasks := cellCount(s.lfGroups)
	s.pending = 2
	return s.crew.Run(lfTasks+2+n, func(worker, i int) (err error) {
		switch {
		case i < lfTasks:
			return s.decodeLFGroup(s.worker(worker), nthCell(s.lfGroups, i))
		case i == lfTasks:
			err = s.decodeHFGlobal(s.worker(worker))
		case i == lfTasks+1:
			err = prepare()
		default:
			if err := s.await(group(i - lfTasks - 2)); err != nil {
				return err
			}
			return task(worker, i-lfTasks-2)
		}
		if err == nil {
			s.crew.Update(func() { s.pending-- })
		}
		return err
	})
}

// await blocks until a group's neighbourhood is ready: smoothing looks one block
// beyond the group, and the filters' sigma a few more.
func (s *schedule) await(group int) error {
	cell, grid := s.header.Groups().Cell(group), s.header.LFGroups()
	needed := s.lfGroupsRound(image.Rectangle{cell, cell.Add(image.Pt(1, 1))}, 8).Intersect(s.lfGroups)
	return s.crew.Await(func() bool {
		for i := range cellCount(needed) {
			if !s.lfDone[grid.Index(nthCell(needed, i))] {
				return false
			}
		}
		return s.pending == 0
	})
}

func (s *schedule) decodeLFGroup(w *worker, cell image.Point) (err error) {
	index := s.header.LFGroups().Index(cell)
	if r := s.sections.open(s.sections.lfGroupSection(index)); r != nil {
		var g vardct.LFGroup
		if s.vardct != nil && !s.header.Has(headers.UseLFFrame) {
			g.LF, err = s.vardct.DecodeLF(s.arena, r, w.streams, index)
		}
		if err == nil && s.whole != nil {
			err = s.whole.DecodeLFGroup(w.modular, r, index)
		}
		if err == nil && s.vardct != nil && s.passes > 0 && cell.In(s.lfGroupsRound(s.cells, 0)) {
			g.HFMetadata, err = s.vardct.DecodeHFMetadata(s.arena, r, w.streams, index)
		}
		if s.vardct != nil {
			s.vardct.SetLFGroup(index, g)
		}
		err = s.sections.verdict(err, r)
	}
	if err == nil {
		s.crew.Update(func() { s.lfDone[index] = true })
	}
	return err
}

func (s *schedule) decodeHFGlobal(w *worker) error {
	r := s.sections.open(s.sections.hfGlobalSection())
	if s.vardct == nil || s.passes == 0 || s.cells.Empty() || r == nil {
		return nil
	}
	hf, err := s.vardct.DecodeHFGlobal(s.arena, r, w.streams)
	s.vardct.SetHFGlobal(hf)
	err = s.sections.verdict(err, r)
	if s.hasHF = err == nil; errors.Is(err, fault.ErrTruncated) {
		return nil // a partial file, whose LF image can still be shown
	}
	return err
}

// openPasses returns readers of as many of a group's passes as are needed and can
// be decoded.
func (s *schedule) openPasses(w *worker, group int) []*bitio.Reader {
	t, h := s.sections, s.header
	w.passes = w.passes[:0]
	if s.vardct != nil && t.truncated {
		lfGroup := h.LFGroups().Index(h.Groups().Cell(group).Div(1 << headers.BlockShift))
		if !s.hasHF || t.open(t.lfGroupSection(lfGroup)) == nil {
			return nil
		}
	}
	for pass := range s.passes {
		r := t.open(t.groupSection(group, pass))
		if r == nil {
			break
		}
		w.passes = append(w.passes, r)
	}
	return w.passes
}

// lossyPixelsPerWorker is about a millisecond of VarDCT. Less does not pay for
// waking a thread and for its tiles.
const lossyPixelsPerWorker = 1 << 17

// render decodes what the sink wants of the frame into it.
func (d *decoder) render(sink render.Sink) error {
	p := &d.picture
	p.Exact = d.header.Modular && !p.HasStages() && sink.TakesExact()
	c := d.newCrew(p)
	if !d.header.Modular && len(d.image.Extra) == 0 {
		c.Size = int(min(int64(c.Size), max(1, pixels(d.header.Size)/lossyPixelsPerWorker)))
	}
	m, err := render.NewMosaic(d.arena, c, p, sink)
	if err != nil {
		return err
	}
	cells := m.Cells()
	if d.modular.NeedsWhole() && !cells.Empty() {
		cells = image.Rectangle{Max: d.header.Groups().Size()}
	}
	if err := d.arena.Spend(d.work(plane.Enlarge(cells, plane.Both(p.Grid.Shift)).Intersect(p.Grid.Area))); err != nil {
		return err
	}
	s, err := d.newSchedule(c, cells)
	if err != nil {
		return err
	}
	tile := func(worker, i int) error {
		return m.Do(worker, i, func(t *render.Tile) error { return s.fill(s.worker(worker), t) })
	}
	if !d.modular.NeedsWhole() || cells.Empty() {
		return s.run(sink.Prepare, m.Len(), m.Group, tile)
	}
	if err := s.decodeWhole(sink.Prepare); err != nil {
		return err
	}
	return c.Run(m.Len(), tile)
}

// decodeWhole decodes a Modular image whose transforms span groups, which must be
// finished before any tile is. In a VarDCT frame it lies behind each group's
// coefficients. They are decoded twice, which is cheaper than keeping them.
func (s *schedule) decodeWhole(prepare func() error) (err error) {
	if s.whole, err = s.modular.NewWhole(s.arena, s.shrink); err != nil {
		return err
	}
	identity := func(i int) int { return i }
	err = s.run(prepare, s.sections.groups, identity, func(worker, group int) (err error) {
		w := s.worker(worker)
		passes := s.openPasses(w, group)
		if s.vardct != nil && len(passes) > 0 {
			err = s.vardct.SkipGroup(w.vardct, group, passes)
		}
		for pass := 0; pass < len(passes) && err == nil; pass++ {
			err = s.whole.DecodePass(w.modular, passes[pass], group, pass)
		}
		return s.sections.verdict(err, passes...)
	})
	if err != nil {
		return err
	}
	s.channels, err = s.whole.Finish(func(n int, task func(i int) error) error {
		return s.crew.Run(n, func(_, i int) error { return task(i) })
	})
	return err
}
