package main

import (
	"image"
	"slices"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/rows"
)

// A plan reconciles three things: what a file has, what a format can hold, and what
// the flags ask for.
type plan struct {
	format  *formats.Format
	options jxl.Options
	recipe  rows.Recipe
	resized image.Point // the size to resample frames to, or zero
	isExtra bool        // the plan is for one extra channel, written as grey

	coloring coloring

	leftOut []int // the extra channels that the recipe does not take
}

// newPlan plans for frames of the given size, before any downscale.
func (s *settings) newPlan(info *jxl.Info, f *formats.Format, size image.Point) *plan {
	p := &plan{format: f, options: s.options}
	extra := info.Extra
	if fitted := rows.Fit(size, s.fit); s.fits() && fitted != size {
		p.resized, p.options.AtLeast = fitted, fitted
		if extra = nil; firstAlpha(info.Extra) >= 0 {
			extra = []jxl.Channel{{Type: jxl.AlphaChannel}}
		}
	}
	s.chooseColor(p, info)
	p.chooseChannels(extra, s)
	p.recipe.Precision, p.recipe.Pixel.Bits = s.depth(info.Depth, f)
	if !p.resizes() {
		p.options.Samples = p.recipe.Samples()
	}
	return p
}

func (p *plan) resizes() bool { return p.resized != image.Point{} }

func firstAlpha(extra []jxl.Channel) int {
	return slices.IndexFunc(extra, func(c jxl.Channel) bool { return c.Type == jxl.AlphaChannel })
}

func (p *plan) chooseChannels(extra []jxl.Channel, s *settings) {
	r, alpha := &p.recipe, firstAlpha(extra)
	r.Pixel.Colors = max(r.Colors, p.format.Colors)
	for c := range r.Pixel.Colors {
		r.Channels = append(r.Channels, c%r.Colors)
	}
	usesAlpha := alpha >= 0 && (s.alphaBlend || p.format.Alpha)
	if usesAlpha && !s.alphaBlend {
		r.Alpha, r.Premultiplied = r.Colors+alpha, extra[alpha].Premultiplied
		r.Pixel.Alpha, r.Channels = true, append(r.Channels, r.Alpha)
	}
	for i, c := range extra {
		switch {
		case usesAlpha && i == alpha:
		case p.format.Extra:
			r.Pixel.Extra, r.Channels = append(r.Pixel.Extra, c.Type.String()), append(r.Channels, r.Colors+i)
		default:
			p.leftOut = append(p.leftOut, i)
		}
	}
}

// depth returns the depth that samples are rounded to, and the one they are stored at.
func (s *settings) depth(original jxl.Depth, f *formats.Format) (precision, stored int) {
	if f.MaxBits == formats.FloatBits {
		return f.MaxBits, f.MaxBits
	}
	own := min(original.Bits, f.MaxBits)
	if original.ExponentBits != 0 {
		own = f.MaxBits
	}
	wholeBytes := func(bits int) int { return (bits + 7) &^ 7 }
	switch {
	case s.bits > 0:
		precision = s.bits
	case s.bits == originalBits, s.bits == unsetBits && f.AnyBits:
		precision = own
	default:
		precision = wholeBytes(own)
	}
	if f.AnyBits {
		return precision, precision
	}
	return precision, wholeBytes(precision)
}

// extraPlan returns the plan for an extra channel that p leaves out.
func (s *settings) extraPlan(p *plan, info *jxl.Info, channel int) *plan {
	q := &plan{format: p.format, options: p.options, isExtra: true}
	if p.format == formats.Named("ppm") {
		q.format = formats.Named("pgm")
	}
	if q.options.Background != nil { // it would fill the alpha channel
		q.options.Background, q.options.ColorSpace = nil, srgbOf(p.recipe.Colors)
	}
	q.options.Samples, q.recipe.Pixel.Colors = jxl.FloatSamples, max(1, q.format.Colors)
	q.recipe.Channels = slices.Repeat([]int{p.recipe.Colors + channel}, q.recipe.Pixel.Colors)
	q.recipe.Precision, q.recipe.Pixel.Bits = s.depth(info.Extra[channel].Depth, q.format)
	return q
}
