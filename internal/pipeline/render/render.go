// Package render turns the decoded groups of a frame into pixels.
//
// Tiles of samples come in, one for each group, in any worker. Neighbouring tiles
// exchange their borders (mosaic.go). Each tile then goes through the frame's
// stages in stripes of a few rows (stages.go), and the stripes go to a [Sink]: the
// caller's pixels, the canvas that layers are blended on, or the planes of a
// reference frame. The package knows nothing of how samples are coded.
//
// Coordinates are those of the frame after upsampling, unless they index a plane:
// each plane is in its own channel's resolution.
package render

import (
	"image"

	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/loopfilter"
)

// colors is the number of colour channels. Grey is rendered as three equal ones.
const colors = 3

// A Picture says what the tiles of a frame hold, and what is to be done to them.
type Picture struct {
	Image *headers.Image
	Grid  headers.Grid // its cells are the tiles

	// Exact says that tiles hold the integers that the file stores, and not
	// floats. Only a picture without stages can be exact.
	Exact bool

	Upsampling      int                 // log2, of the colour channels
	ChromaShift     [colors]image.Point // their further subsampling
	ExtraUpsampling []int               // log2; nil means none

	// Stages that are nil are left out.
	Filters    *headers.Restoration
	Patches    *features.Patches
	Splines    *features.Splines
	Noise      *features.Noise
	YToX, YToB float32 // how noise in Y shows in X and B

	lent []plane.Float // if not nil, the whole picture, which tiles refer to and do not copy

	FeatureShrink int // log2 of how much smaller than coded patches and splines are drawn
}

// Channels returns the number of colour and extra channels.
func (p *Picture) Channels() int { return colors + len(p.Image.Extra) }

// tilePlanes returns the number of planes of a tile: the channels, then the noise.
func (p *Picture) tilePlanes() int {
	if p.Noise != nil {
		return p.Channels() + features.NoisePlanes
	}
	return p.Channels()
}

// Shift returns the log2 of the subsampling of a tile's plane c.
func (p *Picture) Shift(c int) image.Point {
	switch {
	case c < colors:
		return p.ChromaShift[c].Add(plane.Both(p.Upsampling))
	case c-colors < len(p.ExtraUpsampling):
		return plane.Both(p.ExtraUpsampling[c-colors])
	}
	return image.Point{}
}

// kernelBorder is how far upsampling and noise look, in their input's samples.
const kernelBorder = 2

// Border returns how far a pixel's value depends on the tiles' samples around it.
func (p *Picture) Border() int {
	coded := 0
	if p.ChromaShift != [colors]image.Point{} {
		coded += 2
	}
	if p.Filters != nil {
		coded += loopfilter.Border(p.Filters)
	}
	if p.Upsampling > 0 {
		coded += kernelBorder
	}
	border := coded << p.Upsampling
	for _, shift := range p.ExtraUpsampling {
		if shift > 0 {
			border = max(border, kernelBorder<<shift)
		}
	}
	if p.Noise != nil {
		border = max(border, kernelBorder)
	}
	return border
}

// Cells returns the columns and rows of the grid that a view needs.
func (p *Picture) Cells(v View) image.Rectangle {
	if v.Area.Empty() {
		return image.Rectangle{}
	}
	return p.Grid.Covering(v.Area.Inset(-p.Border()))
}

// HasStages reports whether tiles need any work before they reach a sink.
func (p *Picture) HasStages() bool { return p.Border() > 0 || p.Patches != nil || p.Splines != nil }

// A stripe is a few finished rows of one tile. A writer may destroy them.
type stripe struct {
	area   image.Rectangle
	floats []plane.Float // colour, then extra channels
	ints   []plane.Int   // instead, for an exact picture
}

// A writer is one worker's way into a sink. The band is the memory for the stripe's
// row of tiles, and zero for a sink without bands.
type writer func(band Raster, s stripe) error

// A Sink takes the finished rows of a picture.
type Sink interface {
	// View returns the part of the picture that is wanted, and how it will be seen.
	View() View
	// Prepare does what is needed before the first row, in memory that lasts until the
	// last. It may run beside decoding.
	Prepare(a *budget.Arena) error
	// TakesExact reports whether the picture may be exact.
	TakesExact() bool

	// writer returns a writer of stripes up to the given size.
	writer(a *budget.Arena, size image.Point) (writer, error)
}

// A bandSink wants the picture one band at a time, in the order of its view.
type bandSink interface {
	Sink
	// bandBytes returns the memory that a band of the given size needs at most.
	bandBytes(size image.Point) int64
	openBand(pix []byte, area image.Rectangle) Raster
	closeBand(band Raster) error
}

// spans sets rows to row y of each plane, across area.
func spans[T plane.Sample](rows [][]T, planes []plane.Plane[T], area image.Rectangle, y int) {
	for c := range rows {
		rows[c] = planes[c].Span(area.Min.X, area.Max.X, y)
	}
}
