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
	start   int64  // the offset of the first frame in the codestream
	shared  shared // zero unless the Decoder is a File's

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
	if err = d.readHeaders(p); err == nil {
		err = d.applyOptions()
	}
	if err != nil {
		d.release()
		return nil, err
	}
	return d, nil
}

// applyOptions works out what the options come to, once the headers are read.
func (d *Decoder) applyOptions() error {
	if err := d.openGainMap(); err != nil {
		return err
	}
	return d.chooseOutput()
}

func (d *Decoder) readHeaders(p purpose) error {
	if d.file.Kind.IsJPEG() {
		return d.readJPEGHeaders(p)
	}
	// Only for CMYK does the profile decide the type of the image.
	wantsProfile := func(img *headers.Image) bool { return p != forConfig || img.Find(headers.Black) >= 0 }
	var err error
	if d.header, d.space, err = frame.ReadHeaders(d.arena, d.file, wantsProfile); err != nil {
		return err
	}
	d.start = d.file.Offset()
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
func (d *Decoder) Next() (*Frame, error) {
	return d.intoNewImage(func(n *newImage) (*Frame, error) { return d.next(n.destination()) })
}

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
// Crop, Downscale, AtLeast and Fit do not apply to it.
func (d *Decoder) Preview() (*Frame, error) {
	if d.header.PreviewSize == (image.Point{}) {
		return nil, nil
	}
	if d.frames != nil {
		return nil, fault.Option("the preview can be read only once, before the first frame")
	}
	return d.intoNewImage(func(n *newImage) (*Frame, error) {
		return d.show(func(s *frame.Sequence) (frame.Shown, error) {
			if err := d.loadPreviewGainMap(); err != nil {
				return frame.Shown{}, err
			}
			return s.Preview(n.destination())
		})
	})
}

func (d *Decoder) next(to render.Destination) (*Frame, error) { return d.nextWatched(to, nil) }

// nextWatched is next, and calls progress, unless that is nil, with the picture so far.
func (d *Decoder) nextWatched(to render.Destination, progress func(frame.Shown) error) (*Frame, error) {
	return d.show(func(s *frame.Sequence) (frame.Shown, error) {
		switch err := d.loadGainMap(d.output.view.Cheapest()); {
		case err != nil:
			return frame.Shown{}, err
		case d.jpeg != nil:
			return s.Still(to, d.decodeJPEG)
		case progress != nil:
			return s.NextProgressive(to, progress)
		}
		return s.Next(to)
	})
}

// decodeJPEG returns the pixels of a file that is a JPEG, which must not be changed.
// They are valid while a lives.
func (d *Decoder) decodeJPEG(a *budget.Arena) (image.Image, error) {
	if err := fault.CheckPixels("image", d.header.Size.X, d.header.Size.Y, d.options.MaxPixels); err != nil {
		return nil, err
	}
	return d.shared.jpeg.Get(a, struct{}{}, func(a *budget.Arena) (image.Image, error) {
		return d.jpeg.file.Decode(a, d.options.MaxPixels)
	})
}

// show advances by a step that shows a frame.
func (d *Decoder) show(step func(*frame.Sequence) (frame.Shown, error)) (*Frame, error) {
	var shown frame.Shown
	err := d.advance(func(s *frame.Sequence) (err error) {
		shown, err = step(s)
		return err
	})
	if err != nil {
		return nil, err
	}
	shown.Partial = shown.Partial || d.gain.cutOff
	return d.describe(shown), nil
}

// advance makes one step through the frames, and keeps track of their end.
func (d *Decoder) advance(step func(*frame.Sequence) error) (err error) {
	if d.err != nil {
		return d.err
	}
	if d.frames == nil {
		d.frames = d.newSequence()
	}
	defer func() {
		d.err = err
		if err == nil && d.frames.Done() {
			d.err = io.EOF
		}
		if d.err != nil {
			d.frames.Release()
			d.gain.release()
		}
	}()
	defer fault.Recover(&err)
	return step(d.frames)
}

func (d *Decoder) newSequence() *frame.Sequence {
	o := &d.options
	source := frame.Source{File: d.file, Image: d.header, Start: d.start, Shared: d.shared.frames}
	return frame.NewSequence(d.arena, source, frame.Request{
		View:         d.output.view,
		Cropped:      !o.Crop.Empty(),
		Color:        d.output.color,
		Format:       d.output.format,
		Layers:       o.Layers,
		HeadersOnly:  o.Samples == NoSamples,
		AllowPartial: o.AllowPartial,
		Threads:      o.Threads,
		MaxPixels:    o.MaxPixels,
		AllFrames:    d.keepsFrames,
	})
}
