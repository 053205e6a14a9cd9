package render

import (
	"image"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pack"
	"github.com/jxl/jxl/internal/pipeline/resample"
	"github.com/jxl/jxl/internal/plane"
)

// A Raster is interleaved pixels, laid out as in package image.
type Raster struct {
	Pix    []byte
	Stride int
	Rect   image.Rectangle
}

// from returns r's pixels, of n bytes each, from one of them on.
func (r Raster) from(at image.Point, n int) resample.Pixels {
	return resample.Pixels{Bytes: r.Pix[(at.Y-r.Rect.Min.Y)*r.Stride+(at.X-r.Rect.Min.X)*n:], Stride: r.Stride}
}

// A Destination is where the caller wants pixels. Either Whole or Band is set.
type Destination struct {
	// Whole returns the memory for the whole result.
	Whole func(bounds image.Rectangle, pixelSize int) (Raster, error)
	// Fresh says that Whole allocates that memory.
	Fresh bool

	// Band is lent one band of whole rows after another, from the top. Calls come
	// from any goroutine, but one at a time.
	Band func(Raster) error
}

// An output is the sink that ends in the caller's pixels:
//
//	colour → boxes → pack → orient
//
// A coarse view exchanges the first two. For one that resamples, see resampled.go.
type output struct {
	view    View
	packer  packer
	arena   *budget.Arena
	route   *route
	to      Destination
	whole   Raster
	backing *budget.Backing
}

// NewOutput returns the sink that shows a view of a picture to the caller.
func NewOutput(routes *Routes, t headers.ColorTransform, v View, f Format, to Destination) (Sink, error) {
	r, err := routes.output(t)
	if err != nil {
		return nil, err
	}
	o := &output{view: v, packer: newPacker(routes.image, f), route: r, to: to}
	switch {
	case v.Resamples():
		return &resampledOutput{output: o}, nil
	case to.Band != nil:
		return bandedOutput{o}, nil
	}
	return o, nil
}

func (o *output) View() View { return o.view }

func (o *output) Prepare(a *budget.Arena) (err error) {
	o.arena = a
	if o.to.Whole == nil {
		return nil
	}
	o.whole, err = o.to.Whole(o.view.Bounds(), o.packer.pixelSize)
	if o.to.Fresh {
		o.backing = budget.NewBacking(o.whole.Pix)
	}
	return err
}

// TakesExact rules out boxes that lie across cells, since exact tiles exchange no strips.
func (o *output) TakesExact() bool {
	return o.view.Aligned(o.view.Shrink) && paintsExact(o.route, &o.packer)
}

// sparesStripes reports whether its writers only read what they are given.
func (o *output) sparesStripes() bool { return o.TakesExact() && !o.packer.format.Dither }

// rowsOfWhole returns the part of the whole result that is about to be written.
func (o *output) rowsOfWhole(r image.Rectangle) resample.Pixels {
	o.backing.Reach((r.Max.Y - o.whole.Rect.Min.Y) * o.whole.Stride)
	return o.whole.from(r.Min, o.packer.pixelSize)
}

// lend hands a band to the caller.
func (o *output) lend(band Raster) error {
	if err := o.arena.Err(); err != nil {
		return err
	}
	return o.to.Band(band)
}

type bandedOutput struct{ *output }

func (o bandedOutput) bandBytes(size image.Point) int64 {
	columns, rows := plane.CeilShift(size.X, o.view.Shrink), plane.CeilShift(size.Y, o.view.Shrink)
	return int64(columns) * int64(rows) * int64(o.packer.pixelSize)
}

func (o bandedOutput) openBand(pix []byte, area image.Rectangle) Raster {
	r := o.view.Place(area)
	stride := r.Dx() * o.packer.pixelSize
	return Raster{pix[:stride*r.Dy()], stride, r}
}

func (o bandedOutput) closeBand(band Raster) error { return o.lend(band) }

// An outputWriter is one worker's scratch for an output.
type outputWriter struct {
	out     *output
	floats  [][]float32
	ints    [][]int32
	painter *painter
	boxer   *boxer // nil if the picture keeps its size
	turning []byte // a packed stripe that is still to be flipped or transposed
}

