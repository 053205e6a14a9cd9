package color

// XYB can also be a Space, whose samples are X, Y and B−Y, shifted and scaled so
// that sRGB's colours fill the range 0 to 1. The numbers, and the layout of the
// space's profile, are libjxl's.

import (
	"image"
	"math"
	"slices"
	"strings"

	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
)

var (
	xybShift = vector{0.015386134, 0, 0.27770459}
	xybScale = vector{22.995788804, 1.183000077, 1.502141333}
)

// isXYB reports whether s is the XYB space, by name or by the profile that libjxl and jpegli
// write for it.
func (s Space) isXYB() bool {
	p := s.tags()
	return s.encoding.Model == headers.ModelXYB ||
		p.Device() == icc.RGB && p.Has(toPCS+"0") && strings.HasPrefix(p.Description(), "XYB_")
}

// scaledXYBSource returns the end that turns samples of the XYB space into light.
func scaledXYBSource() end {
	o := newOpsin(headers.DefaultImage(image.Point{}), srgbGamut, xybNits)
	return end{gamut: srgbGamut, steps: steps{unscaleXYB, o.toLight}}
}

func unscaleXYB(rows [3][]float32) {
	xs, ys, bs := sameLength(rows)
	scale := vector{1 / xybScale[0], 1 / xybScale[1], 1 / xybScale[2]}
	for i, y := range ys {
		y = y*scale[1] - xybShift[1]
		xs[i], ys[i], bs[i] = xs[i]*scale[0]-xybShift[0], y, bs[i]*scale[2]-xybShift[2]+y
	}
}

// scaleXYB turns XYB as frames code it into samples of the XYB space.
func scaleXYB(rows [3][]float32) {
	xs, ys, bs := sameLength(rows)
	for i, y := range ys {
		xs[i] = (xs[i] + xybShift[0]) * xybScale[0]
		ys[i] = (y + xybShift[1]) * xybScale[1]
		bs[i] = (bs[i] - y + xybShift[2]) * xybScale[2]
	}
}

// scaledXYBLUT returns the LUT of the XYB space's profile. Its grid is the linear
// map to the cones' compressed responses, its curves cube those, and its matrix
// leads to XYZ.
func scaledXYBLUT(b *icc.Builder) []byte {
	// The grid's colours are shifted and scaled in turn, to lie between 0 and 1.
	joint := func(p, q float32) float32 { return p * q / (p + q) }
	shift := vector{xybShift[0], 1/xybScale[0] - xybShift[0], xybShift[2]}
	scale := vector{joint(xybScale[0], xybScale[1]), joint(xybScale[0], xybScale[1]), joint(xybScale[1], xybScale[2])}
	var corners []float32
	for i := range 8 {
		var v vector
		for c := range v {
			v[c] = float32(i>>(2-c)&1)/xybScale[c] - xybShift[c]
		}
		for c, cone := range (vector{v[1] + v[0], v[1] - v[0], v[2] + v[1]}) {
			corners = append(corners, (cone+shift[c])*scale[c])
		}
	}

	bias := headers.DefaultImage(image.Point{}).Opsin.Bias
	var curves []byte
	for c := range shift {
		offset := -shift[c] - float32(math.Cbrt(float64(bias[c])))
		curves = append(curves, b.Formula(3, 1/scale[c], offset, 0, max(0, -offset*scale[c]))...)
	}

	m := matrix{
		{1.5170095, -1.1065225, 0.071623},
		{-0.050022, 0.5683655, -0.018344},
		{-1.387676, 1.1145555, 0.6857255},
	}
	offsets := m.apply(bias)
	return b.MatrixLUT(corners, curves, slices.Concat(m[0][:], m[1][:], m[2][:], offsets[:]))
}
