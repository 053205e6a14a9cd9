package color

// Recompressed JPEGs keep JFIF's YCbCr: BT.601's weights at full range. Frames code
// it in the order Cb, Y, Cr, and with all three centred on zero.

import "encoding/binary"

const (
	lumaOffset = 128.0 / 255
	crToRed    = 1.402
	cbToBlue   = 1.772
	cbToGreen  = -0.114 * cbToBlue / 0.587
	crToGreen  = -0.299 * crToRed / 0.587
)

// YCbCr turns rows of Cb, Y and Cr into R, G and B, in place and without clamping.
func YCbCr(rows [3][]float32) { ycbcrToRGB(padded(rows)) }

// Luma is like YCbCr, for a grey image: all three rows become Y.
func Luma(rows [3][]float32) {
	clear(rows[0])
	clear(rows[2])
	YCbCr(rows)
}

// PackYCbCr8 is YCbCr and rounding to opaque 8-bit RGBA in one pass, which leaves
// rows as they are.
func PackYCbCr8(dst []byte, rows [3][]float32) {
	var spare shortRow
	packYCbCr8(spare.widen(dst, rows))
	spare.deliver(dst, rows)
}

func fromYCbCr(cb, y, cr float32) (r, g, b float32) {
	y += lumaOffset
	return y + crToRed*cr, y + cbToGreen*cb + crToGreen*cr, y + cbToBlue*cb
}

func ycbcrToRGBGo(cbs, ys, crs []float32) {
	ys, crs = ys[:len(cbs)], crs[:len(cbs)]
	for x, cb := range cbs {
		cbs[x], ys[x], crs[x] = fromYCbCr(cb, ys[x], crs[x])
	}
}

func packYCbCr8Go(dst []byte, cbs, ys, crs []float32) {
	ys, crs = ys[:len(cbs)], crs[:len(cbs)]
	for x, cb := range cbs {
		r, g, b := fromYCbCr(cb, ys[x], crs[x])
		binary.LittleEndian.PutUint32(dst[4*x:4*x+4], round8(255*r)|round8(255*g)<<8|round8(255*b)<<16|opaque)
	}
}
