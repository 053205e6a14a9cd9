package features

import (
	"image"
	"math"

	"github.com/jxl/jxl/internal/plane"
)

// A dab adds a Gaussian to the frame, averaged over each pixel. The format takes
// the pixel to lie on the diagonal through the dab's centre, which makes the
// integral the square of a difference of error functions: at distance d,
//
//	σ/4 · (erf((d/2 + √⅛)/σ) - erf((d/2 - √⅛)/σ))²
type dab struct {
	center       point
	inverseSigma float32
	color        [3]float32 // times σ/4 and the dab's strength
}

const sqrtEighth = math.Sqrt2 / 4

func newDab(center point, color [3]float32, sigma, strength float32) dab {
	scale := sigma / 4 * strength
	return dab{center, 1 / sigma, [3]float32{color[0] * scale, color[1] * scale, color[2] * scale}}
}

// dabExtent returns the part of frame that a dab is drawn in: a square, outside
// which it would add less than 1e-5.
func dabExtent(center point, color [3]float32, sigma, strength float32, frame image.Rectangle) image.Rectangle {
	peak := 0.01
	for _, v := range color {
		peak = max(peak, math.Abs(float64(v*strength)))
	}
	reach := math.Abs(float64(sigma)) * math.Sqrt(2*math.Log(peak/1e-5))
	if math.IsInf(float64(1/sigma), 0) || !(reach < math.MaxFloat32) {
		return image.Rectangle{}
	}
	cover := func(center float32, size int) (from, to int) {
		clip := func(v float64) int { return int(min(max(v, 0), float64(size))) }
		return clip(math.Round(float64(center) - reach)), clip(math.Round(float64(center)+reach) + 1)
	}
	x0, x1 := cover(center.x, frame.Max.X)
	y0, y1 := cover(center.y, frame.Max.Y)
	return image.Rect(x0, y0, x1, y1)
}

func (d *dab) draw(planes *[3]plane.Float, part image.Rectangle) {
	x0, x1 := part.Min.X, part.Max.X
	for y := part.Min.Y; y < part.Max.Y; y++ {
		rowX, rowY, rowB := planes[0].Span(x0, x1, y), planes[1].Span(x0, x1, y), planes[2].Span(x0, x1, y)
		dy := float32(y) - d.center.y
		for i := range rowX {
			dx := float32(x0+i) - d.center.x
			half := sqrt(dx*dx+dy*dy) / 2
			share := erf((half+sqrtEighth)*d.inverseSigma) - erf((half-sqrtEighth)*d.inverseSigma)
			share *= share
			rowX[i] += d.color[0] * share
			rowY[i] += d.color[1] * share
			rowB[i] += d.color[2] * share
		}
	}
}

// erfTerms are the coefficients of p in erf(x) ≈ 1 - 1/p(x)⁴, from x⁴ down to x.
// The error reaches 7e-4, and the conformance references share it.
var erfTerms = [4]float32{7.77394369e-2, 2.05260015e-4, 2.32120216e-1, 2.77820801e-1}

func erf(x float32) float32 {
	if x < 0 {
		return erfc(-x) - 1
	}
	return 1 - erfc(x)
}

// erfc returns 1 - erf(x), for x ≥ 0.
func erfc(x float32) float32 {
	p := (((erfTerms[0]*x+erfTerms[1])*x+erfTerms[2])*x+erfTerms[3])*x + 1
	p *= p
	return 1 / (p * p)
}
