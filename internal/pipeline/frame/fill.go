package frame

import (
	"image"

	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/loopfilter"
)

// A filler fills the tiles of one picture.
type filler struct {
	decoder  *decoder
	picture  *render.Picture
	channels []plane.Int // the Modular image, if the decoder has it whole
}

// groupSamples is what a group's own sections give.
type groupSamples struct {
	color    [3]plane.Float // in a VarDCT frame
	channels []plane.Int    // its part of the Modular image; nil if that is missing, or is kept whole
}

func (f *filler) fill(w *worker, t *render.Tile) error {
	d, p := f.decoder, f.picture
	channels, err := f.fillColor(w, t)
	if err != nil {
		return err
	}
	if d.whole != nil && (d.vardct == nil || d.modular.NeedsWhole() || d.hasAllPasses(t.Group)) {
		channels = f.channels
	}
	if channels == nil {
		fillMissingExtra(t, d.image)
	} else {
		f.fillChannels(t, channels)
	}
	switch {
	case t.Blocks.Empty():
	case d.vardct != nil:
		d.vardct.InverseSigma(t.InverseSigma.Sub(t.Blocks))
	default:
		t.InverseSigma.Sub(t.Blocks).Fill(loopfilter.InverseSigmaScale / d.header.Restoration.ModularSigma)
	}
	if p.Noise != nil {
		seed := d.frame.seed
		random := [features.NoisePlanes]plane.Float(t.Planes[p.Channels():])
		features.GenerateNoise(random, d.header, t.Group, seed.visible, seed.invisible)
	}
	return nil
}

func (d *decoder) hasAllPasses(group int) bool { return int(d.whole.decoded[group]) == d.passes() }

// fillColor decodes a group, or takes it from the cache. It puts VarDCT's colour into
// the tile, and returns the group's Modular channels.
func (f *filler) fillColor(w *worker, t *render.Tile) ([]plane.Int, error) {
	d := f.decoder
	var color [3]plane.Float
	switch {
	case d.vardct == nil && d.whole != nil:
		return nil, nil
	case d.vardct != nil:
		color = [3]plane.Float(t.Planes)
	}
	if !d.shared.exists() || d.passes() == 0 {
		return d.decodeGroup(w, t.Group, color)
	}
	if w.holds == nil {
		w.holds = d.arena.Child()
	}
	w.holds.Reset()
	key := part{d.toc.start, t.Group, d.shrink}
	samples, err := d.shared.groups.Get(w.holds, key, func(a *budget.Arena) (groupSamples, error) {
		return d.keepGroup(a, w, t.Group)
	})
	for c := 0; c < len(color) && err == nil && d.vardct != nil; c++ {
		color[c].Copy(samples.color[c].Sub(plane.Shrink(t.Needed, f.picture.Shift(c))))
	}
	return samples.channels, err
}

// keepGroup decodes a group into a's memory.
func (d *decoder) keepGroup(a *budget.Arena, w *worker, group int) (g groupSamples, err error) {
	const unit = 16 // samples; whole blocks are decoded, of the subsampled channels too
	for c := 0; c < len(g.color) && d.vardct != nil; c++ {
		r := plane.Shrink(d.picture.Grid.Rect(group), d.picture.Shift(c))
		r.Max = r.Min.Add(r.Size().Add(image.Pt(unit-1, unit-1)).Div(unit).Mul(unit))
		if g.color[c], err = plane.New[float32](a, r); err != nil {
			return g, err
		}
	}
	channels, err := d.decodeGroup(w, group, g.color)
	for i := 0; i < len(channels) && err == nil; i++ {
		var own plane.Int
		if own, err = plane.New[int32](a, channels[i].Rect); err == nil {
			own.Copy(channels[i])
			g.channels = append(g.channels, own)
		}
	}
	return g, err
}

// fillChannels gives the tile its part of the Modular image.
func (f *filler) fillChannels(t *render.Tile, channels []plane.Int) {
	d := f.decoder
	// From here on grey counts as three equal channels.
	coded := d.header.ColorChannels(d.image)
	channel := func(c int) plane.Int {
		index := coded + c - 3
		if c < 3 {
			index = min(c, coded-1)
		}
		return channels[index].Sub(plane.Shrink(t.Needed, f.picture.Shift(c)))
	}
	for c := range t.Ints {
		t.Ints[c] = channel(c)
	}
	if f.picture.Exact {
		return
	}
	for i, extra := range d.image.Extra {
		toFloats(t.Planes[3+i], channel(3+i), extra.Depth)
	}
	if d.header.Modular && d.header.Transform == headers.XYB {
		toXYB([3]plane.Float(t.Planes), channel(1), channel(0), channel(2), d.lfScale)
	} else if d.header.Modular {
		for c := range 3 {
			toFloats(t.Planes[c], channel(c), d.image.Depth)
		}
	}
}
