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
		err := d.paint(w, group, dst, len(passes), func(dst [3]plane.Float) error {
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
	return d.paint(w, group, dst, len(kept), func(dst [3]plane.Float) error {
		return d.vardct.PaintGroup(w.vardct, group, kept, dst)
	})
}

// paint makes a VarDCT group's colour from some passes, which fullSize can turn into samples.
func (d *decoder) paint(w *worker, group int, dst [3]plane.Float, passes int, fullSize func([3]plane.Float) error) error {
	cell := d.picture.Grid.Rect(group)
	switch {
	case d.shrink == headers.BlockShift:
		d.paintLF(w, cell, dst)
		return nil
	case passes == 0:
		d.stretchLF(w, group, dst)
		return nil
	case d.shrink == 0:
		return fullSize(dst)
	}
	if err := d.placeFullSize(w, group); err != nil {
		return err
	}
	if err := fullSize(w.fullSize); err != nil {
		return err
	}
	for c, from := range w.fullSize {
		shift := d.picture.Shift(c)
		render.Halve(dst[c].Sub(plane.Shrink(cell, shift)), from, d.shrink+shift.X-d.header.ChannelShift(c).X)
	}
	return nil
}

// placeFullSize moves the worker's planes for a full-size group over one.
func (d *decoder) placeFullSize(w *worker, group int) (err error) {
	h := d.header
	for c := range w.fullSize {
		if w.fullSize[c].Pix == nil {
			side := 1 << h.GroupShift
			if w.fullSize[c], err = plane.New[float32](d.arena, image.Rect(0, 0, side+plane.Slack, side)); err != nil {
				return err
			}
		}
		w.fullSize[c] = w.fullSize[c].Moved(plane.Shrink(h.Groups().Rect(group), h.ChannelShift(c)).Min)
	}
	return nil
}
