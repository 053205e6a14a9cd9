package features

import (
	"image"

	"github.com/jxl/jxl/internal/plane"
)

// Subsampled chroma is restored as JPEG decoders do it. In each direction a sample
// becomes two, and each is 3/4 of it and 1/4 of the neighbour on its side.

// UpsampleChroma enlarges area of src by 2^shiftX and 2^shiftY, which are 1 or 2.
// Src is valid 1 sample beyond area. Dst covers the enlarged area, and has 32 spare
// columns after it.
func UpsampleChroma(dst, src plane.Float, area image.Rectangle, shiftX, shiftY int) {
	if area.Empty() {
		return
	}
	width, height := area.Dx(), area.Dy()
	to := block(&dst, area.Min.X<<shiftX, area.Min.Y<<shiftY, padded(width)<<shiftX, height<<shiftY)
	from := block(&src, area.Min.X-shiftX, area.Min.Y-shiftY, padded(width)+2*shiftX, height+2*shiftY)
	switch {
	case shiftY == 0:
		doubleWidth(to, from, dst.Stride, src.Stride, width, height)
	case shiftX == 0:
		doubleHeight(to, from, dst.Stride, src.Stride, width, height)
	default:
		doubleBoth(to, from, dst.Stride, src.Stride, width, height)
	}
}

// In these kernels, src starts one sample early in each direction that is doubled.

func doubleWidthGo(dst, src []float32, dstStride, srcStride, width, height int) {
	for y := range height {
		row := src[y*srcStride:][:width+2]
		mixAndWiden(dst[y*dstStride:], row, row)
	}
}

func doubleHeightGo(dst, src []float32, dstStride, srcStride, width, height int) {
	for y := range 2 * height {
		out := dst[y*dstStride:][:width]
		near, far := src[(y/2+1)*srcStride:][:width], src[(y/2+y%2*2)*srcStride:][:width]
		for x := range out {
			out[x] = 0.75*near[x] + 0.25*far[x]
		}
	}
}

func doubleBothGo(dst, src []float32, dstStride, srcStride, width, height int) {
	for y := range 2 * height {
		mixAndWiden(dst[y*dstStride:], src[(y/2+1)*srcStride:][:width+2], src[(y/2+y%2*2)*srcStride:])
	}
}

// mixAndWiden mixes two rows, and then does the same along the row. Near and far have one
// more sample at each end than dst has pairs.
func mixAndWiden(dst, near, far []float32) {
	far, dst = far[:len(near)], dst[:2*len(near)-4]
	quarter := func(x int) float32 { return near[x]*(3./16) + far[x]*(1./16) }
	left, middle := quarter(0), quarter(1)
	for x := 2; x < len(near); x++ {
		right, own := quarter(x), 3*middle
		dst[2*x-3], dst[2*x-4] = own+right, own+left
		left, middle = middle, right
	}
}
