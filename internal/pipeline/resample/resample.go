// Package resample has the arithmetic that makes a picture smaller or turns it:
// sums over boxes, a cubic filter, weighting by alpha, and flips and transposes.
//
// Planes and rows come in, and rows go out. Like a plane's, each row needs spare
// capacity up to a multiple of 16 samples, and gets junk there. The package knows
// nothing of tiles, of colour, or of which part of a picture it is given.
package resample

import "github.com/jxl/jxl/internal/plane"

// reach returns what a kernel reads of n columns of p, and so checks that it exists.
func reach[T plane.Sample](p plane.Plane[T], n int) []T {
	return p.Pix[:(p.Rect.Dy()-1)*p.Stride+plane.Padded(n)]
}
