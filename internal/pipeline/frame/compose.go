package frame

import (
	"image"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
)

// A frame is rendered to one of three places:
//
//   - straight to the caller, if it is shown and nothing shows through it;
//   - into planes as it is, if it is an LF frame or a source of patches;
//   - onto a canvas, if it blends with earlier frames or a later one blends with it.
//
// A frame that is shown and blends is then replayed from its canvas. One that does not
// blend always goes straight to the caller, so that its pixels do not depend on whether
// a later frame was known to need it.

// show gives a frame to the caller.
func (s *Sequence) show(r *record, to render.Destination) (Shown, error) {
	h, view := r.header, s.request.View
	if s.request.Layers {
		view = s.layerView(h)
	}
	if s.request.HeadersOnly {
		// Moving past the frame finds out whether all of it is there.
		return Shown{Header: h, Bounds: view.Bounds()}, s.file.MoveTo(s.offset)
	}
	sources := r.sources.all()
	if err := s.settle(sources[:]...); err != nil {
		return Shown{}, err
	}
	// As in libjxl, the spot colours of a saved frame are mixed in the canvas's space.
	var err error
	if !s.request.Layers && (h.Blends() || r.lacksCanvas && s.request.Color.Spots) {
		if err = s.blend(r); err == nil {
			err = s.replay(r.canvas.planes, headers.NoTransform, view, to)
		}
	} else {
		err = s.showAlone(r, view.Of(h.Origin), to)
	}
	r.tidy(s.file.CanRewind())
	return Shown{h, view.Bounds(), r.truncated}, err
}

// layerView returns the view of a layer by itself, placed as on the image.
func (s *Sequence) layerView(h *headers.Frame) render.View {
	whole := s.request.View
	v := whole
	v.Area = h.Bounds()
	if s.request.Cropped {
		v.Area = v.Area.Intersect(whole.Area)
	}
	if !v.Area.Empty() {
		v.Origin = whole.Place(v.Area).Min
	}
	return v
}

// showAlone renders a view of a frame straight to the caller.
func (s *Sequence) showAlone(r *record, view render.View, to render.Destination) error {
	d, err := s.newDecoder(r, s.sharedFor(r), s.request.Layers)
	if err != nil {
		return err
	}
	defer d.release()
	view = d.takeShortcut(view)
	if s.progress != nil {
		if err := d.watch(view); err != nil {
			return err
		}
	}
	sink, err := s.output(r.header.Transform, view, to)
	if err != nil {
		return err
	}
	if r.lacksCanvas && s.request.View.Cheapest().Shrink == 0 && s.isReadNext(r) {
		return s.renderCanvas(d, sink)
	}
	return d.render(sink)
}

// isReadNext reports whether the frame after r is known to be blended onto it. It is
// then cheaper to make r's canvas now than to decode r again.
func (s *Sequence) isReadNext(r *record) bool {
	if r != s.previous || s.request.AllowPartial || !s.fitsFloats() {
		return false
	}
	h := s.peekHeader(r)
	return h != nil && h.Blends() && slices.ContainsFunc(blendings(h), from(r.header.SaveSlot))
}

// fitsFloats reports whether stored integers come out of a float as they went in.
func (s *Sequence) fitsFloats() bool {
	const most = 16
	deep := func(c headers.ExtraChannel) bool { return c.Depth.Bits > most }
	return s.image.Depth.Bits <= most && !slices.ContainsFunc(s.image.Extra, deep)
}

// makeForms settles a record whose sources are settled.
func (s *Sequence) makeForms(r *record) (err error) {
	if r.lacksCoded {
		shared := s.sharedFor(r)
		r.coded.planes, r.coded.hold, err = shared.coded.Hold(r.arena, r.toc.start,
			func(a *budget.Arena) ([]plane.Float, error) { return s.store(a, r) })
		r.lacksCoded = err != nil
	}
	if r.lacksCanvas && err == nil {
		err = s.blend(r)
	}
	r.tidy(s.file.CanRewind())
	return err
}

// store returns the whole frame, without its colour transform, in a's memory.
func (s *Sequence) store(a *budget.Arena, r *record) ([]plane.Float, error) {
	d, err := s.newDecoder(r, Shared{}, true)
	if err != nil {
		return nil, err
	}
	defer d.release()
	planes, err := s.newPlanes(a, image.Rectangle{Max: r.header.Size})
	if err != nil {
		return nil, err
	}
	return planes, d.render(render.NewStore(planes))
}

