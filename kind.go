package jxl

import (
	"image"
	"image/color"
	"slices"

	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
)

// An imageKind stands for one of the Go types that frames are returned as. This
// file turns each into the plain bytes that the renderer writes, and back.
type imageKind uint8

const (
	greyImage imageKind = iota
	grey16Image
	rgbaImage
	rgba64Image
	nrgbaImage
	nrgba64Image
	cmykImage
	floatImage
	intImage
)

var packings = [...]render.Packing{
	greyImage: render.Grey8, grey16Image: render.Grey16,
	rgbaImage: render.RGBA8, rgba64Image: render.RGBA16,
	nrgbaImage: render.RGBA8, nrgba64Image: render.RGBA16,
	cmykImage: render.CMYK8, floatImage: render.Floats, intImage: render.Integers,
}

func (k imageKind) model(layout *Layout) color.Model {
	return k.image(render.Raster{}, layout).ColorModel()
}

// image returns the image whose pixels are r's.
func (k imageKind) image(r render.Raster, layout *Layout) image.Image {
	switch k {
	case greyImage:
		return &image.Gray{Pix: r.Pix, Stride: r.Stride, Rect: r.Rect}
	case grey16Image:
		return &image.Gray16{Pix: r.Pix, Stride: r.Stride, Rect: r.Rect}
	case rgbaImage:
		return &image.RGBA{Pix: r.Pix, Stride: r.Stride, Rect: r.Rect}
	case rgba64Image:
		return &image.RGBA64{Pix: r.Pix, Stride: r.Stride, Rect: r.Rect}
	case nrgbaImage:
		return &image.NRGBA{Pix: r.Pix, Stride: r.Stride, Rect: r.Rect}
	case nrgba64Image:
		return &image.NRGBA64{Pix: r.Pix, Stride: r.Stride, Rect: r.Rect}
	case cmykImage:
		return &image.CMYK{Pix: r.Pix, Stride: r.Stride, Rect: r.Rect}
	}
	own := Layout{layout.Colors, layout.Depth, slices.Clone(layout.Extra)}
	if k == floatImage {
		return &FloatImage{plane.Recast[float32](r.Pix), r.Stride / 4, r.Rect, own}
	}
	return &IntImage{plane.Recast[uint32](r.Pix), r.Stride / 4, r.Rect, own}
}

// raster returns the pixels of m, if it is of this kind.
func (k imageKind) raster(m image.Image, layout *Layout) (r render.Raster, ok bool) {
	switch m := m.(type) {
	case *image.Gray:
		return render.Raster(*m), k == greyImage
	case *image.Gray16:
		return render.Raster(*m), k == grey16Image
	case *image.RGBA:
		return render.Raster(*m), k == rgbaImage
	case *image.RGBA64:
		return render.Raster(*m), k == rgba64Image
	case *image.NRGBA:
		return render.Raster(*m), k == nrgbaImage
	case *image.NRGBA64:
		return render.Raster(*m), k == nrgba64Image
	case *image.CMYK:
		return render.Raster(*m), k == cmykImage
	case *FloatImage:
		r = render.Raster{Pix: plane.Recast[byte](m.Pix), Stride: 4 * m.Stride, Rect: m.Rect}
		return r, k == floatImage && m.Channels() == layout.Channels()
	case *IntImage:
		r = render.Raster{Pix: plane.Recast[byte](m.Pix), Stride: 4 * m.Stride, Rect: m.Rect}
		return r, k == intImage && m.Channels() == layout.Channels()
	}
	return r, false
}
