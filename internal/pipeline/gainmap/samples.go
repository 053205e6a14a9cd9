package gainmap

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// Samples are a part of a map's decoded image, in 16 bits: one plane, or three.
type Samples []plane.Plane[uint16]

// NewSamples returns dirty samples.
func NewSamples(a *budget.Arena, channels int, area image.Rectangle) (s Samples, err error) {
	s = make(Samples, channels)
	for c := range s {
		if s[c], err = plane.New[uint16](a, area); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// SetRow sets row y from pixels of the given size, which start with a big-endian
// sample for each plane.
func (s Samples) SetRow(y int, pixels []byte, pixelSize int) {
	for c, p := range s {
		row, at := p.Row(y), 2*c
		for x := range row {
			row[x] = uint16(pixels[at])<<8 | uint16(pixels[at+1])
			at += pixelSize
		}
	}
}

// A Scale is the number of a map's samples to one of the image's pixels, across and
// down. The map is stretched over the image, edge to edge.
type Scale struct{ X, Y float64 }

// Needs returns the samples that the pixels in an area depend on, if those are
// visited at any places inside it. It may reach beyond the map.
func (s Scale) Needs(area image.Rectangle) image.Rectangle {
	at := func(p image.Point) image.Point { return image.Pt(int(float64(p.X)*s.X), int(float64(p.Y)*s.Y)) }
	return image.Rectangle{Min: at(area.Min), Max: at(area.Max)}.Inset(-2)
}

// locate returns the sample before a place, and the fraction of the way from its centre
// to that of the next. Places beyond the centres of samples first to last count as on them.
func locate(place float64, first, last int) (sample int, fraction float32) {
	place = min(max(place-0.5, float64(first)), float64(last))
	return int(place), float32(place - float64(int(place)))
}
