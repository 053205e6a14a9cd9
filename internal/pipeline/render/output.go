package render

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pack"
	"github.com/jxl/jxl/internal/plane"
)

// A Raster is interleaved pixels, laid out as in package image.
type Raster struct {
	Pix    []byte
	Stride int
	Rect   image.Rectangle
}

// A Destination is where the caller wants pixels. One of its fields is set.
type Destination struct {
	// Whole returns the memory for the whole result.
	Whole func(bounds image.Rectangle, pixelSize int) (Raster, error)
	// Band is lent one band of whole rows after another, from the top. Calls come
	// from any goroutine, but one at a time.
	Band func(Raster) error
}

// An output is the sink that ends in the caller's pixels:
//
//	colour → downscale → pack → orient
type output struct {
	View
	packer
	arena *budget.Arena
	route *route
	to    Destination
	whole Raster
}

// NewOutput returns the sink that shows a view of a picture to the caller.
func NewOutput(a *budget.Arena, routes *Routes, t headers.ColorTransform, v View, f Format, to Destination) (Sink, error) {
	r, err := routes.output(t)
	o := &output{View: v, packer: newPacker(routes.image, f), arena: a, route: r, to: to}
	if to.Band != nil {
		return bandedOutput{o}, err
	}
	return o, err
}

func (o *output) view() View { return o.View }

func (o *output) Prepare() (err error) {
	if o.to.Whole != nil {
		o.whole, err = o.to.Whole(o.Bounds(), o.pixelSize)
	}
	return err
}

func (o *output) TakesExact() bool {
	return o.Shrink == 0 && paintsExact(o.route, &o.packer)
}

type bandedOutput struct{ *output }

func (o bandedOutput) bandBytes(size image.Point) int64 {
	return int64(plane.CeilShift(size.X, o.Shrink)) * int64(plane.CeilShift(size.Y, o.Shrink)) * int64(o.pixelSize)
}

func (o bandedOutput) openBand(pix []byte, area image.Rectangle) Raster {
	r := o.Place(area)
	return Raster{pix[:r.Dx()*r.Dy()*o.pixelSize], r.Dx() * o.pixelSize, r}
}

func (o bandedOutput) closeBand(band Raster) error {
	if err := o.arena.Err(); err != nil {
		return err
	}
	return o.to.Band(band)
}

// An outputWriter is one worker's scratch for an output.
type outputWriter struct {
	*output
	floats  [][]float32
	ints    [][]int32
	painter *painter
	boxer   *boxer
	turning []byte // a packed stripe that is still to be flipped or transposed
}

func (o *output) writer(a *budget.Arena, size image.Point) (_ writer, err error) {
	n := colors + len(o.image.Extra)
	w := &outputWriter{output: o, floats: make([][]float32, n), ints: make([][]int32, n)}
	if w.painter, err = newPainter(a, o.route, &o.packer, size.X); err != nil {
		return nil, err
	}
	if o.Shrink > 0 {
		if w.boxer, err = newBoxer(a, o, size); err != nil {
			return nil, err
		}
	}
	if o.FlipX || o.Transpose {
		w.turning, err = budget.Dirty[byte](a, int64(size.X)*int64(size.Y)*int64(o.pixelSize))
	}
	return w.write, err
}

func (w *outputWriter) write(band Raster, s stripe) error {
	to, place := w.whole, w.Place(s.area)
	if w.to.Band != nil {
		to = band
	}
	if w.boxer != nil {
		for y := s.area.Min.Y; y < s.area.Max.Y; y++ {
			spans(w.floats, s.floats, s.area, y)
			w.painter.convert(w.floats, w.locus(s.area.Min.X, y))
		}
		s = w.boxer.average(s)
	}
	pix := to.Pix[(place.Min.Y-to.Rect.Min.Y)*to.Stride+(place.Min.X-to.Rect.Min.X)*w.pixelSize:]
	if w.turning == nil {
		w.packRows(pix, to.Stride, s)
		return nil
	}
	w.packRows(w.turning, s.area.Dx()*w.pixelSize, s)
	w.turn(pix, to.Stride, w.turning, s.area.Size(), w.pixelSize)
	return nil
}

// packRows packs a stripe, upside down if the view flips it.
func (w *outputWriter) packRows(pix []byte, stride int, s stripe) {
	for y := s.area.Min.Y; y < s.area.Max.Y; y++ {
		row := y - s.area.Min.Y
		if w.FlipY {
			row = s.area.Max.Y - 1 - y
		}
		dst := pix[row*stride:][:s.area.Dx()*w.pixelSize]
		// A tile's rows are too short and too far apart for the processor to foresee them.
		if ahead := (row + stripeRows) * stride; ahead+len(dst) <= len(pix) {
			pack.Prefetch(pix[ahead:][:len(dst)])
		}
		if s.ints != nil {
			spans(w.ints, s.ints, s.area, y)
			w.packInts(dst, w.ints)
		} else {
			spans(w.floats, s.floats, s.area, y)
			if at := image.Pt(s.area.Min.X, y); w.boxer != nil {
				w.painter.pack(dst, w.floats, at)
			} else {
				w.painter.paint(dst, w.floats, w.locus(at.X, y), at)
			}
		}
	}
}

// locus returns where the row that starts at the picture's (x, y) lies on the image.
func (o *output) locus(x, y int) Locus {
	step := float64(int(1) << o.Reduction)
	return Locus{X: (float64(x) + 0.5) * step, Y: (float64(y) + 0.5) * step, Step: step}
}
