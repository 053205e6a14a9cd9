package render

import (
	"image"

	"github.com/jxl/jxl/internal/plane"
)

// An Orientation turns stored pixels upright: it flips them, and then transposes.
type Orientation struct{ FlipX, FlipY, Transpose bool }

// OrientationOf returns the orientation that Exif numbers 1 to 8.
func OrientationOf(exif int) Orientation {
	return [...]Orientation{
		1: {false, false, false}, {true, false, false}, {true, true, false}, {false, true, false},
		5: {false, false, true}, {false, true, true}, {true, true, true}, {true, false, true},
	}[exif]
}

// Size returns a size with its sides exchanged if o transposes.
func (o Orientation) Size(size image.Point) image.Point {
	if o.Transpose {
		return image.Pt(size.Y, size.X)
	}
	return size
}

// A View is the way from stored pixels to the caller's: it takes an area, turns it
// upright, and averages boxes that start at its new top left corner.
type View struct {
	Area image.Rectangle
	Orientation
	Shrink int         // log2 of a box's side
	Origin image.Point // of the result

	Reduction int // log2 of how much smaller than the image the picture already is
}

// anchor returns the corner of Area that becomes the top left one.
func (v View) anchor() image.Point {
	corner := v.Area.Min
	if v.FlipX {
		corner.X = v.Area.Max.X
	}
	if v.FlipY {
		corner.Y = v.Area.Max.Y
	}
	return corner
}

// boxes returns the boxes that r touches, counted from the anchor. Their
// coordinates are negative on a flipped axis.
func (v View) boxes(r image.Rectangle) image.Rectangle {
	return plane.Shrink(r.Sub(v.anchor()), plane.Both(v.Shrink))
}

// flip mirrors r about zero on the flipped axes.
func (o Orientation) flip(r image.Rectangle) image.Rectangle {
	if o.FlipX {
		r.Min.X, r.Max.X = -r.Max.X, -r.Min.X
	}
	if o.FlipY {
		r.Min.Y, r.Max.Y = -r.Max.Y, -r.Min.Y
	}
	return r
}

func (o Orientation) transpose(r image.Rectangle) image.Rectangle {
	return image.Rectangle{o.Size(r.Min), o.Size(r.Max)}
}

// Place returns the pixels of the result that the stored pixels in r go to.
func (v View) Place(r image.Rectangle) image.Rectangle {
	return v.transpose(v.flip(v.boxes(r))).Add(v.Origin)
}

// Bounds returns the bounds of the result.
func (v View) Bounds() image.Rectangle { return v.Place(v.Area) }

// Cropped returns the view of a part of v's result. V must not shrink.
func (v View) Cropped(part image.Rectangle) View {
	v.Area = v.flip(v.transpose(part)).Add(v.anchor())
	return v
}

// Aligned reports whether the view's boxes line up with boxes of side 2^shift that
// start at the stored picture's origin.
func (v View) Aligned(shift int) bool {
	corner := v.anchor()
	return (corner.X|corner.Y)&(1<<shift-1) == 0
}

// Reduced returns the same view of a picture that is already smaller by 2^shift.
// V must be aligned for it, and shrink at least that much.
func (v View) Reduced(shift int) View {
	v.Area, v.Shrink = plane.Shrink(v.Area, plane.Both(shift)), v.Shrink-shift
	v.Reduction += shift
	return v
}
