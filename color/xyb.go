package color

// XYB models the eye: three cone responses, each compressed by a cube root, of
// which Y is the mean of the first two, X half their difference, and B the third.
// The way back is a cube and a matrix, which gives linear sRGB. The matrix to any
// other gamut is multiplied into that one, so it costs nothing.

import (
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
)

// xybNits is the luminance of a light of 1 in XYB, which is absolute.
const xybNits = 255

// opsin holds the numbers that lead from XYB to light. Kernels know its layout.
type opsin struct {
	rootBias vector // subtracted before cubing
	bias     vector // added after it
	unmix    matrix
}

// An XYB turns the XYB samples of an image into those of a Space. It is safe for
// concurrent use.
type XYB struct {
	opsin  opsin
	steps  steps // from light onwards
	scaled bool  // the target is the XYB space, and only scaleXYB is needed
	packs8 bool
}

// NewXYB plans the conversion of img's frames into any space but CMYK.
func NewXYB(_ *budget.Arena, img *headers.Image, to Space, d Display) (*XYB, error) {
	to = to.effective()
	if to.encoding.Model == headers.ModelXYB {
		return &XYB{scaled: true}, nil
	}
	target, rest, err := finish(img.Color.Transfer, 0, to, d)
	if err != nil {
		return nil, err
	}
	x := &XYB{steps: rest, packs8: len(rest) == 1 && to.encoding.Transfer == headers.TransferSRGB}
	m, _ := srgbGamut.into(target)
	inverse := img.Opsin.InverseMatrix
	x.opsin.unmix = m.times(matrix{inverse[0], inverse[1], inverse[2]}).scaled(xybNits / d.IntensityTarget)
	x.opsin.bias = img.Opsin.Bias
	for c, bias := range x.opsin.bias {
		x.opsin.rootBias[c] = float32(math.Cbrt(float64(bias)))
	}
	return x, nil
}

// Convert converts rows of X, Y and B in place, without clamping them.
func (x *XYB) Convert(rows [3][]float32) {
	if x.scaled {
		scaleXYB(rows)
		return
	}
	xybToLight(&x.opsin, rows)
	x.steps.run(rows)
}

// Packs8 reports whether Pack8 can be used: the target has the sRGB curve, and
// nothing is tone-mapped.
func (x *XYB) Packs8() bool { return x.packs8 }

// Pack8 is Convert and rounding to 8-bit RGBA in one pass, which leaves rows as
// they are. Before rounding it is within 0.05 of a level. A nil alpha is opaque.
func (x *XYB) Pack8(dst []byte, rows [3][]float32, alpha []float32) {
	packXYB8(&x.opsin, dst[:4*len(rows[0])], rows, alpha)
}
