package dct

// A Transform is one of the format's ways to turn coefficients into the
// samples of a varblock. The values are those coded in the file.
type Transform uint8

// As in the standard, the names give rows first: DCT16x8 is 16 samples high.
const (
	DCT8x8   Transform = iota
	Identity           // four 4×4 quarters, each as offsets from its mean
	DCT2x2             // three levels of the Haar wavelet
	DCT4x4             // four 4×4 quarters
	DCT16x16
	DCT32x32
	DCT16x8
	DCT8x16
	DCT32x8
	DCT8x32
	DCT32x16
	DCT16x32
	DCT4x8 // a top and a bottom half
	DCT8x4 // a left and a right half
	AFV0   // isolates the three samples in the top left corner
	AFV1   // top right
	AFV2   // bottom left
	AFV3   // bottom right
	DCT64x64
	DCT64x32
	DCT32x64
	DCT128x128
	DCT128x64
	DCT64x128
	DCT256x256
	DCT256x128
	DCT128x256

	// Transforms is their number.
	Transforms = iota
)

// logBlocks holds the base-2 logarithms of each transform's size in blocks.
// Those left out cover one block.
var logBlocks = [Transforms]struct{ height, width uint8 }{
	DCT16x8: {1, 0}, DCT8x16: {0, 1}, DCT16x16: {1, 1},
	DCT32x8: {2, 0}, DCT8x32: {0, 2},
	DCT32x16: {2, 1}, DCT16x32: {1, 2}, DCT32x32: {2, 2},
	DCT64x32: {3, 2}, DCT32x64: {2, 3}, DCT64x64: {3, 3},
	DCT128x64: {4, 3}, DCT64x128: {3, 4}, DCT128x128: {4, 4},
	DCT256x128: {5, 4}, DCT128x256: {4, 5}, DCT256x256: {5, 5},
}

// Blocks returns the size of the area that t covers, in blocks of 8×8 samples.
func (t Transform) Blocks() (width, height int) {
	l := logBlocks[t]
	return 1 << (l.width & 7), 1 << (l.height & 7)
}

// LogBlocks returns the base-2 logarithm of the number of blocks that t covers.
func (t Transform) LogBlocks() uint {
	l := logBlocks[t]
	return uint(l.width + l.height)
}

// Grid returns the shape in which the format lays out t's coefficients. It is
// never taller than wide, so that a transform and its transpose can share
// their orders and weights.
func (t Transform) Grid() (columns, rows int) {
	w, h := t.Blocks()
	return 8 * max(w, h), 8 * min(w, h)
}

// frequency returns the horizontal and vertical frequency of the coefficient
// at the given place in t's grid.
func (t Transform) frequency(column, row int) (u, v int) {
	if w, h := t.Blocks(); w > h {
		return column, row
	}
	return row, column
}
