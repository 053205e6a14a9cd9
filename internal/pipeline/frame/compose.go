package frame

import (
	"image"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// A frame is rendered once, to one of three places:
//
//   - straight to the caller, if it is shown and nothing else depends on it;
//   - into planes as it is, if it is an LF frame or a source of patches;
//   - onto a canvas, if it blends with earlier frames or later ones blend with it.
//
// A frame that is kept and also shown is then replayed from its planes.

// decode decodes the frame, and returns what it showed, if anything.
func (d *decoder) decode(to render.Destination) (_ *Shown, err error) {
	h, view := d.header, d.View
	shows := h.IsShown()
	if d.Layers {
		shows, view = h.IsLayer(), d.layerView()
	}
	switch {
	case d.HeadersOnly:
		err = d.skip()
	case h.Type == headers.LFFrame:
		err = d.store(&d.lfFrames[h.LFLevel-1])
	case h.IsSaved() && h.SaveBeforeColorTransform && (d.Layers || !h.Blends()):
		if err = d.store(&d.slots[h.SaveSlot]); err == nil && shows {
			err = d.replay(d.slots[h.SaveSlot].Planes, h.Transform, d.own(view), to)
		}
	case d.Layers && !shows:
		// Only blending could use this frame.
	case d.Layers || !h.IsSaved() && !h.Blends():
		err = d.show(d.own(view), to)
	default:
		err = d.blend(shows, to)
	}
	if err != nil || !shows {
		return nil, err
	}
	return &Shown{h, view.Bounds(), d.sections.truncated}, nil
}

// skip moves past the frame, and so finds out whether all of it is there.
func (d *decoder) skip() error {
	rest := d.sections.unread()
	d.sections.next = len(d.sections.sizes)
	return d.file.Skip(rest)
}

// own returns a view of the image as a view of the frame.
func (d *decoder) own(v render.View) render.View {
	return v.Of(d.header.Origin)
}

// layerView returns the view of the layer by itself, placed as on the image.
func (d *decoder) layerView() render.View {
	v := d.View
	if v.Area = d.header.Bounds(); d.Cropped {
		v.Area = v.Area.Intersect(d.View.Area)
	}
	if !v.Area.Empty() {
		v.Origin = d.View.Place(v.Area).Min
	}
	return v
}

// show renders the frame straight to the caller.
func (d *decoder) show(view render.View, to render.Destination) error {
	if err := d.readGlobal(d.Layers); err != nil {
		return err
	}
	d.takeShortcut(view)
	sink, err := d.output(d.header.Transform, view.Reduced(d.shrink), to)
	if err != nil {
		return err
	}
	return d.render(sink)
}

// store renders the whole frame, without its colour transform, into a slot.
func (d *decoder) store(slot *kept) error {
	if err := d.readGlobal(true); err != nil {
		return err
	}
	k, err := d.newKept(image.Rectangle{Max: d.header.Size})
	if err != nil {
		return err
	}
	k.BeforeColorTransform = true
	if err := d.render(render.NewStore(k.Planes)); err != nil {
		return err
	}
	slot.replace(k)
	return nil
}

// blend draws the frame on what lies below it. Blending is pixel by pixel, so a
// canvas covers only the part of the image that is in view.
func (d *decoder) blend(shows bool, to render.Destination) error {
	h := d.header
	if err := d.readGlobal(false); err != nil {
		return err
	}
	canvas, err := d.background()
	if err != nil {
		return err
	}
	sink, err := render.NewCanvas(canvas.Planes, d.routes, h)
	if err == nil {
		err = d.render(sink)
	}
	if err == nil && shows {
		err = d.replay(canvas.Planes, headers.NoTransform, d.View, to)
	}
	if err == nil && h.IsSaved() {
		d.slots[h.SaveSlot].replace(canvas)
	} else if err == nil && !h.Last {
		canvas.arena.Release()
	}
	return err
}

// background returns a canvas that holds what lies below the frame. Each channel
// names the slot that it comes from.
func (d *decoder) background() (kept, error) {
	h, area := d.header, d.View.Area
	if !h.Blends() {
		return d.newKept(area)
	}
	blendings := append([]headers.Blending{h.Blending, h.Blending, h.Blending}, h.ExtraBlending...)
	source := h.Blending.Source
	oneSource := !slices.ContainsFunc(blendings, func(b headers.Blending) bool { return b.Source != source })
	spent := h.Last || h.IsSaved() && h.SaveSlot == source
	if slot := d.slots[source]; oneSource && spent && slot.Planes != nil && !slot.BeforeColorTransform {
		return slot, nil // nothing else will read it, so it is drawn on in place
	}
	canvas, err := d.newKept(area)
	if err != nil {
		return canvas, err
	}
	for c, b := range blendings {
		slot := d.slots[b.Source]
		stillXYB := slot.BeforeColorTransform && d.image.XYB && c < 3
		switch {
		case slot.Planes != nil && area.In(slot.Planes[c].Rect) && !stillXYB:
			canvas.Planes[c].Copy(slot.Planes[c])
		case slot.Planes == nil || b.Mode == headers.BlendReplace && !h.LeavesGaps:
			canvas.Planes[c].Fill(0)
		default:
			return canvas, fault.Malformed("a frame is blended onto one that was saved for patches")
		}
	}
	return canvas, nil
}
