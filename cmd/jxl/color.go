package main

// The colours of an output: those that the flags ask for, or else those that package color's rule
// gives for the format.

import (
	"cmp"
	"errors"
	imagecolor "image/color"
	"math"
	"strconv"
	"strings"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/color"
)

func (s *settings) setColorSpace(value string) (err error) {
	s.options.ColorSpace = jxl.ColorSpace{}
	if value != "" { // djxl's way to ask for none
		s.options.ColorSpace, err = jxl.ParseColorSpace(value)
	}
	return err
}

func (s *settings) setDisplayNits(value string) error {
	nits, err := strconv.ParseFloat(value, 32)
	if err != nil || !(nits >= 0) || math.IsInf(nits, 0) {
		return errors.New("it must be a positive number, or 0 for the default")
	}
	s.options.DisplayNits = nits
	return nil
}

func (s *settings) setBackground(value string) error {
	if named, ok := map[string]string{"white": "#ffffff", "black": "#000000"}[strings.ToLower(value)]; ok {
		value = named
	}
	digits, ok := strings.CutPrefix(value, "#")
	rgb, err := strconv.ParseUint(digits, 16, 24)
	if !ok || len(digits) != 6 || err != nil {
		return errors.New("it must be white, black or #RRGGBB")
	}
	s.background = imagecolor.RGBA{R: byte(rgb >> 16), G: byte(rgb >> 8), B: byte(rgb), A: 0xff}
	return nil
}

// A coloring is what a plan does about colour, beside its options.
type coloring struct {
	assumesSRGB bool   // the samples are written as sRGB, whatever the file's profile says
	note        string // tells of a change that nobody asked for, if there is one
}

// chooseColor sets p's colour space, background and number of colours.
func (s *settings) chooseColor(p *plan, info *jxl.Info) {
	o, f := &p.options, p.format
	grey := info.Gray
	if s.converts() {
		grey = isGrey(o.ColorSpace)
	} else {
		o.ColorSpace, p.coloring = s.applyRule(info, f, f.Extra)
	}
	if firstAlpha(info.Extra) >= 0 && (s.alphaBlend || f.Matte) {
		o.Background = s.background
		if tinted := s.background.R != s.background.G || s.background.G != s.background.B; tinted && !s.converts() {
			grey = false
		}
	}
	if f.Colors == 1 && !grey {
		o.ColorSpace, grey = srgbOf(1), true
	}
	if f.Medium != color.Numbers {
		o.ColorSpace = o.ColorSpace.ForViewing()
	}
	p.mapping.Dither, p.mapping.Origin = o.Dither, o.Crop.Min // for rows that are made from floats
	p.mapping.Colors = 3
	if grey {
		p.mapping.Colors = 1
	}
}

// applyRule returns the space to ask for when the flags name none.
func (s *settings) applyRule(info *jxl.Info, f *formats.Format, holdsInks bool) (jxl.ColorSpace, coloring) {
	medium := f.Medium
	if medium == color.Untagged && s.iccOut != "" {
		medium = color.Tagged // by the file beside it
	}
	source := color.Source{Declared: spaceOf(info.ColorSpace), XYB: info.XYB, Grey: info.Gray, Inks: info.CMYK}
	action, reason := source.Choose(medium, holdsInks)
	switch {
	case action == color.Convert && reason == "":
		return jxl.SRGB, coloring{}
	case action == color.Convert && medium == color.Numbers && !info.CMYK: // as libjxl does
		linear := "RGB_D65_SRG_Rel_Lin"
		if info.Gray {
			linear = "Gra_D65_Rel_Lin"
		}
		return named(linear), coloring{note: reason + ", so the colours are linear sRGB"}
	case action == color.Convert && source.Declared.IsHDR():
		return jxl.SRGB, coloring{note: reason + ", so the colours were tone-mapped to sRGB"}
	case action == color.Convert:
		return jxl.SRGB, coloring{note: reason + ", so the colours were converted to sRGB"}
	case reason != "":
		return jxl.Original, coloring{assumesSRGB: true, note: reason + ", so the colours are taken for sRGB"}
	}
	return jxl.Original, coloring{}
}

// named returns the space of a description that is known to parse.
func named(description string) jxl.ColorSpace {
	space, _ := jxl.ParseColorSpace(description)
	return space
}

// srgbOf returns sRGB, or for one colour its grey.
func srgbOf(colors int) jxl.ColorSpace {
	if colors == 1 {
		return named("Gra_D65_Rel_SRG")
	}
	return named("sRGB")
}

// spaceOf returns a particular space as package color has it.
func spaceOf(c jxl.ColorSpace) color.Space {
	if !c.IsICC() {
		if space, err := color.Parse(c.String()); err == nil {
			return space
		}
	}
	profile, _ := c.ICC() // a space that has none is then an unusable profile
	return color.FromProfile(profile)
}

func isGrey(c jxl.ColorSpace) bool { return spaceOf(c).IsGrey() }

// colorTags returns what a file of p says about its colours, given the decoder's space.
func (j *job) colorTags(p *plan, space jxl.ColorSpace) (tags formats.Color, err error) {
	if p.coloring.assumesSRGB {
		space = srgbOf(p.mapping.Colors)
	}
	tags.ICC, err = space.ICC()
	tags.CICP, _ = space.CICP()
	tags.SRGB = spaceOf(space).Equal(color.SRGB(p.mapping.Colors == 1))
	tags.PeakNits = cmp.Or(j.settings.options.DisplayNits, j.rendition.IntensityTarget)
	return tags, err
}
