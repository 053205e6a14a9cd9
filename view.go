package jxl

import (
	"image"
	"math"
	"math/bits"

	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
)

func (d *Decoder) chooseView() (render.View, error) {
	o := &d.options
	v := render.NewView(d.header.Size, render.Orientation{})
	if !o.IgnoreOrientation {
		v.Orientation = render.OrientationOf(d.header.Orientation)
	}
	if !o.Crop.Empty() {
		if whole := v.Bounds(); !o.Crop.In(whole) {
			return v, fault.Option("the crop %v must lie inside the image, which is %dx%d",
				o.Crop, whole.Dx(), whole.Dy())
		}
		v = v.Cropped(o.Crop)
	}
	switch {
	case o.Fit != image.Point{}:
		v = v.Resized(fitInside(v.Bounds().Size(), o.Fit))
	case o.AtLeast != image.Point{}:
		v = v.AtLeast(o.AtLeast)
	default:
		v.Shrink = bits.TrailingZeros(uint(max(o.Downscale, 1)))
	}
	// A crop whose boxes are those of the whole image must take the shortcuts that the
	// whole takes, so that tiles fit together. Other boxes stay exactly where they are.
	onGrid := (o.Crop.Min.X|o.Crop.Min.Y)&(1<<v.Shrink-1) == 0
	v.Movable = (onGrid || o.Fit != image.Point{}) && !o.Layers
	return v, nil
}

// fitInside returns the size that [Options.Fit] gives a picture.
func fitInside(size, limit image.Point) image.Point {
	scale := 1.0
	if limit.X > 0 {
		scale = min(scale, float64(limit.X)/float64(size.X))
	}
	if limit.Y > 0 {
		scale = min(scale, float64(limit.Y)/float64(size.Y))
	}
	scaled := func(side int) int { return max(int(math.Round(float64(side)*scale)), 1) }
	return image.Pt(scaled(size.X), scaled(size.Y))
}
