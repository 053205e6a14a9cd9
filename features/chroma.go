package features

import (
	"image"

	"github.com/jxl/jxl/internal/plane"
)

// Subsampled chroma is restored as JPEG decoders do it. In each direction a sample
// becomes two, and each is 3/4 of it and 1/4 of the neighbour on its side.

// UpsampleChroma enlarges area of src by 2^shiftX and 2^shiftY, which are 1 or 2.
// Src is valid 1 sample beyond area. Dst has 32 spare columns after the enlarged
// area, and rows that it lacks are left out.
func UpsampleChroma(dst, src plane.Float, area image.Rectangle, shiftX, shiftY int) {
	// Rows are cut straight from Pix: they are short, and finding them would
	// otherwise take longer than mixing them.
	width, spare := area.Dx(), padded(area.Dx())-area.Dx()
	to, from := dst.Offset(area.Min.X<<shiftX, 0), src.Offset(area.Min.X-shiftX, 0)
	cut := func(pix []float32, start, n, spare int) []float32 { return pix[start : start+n+spare][:n] }
	for y := max(area.Min.Y<<shiftY, dst.Rect.Min.Y); y < min(area.Max.Y<<shiftY, dst.Rect.Max.Y); y++ {
		nearStart := from + y>>shiftY*src.Stride
		farStart := nearStart + shiftY*(y&1*2-1)*src.Stride
		out := cut(dst.Pix, to+y*dst.Stride, width<<shiftX, spare<<shiftX)
		near, far := cut(src.Pix, nearStart, width+2*shiftX, spare), cut(src.Pix, farStart, width+2*shiftX, spare)
		if shiftX == 0 {
			mixRows(out, near, far)
		} else {
			mixAndWiden(out, near, far)
		}
	}
}

func mixRowsGo(dst, near, far []float32) {
	near, far = near[:len(dst)], far[:len(dst)]
	for x := range dst {
		dst[x] = 0.75*near[x] + 0.25*far[x]
	}
}

// mixAndWidenGo is mixRows followed by the same along the row. Near and far have one
// more sample at each end than dst has pairs.
func mixAndWidenGo(dst, near, far []float32) {
	far = far[:len(near)]
	left, middle := 3*near[0]+far[0], 3*near[1]+far[1]
	for x := 2; x < len(near); x++ {
		right := 3*near[x] + far[x]
		pair := dst[2*x-4 : 2*x-2]
		pair[0], pair[1] = (3*middle+left)/16, (3*middle+right)/16
		left, middle = middle, right
	}
}
