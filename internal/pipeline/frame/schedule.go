package frame

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/plane"
)

// A frame is one list of tasks, without phases:
//
//	LF groups, HF global, the result's memory, group, group, group, ...
//
// Each group waits only for the tasks that it depends on, so the first groups are
// decoded while the last LF groups still are.

// A schedule is the tasks that decode some groups of a frame.
type schedule struct {
	decoder *decoder
	crew    *crew.Crew
	cells   image.Rectangle // the groups' columns and rows
	prepare func() error    // a task that every group waits for; nil once it has run

	// These are set by run.
	first   int // the number of the first group's task
	count   int // of such tasks
	group   func(i int) int
	pending int // how many such tasks are unfinished; guarded by the crew's lock
}

func cellCount(cells image.Rectangle) int { return cells.Dx() * cells.Dy() }

func nthCell(cells image.Rectangle, i int) image.Point {
	return cells.Min.Add(image.Pt(i%cells.Dx(), i/cells.Dx()))
}

// want marks the sections that the groups in cells need.
func (d *decoder) want(cells image.Rectangle) {
	for _, index := range d.lfGroupsFor(cells) {
		d.sections.want(d.toc.lfGroupSection(index))
	}
	passes, groups := d.passes(), d.header.Groups()
	if passes > 0 {
		d.sections.want(d.toc.hfGlobalSection())
	}
	for i := range cellCount(cells) * passes {
		d.sections.want(d.toc.groupSection(groups.Index(nthCell(cells, i/passes)), i%passes))
	}
}

// passes returns how many of each group's passes are needed.
func (d *decoder) passes() int {
	switch {
	case d.vardct != nil && d.shrink == headers.BlockShift:
		return 0
	case d.vardct == nil && d.whole != nil:
		return d.whole.modular.Passes()
	}
	return d.header.Passes.Count
}

// lfGroupsRound returns the LF groups within some blocks of the groups in cells.
func (d *decoder) lfGroupsRound(cells image.Rectangle, blocks int) image.Rectangle {
	area := plane.Enlarge(cells, plane.Both(d.header.GroupShift))
	if !d.header.Modular {
		area = area.Inset(-blocks << headers.BlockShift)
	}
	return d.header.LFGroups().Covering(area)
}

// lfGroupsFor returns the LF groups that the groups in cells need, and that are not
// decoded yet.
func (d *decoder) lfGroupsFor(cells image.Rectangle) (indexes []int) {
	forVarDCT := d.vardct != nil && (d.passes() > 0 || !d.header.Has(headers.UseLFFrame))
	if cells.Empty() || !forVarDCT && (d.whole == nil || !d.whole.modular.NeedsLFGroups()) {
		return nil
	}
	blocks := 1 // for smoothing
	if d.enlargesChroma() {
		blocks = 2 * chromaReach
	}
	needed := d.lfGroupsRound(cells, blocks)
	for i := range cellCount(needed) {
		if index := d.header.LFGroups().Index(nthCell(needed, i)); d.lfGroups[index] != lfDecoded {
			indexes = append(indexes, index)
		}
	}
	return indexes
}

// run decodes the LF groups and HF global, prepares, and calls task for each i below
// n once group(i) has all that it depends on.
func (s *schedule) run(n int, group func(i int) int, task func(worker, i int) error) error {
	d := s.decoder
	lfGroups := d.lfGroupsFor(s.cells)
	for _, index := range lfGroups {
		d.lfGroups[index] = lfAwaited
	}
	first := len(lfGroups) + 2
	s.first, s.count, s.group, s.pending = first, n, group, 2
	for _, w := range d.workers {
		if w != nil {
			w.batch.groups = nil // Those of an earlier run are out of date.
		}
	}
	return s.crew.Run(first+n, func(worker, i int) (err error) {
		switch {
		case i >= first:
			if err := s.await(group(i - first)); err != nil {
				return err
			}
			return task(worker, i-first)
		case i < len(lfGroups):
			state, err := d.decodeLFGroup(d.worker(worker), lfGroups[i])
			if err == nil {
				s.crew.Update(func() { d.lfGroups[lfGroups[i]] = state })
			}
			return err
		case i == len(lfGroups) && !s.cells.Empty():
			err = d.decodeHFGlobal(d.worker(worker))
		case i == first-1 && s.prepare != nil:
			err, s.prepare = s.prepare(), nil
		}
		if err == nil {
			s.crew.Update(func() { s.pending-- })
		}
		return err
	})
}

// await blocks until a group has all that it depends on.
func (s *schedule) await(group int) error { return s.crew.Await(s.readiness(group)) }

// readiness returns the test, to be made under the crew's lock, of whether a group's
// neighbourhood is ready: smoothing looks one block beyond the group, and the filters'
// sigma a few more.
func (s *schedule) readiness(group int) func() bool {
	d := s.decoder
	cell, grid := d.header.Groups().Cell(group), d.header.LFGroups()
	needed := d.lfGroupsRound(image.Rectangle{cell, cell.Add(image.Pt(1, 1))}, 8)
	return func() bool {
		for i := range cellCount(needed) {
			if d.lfGroups[grid.Index(nthCell(needed, i))] == lfAwaited {
				return false
			}
		}
		return s.pending == 0
	}
}
