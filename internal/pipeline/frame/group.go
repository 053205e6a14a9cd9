package frame

import (
	"errors"
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct"
)

// decodeGroup decodes a group at the picture's size. VarDCT's colour goes to dst. It
// returns the group's part of the Modular image, unless that is missing or kept whole.
func (d *decoder) decodeGroup(w *worker, group int, dst [3]plane.Float) ([]plane.Int, error) {
	if d.whole != nil && d.whole.passes != nil {
		return nil, d.paintKept(w, group, d.whole.passes[group], dst)
	}
	if i := w.batch.find(group); i >= 0 && d.vardct != nil {
		return w.batch.groups[i].Channels, d.paintKept(w, group, w.batch.coefficients[i], dst)
	} else if i >= 0 {
		return w.batch.groups[i].Channels, nil
	}
	passes, err := d.openPasses(w, group, 0)
	if err != nil {
		return nil, err
	}
	channels, err := d.decodePasses(w, group, passes, dst)
	err = d.sections.verdict(err, passes...)
	if errors.Is(err, fault.ErrTruncated) {
		return d.decodePasses(w, group, nil, dst) // a partial file, cut within its only section
	}
	return channels, err
}

func (d *decoder) decodePasses(w *worker, group int, passes []*bitio.Reader, dst [3]plane.Float) ([]plane.Int, error) {
	if d.vardct != nil {
		err := d.paint(w, group, dst, len(passes), func(dst vardct.Target) error {
			return d.vardct.DecodeGroup(w.vardct, group, passes, dst)
		})
		lacksExtra := len(passes) < d.passes() && d.toc.groups > 1
		if err != nil || len(d.image.Extra) == 0 || d.whole != nil || lacksExtra {
			return nil, err
		}
		w.batch.noteDensity(passes)
	}
	return d.modular.DecodeGroup(w.modular, group, passes)
}

func (d *decoder) paintKept(w *worker, group int, kept []vardct.GroupPass, dst [3]plane.Float) error {
	return d.paint(w, group, dst, len(kept), func(dst vardct.Target) error {
		return d.vardct.PaintGroup(w.vardct, group, kept, dst)
	})
}

// paint makes a VarDCT group's colour from some passes, which transform can turn into samples.
func (d *decoder) paint(
	w *worker, group int, dst [3]plane.Float, passes int, transform func(vardct.Target) error,
) error {
	cell := d.picture.Grid.Rect(group)
	switch {
	case d.shrink == headers.BlockShift:
		d.paintLF(w, cell, dst)
		return nil
	case passes == 0:
		d.stretchLF(w, group, dst)
		return nil
	case d.shrink == 0:
		return transform(vardct.Target{Planes: dst})
	}
	var halvings [3]int
	for c := range halvings {
		halvings[c] = d.shrink + d.picture.Shift(c).X - d.header.ChannelShift(c).X
	}
	done := min(1, halvings[0], halvings[1], halvings[2]) // The transforms can do one, if it is of all channels.
	if err := d.placeLarger(w, group, done); err != nil {
		return err
	}
	if err := transform(vardct.Target{Planes: w.larger, Halved: done == 1}); err != nil {
		return err
	}
	for c, from := range w.larger {
		render.Halve(dst[c].Sub(plane.Shrink(cell, d.picture.Shift(c))), from, halvings[c]-done)
	}
	return nil
}

// placeLarger moves the worker's planes for a group, smaller by 2^shrink, over one.
func (d *decoder) placeLarger(w *worker, group, shrink int) (err error) {
	h := d.header
	for c := range w.larger {
		if w.larger[c].Pix == nil {
			side := 1 << (h.GroupShift - shrink)
			if w.larger[c], err = plane.New[float32](d.arena, image.Rect(0, 0, side+plane.Slack, side)); err != nil {
				return err
			}
		}
		shift := h.ChannelShift(c).Add(plane.Both(shrink))
		w.larger[c] = w.larger[c].Moved(plane.Shrink(h.Groups().Rect(group), shift).Min)
	}
	return nil
}
