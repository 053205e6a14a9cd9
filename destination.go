package jxl

import (
	"errors"
	"image"
	"image/draw"

	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// The three places that pixels can go: a new image, the caller's image, and the
// caller's function.

func (d *Decoder) intoNewImage(decode func(render.Destination) (*Frame, error)) (*Frame, error) {
	const bookkeeping = 512 // bytes; makes very many tiny frames count
	account := d.arena.Child()
	if !d.keepsFrames {
		defer account.Release() // the image is then the caller's affair
	}
	var m image.Image
	f, err := decode(render.Destination{Fresh: true, Whole: func(bounds image.Rectangle, pixelSize int) (render.Raster, error) {
		size := int64(bounds.Dx()) * int64(bounds.Dy()) * int64(pixelSize)
		if err := account.Charge(size + bookkeeping); err != nil {
			return render.Raster{}, err
		}
		r := render.Raster{Pix: make([]byte, size), Stride: bounds.Dx() * pixelSize, Rect: bounds}
		m = d.output.kind.image(r, &d.output.layout)
		return r, nil
	}})
	if err != nil {
		return nil, err
	}
	f.Image = m
	return f, nil
}

// NextInto is like [Decoder.Next], but decodes into dst, which must have the size
// that [Decoder.Config] gives and may lie anywhere. An image of the type that Next
// would return is written in place. Any other [draw.Image] is drawn to, a band of
// rows at a time. It is not for [Options.Layers], whose sizes vary.
func (d *Decoder) NextInto(dst image.Image) (f *Frame, err error) {
	bounds := d.output.view.Bounds()
	if d.options.Layers {
		return nil, fault.Option("NextInto cannot be used with Layers; use Next or NextRows")
	}
	if dst == nil || dst.Bounds().Size() != bounds.Size() {
		return nil, fault.Option("the destination must be %dx%d", bounds.Dx(), bounds.Dy())
	}
	if r, ok := d.output.kind.raster(dst, &d.output.layout); ok {
		r.Rect = bounds
		f, err = d.next(render.Destination{Whole: func(_ image.Rectangle, pixelSize int) (render.Raster, error) {
			if row := bounds.Dx() * pixelSize; r.Stride < row || len(r.Pix) < (bounds.Dy()-1)*r.Stride+row {
				return r, fault.Option("the destination's Pix and Stride are too small for its bounds")
			}
			return r, nil
		}})
	} else if canvas, ok := dst.(draw.Image); ok {
		f, err = d.NextRows(func(band image.Image) error {
			draw.Draw(canvas, band.Bounds().Add(dst.Bounds().Min), band, band.Bounds().Min, draw.Src)
			return nil
		})
	} else {
		return nil, fault.Option("a %T cannot take these samples; use the type that Next returns, or a draw.Image", dst)
	}
	if err != nil {
		return nil, err
	}
	f.Image, f.Bounds = dst, dst.Bounds()
	return f, nil
}

var errAbandoned = errors.New("jxl: the function given to NextRows did not return")

// NextRows is like [Decoder.Next], but does not hold the image: it calls rows with
// one band of whole rows after another, from the top. A band has the type that
// Next would return, lies where it belongs in the frame, and is valid only during
// the call. The calls are made on the caller's goroutine. An error from rows stops
// the Decoder, and is returned as it is.
func (d *Decoder) NextRows(rows func(band image.Image) error) (f *Frame, err error) {
	bands, verdicts := make(chan image.Image), make(chan error)
	go func() {
		defer close(bands)
		f, err = d.next(render.Destination{Band: func(r render.Raster) error {
			bands <- d.output.kind.image(r, &d.output.layout)
			if verdict, ok := <-verdicts; ok {
				return verdict
			}
			return errAbandoned
		}})
	}()
	defer func() { // even if rows panics, no goroutine outlives this call
		close(verdicts)
		for range bands {
			continue
		}
	}()
	for band := range bands {
		verdicts <- rows(band)
	}
	return f, err
}