// newPlanes returns dirty planes over an area.
func (s *Sequence) newPlanes(a *budget.Arena, area image.Rectangle) ([]plane.Float, error) {
	if err := a.Spend(s.work(area)); err != nil {
		return nil, err
	}
	return render.NewPlanes(a, s.image, area)
}

// blend draws the frame on what lies below it. Blending is pixel by pixel, so a
// canvas covers only the part of the image that is in view.
func (s *Sequence) blend(r *record) error {
	d, err := s.newDecoder(r, s.sharedFor(r), false)
	if err != nil {
		return err
	}
	defer d.release()
	return s.renderCanvas(d, nil)
}

// renderCanvas makes a frame's canvas, and also feeds output unless that is nil.
func (s *Sequence) renderCanvas(d *decoder, output render.Sink) (err error) {
	r := d.frame
	if r.canvas, err = s.background(r); err != nil {
		return err
	}
	sink, err := render.NewCanvas(r.canvas.planes, s.routes, r.header)
	if err == nil && output != nil {
		sink = render.NewTee(s.image, output, sink)
	}
	if err == nil {
		err = d.render(sink)
	}
	r.lacksCanvas = err != nil
	return err
}

// blendings returns how each of the colour and extra channels is blended.
func blendings(h *headers.Frame) []headers.Blending {
	return append([]headers.Blending{h.Blending, h.Blending, h.Blending}, h.ExtraBlending...)
}

// from returns the test for a channel that is blended onto a slot.
func from(slot int) func(headers.Blending) bool {
	return func(b headers.Blending) bool { return b.Source == slot }
}

// hasCanvas reports whether a saved frame's canvas is what later frames are blended
// onto. Otherwise they get the frame as it is coded.
func hasCanvas(h *headers.Frame) bool { return !h.SaveBeforeColorTransform || h.Blends() }

// background returns a canvas that holds what lies below the frame. Each channel
// names the slot that it comes from.
func (s *Sequence) background(r *record) (canvas kept, err error) {
	h, area := r.header, s.request.View.Area
	if below := r.sources.slots[h.Blending.Source]; h.Blends() && s.isSpent(below, h) {
		canvas, below.canvas.arena = below.canvas, nil // it is drawn on in place
		return canvas, nil
	}
	canvas.arena = s.arena.Child()
	if canvas.planes, err = s.newPlanes(canvas.arena, area); err != nil || !h.Blends() {
		return canvas, err
	}
	for c, b := range blendings(h) {
		switch below := r.sources.slots[b.Source]; {
		case below != nil && hasCanvas(below.header):
			canvas.planes[c].Copy(below.canvas.planes[c])
		case below != nil && area.In(below.coded.planes[c].Rect) && (!s.image.XYB || c >= 3):
			canvas.planes[c].Copy(below.coded.planes[c])
		case below == nil || b.Mode == headers.BlendReplace && !h.LeavesGaps:
			canvas.planes[c].Fill(0)
		default:
			return canvas, fault.Malformed("a frame is blended onto one that was saved for patches")
		}
	}
	return canvas, nil
}

// isSpent reports whether a record's canvas is all that lies below a frame, and will
// not be read by any other.
func (s *Sequence) isSpent(below *record, h *headers.Frame) bool {
	other := func(b headers.Blending) bool { return b.Source != h.Blending.Source }
	if below == nil || below.canvas.arena == nil || slices.ContainsFunc(h.ExtraBlending, other) {
		return false
	}
	return below.users == 1 || below.users == 2 && below == s.latest
}

// output returns the sink that shows a view of a picture to the caller.
func (s *Sequence) output(t headers.ColorTransform, view render.View, to render.Destination) (render.Sink, error) {
	return render.NewOutput(s.routes, t, view, s.request.Format, to)
}

// replay shows kept planes to the caller.
func (s *Sequence) replay(
	planes []plane.Float, t headers.ColorTransform, view render.View, to render.Destination,
) error {
	sink, err := s.output(t, view, to)
	if err != nil {
		return err
	}
	return s.replayInto(sink, planes)
}

func (s *Sequence) replayInto(sink render.Sink, planes []plane.Float) error {
	return render.Replay(s.arena, s.newCrew(render.Flat(s.image, planes[0].Rect.Size())), s.image, planes, sink)
}
