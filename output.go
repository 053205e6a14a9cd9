package jxl

import (
	"cmp"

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
	o.format = render.Format{Grey: o.color.To.IsGrey()}
	if !o.color.Converts() {
		o.format.Grey = d.header.IsGrey()
	}
	o.kind = d.chooseKind()
	o.format.Packing = packings[o.kind]
	if o.kind == floatImage || o.kind == intImage {
		o.layout = d.chooseLayout()
	}
	return nil
}

func (d *Decoder) chooseColor() render.Color {
	o, img := &d.options, d.header
	c := render.Color{
		From:    d.space,
		To:      d.space,
		CMYK:    d.cmyk,
		Spots:   !o.IgnoreSpotColors && img.Find(headers.SpotColor) >= 0,
		Display: color.Display{Original: d.space, IntensityTarget: img.ToneMapping.IntensityTarget, Nits: float32(o.DisplayNits)},
	}
	// Package image has no type for CMYK with alpha.
	allChannels := o.Samples == FloatSamples || o.Samples == IntegerSamples
	inksWithAlpha := d.cmyk && img.Find(headers.Alpha) >= 0 && !allChannels
	switch request := o.ColorSpace.request; {
	case request == wantGiven:
		c.To = *o.ColorSpace.space
	case request == wantSRGB, request == wantDefault && img.XYB, inksWithAlpha:
		c.To = color.SRGB(img.IsGrey())
		if d.space.IsHDR() {
			c.Display.Nits = cmp.Or(c.Display.Nits, sdrNits)
		}
	}
	return c
}

func (d *Decoder) chooseKind() imageKind {
	img, samples := d.header, d.options.Samples
	var kind imageKind
	switch alpha := img.Find(headers.Alpha); {
	case samples == FloatSamples:
		return floatImage
	case samples == IntegerSamples:
		return intImage
	case d.cmyk && !d.output.color.Converts() && alpha < 0:
		return cmykImage
	case alpha >= 0 && !img.Extra[alpha].Premultiplied:
		kind = nrgbaImage
	case alpha < 0 && d.output.format.Grey:
		kind = grayImage
	default:
		kind = rgbaImage
	}
	if samples == Uint16Samples || samples != Uint8Samples && (img.Depth.Bits > 8 || img.Depth.IsFloat()) {
		kind++ // its 16-bit twin
	}
	return kind
}

func (d *Decoder) chooseLayout() Layout {
	info := d.Info()
	l := Layout{Colors: d.output.format.Colors(), Depth: info.Depth, Extra: info.Extra}
	if d.output.kind == intImage {
		l.Depth = Depth{Bits: render.IntegerBits(d.header.Depth)}
		for i, c := range d.header.Extra {
			l.Extra[i].Depth = Depth{Bits: render.IntegerBits(c.Depth)}
		}
	}
	return l
}
