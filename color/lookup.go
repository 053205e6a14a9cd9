package color

// A profile's LUT leads to XYZ or Lab, packed into the range 0 to 1. The light that
// conversions work with on that side is XYZ divided by the D50 white, which behaves
// like any RGB: equal channels are grey, and 1 is white.

import (
	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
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
	grey, inks    bool // the device is grey, or CMYK
	lab           bool
	scale, offset vector // from packed values to Lab, or to light
}

func (p *profile) lookup(tag string) (*lookup, error) {
	lut, err := p.LUT(tag)
	if err != nil {
		return nil, err
	}
	l := &lookup{LUT: lut, grey: p.Device() == icc.Grey, inks: p.Device() == icc.CMYK, lab: p.PCS() == icc.Lab}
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

// unpack returns the light that the LUT's PCS values stand for.
func (l *lookup) unpack(v *icc.Color) (x, y, z float32) {
	x, y, z = v[0]*l.scale[0]+l.offset[0], v[1]*l.scale[1]+l.offset[1], v[2]*l.scale[2]+l.offset[2]
	if l.lab {
		return fromLab(x, y, z)
	}
	return x, y, z
}

func (l *lookup) pack(light vector) (v icc.Color) {
	if l.lab {
		light = toLab(light)
	}
	for c := range light {
		v[c] = (light[c] - l.offset[c]) / l.scale[c]
	}
	return v
}

// batchSize is the number of pixels that go through a LUT together.
const batchSize = 64

func (l *lookup) toLight(rows [3][]float32, black []float32) {
	first, second, third := sameLength(rows)
	var batch [batchSize]icc.Color
	for start := 0; start < len(first); start += batchSize {
		colors := batch[:min(batchSize, len(first)-start)]
		for i := range colors {
			switch x := start + i; {
			case !l.inks:
				colors[i] = icc.Color{first[x], second[x], third[x]}
			case black == nil:
				colors[i] = icc.Color{1 - first[x], 1 - second[x], 1 - third[x]}
			default:
				colors[i] = icc.Color{1 - first[x], 1 - second[x], 1 - third[x], 1 - black[x]}
			}
		}
		l.Apply(colors)
		for i := range colors {
			first[start+i], second[start+i], third[start+i] = l.unpack(&colors[i])
		}
	}
}

func (l *lookup) fromLight(rows [3][]float32) {
	first, second, third := sameLength(rows)
	var batch [batchSize]icc.Color
	for start := 0; start < len(first); start += batchSize {
		colors := batch[:min(batchSize, len(first)-start)]
		for i := range colors {
			colors[i] = l.pack(vector{first[start+i], second[start+i], third[start+i]})
		}
		l.Apply(colors)
		for i, v := range colors {
			first[start+i], second[start+i], third[start+i] = v[0], v[1], v[2]
		}
	}
	if l.grey {
		copy(second, first)
		copy(third, first)
	}
}

// lutBlack finds the black point of a device whose samples l looks up.
func (p *profile) lutBlack(l *lookup, intent headers.Intent) float32 {
	const perceptualBlack = 0.0034731 // fixed by version 4 of the standard
	darkest := make([]icc.Color, 1)
	switch {
	case p.Version() >= 4 && intent != headers.IntentRelative && !p.hasShaper():
		return perceptualBlack
	case l.inks && intent == headers.IntentRelative && p.Class() == "prtr":
		// A press can't lay down all inks in full; ask what it would use for black.
		back, err := p.lookup(fromPCS + "0")
		if err != nil {
			return 0
		}
		var black vector
		if p.Version() >= 4 {
			black = vector{perceptualBlack, perceptualBlack, perceptualBlack}
		}
		darkest[0] = back.pack(black)
		back.Apply(darkest)
	case !p.Has(toPCS+string('0'+rune(intent))) && !p.hasShaper():
		return 0 // the LUT is a stand-in, which has dealt with black in its own way
	case l.inks:
		darkest[0] = icc.Color{1, 1, 1, 1}
	}
	l.Apply(darkest)
	_, luminance, _ := l.unpack(&darkest[0])
	return plausibleBlack(luminance)
}
