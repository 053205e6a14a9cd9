package features

import (
	"image"
	"math/bits"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/plane"
)

// An Upsampler turns each sample into a square of them. Each sample of the square
// is its own weighted sum of the 5x5 inputs round the old one, clamped to their
// range so that edges do not ring.
type Upsampler struct {
	factor  int
	kernels [][5][5]float32 // for each sample of the square, in rows
}

// NewUpsampler returns the image's upsampler for a factor of 2, 4 or 8.
func NewUpsampler(img *headers.Image, factor int) *Upsampler {
	which := bits.TrailingZeros(uint(factor)) - 1
	weights := img.UpsamplingWeights[which]
	if weights == nil {
		weights = defaultWeights[which]
	}
	u := &Upsampler{factor, make([][5][5]float32, factor*factor)}

	// Side by side, the kernels form a matrix that is symmetric about its middle
	// row, its middle column and its diagonal. The weights are one eighth of it: the
	// upper triangle of its top left quarter, in rows.
	side := 5 * factor
	set := func(x, y int, w float32) { u.kernels[y/5*factor+x/5][y%5][x%5] = w }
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
		u.row(dst.Pix[dst.Offset(area.Min.X*u.factor, y*u.factor):], dst.Stride, window(src, area.Min.X, area.Max.X, y))
	}
}

// row makes factor rows from the middle row of a window.
func (u *Upsampler) row(dst []float32, stride int, rows [5][]float32) {
	var inputs [5][5]float32
	for x := range len(rows[0]) - 4 {
		low, high := rows[2][x+2], rows[2][x+2]
		for i, row := range &rows {
			inputs[i] = [5]float32(row[x:])
			for _, v := range &inputs[i] {
				low, high = min(low, v), max(high, v)
			}
		}
		for dy := range u.factor {
			out := dst[dy*stride+x*u.factor:][:u.factor]
			for dx := range out {
				out[dx] = min(max(weigh(&inputs, &u.kernels[dy*u.factor+dx]), low), high)
			}
		}
	}
}

func weigh(inputs, kernel *[5][5]float32) (sum float32) {
	for i := range inputs {
		v, w := &inputs[i], &kernel[i]
		sum += v[0]*w[0] + v[1]*w[1] + v[2]*w[2] + v[3]*w[3] + v[4]*w[4]
	}
	return sum
}
