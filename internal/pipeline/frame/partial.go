package frame

import (
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
)

// In a partial file, a group shows the passes that it has. With none, a VarDCT group
// shows its LF image enlarged, and what has no data at all is zero.

// salvage shows the best picture that the latest frame left behind, when the file
// ends before the next one can be started.
func (s *Sequence) salvage(latest *headers.Frame, to render.Destination) (Shown, error) {
	if latest == nil {
		return Shown{}, fault.ErrTruncated
	}
	shown := Shown{latest, s.View.Bounds(), true}
	if latest.Type == headers.LFFrame {
		return shown, s.showLFFrame(latest, to)
	}
	slot, transform, view := s.slots[latest.SaveSlot], headers.NoTransform, s.View
	if slot.BeforeColorTransform {
		transform, view.Area = latest.Transform, view.Area.Sub(latest.Origin)
	}
	// A reference frame may have taken the slot since.
	if !view.Area.In(slot.Planes[0].Rect) || slot.BeforeColorTransform != latest.SaveBeforeColorTransform {
		return Shown{}, fault.ErrTruncated
	}
	return shown, s.replay(slot.Planes, transform, view, to)
}

func (s *Sequence) showLFFrame(h *headers.Frame, to render.Destination) error {
	sink, err := s.output(h.Transform, s.View, to)
	if err != nil {
		return err
	}
	p, lf := render.Flat(s.image, s.image.Size), s.lfFrames[h.LFLevel-1].Planes
	return render.Run(s.arena, s.newCrew(p), p, sink, func(t *render.Tile) error {
		for c := range 3 {
			stretch(t.Planes[c].Sub(t.Rect), lf[c], headers.BlockShift*h.LFLevel)
		}
		s.fillMissingExtra(t)
		return nil
	})
}

// fillMissingExtra makes a tile opaque, so that its colours can be seen, and clears
// its other extra channels.
func (s *Sequence) fillMissingExtra(t *render.Tile) {
	for i, c := range s.image.Extra {
		if c.Type == headers.Alpha || c.Type == headers.Black {
			t.Planes[3+i].Fill(1)
		} else {
			t.Planes[3+i].Fill(0)
		}
	}
}

// stretchLF fills the planes of a group with its LF image, enlarged.
func (s *schedule) stretchLF(group int, dst [3]plane.Float) {
	const side = 32 + 2 // a group's blocks, and one more all round
	h := s.header
	var lf [3]plane.Float
	for c := range lf {
		shift := h.ChannelShift(c)
		// Every box of a downscale is filled, so the area is whole blocks.
		blocks := plane.Shrink(h.Groups().Rect(group), shift.Add(plane.Both(headers.BlockShift)))
		dst[c] = dst[c].Sub(plane.Enlarge(blocks, plane.Both(headers.BlockShift)))
		r := blocks.Inset(-1).Intersect(plane.Shrink(h.Blocks(), shift))
		lf[c] = plane.Float{Pix: make([]float32, side*(side+plane.Slack)), Stride: side + plane.Slack, Rect: r}
	}
	s.vardct.LF(lf)
	for c := range lf {
		stretch(dst[c], lf[c], headers.BlockShift)
	}
}

// stretch fills dst with src enlarged by 2^shift, by linear interpolation.
func stretch(dst, src plane.Float, shift int) {
	// between returns the two samples round position i, and the second one's weight.
	between := func(i, lo, hi int) (first, second int, weight float32) {
		i -= 1 << (shift - 1)
		weight = (float32(i&(1<<shift-1)) + 0.5) / float32(int(1)<<shift)
		return min(max(i>>shift, lo), hi-1), min(max(i>>shift+1, lo), hi-1), weight
	}
	for y := dst.Rect.Min.Y; y < dst.Rect.Max.Y; y++ {
		y0, y1, down := between(y, src.Rect.Min.Y, src.Rect.Max.Y)
		top, bottom, row := src.Row(y0), src.Row(y1), dst.Row(y)
		for i := range row {
			x0, x1, right := between(dst.Rect.Min.X+i-src.Rect.Min.X<<shift, 0, len(top))
			upper, lower := top[x0]+right*(top[x1]-top[x0]), bottom[x0]+right*(bottom[x1]-bottom[x0])
			row[i] = upper + down*(lower-upper)
		}
	}
}
