package jxl

import (
	"errors"
	"image"
	"image/draw"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/frame"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// The three places that pixels can go: a new image, the caller's image, and the
// caller's function.

// A newImage is the destination that makes an image, when its pixels are first needed.
type newImage struct {
	decoder *Decoder
	account *budget.Arena
	pixels  render.Raster
	image   image.Image
}

func (n *newImage) destination() render.Destination {
	return render.Destination{Whole: n.allocate, Fresh: true}
}

func (n *newImage) allocate(bounds image.Rectangle, pixelSize int) (render.Raster, error) {
	const bookkeeping = 512 // bytes; makes very many tiny frames count
	if n.image != nil {
		return n.pixels, nil
	}
	size := int64(bounds.Dx()) * int64(bounds.Dy()) * int64(pixelSize)
	if err := n.account.Charge(size + bookkeeping); err != nil {
		return render.Raster{}, err
	}
	n.pixels = render.Raster{Pix: make([]byte, size), Stride: bounds.Dx() * pixelSize, Rect: bounds}
	n.image = n.decoder.output.kind.image(n.pixels, &n.decoder.output.layout)
	return n.pixels, nil
}

func (d *Decoder) intoNewImage(decode func(*newImage) (*Frame, error)) (*Frame, error) {
	n := &newImage{decoder: d, account: d.arena.Child()}
	if !d.keepsFrames {
		defer n.account.Release() // the image is then the caller's affair
	}
	f, err := decode(n)
	if err != nil {
		return nil, err
	}
	f.Image = n.image
	return f, nil
}

// nextFew is like Next, for a Decoder that keeps its frames, and may give several.
func (d *Decoder) nextFew() (frames []*Frame, err error) {
	if d.header.Animation == nil {
		f, err := d.Next()
		return []*Frame{f}, err
	}
	err = d.advance(func(s *frame.Sequence) error {
		if err := d.loadGainMap(d.output.view); err != nil {
			return err
		}
		var images []*newImage
		shown, err := s.NextFew(func() render.Destination {
			images = append(images, &newImage{decoder: d, account: d.arena})
			return images[len(images)-1].destination()
		})
		for i := 0; i < len(shown) && err == nil; i++ {
			frames = append(frames, d.describe(shown[i]))
			frames[i].Image = images[i].image
		}
		return err
	})
	return frames, err
}

// NextProgressive is like [Decoder.Next], but calls show with the picture so far. It does
// so after a Read that gave fewer bytes than were asked for, if the picture has improved
// enough to be worth it: about eight times for a frame. It keeps what it has decoded, and
// so holds more memory than Next does; if [Options.MaxMemory] is short, it shows less.
//
// The frame that show gets has [Frame.Partial] set, and is valid only during the call,
// which is made on the caller's goroutine. An error from show stops the Decoder, and is
// returned as it is. Nothing is shown early of [Options.Layers], or of a file that is a JPEG.
func (d *Decoder) NextProgressive(show func(*Frame) error) (*Frame, error) {
	if show == nil {
		return d.Next()
	}
	return relay(show, func(show func(*Frame) error) (*Frame, error) {
		return d.intoNewImage(func(n *newImage) (*Frame, error) {
			return d.nextWatched(n.destination(), func(shown frame.Shown) error {
				f := d.describe(shown)
				f.Image = n.image
				return show(f)
			})
		})
	})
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

// NextRows is like [Decoder.Next], but does not hold the image: it calls rows with
// one band of whole rows after another, from the top. A band has the type that
// Next would return, lies where it belongs in the frame, and is valid only during
// the call. The calls are made on the caller's goroutine. An error from rows stops
// the Decoder, and is returned as it is.
func (d *Decoder) NextRows(rows func(band image.Image) error) (*Frame, error) {
	return relay(rows, func(rows func(image.Image) error) (*Frame, error) {
		return d.next(render.Destination{Band: func(r render.Raster) error {
			return rows(d.output.kind.image(r, &d.output.layout))
		}})
	})
}

var errAbandoned = errors.New("jxl: the caller's function did not return")

// relay runs decode on a goroutine of its own, with a stand-in for the caller's function.
// That is then called on the caller's goroutine, where a panic in it stays a panic.
func relay[T any](callers func(T) error, decode func(func(T) error) (*Frame, error)) (f *Frame, err error) {
	calls, verdicts := make(chan T), make(chan error)
	go func() {
		defer close(calls)
		f, err = decode(func(v T) error {
			calls <- v
			if verdict, ok := <-verdicts; ok {
				return verdict
			}
			return errAbandoned
		})
	}()
	defer func() { // even after a panic, no goroutine outlives this call
		close(verdicts)
		for range calls {
			continue
		}
	}()
	for v := range calls {
		verdicts <- callers(v)
	}
	return f, err
}
