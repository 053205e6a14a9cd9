package color

// Kernels work on whole vectors and check nothing. The helpers here do the checking,
// and see to it that a short row is rounded exactly like a long one.

import "math"

// lanes is the length of the widest vector.
const lanes = 16

func roundUp(n int) int { return (n + lanes - 1) &^ (lanes - 1) }

// sameLength returns the rows so that one loop indexes them without bounds checks.
func sameLength(rows [3][]float32) (first, second, third []float32) {
	n := len(rows[0])
	return rows[0], rows[1][:n], rows[2][:n]
}

// padded is sameLength for a kernel that runs on to the end of its last vector.
func padded(rows [3][]float32) (first, second, third []float32) {
	n := roundUp(len(rows[0]))
	_, _, _ = rows[0][:n], rows[1][:n], rows[2][:n]
	return sameLength(rows)
}

// paddedRow is like padded, for one row.
func paddedRow(row []float32) []float32 { return row[:roundUp(len(row))][:len(row)] }

// A shortRow takes the RGBA pixels of a row that is shorter than a vector, since a
// kernel must write nothing beyond the caller's.
type shortRow [4 * lanes]byte

// widen returns the arguments of a kernel that packs rows into dst.
func (s *shortRow) widen(dst []byte, rows [3][]float32) (out []byte, first, second, third []float32) {
	n := len(rows[0])
	if 0 < n && n < lanes {
		dst, n = s[:], lanes
	}
	return dst[:4*n], rows[0][:n], rows[1][:n], rows[2][:n]
}

// deliver completes dst after that kernel has run.
func (s *shortRow) deliver(dst []byte, rows [3][]float32) {
	if n := len(rows[0]); n < lanes {
		copy(dst[:4*n], s[:])
	}
}

// opaque is the alpha of an RGBA pixel that is read as a little-endian number.
const opaque = 0xff << 24

// round8 rounds a level to the nearest byte, the even one at a tie. NaN becomes 0.
func round8(level float32) uint32 {
	// A float this large has no fraction, so its low bits are the rounded level.
	const bias, biasBits = 1 << 23, (127 + 23) << 23
	if rounded := math.Float32bits(level+bias) - biasBits; rounded <= 255 {
		return rounded
	}
	if level > 0 {
		return 255
	}
	return 0
}
