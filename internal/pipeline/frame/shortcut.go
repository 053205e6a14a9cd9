package frame

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
)

// A downscale is right if the sink averages the finished pixels. It is cheaper if
// the frame is made smaller before it is rendered, or never decoded at full size:
//
//   - VarDCT by 8 is the LF image;
//   - VarDCT by 2 or 4 is averaged straight after the inverse transforms;
//   - Squeeze stops before its last steps.
//
// The loop filters and noise are then left out, since averaging hides them.

// takeShortcut makes the picture as small as the frame and the view allow.
func (d *decoder) takeShortcut(view render.View) {
	h := d.header
	// Extra channels may weight the average, and features need the full size.
	if len(d.image.Extra) > 0 || h.Has(headers.Patches|headers.Splines) || h.Upsampling > 0 {
		return
	}
	shrink := view.Shrink
	if h.Modular {
		// Averaging the bit patterns of floats does not average the floats.
		if h.IsSubsampled() || h.Transform != headers.XYB && d.image.Depth.IsFloat() || !d.modular.NeedsWhole() {
			return
		}
		shrink = min(shrink, d.modular.MaxShrink())
	}
	if h.IsSubsampled() { // The LF image has its chroma at a sixteenth.
		shrink = min(shrink, headers.BlockShift-1)
	}
	for !view.Aligned(shrink) {
		shrink--
	}
	// Small boxes hide neither noise nor the clipping that custom colours can bring.
	harsh := h.Has(headers.Noise) || d.image.Opsin != headers.DefaultImage(d.image.Size).Opsin
	if shrink == 0 || harsh && shrink < headers.BlockShift {
		return
	}
	if d.shrink = shrink; h.Modular || shrink == headers.BlockShift {
		d.passes = h.Passes.Needed(shrink)
	}
	p := &d.picture
	p.Grid = headers.Grid{Area: plane.Shrink(p.Grid.Area, plane.Both(shrink)), Shift: p.Grid.Shift - shrink}
	p.Filters, p.Noise = nil, nil
	for c, shift := range p.ChromaShift {
		if shift == plane.Both(1) {
			p.ChromaShift[c] = image.Point{} // its subsampling counts as one halving
		}
	}
}

// fillReduced decodes a group at full size, and averages it into its tile.
func (s *schedule) fillReduced(w *worker, t *render.Tile, passes []*bitio.Reader) (err error) {
	h := s.header
	group := h.Groups().Rect(t.Group)
	for c := range w.fullSize {
		if w.fullSize[c].Pix == nil {
			side := 1 << h.GroupShift
			if w.fullSize[c], err = plane.New[float32](s.arena, image.Rect(0, 0, side+plane.Slack, side)); err != nil {
				return err
			}
		}
		w.fullSize[c] = w.fullSize[c].Moved(plane.Shrink(group, h.ChannelShift(c)).Min)
	}
	if err := s.decodeColor(t.Group, w, passes, w.fullSize); err != nil {
		return err
	}
	for c, from := range w.fullSize {
		shift := s.picture.Shift(c)
		render.Halve(t.Planes[c].Sub(plane.Shrink(t.Rect, shift)), from, s.shrink+shift.X-h.ChannelShift(c).X)
	}
	return nil
}
