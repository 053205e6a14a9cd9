package color

// XYB models the eye: three cone responses, each compressed by a cube root, of
// which Y is the mean of the first two, X half their difference, and B the third.
// The way back is a cube and a matrix, which gives linear sRGB. The matrix to any
// other gamut is multiplied into that one, so it costs nothing.

import (
	"math"

	"github.com/jxl/jxl/headers"
)

// xybNits is the luminance of a light of 1 in XYB, which is absolute.
const xybNits = 255

// opsin holds the numbers that lead from XYB to light. Kernels know its layout.
type opsin struct {
	rootBias vector // subtracted before cubing
	bias     vector // added after it
	unmix    matrix
}

// newOpsin returns the way from img's XYB to light in a gamut, where 1 is the given nits.
func newOpsin(img *headers.Image, to gamut, nits float32) opsin {
	m, _ := srgbGamut.into(to)
	inverse := img.Opsin.InverseMatrix
	o := opsin{bias: img.Opsin.Bias, unmix: m.times(matrix{inverse[0], inverse[1], inverse[2]}).scaled(xybNits / nits)}
	for c, bias := range o.bias {
		o.rootBias[c] = float32(math.Cbrt(float64(bias)))
	}
	return o
}

func (o *opsin) toLight(rows [3][]float32) {
	first, second, third := padded(rows)
	xybToLight(o, first, second, third)
}

// An XYB turns the XYB samples of an image into those of a Space. It is safe for
// concurrent use.
type XYB struct {
	opsin      opsin
	steps      steps // from light onwards
	scaled     bool  // the target is the XYB space, and only scaleXYB is needed
	endsInSRGB bool  // the last step is the sRGB curve
}

// NewXYB plans the conversion of img's frames into any space but CMYK.
func NewXYB(img *headers.Image, to Space, d Display) (*XYB, error) {
	to = to.effective()
	if to.encoding.Model == headers.ModelXYB {
		return &XYB{scaled: true}, nil
	}
	dst, err := finish(0, to, d)
	if err != nil {
		return nil, err
	}
	return &XYB{opsin: newOpsin(img, dst.gamut, d.IntensityTarget), steps: dst.steps, endsInSRGB: dst.endsInSRGB}, nil
}

// Convert converts rows of X, Y and B in place, without clamping them.
func (x *XYB) Convert(rows [3][]float32) {
	if x.scaled {
		scaleXYB(rows)
		return
	}
	x.opsin.toLight(rows)
	x.steps.run(rows)
}

// cones returns the three cone responses of an XYB colour.
func (o *opsin) cones(x, y, b float32) (l, m, s float32) {
	l, m, s = y+x-o.rootBias[0], y-x-o.rootBias[1], b-o.rootBias[2]
	return l*l*l + o.bias[0], m*m*m + o.bias[1], s*s*s + o.bias[2]
}

func xybToLightGo(o *opsin, xs, ys, bs []float32) {
	ys, bs = ys[:len(xs)], bs[:len(xs)]
	for i, x := range xs {
		l, m, s := o.cones(x, ys[i], bs[i])
		xs[i], ys[i], bs[i] = o.unmix[0].weigh(l, m, s), o.unmix[1].weigh(l, m, s), o.unmix[2].weigh(l, m, s)
	}
}
