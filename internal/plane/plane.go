// Package plane holds one channel's samples over a rectangle, in the manner of
// package image. Coordinates are absolute, so that a tile, its margins and the
// whole frame are all addressed alike. It knows nothing of what samples mean.
package plane

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
)

// Slack is the number of spare elements after each row of a new plane. A kernel
// may run on into them, and so needs no loop for the last few samples.
const Slack = 16

// Padded returns the number of elements that a kernel touches in a row of n.
func Padded(n int) int { return (n + Slack - 1) &^ (Slack - 1) }

// Sample is the type of a plane's elements.
type Sample interface {
	~uint8 | ~int8 | ~uint16 | ~int16 | ~uint32 | ~int32 | ~float32
}

// A Plane is a view of samples. Copies of it share them.
type Plane[T Sample] struct {
	Pix    []T // starts with the sample at Rect.Min
	Stride int
	Rect   image.Rectangle
}

// Float is the plane that the rendering stages work on.
type Float = Plane[float32]

// Int is the plane of a Modular channel.
type Int = Plane[int32]

// New returns a plane of dirty samples. Its stride is a multiple of Slack.
func New[T Sample](a *budget.Arena, r image.Rectangle) (Plane[T], error) {
	return allocate(a, r, budget.Dirty[T, int64])
}

// Zeroed is like [New], with all samples zero.
func Zeroed[T Sample](a *budget.Arena, r image.Rectangle) (Plane[T], error) {
	return allocate(a, r, budget.Zeroed[T, int64])
}

func allocate[T Sample](
	a *budget.Arena, r image.Rectangle, get func(*budget.Arena, int64) ([]T, error),
) (Plane[T], error) {
	stride := (int64(r.Dx()) + 2*Slack - 1) &^ (Slack - 1)
	pix, err := get(a, stride*int64(r.Dy()))
	if err != nil {
		return Plane[T]{}, err
	}
	return Plane[T]{pix, int(stride), r}, nil
}

// Offset returns the index in Pix of the sample at (x, y).
func (p Plane[T]) Offset(x, y int) int { return (y-p.Rect.Min.Y)*p.Stride + x - p.Rect.Min.X }

// At returns the sample at (x, y).
func (p Plane[T]) At(x, y int) T { return p.Pix[p.Offset(x, y)] }

// Set changes the sample at (x, y).
func (p Plane[T]) Set(x, y int, v T) { p.Pix[p.Offset(x, y)] = v }

// Row returns row y. Its capacity runs on to the end of the plane.
func (p Plane[T]) Row(y int) []T {
	i := (y - p.Rect.Min.Y) * p.Stride
	return p.Pix[i : i+p.Rect.Max.X-p.Rect.Min.X]
}

// Span returns row y from x0 up to x1. Its capacity runs on like a Row's.
func (p Plane[T]) Span(x0, x1, y int) []T {
	i := p.Offset(x0, y)
	return p.Pix[i : i+x1-x0]
}

// Sub returns the part of p inside r.
func (p Plane[T]) Sub(r image.Rectangle) Plane[T] {
	if r = r.Intersect(p.Rect); r.Empty() {
		return Plane[T]{}
	}
	return Plane[T]{p.Pix[p.Offset(r.Min.X, r.Min.Y):], p.Stride, r}
}

// Moved returns the same samples with their first one at origin.
func (p Plane[T]) Moved(origin image.Point) Plane[T] {
	p.Rect = p.Rect.Add(origin.Sub(p.Rect.Min))
	return p
}

// Copy copies the samples of src that lie in p.
func (p Plane[T]) Copy(src Plane[T]) {
	r := p.Rect.Intersect(src.Rect)
	to, from, n := p.Offset(r.Min.X, r.Min.Y), src.Offset(r.Min.X, r.Min.Y), r.Dx()
	for range r.Dy() {
		copy(p.Pix[to:to+n], src.Pix[from:])
		to, from = to+p.Stride, from+src.Stride
	}
}

// Fill sets every sample to v.
func (p Plane[T]) Fill(v T) {
	if p.Rect.Empty() {
		return
	}
	first := p.Row(p.Rect.Min.Y)
	for x := range first {
		first[x] = v
	}
	for y := p.Rect.Min.Y + 1; y < p.Rect.Max.Y; y++ {
		copy(p.Row(y), first)
	}
}

// Mirror gives values to the samples of area that lie outside bounds, by
// reflecting those inside about its edges.
func (p Plane[T]) Mirror(area, bounds image.Rectangle) {
	if area.In(bounds) {
		return
	}
	inside := area.Intersect(bounds)
	reflectColumns := func(x0, x1 int) {
		for x := x0; x < x1; x++ {
			to, from := p.Offset(x, inside.Min.Y), p.Offset(Reflect(x, bounds.Min.X, bounds.Max.X), inside.Min.Y)
			for range inside.Dy() {
				p.Pix[to] = p.Pix[from]
				to, from = to+p.Stride, from+p.Stride
			}
		}
	}
	reflectRows := func(y0, y1 int) {
		for y := y0; y < y1; y++ {
			from := Reflect(y, bounds.Min.Y, bounds.Max.Y)
			copy(p.Span(area.Min.X, area.Max.X, y), p.Span(area.Min.X, area.Max.X, from))
		}
	}
	reflectColumns(area.Min.X, inside.Min.X)
	reflectColumns(inside.Max.X, area.Max.X)
	reflectRows(area.Min.Y, inside.Min.Y)
	reflectRows(inside.Max.Y, area.Max.Y)
}

// Reflect folds i into [lo, hi), repeating the samples at the edges: lo-1 maps
// to lo, and hi to hi-1.
func Reflect(i, lo, hi int) int {
	for i < lo || i >= hi {
		if i < lo {
			i = lo + (lo - 1 - i)
		} else {
			i = hi - 1 - (i - hi)
		}
	}
	return i
}
