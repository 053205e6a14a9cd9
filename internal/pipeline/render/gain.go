package render

import (
	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/gainmap"
)

// A Gain is the stage that applies a gain map. It cuts the colour conversion in two:
//
//	the frame's samples → Light → Formula → Finish → the caller's space
type Gain struct {
	Light   color.Space // linear, with the primaries that the map was made for
	Formula gainmap.Formula
	Finish  *color.Converter

	// These are set before a picture is shown, and cover its view.
	Samples gainmap.Samples
	Scale   gainmap.Scale
}

// A gainStep takes rows from a Gain's Light to the caller's space, in place.
type gainStep func(rgb [colors][]float32, at Locus)

// newStep returns one worker's step, for rows up to the given width.
func (g *Gain) newStep(a *budget.Arena, width int) (gainStep, error) {
	applier, err := gainmap.NewApplier(a, g.Formula, g.Samples, g.Scale, width)
	return func(rgb [colors][]float32, at Locus) {
		applier.Apply(rgb, at.X, at.Y, at.Step)
		g.Finish.Convert(rgb, nil)
	}, err
}
