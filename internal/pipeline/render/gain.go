package render

import (
	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pack"
	"github.com/jxl/jxl/internal/pipeline/gainmap"
)

// A Gain is the stage that applies a gain map. It cuts the colour conversion in two:
//
//	the frame's samples → Light → Formula → Finish → the caller's space
type Gain struct {
	Light   color.Space // linear, with the primaries that the map was made for
	Formula gainmap.Formula
	Finish  *color.Converter
	Display color.Display // what Finish was planned for

	// BeforePQ is all of Finish but its curve, if that is PQ and nothing is tone-mapped. Otherwise it is nil.
	BeforePQ *color.Converter

	// These are set before a picture is shown, and cover its view.
	Samples   gainmap.Samples
	Placement gainmap.Placement
}

// beforeGain returns what is to become of the colours up to the gain map, if there is one.
func (c Color) beforeGain() Color {
	if c.Gain != nil {
		c.To, c.Viewed = c.Gain.Light, true // the formula is for colour without its alpha
	}
	return c
}

// LastDisplay returns the Display of the conversion that ends in the caller's space.
func (c Color) LastDisplay() color.Display {
	if c.Gain != nil {
		return c.Gain.Display
	}
	return c.Display
}

// A gainer is one worker's means to take rows from a Gain's Light to the caller's space.
type gainer struct {
	route   *route
	applier *gainmap.Applier
	packsPQ bool // paint can be used
}

// newGainer returns a gainer for rows up to the given width, or nil if the route has no gain map.
func newGainer(a *budget.Arena, r *route, p *packer, width int) (*gainer, error) {
	g := r.gain
	if g == nil {
		return nil, nil
	}
	applier, err := gainmap.NewApplier(a, g.Formula, g.Samples, g.Placement, width)
	packsPQ := g.BeforePQ != nil && p.format.Packing == RGBA16 && p.alpha == 0
	return &gainer{route: r, applier: applier, packsPQ: packsPQ}, err
}

// convert works in place.
func (g *gainer) convert(rows [][]float32, at Locus) {
	rgb := [colors][]float32(rows)
	g.route.byAlpha(rows, pack.Unpremultiply)
	g.applier.Apply(rgb, at.X, at.Y, at.Step)
	g.route.gain.Finish.Convert(rgb, nil)
	g.route.byAlpha(rows, pack.Premultiply)
}

// paint is convert and packing in one, for the usual result.
func (g *gainer) paint(dst []byte, rows [][]float32, at Locus) {
	rgb := [colors][]float32(rows)
	g.applier.Apply(rgb, at.X, at.Y, at.Step)
	g.route.gain.BeforePQ.Convert(rgb, nil)
	color.PackPQ16(dst, rgb, gainmap.WhiteNits)
}
