package features

import (
	"image"

	"github.com/jxl/jxl/headers"
)

// Symbols that are certain cost no bits, so a few bytes can describe any number of
// patches and splines. The format's own limits bound their counts, but not the
// time that drawing them takes. So that is bounded too, by a fixed allowance that
// takes a fraction of a second, plus a share for each pixel.

// drawingWork returns the cost of drawing a rectangle in one channel, in samples.
// Starting a row costs about as much as 16 of them.
func drawingWork(size image.Point) int64 { return pixels(size) + 16*int64(size.Y) }

const fixedDrawingWork = 1 << 26

// All frames of a decode also share one allowance of work, whose unit is a decoded
// pixel. A sample of a spline costs about as much as that.
const (
	patchSamplesPerPixel = 8
	pixelsPerDab         = 32 // to find its place and colour
)

type patchLimits struct{ patches, placements, work int64 }

func newPatchLimits(frame image.Point, img *headers.Image) patchLimits {
	// A frame far larger than its image earns no more than the image does.
	p := min(pixels(frame), max(pixels(img.Size), 1<<19), 1<<28)
	patches := 1024 + p/4
	return patchLimits{
		patches:    patches,
		placements: min(4*patches, 16*patches/int64(1+len(img.Extra))),
		work:       fixedDrawingWork + 256*p,
	}
}

const (
	// maxSplines bounds the memory of the splines' coefficients to 32 MiB.
	maxSplines = 1 << 16

	// maxCoordinate bounds a control point's coordinates, exclusively. Beyond it a
	// float32 can no longer take a step of less than a pixel.
	maxCoordinate = 1 << 23
)

func maxControlPoints(framePixels int64) int64 { return min(1<<20, framePixels/2) }

// maxSplineArea is level 10's limit on the sum of [spline.estimatedArea].
func maxSplineArea(framePixels int64) float64 { return min(1024*float64(framePixels)+1<<32, 1<<42) }

// maxSplineWork is more generous than the bound on patches: neighbouring dabs
// overlap almost wholly, so one broad stroke meets each pixel hundreds of times.
func maxSplineWork(framePixels int64) int64 { return fixedDrawingWork + 1024*min(framePixels, 1<<40) }

// maxSplineLength bounds the length of all splines together, in pixels.
func maxSplineLength(framePixels int64) int64 { return min(1<<19+framePixels/4, 1<<22) }
