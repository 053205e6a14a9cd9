package color

// Ordered dithering adds less than half a level to each sample before it is rounded, by Bayer's
// pattern of 8×8 thresholds. Any 8×8 pixels hold each threshold once, so their mean is the true
// one to 1/128 of a level. A pixel depends on its place alone, and a whole level stays as it is.

import "image"

const patternSide = 8

// A pattern is a row of offsets, repeated so that a vector can start in any of its columns.
type pattern [patternSide + lanes]float32

// Dither prepares a row for rounding to 8 bits. At is the place of its first sample.
func Dither(row []float32, at image.Point) {
	var offsets pattern
	for x := range patternSide {
		offset := DitherOffset(at.X+x, at.Y) * (1.0 / 255)
		offsets[x], offsets[x+patternSide], offsets[x+2*patternSide] = offset, offset, offset
	}
	addPattern(paddedRow(row), &offsets)
}

// DitherOffset returns the fraction of a level that is added at a place.
func DitherOffset(x, y int) float32 {
	// Each pair of a threshold's bits, from the top, orders a 2×2 square twice as large as the last.
	threshold := 0
	for bit := range 3 {
		threshold = threshold<<2 | (x^y)>>bit&1<<1 | y>>bit&1
	}
	return (float32(threshold) - 31.5) * (1.0 / 64)
}

func addPatternGo(row []float32, offsets *pattern) {
	for x := range row {
		row[x] += offsets[x&(patternSide-1)]
	}
}
