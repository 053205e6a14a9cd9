package color

// Nearly every picture ends as sRGB, so the way there has kernels. They use a ratio of
// polynomials in the square root for floats, and one polynomial for 8 bits. Plain Go
// is better at looking things up, so its twins have a table for each.

import (
	"math"
	"sync"

	"github.com/jxl/jxl/color/internal/curve"
)

// The sRGB curve is straight up to a light of srgbKnee.
const (
	srgbKnee  = 0.0031308
	srgbSlope = 12.92
)

var srgbDecoder = sync.OnceValue(func() rowFunc {
	p := curve.Gamma(2.4)
	p.Knee, p.Slope, p.Gain, p.Shift = srgbKnee*srgbSlope, 1/srgbSlope, 1/1.055, 0.055/1.055
	return rowsByPower(p, mirrored)
})

func fromSRGB(v float64) float64 {
	if math.Abs(v) <= srgbKnee*srgbSlope {
		return v / srgbSlope
	}
	return math.Copysign(curve.Pow((math.Abs(v)+0.055)/1.055, 2.4), v)
}

func toSRGB(row []float32) { lightToSRGB(paddedRow(row)) }

func lightToSRGBGo(row []float32) { toSRGBTable().Apply(row) }

var toSRGBTable = sync.OnceValue(func() *curve.Table {
	return curve.New(approximateSRGB, srgbKnee, tableEnd)
})

// approximateSRGB has libjxl's coefficients. They are good to 5e-7 up to 1, and we
// drift from the formula as libjxl does above that: by 4e-5 at 2, and 0.006 at 10.
func approximateSRGB(light float64) float64 {
	if math.Abs(light) <= srgbKnee {
		return light * srgbSlope
	}
	r := math.Sqrt(math.Abs(light))
	p := (((7.352629620e-01*r+1.474205315)*r+3.903842876e-01)*r+5.287254571e-03)*r - 5.135152395e-04
	q := (((2.424867759e-02*r+9.258482155e-01)*r+1.340816930)*r+3.036675394e-01)*r + 1.004519624e-02
	return math.Copysign(p/q, light)
}

// A levelTable gives the 8-bit level of a light by the top bits of the float. It
// runs from 2^-13, which is less than half a level, to 1.
type levelTable [(oneBits - darkBits) >> levelShift]byte

const (
	darkBits   = (127 - 13) << 23
	oneBits    = 127 << 23
	levelShift = 12
)

var srgbLevels = sync.OnceValue(func() *levelTable {
	t := new(levelTable)
	i := 0
	for level := range 256 {
		// A level has the entries whose middle is below the light half-way to the next.
		halfWay := math.Float32bits(float32(fromSRGB((float64(level) + 0.5) / 255)))
		for end := min(len(t), int(halfWay-darkBits+1<<(levelShift-1))>>levelShift); i < end; i++ {
			t[i] = byte(level)
		}
	}
	return t
})

func (t *levelTable) at(light float32) uint32 {
	if i := (math.Float32bits(light) - darkBits) >> levelShift; i < uint32(len(t)) {
		return uint32(t[i])
	}
	if light >= 1 {
		return 255
	}
	return 0
}
