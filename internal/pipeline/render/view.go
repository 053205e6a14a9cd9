package render

import (
	"image"

	"github.com/jxl/jxl/internal/pipeline/resample"
	"github.com/jxl/jxl/internal/plane"
)

// MaxShrink is the log2 of the side of the largest box.
const MaxShrink = 3

// An Orientation turns stored pixels upright.
type Orientation = resample.Orientation

// OrientationOf returns the orientation that Exif numbers 1 to 8.
func OrientationOf(exif int) Orientation {
	return Orientation{
		FlipX:     exif == 2 || exif == 3 || exif == 7 || exif == 8,
		FlipY:     exif == 3 || exif == 4 || exif == 6 || exif == 7,
		Transpose: exif >= 5,
	}
}

// A View is the way from a picture's pixels to the caller's. It takes an area, turns
// it upright, averages boxes that start at its new top left corner, and may then
// resample those.
type View struct {
	Area image.Rectangle
	Orientation
	Shrink     int         // log2 of a box's side
	Resampling Resampling  // zero for none
	Origin     image.Point // of the result

	// Coarse averages the boxes before the colour conversion, which then has less to do.
	Coarse bool
	// Movable allows [View.Snapped].
	Movable bool

	// Corner and Pitch place the picture on the image: where it starts, and the
	// side of one of its pixels.
	Corner image.Point
	Pitch  float64
}

// NewView returns the view of a whole image.
func NewView(size image.Point, o Orientation) View {
	return View{Area: image.Rectangle{Max: size}, Orientation: o, Pitch: 1}
}

// A Resampling lays the result's pixels over the upright boxes. Its unit is a box.
type Resampling struct {
	Size           image.Point
	StartX, StartY float64
	StepX, StepY   float64

	phase      image.Point // of the result, on a grid that is fixed to the image
	mostShrink int         // see [View.Cheapest]
	bounded    bool        // the filter is not to look beyond the area
}

// Resamples reports whether the view has a Resampling.
func (v View) Resamples() bool { return v.Resampling.Size != image.Point{} }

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
func (v View) flip(r image.Rectangle) image.Rectangle {
	if v.FlipX {
		r.Min.X, r.Max.X = -r.Max.X, -r.Min.X
	}
	if v.FlipY {
		r.Min.Y, r.Max.Y = -r.Max.Y, -r.Min.Y
	}
	return r
}

func (v View) transpose(r image.Rectangle) image.Rectangle {
	return image.Rectangle{v.Size(r.Min), v.Size(r.Max)}
}

// Place returns the upright boxes that the picture's pixels in r go to. Unless the
// view resamples, they are pixels of the result.
func (v View) Place(r image.Rectangle) image.Rectangle {
	return v.transpose(v.flip(v.boxes(r))).Add(v.Origin)
}

// Bounds returns the bounds of the result.
func (v View) Bounds() image.Rectangle {
	if v.Resamples() {
		return image.Rectangle{Max: v.Resampling.Size}
	}
	return v.Place(v.Area)
}

// Cropped returns the view of a part of v's result. V must not shrink.
func (v View) Cropped(part image.Rectangle) View {
	v.Area = v.flip(v.transpose(part)).Add(v.anchor())
	return v
}

// Of returns the same view of a frame that lies at origin on the image.
func (v View) Of(origin image.Point) View {
	v.Area, v.Corner = v.Area.Sub(origin), origin
	return v
}

// AtLeast returns the view with the largest boxes whose result has at least that size.
func (v View) AtLeast(size image.Point) View {
	for v.Shrink = MaxShrink; v.Shrink > 0; v.Shrink-- {
		if result := v.Bounds(); result.Dx() >= size.X && result.Dy() >= size.Y {
			break
		}
	}
	return v
}

// Resized returns the view whose result has the given size, which is no larger than v's.
// Its boxes leave the filter twice the samples that it needs, which keeps fine lines even.
func (v View) Resized(size image.Point) View {
	full := v.Bounds().Size()
	if size == full {
		return v
	}
	most := v.AtLeast(size).Shrink
	v.Shrink = v.AtLeast(size.Mul(2)).Shrink
	box := float64(int(1) << v.Shrink)
	v.Resampling = Resampling{
		Size:       size,
		StepX:      float64(full.X) / box / float64(size.X),
		StepY:      float64(full.Y) / box / float64(size.Y),
		mostShrink: most,
		bounded:    true,
	}
	return v
}

// Cheapest returns the view with the largest boxes that still give its result's size.
func (v View) Cheapest() View {
	for r := &v.Resampling; v.Shrink < r.mostShrink; v.Shrink++ {
		r.StepX, r.StepY = r.StepX/2, r.StepY/2
	}
	return v
}

// Aligned reports whether the view's boxes line up with boxes of side 2^shift that
// start at the picture's origin.
func (v View) Aligned(shift int) bool {
	corner := v.anchor()
	return (corner.X|corner.Y)&(1<<shift-1) == 0
}

// MostAligned returns the largest shift, up to limit, that the view is [View.Aligned] for.
func (v View) MostAligned(limit int) int {
	for !v.Aligned(limit) {
		limit--
	}
	return limit
}

// Snapped returns a view with nearly the same result that is [View.Aligned] for
// shift. Its boxes are moved onto the picture's grid, and resampling moves them back.
func (v View) Snapped(shift int, picture image.Rectangle) View {
	if v.Aligned(shift) {
		return v
	}
	start := v.transpose(v.flip(v.Area)).Min
	if !v.Resamples() {
		phase := image.Pt(start.X>>v.Shrink, start.Y>>v.Shrink)
		v.Resampling = Resampling{Size: v.Bounds().Size(), StepX: 1, StepY: 1, phase: phase}
	}
	onGrid := func(r image.Rectangle) image.Rectangle {
		return plane.Enlarge(plane.Shrink(r, plane.Both(shift)), plane.Both(shift))
	}
	area, limit, box := v.flip(onGrid(v.Area)), v.flip(onGrid(picture)), 1<<v.Shrink
	if !v.Resampling.bounded {
		// With the boxes round it, a crop comes out as that part of the whole does.
		room := area.Min.Sub(limit.Min).Div(box)
		area.Min = area.Min.Sub(image.Pt(min(room.X, resample.Radius), min(room.Y, resample.Radius)).Mul(box))
		area.Max = area.Max.Add(plane.Both((resample.Radius + 1) * box))
	}
	area = area.Intersect(limit)
	moved := start.Sub(v.transpose(area).Min)
	v.Area = v.flip(area)
	v.Resampling.StartX, v.Resampling.StartY = float64(moved.X)/float64(box), float64(moved.Y)/float64(box)
	return v
}

// Reduced returns the same view of a picture that is already smaller by 2^shift.
// V must be aligned for it, and shrink at least that much.
func (v View) Reduced(shift int) View {
	v.Area, v.Shrink = plane.Shrink(v.Area, plane.Both(shift)), v.Shrink-shift
	v.Pitch *= float64(int(1) << shift)
	return v
}

// locus returns where a row lies on the image, given the corner and the side, in
// the picture's pixels, of its first sample.
func (v View) locus(corner image.Point, side int) Locus {
	step := v.Pitch * float64(side)
	return Locus{
		X:    float64(v.Corner.X) + float64(corner.X)*v.Pitch + step/2,
		Y:    float64(v.Corner.Y) + float64(corner.Y)*v.Pitch + step/2,
		Step: step,
	}
}
