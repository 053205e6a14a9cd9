package jxl

// A gain map makes a rendition that the file's own space may not hold. This file
// chooses its space, and the units of the light on the way there.

import (
	"cmp"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/gainmap"
	"github.com/jxl/jxl/internal/pipeline/render"
)

const (
	pqNits  = 10000 // the most that PQ holds
	hlgNits = 1000  // the display for which HLG puts SDR white at its usual level
)

// addGain puts the gain map, if there is one, into the colours that were chosen for the base.
func (d *Decoder) addGain(c *render.Color) (err error) {
	if d.gain.source == nil {
		return nil
	}
	coded := d.gain.source.coded
	headroom := coded.Metadata.Headroom(d.options.DisplayNits)
	whiteBefore := baseWhite(c, &coded.Metadata)
	if headroom == 0 && whiteBefore == 1 && coded.Metadata.IsBase(headroom) {
		return nil
	}
	c.To, c.Inks = d.renditionSpace(c, headroom), d.cmyk
	c.Display.Nits = 0 // the map takes the place of the base's tone mapping

	g := &render.Gain{Light: coded.Light(c.From, c.To, d.gain.source.channels)}
	g.Display = d.renditionDisplay(c, headroom)
	g.Formula = coded.Metadata.Formula(headroom, whiteBefore, gainmap.WhiteNits/float64(g.Display.IntensityTarget))
	c.Gain = g
	if g.Finish, err = color.NewConverter(g.Light, c.To, g.Display); err != nil {
		return err
	}
	if linear, ok := c.To.Linear(); ok && c.To.IsHDR() && g.Display.Nits == 0 { // HLG always has a display
		g.BeforePQ, err = color.NewConverter(g.Light, linear, g.Display)
	}
	return err
}

// baseWhite returns the light of SDR white in the base. That is 1, unless the base
// is HDR and says how many nits its light stands for.
func baseWhite(c *render.Color, m *gainmap.Metadata) float64 {
	if nits := c.Display.IntensityTarget; c.From.IsHDR() || m.BaseHeadroom > 0 && nits > sdrNits {
		return gainmap.WhiteNits / float64(nits)
	}
	return 1
}

func rec2100PQ() color.Space {
	e := headers.SRGB()
	e.Primaries, e.Transfer = headers.Primaries2100, headers.TransferPQ
	return color.Enumerated(e)
}

// renditionSpace returns the space of the result, given the one chosen for the base.
func (d *Decoder) renditionSpace(c *render.Color, headroom float64) color.Space {
	request, alternate := d.options.ColorSpace.request, d.gain.source.coded.Alternate
	switch {
	case request == wantGiven || request == wantSRGB:
		return c.To
	case headroom > 0 && (request == wantOriginal || d.options.Samples != Uint8Samples):
		return rec2100PQ()
	case headroom == 0 && !c.From.IsHDR() && !d.cmyk:
		return c.To
	case request == wantOriginal && alternate != nil && !alternate.IsHDR() && alternate.CheckTarget() == nil:
		return *alternate
	}
	return color.SRGB(c.To.IsGrey())
}

// renditionDisplay describes the rendition as if it were a PQ image, which is tone-mapped
// only if the output cannot hold its peak. Otherwise a light of 1 is SDR white.
func (d *Decoder) renditionDisplay(c *render.Color, headroom float64) color.Display {
	peak := float32(min(d.gain.source.coded.Metadata.PeakNits(headroom), pqNits))
	nits := float32(d.options.DisplayNits)
	display := color.Display{Original: rec2100PQ(), IntensityTarget: gainmap.WhiteNits}
	switch {
	case c.To.IsHLG():
		display.Nits = cmp.Or(nits, hlgNits)
		display.IntensityTarget = max(peak, display.Nits)
	case headroom == 0 || !c.Viewed:
	case !c.To.IsHDR():
		display.IntensityTarget, display.Nits = peak, cmp.Or(nits, sdrNits)
	case nits > 0 && nits < peak*0.999: // no weight was low enough for the display
		display.IntensityTarget, display.Nits = peak, nits
	}
	return display
}
