package color

// Recompressed JPEGs keep JFIF's YCbCr: BT.601's weights at full range. Frames code
// it in the order Cb, Y, Cr, and with all three centred on zero.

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
