package resample

import "github.com/jxl/jxl/internal/plane"

// A Channel is some rows of samples: floats, or else the integers that a file stores.
type Channel struct {
	Floats plane.Float
	Ints   plane.Int
	One    float32 // the sample that stands for 1
}

// Mean sets dst to the mean of each of src's columns. If clamps is set, samples are
// first brought between 0 and 1.
func Mean(dst []float32, src Channel, clamps bool) {
	_ = dst[:plane.Padded(len(dst))]
	if p := src.Ints; p.Pix != nil {
		rows := p.Rect.Dy()
		sumInts(dst, reach(p, len(dst)), p.Stride, rows, clamps, src.One, 1/(src.One*float32(rows)))
		return
	}
	p, rows := src.Floats, src.Floats.Rect.Dy()
	sumFloats(dst, reach(p, len(dst)), p.Stride, rows, clamps, src.One, 1/(src.One*float32(rows)))
}

// WeightedMean is like [Mean], with each sample multiplied by its alpha, which is
// always clamped. Colour that cannot be seen then does not bleed into what can.
func WeightedMean(dst []float32, src, alpha Channel, clamps bool) {
	n, ones := len(dst), src.One*alpha.One
	_ = dst[:plane.Padded(n)]
	if p, a := src.Ints, alpha.Ints; p.Pix != nil {
		rows := min(p.Rect.Dy(), a.Rect.Dy())
		scale := 1 / (ones * float32(rows))
		weighInts(dst, reach(p, n), reach(a, n), a.Stride, p.Stride, rows, clamps, src.One, scale, alpha.One)
		return
	}
	p, a := src.Floats, alpha.Floats
	rows := min(p.Rect.Dy(), a.Rect.Dy())
	scale := 1 / (ones * float32(rows))
	weighFloats(dst, reach(p, n), reach(a, n), a.Stride, p.Stride, rows, clamps, src.One, scale, alpha.One)
}

// leastAlpha is far below one level of 16 bits, and far above a filter's rounding errors.
const leastAlpha = 1.0 / (1 << 23)

// Unweigh divides weighted colour by the alpha that went through the same steps.
// Where nothing can be seen, it leaves 0.
func Unweigh(dst, alpha []float32) {
	_ = dst[:plane.Padded(len(dst))]
	unweigh(dst, alpha[:plane.Padded(len(dst))], leastAlpha)
}

// Clamp brings a row's samples between 0 and 1.
func Clamp(row []float32) {
	for x, v := range row {
		if !(v >= 0 && v <= 1) {
			row[x] = clamped(v, 1)
		}
	}
}

// clamped makes 0 of NaN, as the kernels do.
func clamped(v, top float32) float32 {
	if v > 0 {
		return min(v, top)
	}
	return 0
}

func sumGo[T int32 | float32](dst []float32, src []T, stride, rows int, clamps bool, top, scale float32) {
	clear(dst)
	for y := range rows {
		for x, sample := range src[y*stride:][:len(dst)] {
			v := float32(sample)
			if clamps && !(v >= 0 && v <= top) {
				v = clamped(v, top)
			}
			dst[x] += v
		}
	}
	for x := range dst {
		dst[x] *= scale
	}
}

func weighGo[T int32 | float32](
	dst []float32, src, alpha []T, alphaStride, stride, rows int, clamps bool, top, scale, opaque float32,
) {
	clear(dst)
	for y := range rows {
		weights := alpha[y*alphaStride:][:len(dst)]
		for x, sample := range src[y*stride:][:len(dst)] {
			v, weight := float32(sample), float32(weights[x])
			if clamps && !(v >= 0 && v <= top) {
				v = clamped(v, top)
			}
			if !(weight >= 0 && weight <= opaque) {
				weight = clamped(weight, opaque)
			}
			dst[x] += v * weight
		}
	}
	for x := range dst {
		dst[x] *= scale
	}
}

var (
	sumFloatsGo   = sumGo[float32]
	sumIntsGo     = sumGo[int32]
	weighFloatsGo = weighGo[float32]
	weighIntsGo   = weighGo[int32]
)

func unweighGo(dst, alpha []float32, least float32) {
	for x, a := range alpha[:len(dst)] {
		if a < least {
			dst[x] = 0
		} else {
			dst[x] /= a
		}
	}
}
