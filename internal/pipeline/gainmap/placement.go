package gainmap

// A map is stretched over its image, edge to edge, and interpolated bilinearly.
//
// The map of an Ultra HDR JPEG is read as libultrahdr reads it, which gives other values
// wherever the gain changes. Its first sample lies on the first pixel, one scale serves for
// both sides unless the shapes differ, and the four samples round a pixel count by the
// inverse of their distance (Shepard's method).

import (
	"image"
	"math"
)

// A Placement lays a map's samples over an image.
type Placement struct {
	across, down axis
	byDistance   bool
}

// An axis leads from a place on the image to one on the map. Each has a unit of its own
// pixel, and starts at its edge.
type axis struct{ scale, offset float64 }

func (a axis) at(place float64) float64 { return place*a.scale + a.offset }

// locate returns the sample before a place, and the fraction of the way from its centre
// to that of the next. Places beyond the centres of samples first to last count as on them.
func (a axis) locate(place float64, first, last int) (sample int, fraction float32) {
	place = min(max(a.at(place)-0.5, float64(first)), float64(last))
	return int(place), float32(place - float64(int(place)))
}

// Place returns the placement of m, which has the given size, over an image.
func (m *Map) Place(size, over image.Point) Placement {
	across, down := float64(size.X)/float64(over.X), float64(size.Y)/float64(over.Y)
	if !m.ultraHDR {
		return Placement{across: axis{scale: across}, down: axis{scale: down}}
	}
	if math.Abs(across/down-1) <= 0.01 {
		down = across
	}
	return Placement{axis{across, (1 - across) / 2}, axis{down, (1 - down) / 2}, true}
}

// Halved returns the placement of the same map, downscaled by 2.
func (p Placement) Halved() Placement {
	halve := func(a axis) axis { return axis{a.scale / 2, a.offset / 2} }
	return Placement{across: halve(p.across), down: halve(p.down)}
}

// Density returns the number of samples to the side of a pixel, on the coarser axis.
func (p Placement) Density() float64 { return min(p.across.scale, p.down.scale) }

// Needs returns the samples that places in an area of the image depend on, in a map
// with the given bounds.
func (p Placement) Needs(area, bounds image.Rectangle) image.Rectangle {
	sample := func(q image.Point) image.Point {
		x, _ := p.across.locate(float64(q.X), bounds.Min.X, bounds.Max.X-1)
		y, _ := p.down.locate(float64(q.Y), bounds.Min.Y, bounds.Max.Y-1)
		return image.Pt(x, y)
	}
	return image.Rectangle{Min: sample(area.Min), Max: sample(area.Max).Add(image.Pt(2, 2))}.Intersect(bounds)
}
