package jxl

import (
	"image"
	"math/bits"

	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
)

func (d *Decoder) chooseView() (render.View, error) {
	o := &d.options
	v := render.View{Area: image.Rectangle{Max: d.header.Size}}
	if !o.IgnoreOrientation {
		v.Orientation = render.OrientationOf(d.header.Orientation)
	}
	if !o.Crop.Empty() {
		if whole := v.Bounds(); !o.Crop.In(whole) {
			return v, fault.Option("the crop %v must lie inside the image, which is %dx%d", o.Crop, whole.Dx(), whole.Dy())
		}
		v = v.Cropped(o.Crop)
	}
	v.Shrink = bits.TrailingZeros(uint(max(o.Downscale, 1)))
	if o.AtLeast != (image.Point{}) {
		v.Shrink = 3
		for v.Shrink > 0 && (v.Bounds().Dx() < o.AtLeast.X || v.Bounds().Dy() < o.AtLeast.Y) {
			v.Shrink--
		}
	}
	return v, nil
}
