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
	lut           *icc.LUT
	grey, inks    bool // the device is grey, or CMYK
	lab           bool
	scale, offset vector // from packed values to Lab, or to light
}

func (p *profile) lookup(tag string) (*lookup, error) {
	lut, err := p.LUT(tag)
	if err != nil {
		return nil, err
	}
	l := &lookup{lut: lut, grey: p.Device() == icc.Grey, inks: p.Device() == icc.CMYK, lab: p.PCS() == icc.Lab}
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

// unpack turns rows of the LUT's PCS values into the light that they stand for.
func (l *lookup) unpack(rows [3][]float32) {
	first, second, third := sameLength(rows)
	scale, offset := l.scale, l.offset
	for i, v := range first {
		x, y, z := v*scale[0]+offset[0], second[i]*scale[1]+offset[1], third[i]*scale[2]+offset[2]
		if l.lab {
			x, y, z = fromLab(x, y, z)
		}
		first[i], second[i], third[i] = x, y, z
	}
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

// batchSize is the number of pixels that need scratch memory at once.
const batchSize = 128

// apply takes rows through the LUT, with the given black if it is for inks.
func (l *lookup) apply(rows [3][]float32, black []float32) {
	var fourth [batchSize]float32
	for start := 0; start < len(rows[0]); start += batchSize {
		end := min(start+batchSize, len(rows[0]))
		batch := [4][]float32{rows[0][start:end], rows[1][start:end], rows[2][start:end], fourth[:end-start]}
		if l.inks {
			if black == nil {
				clear(batch[3])
			} else {
				invert(batch[3], black[start:end])
			}
			for _, row := range batch[:3] {
				invert(row, row)
			}
		}
		l.lut.Apply(batch)
	}
}

// invert turns the lack of an ink, which JPEG XL stores, into its amount.
func invert(dst, src []float32) {
	for x, v := range src {
		dst[x] = 1 - v
	}
}

func (l *lookup) toLight(rows [3][]float32, black []float32) {
	l.apply(rows, black)
	l.unpack(rows)
}

func (l *lookup) fromLight(rows [3][]float32) {
	first, second, third := sameLength(rows)
	for x := range first {
		v := l.pack(vector{first[x], second[x], third[x]})
		first[x], second[x], third[x] = v[0], v[1], v[2]
	}
	l.apply(rows, nil)
	if l.grey {
		copy(second, first)
		copy(third, first)
	}
}

// lutBlack finds the black point of a device whose samples l looks up.
func (p *profile) lutBlack(l *lookup, intent headers.Intent) float32 {
	const perceptualBlack = 0.0034731 // fixed by version 4 of the standard
	var darkest icc.Color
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
		darkest = back.lut.At(back.pack(black))
	case !p.Has(toPCS+string('0'+rune(intent))) && !p.hasShaper():
		return 0 // the LUT is a stand-in, which has dealt with black in its own way
	case l.inks:
		darkest = icc.Color{1, 1, 1, 1}
	}
	light := l.lut.At(darkest)
	l.unpack([3][]float32{light[0:1], light[1:2], light[2:3]})
	return plausibleBlack(light[1])
}
