package render

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
)

// A tee is an output whose stripes also go to a second sink.
type tee struct {
	output Sink
	second Sink
	image  *headers.Image
}

// NewTee returns a sink that feeds an output, and a sink of planes that wants the same area.
func NewTee(img *headers.Image, output, second Sink) Sink { return tee{output, second, img} }

func (t tee) View() View                    { return t.output.View() }
func (t tee) Prepare(a *budget.Arena) error { return t.output.Prepare(a) }
func (t tee) TakesExact() bool              { return false }

func (t tee) writer(a *budget.Arena, size image.Point) (writer, error) {
	toOutput, err := t.output.writer(a, size)
	if err != nil {
		return nil, err
	}
	toSecond, err := t.second.writer(a, size)
	if err != nil {
		return nil, err
	}
	spare, err := NewPlanes(a, t.image, image.Rectangle{Max: size}) // since either may destroy its stripe
	return func(band Raster, s stripe) error {
		for c := range spare {
			spare[c] = spare[c].Moved(s.area.Min)
			spare[c].Copy(s.floats[c].Sub(s.area))
		}
		if err := toSecond(Raster{}, stripe{area: s.area, floats: spare}); err != nil {
			return err
		}
		return toOutput(band, s)
	}, err
}

// bandsOf returns the part of a sink that wants bands, if any does.
func bandsOf(sink Sink) (bandSink, bool) {
	if t, ok := sink.(tee); ok {
		sink = t.output
	}
	s, ok := sink.(bandSink)
	return s, ok
}
