package vardct

// Most weights come from a curve over the distance from frequency zero. The
// curve is given by bands at equal distances: the first one's weight, and then
// each one's ratio to the one before. It is geometric in between. Transforms
// that split a block have a curve for their parts, and parameters for the
// coefficients that the curve does not suit.

import (
	"math"
	"math/bits"

	"github.com/jxl/jxl/internal/plane"
)

// A weightMode says how a table of weights is coded. Any 8×8 transform may use any mode.
type weightMode uint8

const (
	byDefault    weightMode = iota // the standard's Library
	likeIdentity                   // Hornuss
	likeDCT2x2
	likeDCT4x4
	likeDCT4x8
	likeAFV
	byBands // DCT
	byList  // RAW
)

// A weightCoding describes the weights of the three channels of a table.
type weightCoding struct {
	mode       weightMode
	parameters [3][]float32
	bands      [2][3][]float32 // only likeAFV has a second curve

	list [3]plane.Int // byList: the steps, in units
	unit float32
}

// weights returns the function that gives channel c's weight at a place in the
// grid.
func (coding *weightCoding) weights(c, columns, rows int) func(x, y int) float64 {
	p := coding.parameters[c]
	switch coding.mode {
	case likeIdentity:
		return func(x, y int) float64 { return float64(p[lowIndex(x, y)]) }
	case likeDCT2x2:
		return func(x, y int) float64 { return haarWeight(p, x, y) }
	case likeDCT4x4:
		quarter := newCurve(coding.bands[0][c]).over(4, 4)
		return func(x, y int) float64 { return quarter(x/2, y/2) / float64([3]float32{1, p[0], p[1]}[lowIndex(x, y)]) }
	case likeDCT4x8:
		half := newCurve(coding.bands[0][c]).over(8, 4)
		return func(x, y int) float64 {
			if x == 0 && y == 1 {
				return half(0, 0) / float64(p[0])
			}
			return half(x, y/2)
		}
	case likeAFV:
		return coding.afvWeights(c)
	case byList:
		return func(x, y int) float64 {
			i := y*columns + x
			return 1 / (float64(coding.unit) * float64(coding.list[c].At(i%rows, i/rows)))
		}
	}
	return newCurve(coding.bands[0][c]).over(columns, rows)
}

// lowIndex is 1 beside or below the block's mean, 2 diagonally from it, and 0
// elsewhere.
func lowIndex(x, y int) int {
	if x < 2 && y < 2 {
		return x + y
	}
	return 0
}

// haarWeight picks from two weights for each level: of the steps in one
// direction, and of those in both.
func haarWeight(p []float32, x, y int) float64 {
	if x == 0 && y == 0 {
		return 1
	}
	level := bits.Len(uint(x|y)) - 1
	return float64(p[2*level+(x&y)>>level])
}

func (coding *weightCoding) afvWeights(c int) func(x, y int) float64 {
	p := coding.parameters[c]
	half, quarter := newCurve(coding.bands[0][c]).over(8, 4), newCurve(coding.bands[1][c]).over(4, 4)
	corner := newCurve(p[5:])
	lowest := [3][3]float32{{1, p[1], p[3]}, {p[0]}, {p[2], 0, p[4]}}
	return func(x, y int) float64 {
		switch {
		case x+y < 2 || x|y == 2:
			return float64(lowest[y][x])
		case y%2 == 1:
			return half(x, y/2)
		case x%2 == 1:
			return quarter(x/2, y/2)
		}
		low, high := cornerFrequencies[0][2], cornerFrequencies[3][3]
		return corner.at((cornerFrequencies[y/2][x/2] - low) / (high - low + 1e-6))
	}
}

// A curve holds each band's weight, and the logarithm of the next one's ratio.
type curve []struct{ weight, logRatio float64 }

func newCurve(bands []float32) curve {
	c := make(curve, len(bands))
	c[0].weight = float64(bands[0])
	for i, coded := range bands[1:] {
		ratio := 1 + float64(coded)
		if coded <= 0 {
			ratio = 1 / (1 - float64(coded))
		}
		c[i].logRatio, c[i+1].weight = roughLog2(ratio), c[i].weight*ratio
	}
	return c
}

// at returns the weight at a position from 0 up to 1.
func (c curve) at(position float64) float64 {
	if len(c) == 1 {
		return c[0].weight
	}
	position *= float64(len(c) - 1)
	band := c[int(position)]
	return band.weight * roughExp2(band.logRatio*(position-math.Floor(position)))
}

// over lays the curve along the diagonal of a grid.
func (c curve) over(columns, rows int) func(x, y int) float64 {
	const diagonal = math.Sqrt2 + 1e-6
	perColumn, perRow := 1/(diagonal*float64(columns-1)), 1/(diagonal*float64(rows-1))
	return func(x, y int) float64 {
		dx, dy := float64(x)*perColumn, float64(y)*perRow
		return c.at(math.Sqrt(dx*dx + dy*dy))
	}
}

// These rational approximations are libjxl's, which interpolates with them. They are up to
// 3e-5 off, and the conformance limits are tighter than that.

func roughLog2(x float64) float64 {
	m, exponent := math.Frexp(x)
	if m < 2./3 {
		m, exponent = 2*m, exponent-1
	}
	m--
	return float64(exponent) + ((0.74245873327820566*m+1.4287160470083755)*m-1.8503833400518310e-6)/
		((0.17409343003366853*m+1.0096718572241148)*m+0.99032814277590719)
}

// roughExp2 takes an x that is far from overflowing.
func roughExp2(x float64) float64 {
	whole := math.Floor(x)
	x -= whole
	return math.Float64frombits(uint64(1023+int64(whole))<<52) *
		(((x+10.1749063)*x+48.8687798)*x + 98.5506591) /
		(((0.210242958*x-0.0222328856)*x-19.4414990)*x + 98.5506633)
}
