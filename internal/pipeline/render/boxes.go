package render

import (
	"image"
	"math"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pack"
	"github.com/jxl/jxl/internal/plane"
)

// A boxer downscales stripes by averaging the boxes of a view.
//
// A box that the view's edge cuts is filled up with zeros, averaged like any other,
// and then corrected for the part that was missing.
type boxer struct {
	View
	planes  []plane.Float
	sources []int // the channels to average
	weight  int   // the straight alpha channel that weights colour, or 0
	clamps  bool  // the pixels are integers, so what is averaged is too
}

func newBoxer(a *budget.Arena, o *output, size image.Point) (*boxer, error) {
	b := &boxer{View: o.View, sources: o.sources, clamps: o.Packing != Floats}
	if !o.premultiplied {
		b.weight = o.alpha
	}
	var err error
	b.planes, err = NewPlanes(a, o.image, image.Rect(0, 0, size.X+8+plane.Slack, size.Y))
	return b, err
}

// average returns the stripe of the boxes that s touches.
func (b *boxer) average(s stripe) stripe {
	boxes := b.boxes(s.area)
	whole := plane.Enlarge(boxes, plane.Both(b.Shrink)).Add(b.anchor())
	for c := range b.planes {
		b.planes[c] = b.planes[c].Moved(boxes.Min)
	}
	if b.clamps {
		b.clamp(s)
	}
	if b.weight > 0 {
		b.weigh(s.floats, s.area, func(alpha float32) float32 { return alpha })
	}
	for _, c := range b.sources {
		from, to := s.floats[c].Sub(s.area), b.planes[c].Moved(whole.Min)
		if whole != s.area {
			to.Sub(whole).Fill(0)
			to.Copy(from)
			from = to.Sub(whole)
		}
		Halve(b.planes[c].Sub(boxes), from, b.Shrink)
		if whole != s.area {
			b.correctEdges(b.planes[c], boxes, s.area)
		}
	}
	if b.weight > 0 {
		b.weigh(b.planes, boxes, func(alpha float32) float32 { return 1 / max(alpha, 1e-20) })
	}
	return stripe{area: boxes, floats: b.planes}
}

func (b *boxer) clamp(s stripe) {
	for _, c := range b.sources {
		for y := s.area.Min.Y; y < s.area.Max.Y; y++ {
			row := s.floats[c].Span(s.area.Min.X, s.area.Max.X, y)
			for x, v := range row {
				// As integers, the floats from 0 to 1 are in order and below all others.
				if math.Float32bits(v) > math.Float32bits(1) {
					row[x] = min(max(v, 0), 1)
				}
			}
		}
	}
}

// weigh clamps alpha, and multiplies colour by a function of it.
func (b *boxer) weigh(planes []plane.Float, area image.Rectangle, factor func(alpha float32) float32) {
	var rgb [colors][]float32
	for y := area.Min.Y; y < area.Max.Y; y++ {
		alpha := planes[b.weight].Span(area.Min.X, area.Max.X, y)
		for _, c := range b.sources {
			if c < colors {
				rgb[c] = planes[c].Span(area.Min.X, area.Max.X, y)
			}
		}
		for x, a := range alpha {
			if a == 1 {
				continue
			}
			alpha[x] = min(max(a, 0), 1)
			f := factor(alpha[x])
			for _, row := range rgb {
				if row != nil {
					row[x] *= f
				}
			}
		}
	}
}

// correctEdges rescales the boxes that area covers only in part.
func (b *boxer) correctEdges(p plane.Float, boxes, area image.Rectangle) {
	side, anchor := 1<<b.Shrink, b.anchor()
	covered := func(box, start, lo, hi int) int {
		start += box * side
		return min(start+side, hi) - max(start, lo)
	}
	for y := boxes.Min.Y; y < boxes.Max.Y; y++ {
		height, row := covered(y, anchor.Y, area.Min.Y, area.Max.Y), p.Span(boxes.Min.X, boxes.Max.X, y)
		for i := range row {
			row[i] *= float32(side*side) / float32(height*covered(boxes.Min.X+i, anchor.X, area.Min.X, area.Max.X))
		}
	}
}

// Halve sets dst to the averages of src's boxes of side 2^times, from its top left
// corner. Src is destroyed, and dst may start where it does.
func Halve(dst, src plane.Float, times int) {
	if times == 0 {
		dst.Copy(src.Moved(dst.Rect.Min))
	}
	for ; times > 0; times-- {
		to := src
		if times == 1 {
			to = dst
		}
		width := dst.Rect.Dx() << (times - 1)
		for y := range dst.Rect.Dy() << (times - 1) {
			top, bottom := src.Pix[2*y*src.Stride:], src.Pix[(2*y+1)*src.Stride:]
			pack.Halve(to.Pix[y*to.Stride:][:width], top[:2*width], bottom[:2*width])
		}
	}
}
