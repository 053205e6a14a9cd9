package features

import (
	"image"
	"math"
	"math/bits"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/plane"
)

const taps = 5 * 5

// An Upsampler turns each sample into a square of them. Each sample of the square
// is its own weighted sum of the 5x5 inputs round the old one, clamped to their
// range so that edges do not ring.
//
// Four samples that mirror each other in the square have mirrored weights. So the
// inputs are folded first, down and across, into the sums and the differences of
// mirrored pairs. Then 25 products serve all four, which differ only in the signs of
// the parts that come from differences.
type Upsampler struct {
	factor  int
	weights []float32 // the folded taps of each sample in the square's top left quarter; all in rows
}

// NewUpsampler returns the image's upsampler for a factor of 2, 4 or 8.
func NewUpsampler(img *headers.Image, factor int) *Upsampler {
	which := bits.TrailingZeros(uint(factor)) - 1
	weights := img.UpsamplingWeights[which]
	if weights == nil {
		weights = defaultWeights[which]
	}
	u := &Upsampler{factor, make([]float32, factor*factor/4*taps)}

	// Side by side, the 5x5 squares form a matrix that is symmetric about its middle
	// row, its middle column and its diagonal. The file has one eighth of it: the
	// upper triangle of its top left quarter, in rows.
	side := 5 * factor / 2
	set := func(x, y int, w float32) { u.weights[(y/5*factor/2+x/5)*taps+y%5*5+x%5] = w }
	for y := range side {
		for x := y; x < side; x++ {
			set(x, y, weights[0])
			set(y, x, weights[0])
			weights = weights[1:]
		}
	}
	// a·v + b·w is (a+b)/2·(v+w) + (a-b)/2·(v-w).
	for square := range slices.Chunk(u.weights, taps) {
		for i := range 5 {
			foldHalves(square[5*i:], 1)
		}
		for i := range 5 {
			foldHalves(square[i:], 5)
		}
	}
	return u
}

// foldHalves folds five weights that lie step apart. Half the sums go in the first two
// places, and half the differences in the last two.
func foldHalves(w []float32, step int) {
	for i := range 2 {
		a, b := &w[i*step], &w[(4-i)*step]
		*a, *b = (*a+*b)/2, (*a-*b)/2
	}
}

// Apply upsamples area of src, which is valid 2 samples beyond it. Dst covers the
// enlarged area, and has 16 times the factor of spare columns after it.
func (u *Upsampler) Apply(dst, src plane.Float, area image.Rectangle) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		out := block(&dst, area.Min.X*u.factor, y*u.factor, padded(area.Dx())*u.factor, u.factor)
		rows := window(&src, area.Min.X, area.Max.X, y)
		switch u.factor {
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

// A foldedColumn is five inputs, folded as the weights are, and their range as ranks.
type foldedColumn struct {
	values    [5]float32
	low, high int32
}

func (f *foldedColumn) set(a, b, c, d, e float32) {
	f.values[0], f.values[1], f.values[2], f.values[3], f.values[4] = a+e, b+d, c, b-d, a-e
	i, j, k, l, m := rank(a), rank(b), rank(c), rank(d), rank(e)
	f.low, f.high = min(i, j, k, l, m), max(i, j, k, l, m)
}

// upsampleRow makes factor rows from the middle row of a window.
func upsampleRow(factor int, dst []float32, stride int, rows *[5][]float32, weights []float32) {
	const chunk = 64
	var columns [chunk + 4]foldedColumn
	for start := 0; start < len(rows[0])-4; start += chunk {
		n := min(len(rows[0])-start, len(columns))
		row := func(y int) []float32 { return rows[y][start:][:n] }
		r0, r1, r2, r3, r4 := row(0), row(1), row(2), row(3), row(4)
		for x := range r0 {
			columns[x].set(r0[x], r1[x], r2[x], r3[x], r4[x])
		}
		for x := range n - 4 {
			upsampleSquare(factor, dst[(start+x)*factor:], stride, (*[5]foldedColumn)(columns[x:]), weights)
		}
	}
}

// upsampleSquare makes the samples that the middle of five columns turns into.
func upsampleSquare(factor int, dst []float32, stride int, c *[5]foldedColumn, weights []float32) {
	low := min(c[0].low, c[1].low, c[2].low, c[3].low, c[4].low)
	high := max(c[0].high, c[1].high, c[2].high, c[3].high, c[4].high)
	clamp := func(v float32) float32 { return unrank(min(max(rank(v), low), high)) }
	for y := range factor / 2 {
		upper, lower := dst[y*stride:][:factor], dst[(factor-1-y)*stride:][:factor]
		for x := range factor / 2 {
			w := (*[taps]float32)(weights[(y*factor/2+x)*taps:])
			row := func(i int) (even, odd float32) {
				a, b, d, e := c[0].values[i], c[1].values[i], c[3].values[i], c[4].values[i]
				return (a+e)*w[5*i] + (b+d)*w[5*i+1] + c[2].values[i]*w[5*i+2], (b-d)*w[5*i+3] + (a-e)*w[5*i+4]
			}
			even0, odd0 := row(0)
			even1, odd1 := row(1)
			even2, odd2 := row(2)
			even, odd := even0+even1+even2, odd0+odd1+odd2
			even3, odd3 := row(3)
			even4, odd4 := row(4)
			evenTilt, oddTilt := even3+even4, odd3+odd4
			upper[x], upper[factor-1-x] = clamp((even+evenTilt)+(odd+oddTilt)), clamp((even+evenTilt)-(odd+oddTilt))
			lower[x], lower[factor-1-x] = clamp((even-evenTilt)+(odd-oddTilt)), clamp((even-evenTilt)-(odd-oddTilt))
		}
	}
}

// rank maps floats to integers of the same order, whose min and max are far cheaper.
func rank(v float32) int32 {
	i := int32(math.Float32bits(v))
	return i ^ i>>31&math.MaxInt32
}

func unrank(i int32) float32 { return math.Float32frombits(uint32(i ^ i>>31&math.MaxInt32)) }
