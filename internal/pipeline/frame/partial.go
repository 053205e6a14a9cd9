package frame

import (
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
)

// In a partial file, a group shows the passes that it has. With none, a VarDCT group
// shows its LF image enlarged, and what has no data at all is zero. If that is all
// there is to see, the frame counts as missing.

// refuseBlank returns the error of a truncated file unless the view has something to see.
func (d *decoder) refuseBlank(view render.View) error {
	p := d.picture
	p.Noise = nil
	// A zero in a Modular frame can stand for any colour, through a palette.
	return refuseBlank(render.NewProbe(d.image, view, d.header.Modular), func(sink render.Sink) error {
		return d.renderLoaded(p, sink)
	})
}

func refuseBlank(probe *render.Probe, draw func(render.Sink) error) error {
	switch err := draw(probe); {
	case probe.Found():
		return nil
	case err != nil:
		return err
	}
	return fault.ErrTruncated
}

// salvage shows the picture that the latest frame left behind, for want of the next.
func (s *Sequence) salvage(to render.Destination) (Shown, error) {
	return s.showKept(s.latest.header, s.latest.coded.planes, s.latest.canvas.planes, to)
}

// showKept shows a frame that was not meant to be, from one of its forms.
func (s *Sequence) showKept(h *headers.Frame, coded, canvas []plane.Float, to render.Destination) (Shown, error) {
	view, transform := s.request.View, h.Transform
	var draw func(render.Sink) error
	switch {
	case h.Type == headers.LFFrame:
		view = view.Cheapest()
		if view.Movable {
			view = view.Snapped(view.Shrink, render.Flat(s.image, s.image.Size).Grid.Area)
		}
		reduction := view.MostAligned(view.Shrink)
		view = view.Reduced(reduction)
		draw = func(sink render.Sink) error {
			return s.stretchFrame(sink, coded, headers.BlockShift*h.LFLevel-reduction)
		}
	case canvas != nil:
		transform = headers.NoTransform
		draw = func(sink render.Sink) error { return s.replayInto(sink, canvas) }
	default:
		view = view.Of(h.Origin)
		draw = func(sink render.Sink) error { return s.replayInto(sink, coded) }
	}
	if err := refuseBlank(render.NewProbe(s.image, view, false), draw); err != nil {
		return Shown{}, err
	}
	sink, err := s.output(transform, view, to)
	if err != nil {
		return Shown{}, err
	}
	return Shown{h, s.request.View.Bounds(), true}, draw(sink)
}

// stretchFrame sends an LF frame to a sink, enlarged by 2^shift.
func (s *Sequence) stretchFrame(sink render.Sink, lf []plane.Float, shift int) error {
	p := render.Flat(s.image, sink.View().Area.Max)
	return render.Run(s.arena, s.newCrew(p), p, sink, func(t *render.Tile) error {
		for c := range 3 {
			stretch(t.Planes[c].Sub(t.Needed), lf[c], shift)
		}
		fillMissingExtra(t, s.image)
		return nil
	})
}

// fillMissingExtra makes a tile opaque, so that its colours can be seen, and clears
// its other extra channels.
func fillMissingExtra(t *render.Tile, img *headers.Image) {
	for i, c := range img.Extra {
		if c.Type == headers.Alpha || c.Type == headers.Black {
			t.Planes[3+i].Fill(1)
		} else {
			t.Planes[3+i].Fill(0)
		}
	}
}
