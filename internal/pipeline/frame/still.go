package frame

import (
	"image"
	"image/draw"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// Still shows a picture that another decoder makes, a JPEG, as the only frame. It
// has the image's size, and is an [*image.CMYK] if the image has a black channel.
func (s *Sequence) Still(to render.Destination, decode func() (image.Image, error)) (Shown, error) {
	shown := Shown{Header: headers.DefaultFrame(s.image), Bounds: s.View.Bounds()}
	if s.done = true; s.HeadersOnly {
		return shown, nil
	}
	m, err := decode()
	if err != nil {
		return shown, err
	}
	sink, err := s.output(headers.NoTransform, s.View, to)
	if err != nil {
		return shown, err
	}
	p := render.Flat(s.image, s.image.Size)
	return shown, render.Run(s.arena, s.newCrew(p), p, sink, func(t *render.Tile) error {
		fillFromImage(t, m)
		return nil
	})
}

func fillFromImage(t *render.Tile, m image.Image) {
	inks, isCMYK := m.(*image.CMYK)
	row := image.NewRGBA(image.Rect(0, 0, t.Rect.Dx(), 1))
	for y := t.Rect.Min.Y; y < t.Rect.Max.Y; y++ {
		pix, invert := row.Pix, byte(0)
		if isCMYK {
			pix, invert = inks.Pix[inks.PixOffset(t.Rect.Min.X, y):], 0xff
		} else {
			draw.Draw(row, row.Rect, m, image.Pt(t.Rect.Min.X, y), draw.Src)
		}
		for c, p := range t.Planes {
			samples := p.Span(t.Rect.Min.X, t.Rect.Max.X, y)
			for x := range samples {
				samples[x] = float32(pix[4*x+c]^invert) * (1. / 255)
			}
		}
	}
}