func (o *output) newWriter(a *budget.Arena, size image.Point) (_ *outputWriter, err error) {
	n := colors + len(o.packer.image.Extra)
	w := &outputWriter{out: o, floats: make([][]float32, n), ints: make([][]int32, n)}
	if w.painter, err = newPainter(a, o.route, &o.packer, size.X); err != nil {
		return nil, err
	}
	if o.view.Shrink > 0 {
		w.boxer, err = newBoxer(a, o, size)
	}
	return w, err
}

func (o *output) writer(a *budget.Arena, size image.Point) (writer, error) {
	w, err := o.newWriter(a, size)
	if err != nil {
		return nil, err
	}
	if o.view.FlipX || o.view.Transpose {
		w.turning, err = budget.Dirty[byte](a, int64(size.X)*int64(size.Y)*int64(o.packer.pixelSize))
	}
	return w.write, err
}

func (w *outputWriter) write(band Raster, s stripe) error {
	o, n := w.out, w.out.packer.pixelSize
	var to resample.Pixels
	place := o.view.Place(s.area)
	if o.to.Band != nil {
		to = band.from(place.Min, n)
	} else {
		to = o.rowsOfWhole(place)
	}
	rows := w.shrink(s)
	if w.turning != nil {
		packed := resample.Pixels{Bytes: w.turning, Stride: rows.area.Dx() * n}
		w.packRows(packed, rows, false)
		o.view.Turn(to, packed, rows.area.Size(), n)
	} else {
		w.packRows(to, rows, o.view.FlipY)
	}
	return nil
}

// A placedStripe is a stripe of pixels or of boxes, on its way out.
type placedStripe struct {
	stripe
	first     Locus // of its top row
	converted bool  // it is in the caller's colour space
}

func (s *placedStripe) locus(y int) Locus {
	l := s.first
	l.Y += float64(y-s.area.Min.Y) * l.Step
	return l
}

// shrink averages the boxes of s, if the view has any.
func (w *outputWriter) shrink(s stripe) placedStripe {
	o := w.out
	rows := placedStripe{s, o.view.locus(s.area.Min, 1), s.ints != nil}
	if w.boxer == nil {
		return rows
	}
	if !o.view.Coarse {
		w.convert(&rows)
	}
	rows.stripe = w.boxer.average(s, rows.converted)
	rows.first = o.view.locus(rows.area.Min.Mul(1<<o.view.Shrink).Add(o.view.anchor()), 1<<o.view.Shrink)
	return rows
}

func (w *outputWriter) convert(s *placedStripe) {
	for y := s.area.Min.Y; y < s.area.Max.Y && !s.converted; y++ {
		spans(w.floats, s.floats, s.area, y)
		w.painter.convert(w.floats, s.locus(y))
	}
	s.converted = true
}

func (w *outputWriter) packRows(to resample.Pixels, s placedStripe, upsideDown bool) {
	at := image.Pt(int(math.Floor(s.first.X/s.first.Step)), int(math.Floor(s.first.Y/s.first.Step)))
	for y := s.area.Min.Y; y < s.area.Max.Y; y, at.Y = y+1, at.Y+1 {
		row := y - s.area.Min.Y
		if upsideDown {
			row = s.area.Max.Y - 1 - y
		}
		dst := to.Bytes[row*to.Stride:][:s.area.Dx()*w.out.packer.pixelSize]
		// A tile's rows are too short and too far apart for the processor to foresee them.
		if ahead := (row + stripeRows) * to.Stride; ahead+len(dst) <= len(to.Bytes) {
			pack.Prefetch(to.Bytes[ahead:][:len(dst)])
		}
		if s.ints != nil {
			spans(w.ints, s.ints, s.area, y)
			w.out.packer.packInts(dst, w.ints)
			continue
		}
		spans(w.floats, s.floats, s.area, y)
		if s.converted {
			w.painter.pack(dst, w.floats, at)
		} else {
			w.painter.paint(dst, w.floats, s.locus(y), at)
		}
	}
}
