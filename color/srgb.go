package color

// Nearly every picture ends as sRGB, so the way there has a kernel of its own: a ratio of
// polynomials in the square root. Plain Go is better at looking things up, so its twin has a table.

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

func decodeSRGB(row []float32) { srgbToLight(paddedRow(row)) }

func srgbToLightGo(row []float32) { fromSRGBTable().Apply(row) }

var fromSRGBTable = sync.OnceValue(func() *curve.Table { return curve.New(fromSRGB, srgbKnee*srgbSlope, tableEnd) })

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
