package color

// A profile's LUT leads to XYZ or Lab, packed into the range 0 to 1. The light that
// conversions work with on that side is XYZ divided by the D50 white, which behaves
// like any RGB: equal channels are grey, and 1 is white.

import (
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/icc"
)

// The white of the profile connection space.
const pcsWhiteX, pcsWhiteZ = 0.9642, 0.8249

var pcsGamut = gamut{toXYZ: matrix{{pcsWhiteX, 0, 0}, {0, 1, 0}, {0, 0, pcsWhiteZ}}, luminance: vector{0, 1, 0}}

// The names of LUT tags are one of these and the number of a rendering intent.
const toPCS, fromPCS = "A2B", "B2A"

// lutTag returns the name of the LUT for an intent; the perceptual one stands in.
func lutTag(p *profile, direction string, intent headers.Intent) string {
	if name := direction + string('0'+rune(intent)); p.Has(name) {
		return name
	}
	return direction + "0"
}

// A lookup is a LUT and the packing of its PCS values.
type lookup struct {
	*icc.LUT
	device        string
	lab           bool
	scale, offset vector // from packed values to Lab, or to light
}

func (p *profile) lookup(tag string) (*lookup, error) {
	lut, err := p.LUT(tag)
	if err != nil {
		return nil, err
	}
	l := &lookup{LUT: lut, device: p.Device(), lab: p.PCS() == icc.Lab}
	const xyzRange, legacyRange = 0xffff / 32768.0, 0xffff / 65280.0
	switch {
	case !l.lab:
		l.scale = vector{xyzRange / pcsWhiteX, xyzRange, xyzRange / pcsWhiteZ}
	case lut.LegacyLab:
		l.scale, l.offset = vector{100 * legacyRange, 255 * legacyRange, 255 * legacyRange}, vector{0, -128, -128}
	default:
		l.scale, l.offset = vector{100, 255, 255}, vector{0, -128, -128}
	}
	return l, nil
}

// light returns the colour of a device's samples.
func (l *lookup) light(samples icc.Color) (v vector) {
	l.Apply(&samples)
	for c := range v {
		v[c] = samples[c]*l.scale[c] + l.offset[c]
	}
	if l.lab {
		return fromLab(v)
	}
	return v
}

// samples is the inverse of light, for a LUT that leads from the PCS.
func (l *lookup) samples(v vector) (samples icc.Color) {
	if l.lab {
		v = toLab(v)
	}
	for c := range v {
		samples[c] = (v[c] - l.offset[c]) / l.scale[c]
	}
	l.Apply(&samples)
	return samples
}

func (l *lookup) toLight(rows [3][]float32, black []float32) {
	first, second, third := sameLength(rows)
	inks := l.device == icc.CMYK
	for x := range first {
		samples := icc.Color{first[x], second[x], third[x]}
		if inks {
			samples = icc.Color{1 - first[x], 1 - second[x], 1 - third[x]}
			if black != nil {
				samples[3] = 1 - black[x]
			}
		}
		v := l.light(samples)
		first[x], second[x], third[x] = v[0], v[1], v[2]
	}
}

func (l *lookup) fromLight(rows [3][]float32) {
	first, second, third := sameLength(rows)
	grey := l.device == icc.Grey
	for x := range first {
		s := l.samples(vector{first[x], second[x], third[x]})
		if grey {
			s[1], s[2] = s[0], s[0]
		}
		first[x], second[x], third[x] = s[0], s[1], s[2]
	}
}

// lutBlack finds the black point of a device whose samples l looks up.
func (p *profile) lutBlack(l *lookup, intent headers.Intent) float32 {
	const perceptualBlack = 0.0034731 // fixed by version 4 of the standard
	var darkest icc.Color
	switch {
	case p.Version() >= 4 && intent != headers.IntentRelative && !p.hasShaper():
		return perceptualBlack
	case p.Device() == icc.CMYK && intent == headers.IntentRelative && p.Class() == "prtr":
		// A press can't lay down all inks in full; ask what it would use for black.
		back, err := p.lookup(fromPCS + "0")
		if err != nil {
			return 0
		}
		var black vector
		if p.Version() >= 4 {
			black = vector{perceptualBlack, perceptualBlack, perceptualBlack}
		}
		darkest = back.samples(black)
	case !p.Has(toPCS+string('0'+rune(intent))) && !p.hasShaper():
		return 0 // the LUT is a stand-in, which has dealt with black in its own way
	case p.Device() == icc.CMYK:
		darkest = icc.Color{1, 1, 1, 1}
	}
	return plausibleBlack(l.light(darkest)[1])
}

// CIE Lab is built on a cube root of light that is straight below labKnee cubed.
const (
	labKnee   = 6.0 / 29
	labSlope  = 1 / (3 * labKnee * labKnee)
	labOffset = 4.0 / 29
)

func toLab(light vector) vector {
	var f vector
	for c, v := range light {
		if f[c] = v*labSlope + labOffset; f[c] > labKnee {
			f[c] = float32(math.Cbrt(float64(v)))
		}
	}
	return vector{116*f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])}
}

func fromLab(lab vector) vector {
	cube := func(f float32) float32 {
		if f > labKnee {
			return f * f * f
		}
		return (f - labOffset) * (1 / labSlope)
	}
	y := (lab[0] + 16) * (1.0 / 116)
	return vector{cube(y + lab[1]*(1.0/500)), cube(y), cube(y - lab[2]*(1.0/200))}
}
