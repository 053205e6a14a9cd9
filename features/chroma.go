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
	x0, x1 := area.Min.X, area.Max.X
	for y := max(area.Min.Y<<shiftY, dst.Rect.Min.Y); y < min(area.Max.Y<<shiftY, dst.Rect.Max.Y); y++ {
		near := y >> shiftY
		far := near + shiftY*(y&1*2-1)
		out := block(dst, x0<<shiftX, y, padded(x1-x0)<<shiftX, 1)[:(x1-x0)<<shiftX]
		nearRow, farRow := vectorSpan(src, x0, x1, near, shiftX), vectorSpan(src, x0, x1, far, shiftX)
		if shiftX == 0 {
			mixRows(out, nearRow, farRow)
		} else {
			mixAndWiden(out, nearRow, farRow)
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
