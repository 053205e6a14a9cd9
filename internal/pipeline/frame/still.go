package frame

import (
	"image"
	"image/draw"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// Still shows a picture that another decoder makes, a JPEG, as the only frame. It
// has the image's size, and is an [*image.CMYK] if the image has a black channel.
func (s *Sequence) Still(to render.Destination, decode func(*budget.Arena) (image.Image, error)) (Shown, error) {
	shown := Shown{Header: headers.DefaultFrame(s.image), Bounds: s.request.View.Bounds()}
	s.position, s.done = 1, true
	if s.request.HeadersOnly {
		return shown, nil
	}
	m, err := decode(s.arena)
	if err != nil {
		return shown, err
	}
	sink, err := s.output(headers.NoTransform, s.request.View, to)
	if err != nil {
		return shown, err
	}
	p := render.Flat(s.image, s.image.Size)
	return shown, render.Run(s.arena, s.newCrew(p), p, sink, func(t *render.Tile) error {
		fillFromImage(t, m)
		return nil
	})
}

// fillFromImage gives a tile the samples of any image that package image/jpeg returns.
func fillFromImage(t *render.Tile, m image.Image) {
	var samples [256]float32 // by byte
	for v := range samples {
		samples[v] = float32(v) * (1. / 255)
	}
	if _, isCMYK := m.(*image.CMYK); isCMYK {
		slices.Reverse(samples[:]) // in JPEG XL, 0 is full ink
	}
	var converted *image.RGBA // one row
	for y := t.Rect.Min.Y; y < t.Rect.Max.Y; y++ {
		left := image.Pt(t.Rect.Min.X, y)
		switch m := m.(type) {
		case *image.Gray:
			fillRow(t, y, m.Pix[m.PixOffset(left.X, y):], 1, &samples)
		case *image.RGBA:
			fillRow(t, y, m.Pix[m.PixOffset(left.X, y):], 4, &samples)
		case *image.CMYK:
			fillRow(t, y, m.Pix[m.PixOffset(left.X, y):], 4, &samples)
		default:
			if converted == nil {
				converted = image.NewRGBA(image.Rect(0, 0, t.Rect.Dx(), 1))
			}
			draw.Draw(converted, converted.Rect, m, left, draw.Src)
			fillRow(t, y, converted.Pix, 4, &samples)
		}
	}
}

// fillRow sets row y of each plane from pixels of step bytes. A pixel of one byte serves
// all planes.
func fillRow(t *render.Tile, y int, pix []byte, step int, samples *[256]float32) {
	for c, p := range t.Planes {
		row := p.Span(t.Rect.Min.X, t.Rect.Max.X, y)
		if c >= step {
			copy(row, t.Planes[0].Span(t.Rect.Min.X, t.Rect.Max.X, y))
			continue
		}
		for x := range row {
			row[x] = samples[pix[step*x+c]]
		}
	}
}
