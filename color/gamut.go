package color

// Linear light in one RGB space is a matrix away from any other. The way leads
// through CIE XYZ, after the Bradford transform has moved each space's white to
// D50. That is how ICC profiles meet too, so white always stays white.

import (
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// A point is a CIE xy chromaticity.
type point struct{ x, y float64 }

func pointOf(c headers.Chromaticity) point {
	return point{float64(c.X) / headers.ChromaticityUnit, float64(c.Y) / headers.ChromaticityUnit}
}

func (p point) coded() headers.Chromaticity {
	code := func(v float64) int32 { return int32(math.Round(v * headers.ChromaticityUnit)) }
	return headers.Chromaticity{X: code(p.x), Y: code(p.y)}
}

// xyz returns the colour at p whose components add up to 1.
func (p point) xyz() vector {
	x, y := float32(p.x), float32(p.y)
	return vector{x, y, 1 - x - y}
}

// white returns the colour at p whose luminance is 1.
func (p point) white() vector {
	v := p.xyz()
	return vector{v[0] / v[1], 1, v[2] / v[1]}
}

func whiteOf(e headers.ColorEncoding) point {
	if e.WhitePoint == headers.WhiteCustom {
		return pointOf(e.White)
	}
	return namedWhites[e.WhitePoint]
}

func primariesOf(e headers.ColorEncoding) [3]point {
	if e.Primaries == headers.PrimariesCustom {
		return [3]point{pointOf(e.Red), pointOf(e.Green), pointOf(e.Blue)}
	}
	return namedPrimaries[e.Primaries]
}

// A gamut places three rows of linear light. Equal rows are grey, and 1 is white.
type gamut struct {
	toXYZ     matrix // under D50
	luminance vector // of each channel
	grey      bool   // the rows are always equal
}

// srgbGamut is that of linear sRGB, which XYB is defined against, by libjxl's chromaticities.
var srgbGamut = gamut{
	toXYZ: matrix{
		{0.4360209, 0.38510343, 0.14309566},
		{0.22248167, 0.7168967, 0.06062176},
		{0.013921987, 0.097085096, 0.71420294},
	},
	luminance: vector{0.2126, 0.7152, 0.0722},
}

func greyGamut() gamut {
	g := srgbGamut
	g.grey = true
	return g
}

func gamutOf(e headers.ColorEncoding) (gamut, error) {
	switch {
	case e.Model == headers.ModelGrey:
		return greyGamut(), nil
	case e.Primaries == headers.PrimariesSRGB && e.WhitePoint == headers.WhiteD65:
		return srgbGamut, nil
	}
	return newGamut(primariesOf(e), whiteOf(e))
}

func newGamut(primaries [3]point, white point) (gamut, error) {
	directions := matrix{primaries[0].xyz(), primaries[1].xyz(), primaries[2].xyz()}.transposed()
	inverse, ok := directions.inverse()
	unadapted := directions.times(diagonal(inverse.apply(white.white())))
	g := gamut{toXYZ: adaptToD50(white).times(unadapted), luminance: unadapted[1]}
	if _, spans := g.toXYZ.inverse(); !ok || !spans || white.y <= 0 {
		return gamut{}, fault.Malformed("the colour space's primaries and white point span no colours")
	}
	return g, nil
}

// adaptToD50 returns the Bradford transform, which scales three cone responses.
func adaptToD50(white point) matrix {
	toCones := matrix{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}}
	fromCones := matrix{
		{0.9869929, -0.1470543, 0.1599627},
		{0.4323053, 0.5183603, 0.0492912},
		{-0.0085287, 0.0400428, 0.9684867},
	}
	from, to := toCones.apply(white.white()), toCones.apply(vector{0.96422, 1, 0.82521})
	scale := diagonal(vector{to[0] / from[0], to[1] / from[1], to[2] / from[2]})
	return fromCones.times(scale.times(toCones))
}

// into returns the matrix from g to target, and whether it changes anything.
// Colour becomes grey by its luminance in sRGB.
func (g gamut) into(target gamut) (m matrix, needed bool) {
	m = diagonal(vector{1, 1, 1})
	if g.grey {
		return m, false
	}
	needed = g.toXYZ != target.toXYZ
	if needed {
		fromXYZ, _ := target.toXYZ.inverse()
		m = fromXYZ.times(g.toXYZ)
	}
	if target.grey {
		return matrix{target.luminance, target.luminance, target.luminance}.times(m), true
	}
	return m, needed
}
