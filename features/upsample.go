package features

import (
	"image"
	"math"
	"math/bits"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/plane"
)

const taps = 5 * 5

// An Upsampler turns each sample into a square of them. Each sample of the square
// is its own weighted sum of the 5x5 inputs round the old one, clamped to their
// range so that edges do not ring.
type Upsampler struct {
	factor  int
	weights []float32 // the taps of each sample of the square; all in rows
}

// NewUpsampler returns the image's upsampler for a factor of 2, 4 or 8.
func NewUpsampler(img *headers.Image, factor int) *Upsampler {
	which := bits.TrailingZeros(uint(factor)) - 1
	weights := img.UpsamplingWeights[which]
	if weights == nil {
		weights = defaultWeights[which]
	}
	u := &Upsampler{factor, make([]float32, factor*factor*taps)}

	// Side by side, the 5x5 squares form a matrix that is symmetric about its middle
	// row, its middle column and its diagonal. The file has one eighth of it: the
	// upper triangle of its top left quarter, in rows.
	side := 5 * factor
	set := func(x, y int, w float32) { u.weights[(y/5*factor+x/5)*taps+y%5*5+x%5] = w }
	for row := range side / 2 {
		for column := row; column < side/2; column++ {
			for _, y := range [2]int{row, side - 1 - row} {
				for _, x := range [2]int{column, side - 1 - column} {
					set(x, y, weights[0])
					set(y, x, weights[0])
				}
			}
			weights = weights[1:]
		}
	}
	return u
}

// Apply upsamples area of src, which is valid 2 samples beyond it. Dst covers the
// enlarged area, and has 16 times the factor of spare columns after it.
func (u *Upsampler) Apply(dst, src plane.Float, area image.Rectangle) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		out := block(&dst, area.Min.X*u.factor, y*u.factor, padded(area.Dx())*u.factor, u.factor)
		switch rows := window(&src, area.Min.X, area.Max.X, y); u.factor {
		case 2:
			upsample2(out, dst.Stride, rows, u.weights)
		case 4:
			upsample4(out, dst.Stride, rows, u.weights)
		default:
			upsample8(out, dst.Stride, rows, u.weights)
		}
	}
}

func upsample2Go(dst []float32, stride int, rows [5][]float32, weights []float32) {
	upsampleRow(2, dst, stride, &rows, weights)
}

func upsample4Go(dst []float32, stride int, rows [5][]float32, weights []float32) {
	upsampleRow(4, dst, stride, &rows, weights)
}

func upsample8Go(dst []float32, stride int, rows [5][]float32, weights []float32) {
	upsampleRow(8, dst, stride, &rows, weights)
}

// upsampleRow makes factor rows from the middle row of a window.
func upsampleRow(factor int, dst []float32, stride int, rows *[5][]float32, weights []float32) {
	var lows, highs [5]int32 // the ranks of the last five columns
	for column := range rows[0] {
		a, b, c, d, e := rank(rows[0][column]), rank(rows[1][column]), rank(rows[2][column]), rank(rows[3][column]), rank(rows[4][column])
		lows[column%5], highs[column%5] = min(a, b, c, d, e), max(a, b, c, d, e)
		x := column - 4
		if x < 0 {
			continue
		}
		low, high := min(lows[0], lows[1], lows[2], lows[3], lows[4]), max(highs[0], highs[1], highs[2], highs[3], highs[4])
		clamp := func(v float32) float32 { return unrank(min(max(rank(v), low), high)) }
		w := weights
		for dy := range factor {
			for out := dst[dy*stride+x*factor:][:factor]; len(out) >= 2; out, w = out[2:], w[2*taps:] {
				first, second := weighTwice(rows, x, (*[2 * taps]float32)(w))
				out[0], out[1] = clamp(first), clamp(second)
			}
		}
	}
}

// weighTwice returns two weighted sums of the 5x5 inputs from column x on.
func weighTwice(rows *[5][]float32, x int, w *[2 * taps]float32) (first, second float32) {
	for i := 0; i < len(rows); i++ {
		v, p, q := (*[5]float32)(rows[i][x:x+5]), (*[5]float32)(w[5*i:]), (*[5]float32)(w[taps+5*i:])
		first += v[0]*p[0] + v[1]*p[1] + v[2]*p[2] + v[3]*p[3] + v[4]*p[4]
		second += v[0]*q[0] + v[1]*q[1] + v[2]*q[2] + v[3]*q[3] + v[4]*q[4]
	}
	return first, second
}

// rank maps floats to integers of the same order, whose min and max are far cheaper.
func rank(v float32) int32 {
	i := int32(math.Float32bits(v))
	return i ^ i>>31&math.MaxInt32
}

func unrank(i int32) float32 { return math.Float32frombits(uint32(i ^ i>>31&math.MaxInt32)) }
