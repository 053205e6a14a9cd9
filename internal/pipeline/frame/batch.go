package frame

// Package modular decodes up to eight groups side by side. A worker that has claimed so many reads them all at its
// first one's turn, and keeps them as a batch. In a VarDCT frame the Modular data lies behind the coefficients, so
// those are kept too.

import (
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/modular"
	"github.com/jxl/jxl/vardct"
)

// A batch is the groups that a worker has read ahead.
type batch struct {
	groups       []modular.Group
	coefficients [][]vardct.GroupPass // for each, in a VarDCT frame
	arena        *budget.Arena        // of those

	// isDense says that the worker's last VarDCT group had much Modular data. Alpha is often flat, and then costs
	// too little to be worth keeping coefficients for.
	isDense bool
}

// find returns a group's place in the batch, or -1.
func (b *batch) find(group int) int {
	return slices.IndexFunc(b.groups, func(g modular.Group) bool { return g.Index == group })
}

// noteDensity takes a group's readers, which stand behind the coefficients.
func (b *batch) noteDensity(passes []*bitio.Reader) {
	const denseBits = 1 << 14 // a quarter of a bit for each sample
	b.isDense = slices.ContainsFunc(passes, func(r *bitio.Reader) bool { return r.End > r.Pos+denseBits })
}

// claimBatch returns a worker's present group and as many further ones as it has memory for, or nil if those are
// too few to gain anything.
func (s *schedule) claimBatch(worker, group int) []int {
	const least, tableBytes = 3, 1 << 20
	d := s.decoder
	channels := int64(d.header.ColorChannels(d.image) + len(d.image.Extra))
	bytes := tableBytes + 4*channels<<(2*d.header.GroupShift)
	if d.vardct != nil {
		bytes += d.toc.size() / int64(d.toc.groups) * keptPerByte
	}
	most := int(min(int64(d.modular.GroupsAtOnce()), d.arena.Remaining()/4/int64(s.crew.Size)/bytes))
	if most < least || d.toc.groups < least {
		return nil
	}
	// In a round, each worker takes a full batch. The last round is shared out evenly.
	share := func(left int) int {
		round, taken := most*s.crew.Size, s.count-left
		inRound := min(round, s.count-(taken-1)/round*round)
		return (inRound+s.crew.Size-1)/s.crew.Size - 1
	}
	if groups := s.claim([]int{group}, worker, share); len(groups) >= least {
		return groups
	}
	return nil
}

// readAhead prepares a worker for a group that is about to be decoded into its tile.
func (s *schedule) readAhead(worker, group int) error {
	d, w := s.decoder, s.decoder.worker(worker)
	// A group that others share is decoded by whoever asks the cache for it first, and by nobody else.
	if w.batch.find(group) >= 0 || d.shared.exists() {
		return nil
	}
	w.batch.groups = w.batch.groups[:0]
	// Filters let only a few tiles be under way at once, and more workers would wait for each other's batches.
	crowded := s.crew.Size > 2 && (d.vardct != nil || d.picture.HasStages())
	wanted := d.whole == nil && (d.vardct == nil || w.batch.isDense)
	if wanted && !crowded && !d.sections.truncated {
		d.readBatch(w, s.claimBatch(worker, group))
	}
	if len(w.batch.groups) > 0 {
		return nil
	}
	return s.expectNext(worker)
}

// readBatch makes some groups the worker's batch. It ends before any that fails, which then fails again by itself.
func (d *decoder) readBatch(w *worker, groups []int) {
	b := &w.batch
	if b.arena == nil {
		b.arena = d.arena.Child()
	}
	b.arena.Reset()
	b.coefficients = b.coefficients[:0]
	for i, group := range groups {
		d.expectKept(w, groups[i+1:])
		passes, err := d.openPasses(w, group, 0)
		var kept []vardct.GroupPass
		if err == nil && d.vardct != nil {
			kept, err = d.keepPasses(w, b.arena, group, nil, passes)
		}
		if err != nil || len(passes) < d.passes() {
			break
		}
		b.noteDensity(passes)
		b.groups = append(b.groups, modular.Group{Index: group, Passes: slices.Clone(passes)})
		b.coefficients = append(b.coefficients, kept)
	}
	d.modular.DecodeGroups(w.modular, b.groups)
	failed := slices.IndexFunc(b.groups, func(g modular.Group) bool {
		return d.sections.verdict(g.Err, g.Passes...) != nil
	})
	if failed >= 0 {
		b.groups = b.groups[:failed]
	}
}

// keepPasses appends to a group's coefficients those of its next passes, in a's memory.
func (d *decoder) keepPasses(
	w *worker, a *budget.Arena, group int, kept []vardct.GroupPass, passes []*bitio.Reader,
) ([]vardct.GroupPass, error) {
	for _, r := range passes {
		pass, err := d.vardct.ReadPass(w.vardct, a, group, len(kept), r)
		if err != nil {
			return kept, err
		}
		kept = append(kept, pass)
	}
	return kept, nil
}
