// Package pack converts rows of samples: planes to the interleaved bytes of package image,
// integers to floats, and full size to half. On the way it can apply alpha. It knows nothing
// of colour or of where rows come from.
//
// Float samples run from 0 to 1. They are clamped and rounded to the nearest level, and NaN
// becomes 0. Integer samples are at the target depth already, and are only clamped. Sixteen-bit
// levels are big-endian. The functions that write bytes touch nothing beyond their rows.
package pack

// lanes is the length of the widest vector.
const lanes = 16

// Float8 writes len(r) RGBA pixels. They are opaque if a is nil.
func Float8(dst []byte, r, g, b, a []float32) { rgba(dst, r, g, b, a, 4, rgbaFloat8, rgbaFloat8Go) }

// Float16 is Float8 with 16 bits a sample.
func Float16(dst []byte, r, g, b, a []float32) { rgba(dst, r, g, b, a, 8, rgbaFloat16, rgbaFloat16Go) }

// Int8 is Float8 for integer samples.
func Int8(dst []byte, r, g, b, a []int32) { rgba(dst, r, g, b, a, 4, rgbaInt8, rgbaInt8Go) }

// Int16 is Float16 for integer samples.
func Int16(dst []byte, r, g, b, a []int32) { rgba(dst, r, g, b, a, 8, rgbaInt16, rgbaInt16Go) }

// GreyFloat8 writes len(v) grey pixels.
func GreyFloat8(dst []byte, v []float32) { grey(dst, v, 1, greyFloat8, greyFloat8Go) }

// GreyFloat16 is GreyFloat8 with 16 bits a sample.
func GreyFloat16(dst []byte, v []float32) { grey(dst, v, 2, greyFloat16, greyFloat16Go) }

// GreyInt8 is GreyFloat8 for integer samples.
func GreyInt8(dst []byte, v []int32) { grey(dst, v, 1, greyInt8, greyInt8Go) }

// GreyInt16 is GreyFloat16 for integer samples.
func GreyInt16(dst []byte, v []int32) { grey(dst, v, 2, greyInt16, greyInt16Go) }

type rgbaKernel[T int32 | float32] func(dst []byte, r, g, b, a []T)

// rgba checks the lengths and calls kernel. A row shorter than a vector goes to the plain twin,
// which rounds alike.
func rgba[T int32 | float32](dst []byte, r, g, b, a []T, pixelBytes int, kernel, twin rgbaKernel[T]) {
	n := len(r)
	if a != nil {
		a = a[:n]
	}
	if n < lanes {
		kernel = twin
	}
	kernel(dst[:n*pixelBytes], r, g[:n], b[:n], a)
}

func grey[T int32 | float32](dst []byte, v []T, pixelBytes int, kernel, twin func(dst []byte, v []T)) {
	if len(v) < lanes {
		kernel = twin
	}
	kernel(dst[:len(v)*pixelBytes], v)
}

// Scale sets dst[x] to src[x]*factor. Both need capacity for len(dst) rounded up to 16, and dst
// gets junk there.
func Scale(dst []float32, src []int32, factor float32) {
	_, _ = dst[:padded(len(dst))], src[:padded(len(dst))]
	scale(dst, src[:len(dst)], factor)
}

// ScaleSum is Scale of a[x]+b[x].
func ScaleSum(dst []float32, a, b []int32, factor float32) {
	n := padded(len(dst))
	_ = dst[:n]
	scaleSum(dst, a[:n], b[:n], factor)
}

// Halve sets each sample of dst to the mean of a 2x2 box in top and bottom. dst, which may be
// top, needs capacity for its length rounded up to 16, and the other two for twice that.
func Halve(dst, top, bottom []float32) {
	n := padded(len(dst))
	_ = dst[:n]
	halve(dst, top[:2*n], bottom[:2*n])
}

// Prefetch asks the processor to bring pix into its cache, and does not wait.
func Prefetch(pix []byte) { prefetch(pix) }

func padded(n int) int { return (n + lanes - 1) &^ (lanes - 1) }
