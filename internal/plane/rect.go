package plane

import "image"

// CeilShift returns v / 2^shift, rounded up.
func CeilShift(v, shift int) int { return -(-v >> shift) }

// Shrink returns the smallest rectangle that covers r on a grid that is coarser
// by 2^shift.
func Shrink(r image.Rectangle, shift image.Point) image.Rectangle {
	return image.Rectangle{
		Min: image.Pt(r.Min.X>>shift.X, r.Min.Y>>shift.Y),
		Max: image.Pt(CeilShift(r.Max.X, shift.X), CeilShift(r.Max.Y, shift.Y)),
	}
}

// Enlarge returns r on a grid that is finer by 2^shift.
func Enlarge(r image.Rectangle, shift image.Point) image.Rectangle {
	return image.Rectangle{
		Min: image.Pt(r.Min.X<<shift.X, r.Min.Y<<shift.Y),
		Max: image.Pt(r.Max.X<<shift.X, r.Max.Y<<shift.Y),
	}
}

// Both returns the shift that is n in both directions.
func Both(n int) image.Point { return image.Pt(n, n) }
