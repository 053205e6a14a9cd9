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
// which it would add less than 1e-5. The rule is libjxl's.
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
	var blocks [3][]float32
	var strides [3]int
	for c := range planes {
		blocks[c] = block(&planes[c], part.Min.X, part.Min.Y, padded(part.Dx()), part.Dy())
		strides[c] = planes[c].Stride
	}
	drawDab(blocks, strides, part.Min.X, part.Min.Y, part.Max.X, part.Max.Y, d)
}

// drawDabGo draws from (x0, y0), which is where the planes start, up to (x1, y1).
func drawDabGo(planes [3][]float32, strides [3]int, x0, y0, x1, y1 int, d *dab) {
	scale := float32(math.Abs(float64(d.inverseSigma))) // the sign is lost in the square
	edge, width := sqrtEighth*scale, x1-x0
	for y := range y1 - y0 {
		row := func(c int) []float32 { return planes[c][y*strides[c]:][:width] }
		rowX, rowY, rowB := row(0), row(1), row(2)
		dy := float32(y0+y) - d.center.y
		for i := range rowX {
			dx := float32(x0+i) - d.center.x
			middle := sqrt(dx*dx+dy*dy) * (scale / 2)
			var share float32
			if middle >= edge {
				share = erfc(middle-edge) - erfc(middle+edge)
			} else {
				share = 2 - erfc(edge-middle) - erfc(middle+edge)
			}
			share *= share
			rowX[i] += d.color[0] * share
			rowY[i] += d.color[1] * share
			rowB[i] += d.color[2] * share
		}
	}
}

// erfc returns 1 - erf(x) for x ≥ 0, as the inverse fourth power of a polynomial.
// The coefficients are libjxl's. The error reaches 7e-4, and the conformance references share it.
func erfc(x float32) float32 {
	p := (((7.77394369e-2*x+2.05260015e-4)*x+2.32120216e-1)*x+2.77820801e-1)*x + 1
	p *= p
	return 1 / (p * p)
}
