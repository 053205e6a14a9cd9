package frame

// These are the sections that many groups depend on: the LF groups and HF global.

import (
	"errors"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/vardct"
)

type lfState uint8

const (
	lfMissing lfState = iota
	lfAwaited         // a task is at it, or will be
	lfDecoded
)

// decodeLFGroup decodes an LF group, if the file has it.
func (d *decoder) decodeLFGroup(w *worker, index int) (lfState, error) {
	state := lfDecoded
	read := func(a *budget.Arena) (g vardct.LFGroup, err error) {
		r, err := d.sections.open(d.toc.lfGroupSection(index))
		if r == nil {
			state = lfMissing
			return g, err
		}
		g, err = d.readLFGroup(a, w, r, index)
		return g, d.sections.verdict(err, r)
	}
	var g vardct.LFGroup
	var err error
	if d.whole != nil { // which has a share in the section, and so keeps the rest of it too
		g, err = read(d.whole.arena)
		d.whole.lfGroups[index] = g
	} else {
		// A picture that is smaller by 2 or 4 needs just what the full size does.
		key := part{d.toc.start, index, d.shrink / headers.BlockShift * headers.BlockShift}
		g, err = d.shared.lfGroups.Get(d.arena, key, read)
	}
	if err == nil && d.vardct != nil {
		d.vardct.SetLFGroup(index, g)
	}
	return state, err
}

func (d *decoder) readLFGroup(a *budget.Arena, w *worker, r *bitio.Reader, index int) (g vardct.LFGroup, err error) {
	if d.vardct != nil && !d.header.Has(headers.UseLFFrame) {
		g.LF, err = d.vardct.DecodeLF(a, r, w.streams, index)
	}
	if err == nil && d.whole != nil {
		err = d.whole.modular.DecodeLFGroup(w.modular, r, index)
	}
	if err == nil && d.vardct != nil && d.passes() > 0 {
		g.HFMetadata, err = d.vardct.DecodeHFMetadata(a, r, w.streams, index)
	}
	return g, err
}

// decodeHFGlobal decodes HF global, if it is needed and the file has it.
func (d *decoder) decodeHFGlobal(w *worker) error {
	if d.vardct == nil || d.passes() == 0 || d.hasHF {
		return nil
	}
	hf, err := d.shared.hfGlobals.Get(d.arena, d.toc.start, func(a *budget.Arena) (*vardct.HFGlobal, error) {
		r, err := d.sections.open(d.toc.hfGlobalSection())
		if r == nil {
			return nil, err
		}
		hf, err := d.vardct.DecodeHFGlobal(a, r, w.streams)
		return hf, d.sections.verdict(err, r)
	})
	switch {
	case d.sections.truncated && errors.Is(err, fault.ErrTruncated):
		return nil // the LF image can still be shown
	case err == nil && hf != nil:
		d.vardct.SetHFGlobal(hf)
		d.hasHF = true
	}
	return err
}

// openPasses returns readers of a group's passes from first on, for as many as are
// needed and can be decoded.
func (d *decoder) openPasses(w *worker, group, first int) ([]*bitio.Reader, error) {
	h := d.header
	w.passes = w.passes[:0]
	if d.vardct != nil && d.sections.truncated {
		lfGroup := h.LFGroups().Index(h.Groups().Cell(group).Div(1 << headers.BlockShift))
		if !d.hasHF || d.lfGroups[lfGroup] != lfDecoded {
			return nil, nil
		}
	}
	for pass := first; pass < d.passes(); pass++ {
		r, err := d.sections.open(d.toc.groupSection(group, pass))
		if r == nil {
			return w.passes, err
		}
		w.passes = append(w.passes, r)
	}
	return w.passes, nil
}
