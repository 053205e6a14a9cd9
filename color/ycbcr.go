package color

import "encoding/binary"

const (
	lumaOffset = 128.0 / 255
	crToRed    = 1.402
	cbToBlue   = 1.772
	cbToGreen  = -0.114 * cbToBlue / 0.587
	crToGreen  = -0.299 * crToRed / 0.587
)

// YCbCr turns rows of Cb, Y and Cr into R, G and B, in place and without clamping.
func YCbCr(rows [3][]float32) {
	cbs, ys, crs := sameLength(rows)
	for x, cb := range cbs {
		y, cr := ys[x]+lumaOffset, crs[x]
		cbs[x], ys[x], crs[x] = y+crToRed*cr, y+cbToGreen*cb+crToGreen*cr, y+cbToBlue*cb
	}
}

// PackYCbCr8 is YCbCr and rounding to opaque 8-bit RGBA in one pass.
func PackYCbCr8(dst []byte, rows [3][]float32) {
	cbs, ys, crs := sameLength(rows)
	for x, cb := range cbs {
		y, cr := 255*ys[x]+(255*lumaOffset+0.5), crs[x]
		r, g, b := y+255*crToRed*cr, y+255*cbToGreen*cb+255*crToGreen*cr, y+255*cbToBlue*cb
		binary.LittleEndian.PutUint32(dst[4*x:4*x+4], round8(r)|round8(g)<<8|round8(b)<<16|0xff<<24)
	}
}
