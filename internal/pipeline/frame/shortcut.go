package frame

import (
	"image"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
)

// A downscale is right if the sink averages the finished pixels. It is cheaper if the
// picture is reduced first, or never decoded at full size:
//
//   - upsampling is lessened or left out;
//   - VarDCT by 8 is the LF image;
//   - VarDCT by 2 or 4 is averaged straight after the inverse transforms;
//   - Squeeze stops before its last steps;
//   - patches and splines are drawn small.
//
// The sink averages what is left. For a lossy frame it does so before the colour
// conversion, and the loop filters are left out, since averaging hides what they do.

// takeShortcut makes the picture as small as the frame and the view allow, and returns
// the same view of it.
func (d *decoder) takeShortcut(view render.View) render.View {
	h, p := d.header, &d.picture
	lossy := !h.Modular || h.Transform == headers.XYB && d.modular.NeedsWhole()
	if cheapest := view.Cheapest(); lossy || d.mostReduction(cheapest) >= cheapest.Shrink {
		view = cheapest
	}
	// Small boxes hide neither noise nor the clipping that custom colours can bring.
	smallBoxes := view.Shrink < headers.BlockShift
	if view.Shrink == 0 || smallBoxes && d.image.Opsin != headers.DefaultImage(d.image.Size).Opsin {
		return view
	}
	reduction := 0
	if lossy && !smallBoxes {
		p.Noise = nil
	}
	if p.Noise == nil {
		reduction = min(view.Shrink, d.mostReduction(view))
	}
	if view.Movable && (view.Resamples() || !smallBoxes && !d.isSlight()) {
		view = view.Snapped(reduction, p.Grid.Area)
	}
	reduction = view.MostAligned(reduction)
	if lossy && view.Shrink > h.Upsampling || reduction > h.Upsampling {
		p.Filters = nil
	}
	d.reduce(reduction)
	view.Coarse = lossy
	return view.Reduced(reduction)
}

// isSlight reports whether the frame takes so little time that it need not put up with
// the shortcuts that can be seen: enlarged chroma, and boxes that are moved.
func (d *decoder) isSlight() bool { return d.toc.size() < 16<<10 && pixels(d.header.Size) < 1<<20 }

// modularShifts returns the least and the most that a channel of the Modular image is
// upsampled by, as log2.
func (d *decoder) modularShifts() (least, most int) {
	h := d.header
	switch {
	case len(h.ExtraUpsampling) == 0:
		return h.Upsampling, h.Upsampling
	case h.Modular:
		return h.Upsampling, slices.Max(h.ExtraUpsampling)
	}
	return slices.Min(h.ExtraUpsampling), slices.Max(h.ExtraUpsampling)
}

// mostReduction returns the log2 of the most that the picture can be reduced by.
func (d *decoder) mostReduction(view render.View) int {
	h := d.header
	most := h.Upsampling + headers.BlockShift
	if h.IsSubsampled() && d.isSlight() { // The LF image has its chroma at a sixteenth.
		most--
	}
	if !h.Modular && len(d.image.Extra) == 0 {
		return most
	}
	finest, coarsest := d.modularShifts()
	if finest != coarsest || h.Modular && h.IsSubsampled() {
		return min(most, finest)
	}
	squeezes := min(d.modular.MaxShrink(), view.Shrink-finest)
	if alpha := d.image.Find(headers.Alpha); h.Modular && h.Transform != headers.XYB && alpha >= 0 &&
		!d.image.Extra[alpha].Premultiplied && finest+squeezes == view.Shrink {
		// Squeeze's averages take in the colours that cannot be seen, which a lossless
		// file keeps. So the last halving is left to the sink, which weights by alpha.
		squeezes--
	}
	return min(most, finest+max(squeezes, 0))
}

// reduce makes the picture smaller by 2^reduction.
func (d *decoder) reduce(reduction int) {
	if reduction == 0 {
		return
	}
	h, p := d.header, &d.picture
	d.shrink = max(reduction-h.Upsampling, 0)
	if h.Modular || len(d.image.Extra) > 0 {
		finest, _ := d.modularShifts()
		d.modularShrink = max(reduction-finest, 0)
	}
	p.Grid = headers.Grid{Area: plane.Shrink(p.Grid.Area, plane.Both(reduction)), Shift: p.Grid.Shift - reduction}
	p.Upsampling, p.FeatureShrink = h.Upsampling+d.shrink-reduction, d.shrink
	p.ExtraUpsampling = slices.Clone(p.ExtraUpsampling)
	for i := range p.ExtraUpsampling {
		p.ExtraUpsampling[i] += d.modularShrink - reduction
	}
	for c, shift := range p.ChromaShift {
		// Subsampling in both directions counts as one halving.
		if d.shrink > 0 && shift == plane.Both(1) || d.enlargesChroma() {
			p.ChromaShift[c] = image.Point{}
		}
	}
}
