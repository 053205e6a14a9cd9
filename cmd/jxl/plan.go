package main

import (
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
	mapping rows.Mapping
	isExtra bool // the plan is for one extra channel, written as grey

	coloring    coloring
	significant formats.Significant

	leftOut []int // the extra channels that the mapping does not take
}

func (s *settings) newPlan(info *jxl.Info, f *formats.Format) *plan {
	p := &plan{format: f, options: s.options}
	s.chooseColor(p, info)
	s.chooseChannels(p, info.Extra)
	p.mapping.Precision, p.mapping.Pixel.Bits = s.depth(info.Depth, f)
	p.options.Samples = p.mapping.Samples()
	p.significant = s.significantBits(p, info)
	return p
}

// significantBits returns how many bits of p's samples carry the picture: the file's own depth,
// unless the flags set another or the samples were computed from the file's.
func (s *settings) significantBits(p *plan, info *jxl.Info) formats.Significant {
	computed := s.resizes() || s.converts() || p.coloring.note != "" ||
		p.options.Background != nil || p.options.DisplayNits != 0 || p.options.GainMap
	if computed || s.bits >= originalBits {
		return formats.Significant{Color: p.mapping.Precision, Alpha: p.mapping.Precision}
	}
	integerBits := func(d jxl.Depth) int {
		if d.ExponentBits != 0 {
			return 0
		}
		return d.Bits
	}
	significant := formats.Significant{Color: integerBits(info.Depth)}
	if alpha := firstAlpha(info.Extra); alpha >= 0 {
		significant.Alpha = integerBits(info.Extra[alpha].Depth)
	}
	return significant
}

func firstAlpha(extra []jxl.Channel) int {
	return slices.IndexFunc(extra, func(c jxl.Channel) bool { return c.Type == jxl.AlphaChannel })
}

func (s *settings) chooseChannels(p *plan, extra []jxl.Channel) {
	m, alpha := &p.mapping, firstAlpha(extra)
	m.Pixel.Alpha = alpha >= 0 && p.format.Alpha && !s.alphaBlend
	m.Pixel.Colors = max(m.Colors, p.format.Colors)
	if m.Pixel.Alpha && p.format.NoGreyAlpha && !s.converts() {
		m.Pixel.Colors = 3
	}
	for c := range m.Pixel.Colors {
		m.Channels = append(m.Channels, c%m.Colors)
	}
	if m.Pixel.Alpha {
		m.Alpha, m.Premultiplied = m.Colors+alpha, extra[alpha].Premultiplied
		m.Channels = append(m.Channels, m.Alpha)
	}
	for i, c := range extra {
		switch {
		case i == alpha && (m.Pixel.Alpha || s.alphaBlend):
		case p.format.Extra:
			m.Pixel.Extra, m.Channels = append(m.Pixel.Extra, c.Type.String()), append(m.Channels, m.Colors+i)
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
		q.options.Background, q.options.ColorSpace = nil, srgbOf(p.mapping.Colors)
	}
	q.options.Samples, q.mapping.Pixel.Colors = jxl.FloatSamples, max(1, q.format.Colors)
	q.mapping.Channels = slices.Repeat([]int{p.mapping.Colors + channel}, q.mapping.Pixel.Colors)
	q.mapping.Precision, q.mapping.Pixel.Bits = s.depth(info.Extra[channel].Depth, q.format)
	return q
}
