package jxl

import (
	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// sdrNits is the peak luminance of an ordinary display, as JPEG XL assumes it.
const sdrNits = 255

// output is what the options come to for one file.
type output struct {
	view   render.View
	color  render.Color
	kind   imageKind
	format render.Format
	layout Layout // for FloatImage and IntImage
}

func (d *Decoder) chooseOutput() (err error) {
	o := &d.output
	if o.view, err = d.chooseView(); err != nil {
		return err
	}
	o.color = d.chooseColor()
	if err := d.addGain(&o.color); err != nil {
		return err
	}
	o.format = render.Format{Grey: d.header.IsGrey(), Dither: d.options.Dither}
	o.format.Deep = o.color.Gain != nil && o.color.To.IsHDR()
	if !o.color.To.Equal(o.color.From) {
		o.format.Grey = o.color.To.IsGrey()
	}
	if d.hasBackground() {
		background, err := color.FromSRGB(d.options.background(), o.color.To, o.color.LastDisplay())
		if err != nil {
			return err
		}
		o.format.Background = &background
	}
	o.kind = d.chooseKind()
	o.format.Packing = packings[o.kind]
	if o.kind == floatImage || o.kind == intImage {
		o.layout = d.chooseLayout()
	}
	return nil
}

func (d *Decoder) hasAlpha() bool { return d.header.Find(headers.Alpha) >= 0 }

// hasBackground reports whether a background shows through the image.
func (d *Decoder) hasBackground() bool { return d.options.Background != nil && d.hasAlpha() }

func (d *Decoder) chooseColor() render.Color {
	o, img := &d.options, d.header
	source := color.Source{Declared: d.space, XYB: img.XYB, Grey: img.IsGrey(), Inks: d.cmyk}
	c := render.Color{
		From:   source.Own(),
		Spots:  !o.IgnoreSpotColors && img.Find(headers.SpotColor) >= 0,
		Viewed: o.Samples != FloatSamples || o.ColorSpace.isForViewing(),
	}
	c.To, c.Inks = d.chooseSpace(source)
	c.Display = color.Display{
		Original:        c.From,
		IntensityTarget: img.ToneMapping.IntensityTarget,
		Nits:            float32(o.DisplayNits),
	}
	if c.Viewed && c.Display.Nits == 0 && c.From.IsHDR() && !c.To.IsHDR() {
		c.Display.Nits, c.Display.RollsOffHLG = sdrNits, true
	}
	return c
}

// chooseSpace returns the space of the result, and whether the file's inks become colours in it.
func (d *Decoder) chooseSpace(source color.Source) (to color.Space, mergesInks bool) {
	o, request := &d.options, d.options.ColorSpace.request
	if request == wantGiven {
		to = *o.ColorSpace.space
		return to, source.Inks && (!to.IsCMYK() || !to.Equal(source.Declared))
	}
	// Package image has no type for CMYK with alpha, and a background is no ink.
	allChannels := o.Samples == FloatSamples || o.Samples == IntegerSamples
	holdsInks := !d.hasAlpha() || allChannels && o.Background == nil
	action, _ := source.Choose(color.Untagged, holdsInks)
	to = source.Own()
	if request == wantSRGB || action == color.Convert && (request == wantDefault || source.Inks) {
		to, mergesInks = color.SRGB(source.Grey), source.Inks
	}
	if source.Grey && d.hasBackground() && !isNeutral(o.background()) {
		to = to.InColour()
	}
	return to, mergesInks
}

func isNeutral(c [3]float32) bool { return c[0] == c[1] && c[1] == c[2] }

func (d *Decoder) chooseKind() imageKind {
	img, samples := d.header, d.options.Samples
	alpha := img.Find(headers.Alpha)
	opaque := alpha < 0 || d.hasBackground()
	var kind imageKind
	switch {
	case samples == FloatSamples:
		return floatImage
	case samples == IntegerSamples:
		return intImage
	case d.cmyk && !d.output.color.Inks && alpha < 0:
		return cmykImage
	case !opaque && !img.Extra[alpha].Premultiplied:
		kind = nrgbaImage
	case opaque && d.output.format.Grey:
		kind = greyImage
	default:
		kind = rgbaImage
	}
	depth := d.output.format.ColorDepth(img)
	if samples == Uint16Samples || samples != Uint8Samples && (depth.Bits > 8 || depth.IsFloat()) {
		kind++ // its 16-bit twin
	}
	return kind
}

func (d *Decoder) chooseLayout() Layout {
	info := d.Info()
	l := Layout{Colors: d.output.format.Colors(), Depth: info.Depth, Extra: info.Extra}
	if d.output.kind == intImage {
		l.Depth = Depth{Bits: render.IntegerBits(d.output.format.ColorDepth(d.header))}
		for i, c := range d.header.Extra {
			l.Extra[i].Depth = Depth{Bits: render.IntegerBits(c.Depth)}
		}
	}
	return l
}
