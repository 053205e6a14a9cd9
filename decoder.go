package jxl

import (
	"context"
	"errors"
	"image"
	"io"
	"iter"
	"math"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/internal/pipeline/frame"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// A Decoder reads one file, frame by frame. It holds only what later frames
// need, runs no goroutine between calls, and need not be closed. It is not safe
// for concurrent use.
type Decoder struct {
	options Options
	arena   *budget.Arena
	file    *container.File

	header *headers.Image
	space  color.Space // the file's
	cmyk   bool
	jpeg   *jpegFile // nil unless the file is a JPEG, plain or under Annex M

	gain gainState

	output      output
	frames      *frame.Sequence
	keepsFrames bool  // all frames count against the limits together
	err         error // what every later frame gives; io.EOF after the last
}

// A purpose says how much of a file its reader will want.
type purpose uint8

const (
	forConfig purpose = iota
	forPixels
	forAll
	forJPEG // all but pixels, so that even a JPEG that image/jpeg refuses is copied
)

// NewDecoder reads the headers of the file in r. A nil options means the zero
// value. Cancelling ctx stops this call and every later one on the Decoder.
//
// If r can seek, bytes that a crop or a downscale does not need are not read. For
// a crop, an [io.ReaderAt] whose offset 0 is the start of the file serves too.
func NewDecoder(ctx context.Context, r io.Reader, options *Options) (*Decoder, error) {
	if options == nil {
		options = new(Options)
	}
	_, seeks := r.(io.Seeker)
	if at, ok := r.(io.ReaderAt); ok && !seeks && !options.Crop.Empty() {
		r = io.NewSectionReader(at, 0, math.MaxInt64)
	}
	return open(ctx, r, *options, forAll)
}

func open(ctx context.Context, r io.Reader, options Options, p purpose) (*Decoder, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	return openIn(budget.New(ctx, options.MaxMemory), r, options, p)
}

// openIn is open for options that have their defaults. The Decoder owns a.
func openIn(a *budget.Arena, r io.Reader, options Options, p purpose) (_ *Decoder, err error) {
	defer fault.Recover(&err)
	d := &Decoder{options: options, arena: a}
	if options.GainMap {
		p = max(p, forAll) // a map is metadata, and decides even the type of the image
	}
	if d.file, err = container.Open(d.arena, r, p >= forAll); err != nil {
		return nil, err
	}
	if d.file.Kind.IsJPEG() {
		err = d.readJPEGHeaders(p)
	} else {
		err = d.readHeaders(p)
	}
	if err == nil {
		err = d.openGainMap()
	}
	if err == nil {
		err = d.chooseOutput()
	}
	if err != nil {
		d.release()
		return nil, err
	}
	return d, nil
}

func (d *Decoder) readHeaders(p purpose) error {
	// Only for CMYK does the profile decide the type of the image.
	wantsProfile := func(img *headers.Image) bool { return p != forConfig || img.Find(headers.Black) >= 0 }
	var err error
	if d.header, d.space, err = frame.ReadHeaders(d.arena, d.file, wantsProfile); err != nil {
		return err
	}
	d.cmyk = !d.header.XYB && d.header.Find(headers.Black) >= 0 && d.space.IsCMYK()
	return nil
}

// release recycles the Decoder's memory. Nothing may be asked of it afterwards.
func (d *Decoder) release() { d.arena.Release() }

// Config returns the size and colour model of the merged frames that the
// Decoder gives, under its options.
func (d *Decoder) Config() image.Config {
	size := d.output.view.Bounds().Size()
	return image.Config{ColorModel: d.output.kind.model(&d.output.layout), Width: size.X, Height: size.Y}
}

// ColorSpace returns the space of the samples that the Decoder gives.
func (d *Decoder) ColorSpace() ColorSpace { return given(d.output.color.To) }

// Next decodes the next frame into a new image. After the last frame it returns
// [io.EOF]. Once it has failed, it keeps returning that error.
func (d *Decoder) Next() (*Frame, error) { return d.intoNewImage(d.next) }

// Frames returns the remaining frames, as from [Decoder.Next]. An error is the
// last thing that it yields.
func (d *Decoder) Frames() iter.Seq2[*Frame, error] {
	return func(yield func(*Frame, error) bool) {
		for {
			f, err := d.Next()
			if errors.Is(err, io.EOF) || !yield(f, err) || err != nil {
				return
			}
		}
	}
}

// Preview decodes the small picture that some files start with, and must be
// called before any frame is asked for. It returns nil if the file has none.
// Crop, Downscale and AtLeast do not apply to it.
func (d *Decoder) Preview() (*Frame, error) {
	if d.header.PreviewSize == (image.Point{}) {
		return nil, nil
	}
	if d.frames != nil {
		return nil, fault.Option("the preview can be read only once, before the first frame")
	}
	return d.intoNewImage(func(to render.Destination) (*Frame, error) {
		return d.advance(func(s *frame.Sequence) (frame.Shown, error) {
			if err := d.loadPreviewGainMap(); err != nil {
				return frame.Shown{}, err
			}
			return s.Preview(to)
		})
	})
}

func (d *Decoder) next(to render.Destination) (*Frame, error) {
	return d.advance(func(s *frame.Sequence) (frame.Shown, error) {
		if err := d.loadGainMap(d.output.view); err != nil {
			return frame.Shown{}, err
		}
		if d.jpeg != nil {
			return s.Still(to, func() (image.Image, error) { return d.jpeg.decode(d) })
		}
		return s.Next(to)
	})
}

// advance makes one step through the frames, and keeps track of their end.
func (d *Decoder) advance(step func(*frame.Sequence) (frame.Shown, error)) (f *Frame, err error) {
	if d.err != nil {
		return nil, d.err
	}
	if d.frames == nil {
		d.frames = d.newSequence()
	}
	defer func() {
		if d.err = err; err == nil && d.frames.Done() {
			d.err = io.EOF
		}
		if d.err != nil {
			d.frames.Release()
			d.gain.release()
		}
	}()
	defer fault.Recover(&err)
	shown, err := step(d.frames)
	if err != nil {
		return nil, err
	}
	shown.Partial = shown.Partial || d.gain.cutOff
	return d.describe(shown), nil
}

func (d *Decoder) newSequence() *frame.Sequence {
	o := &d.options
	return frame.NewSequence(d.arena, d.file, d.header, frame.Request{
		View:         d.output.view,
		Cropped:      !o.Crop.Empty(),
		Color:        d.output.color,
		Format:       d.output.format,
		Layers:       o.Layers,
		HeadersOnly:  o.Samples == NoSamples,
		AllowPartial: o.AllowPartial,
		Threads:      o.Threads,
		MaxPixels:    o.MaxPixels,
		SharedWork:   d.keepsFrames,
	})
}
