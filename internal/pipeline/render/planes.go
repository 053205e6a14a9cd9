package render

import (
	"image"

	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/crew"
	"github.com/jxl/jxl/internal/plane"
)

// The sinks in this file hold whole planes, for the frames that later ones need.

// NewPlanes returns dirty planes over r for the colour and extra channels of img.
func NewPlanes(a *budget.Arena, img *headers.Image, r image.Rectangle) (planes []plane.Float, err error) {
	planes = make([]plane.Float, colors+len(img.Extra))
	for c := 0; c < len(planes) && err == nil; c++ {
		planes[c], err = plane.New[float32](a, r)
	}
	return planes, err
}

// planeSink has the methods that do not differ between sinks of planes.
type planeSink struct{ area image.Rectangle }

func (planeSink) Prepare(*budget.Arena) error { return nil }
func (planeSink) TakesExact() bool            { return false }
func (s planeSink) View() View                { return View{Area: s.area, Pitch: 1} }

type store struct {
	planeSink
	planes []plane.Float
}

// NewStore returns a sink that fills planes with a picture as it is, before its
// colour transform.
func NewStore(planes []plane.Float) Sink { return &store{planeSink{planes[0].Rect}, planes} }

func (s *store) writer(*budget.Arena, image.Point) (writer, error) {
	return func(_ Raster, rows stripe) error {
		for c, p := range s.planes {
			p.Copy(rows.floats[c].Sub(rows.area))
		}
		return nil
	}, nil
}

type canvas struct {
	planeSink
	planes  []plane.Float
	origin  image.Point // of the layer
	route   *route
	blender *features.Blender
}

// NewCanvas returns a sink that blends a layer onto planes, which hold what lies
// below it in some part of the image.
func NewCanvas(planes []plane.Float, routes *Routes, layer *headers.Frame) (Sink, error) {
	r, err := routes.canvas(layer.Transform)
	area := planes[0].Rect.Intersect(layer.Bounds()).Sub(layer.Origin)
	return &canvas{planeSink{area}, planes, layer.Origin, r, features.NewBlender(routes.image, layer)}, err
}

func (c *canvas) writer(*budget.Arena, image.Point) (writer, error) {
	above, below := make([][]float32, len(c.planes)), make([][]float32, len(c.planes))
	return func(_ Raster, s stripe) error {
		for y := s.area.Min.Y; y < s.area.Max.Y; y++ {
			spans(above, s.floats, s.area, y)
			spans(below, c.planes, s.area.Add(c.origin), y+c.origin.Y)
			c.route.apply(above)
			c.blender.Blend(below, below, above)
		}
		return nil
	}, nil
}

// Flat returns the picture without stages that has the given size.
func Flat(img *headers.Image, size image.Point) *Picture {
	return &Picture{Image: img, Grid: headers.Grid{Area: image.Rectangle{Max: size}, Shift: 8}}
}

// Replay sends stored planes, which cover what the sink wants, to a sink.
func Replay(a *budget.Arena, c *crew.Crew, img *headers.Image, planes []plane.Float, sink Sink) error {
	p := Flat(img, planes[0].Rect.Max)
	if o, ok := sink.(interface{ sparesStripes() bool }); ok && o.sparesStripes() {
		p.lent = planes
		return Run(a, c, p, sink, func(*Tile) error { return nil })
	}
	return Run(a, c, p, sink, func(t *Tile) error {
		for i, p := range planes {
			t.Planes[i].Copy(p.Sub(t.Needed))
		}
		return nil
	})
}
