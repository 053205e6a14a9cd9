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

// A gainStep takes rows from a Gain's Light to the caller's space, in place.
type gainStep func(rows [][]float32, at Locus)

// newGainStep returns one worker's step for rows up to the given width, or nil if the
// route has no gain map.
func newGainStep(a *budget.Arena, r *route, width int) (gainStep, error) {
	g := r.gain
	if g == nil {
		return nil, nil
	}
	applier, err := gainmap.NewApplier(a, g.Formula, g.Samples, g.Placement, width)
	return func(rows [][]float32, at Locus) {
		rgb := [colors][]float32(rows)
		r.byAlpha(rows, pack.Unpremultiply)
		applier.Apply(rgb, at.X, at.Y, at.Step)
		g.Finish.Convert(rgb, nil)
		r.byAlpha(rows, pack.Premultiply)
	}, err
}
