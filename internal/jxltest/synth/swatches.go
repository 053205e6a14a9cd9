package synth

// Pictures of a few known colours, in many colour spaces. Their samples come from the standards'
// formulas as they are written here, and owe nothing to package color.

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image/color"
	"math"
	mathbits "math/bits"
	"slices"
	"strconv"

	"github.com/jxl/jxl/headers"
)

// Swatches are the colours of those pictures, one for each column, in 8-bit sRGB.
var Swatches = [6][3]int{{255, 255, 255}, {118, 118, 118}, {30, 30, 30}, {200, 40, 40}, {40, 160, 60}, {220, 170, 140}}

// A Light is a colour in linear sRGB.
type Light [3]float64

// SwatchLight returns the light of a swatch, with white at 1.
func SwatchLight(x int) (l Light) {
	for c, level := range Swatches[x%len(Swatches)] {
		l[c] = FromSRGB(float64(level) / 255)
	}
	return l
}

// Times returns l, made brighter by a factor.
func (l Light) Times(factor float64) Light { return Light{l[0] * factor, l[1] * factor, l[2] * factor} }

// Luminance returns the luminance of l.
func (l Light) Luminance() float64 { return 0.2126*l[0] + 0.7152*l[1] + 0.0722*l[2] }

// XYB returns l in XYB, for which a light of 1 is 255 nits.
func (l Light) XYB() (x, y, b float64) {
	const bias = 0.0037930732552754493
	cone := func(r, g, b float64) float64 { return math.Cbrt(r*l[0]+g*l[1]+b*l[2]+bias) - math.Cbrt(bias) }
	long, medium := cone(0.30, 0.622, 0.078), cone(0.23, 0.692, 0.078)
	return (long - medium) / 2, (long + medium) / 2, cone(0.24342268924547819, 0.20476744424496821, 0.5518098665095536)
}

// FromSRGB returns the light of an sRGB sample.
func FromSRGB(v float64) float64 {
	if v <= 0.04045 {
		return v / 12.92
	}
	return math.Pow((v+0.055)/1.055, 2.4)
}

// PQ returns the sample of a luminance, by BT.2100.
func PQ(nits float64) float64 {
	p := math.Pow(nits/10000, 0.1593017578125)
	return math.Pow((0.8359375+18.8515625*p)/(1+18.6875*p), 78.84375)
}

// HLG returns the samples that a display of 1000 nits shows as l, which is in nits, by BT.2100.
func HLG(l Light) (samples [3]float64) {
	l = l.Times(1.0 / 1000)
	for c, scene := range l.Times(math.Pow(l.Luminance(), 1/1.2-1)) {
		samples[c] = math.Sqrt(3 * scene)
		if scene > 1.0/12 {
			samples[c] = 0.17883277*math.Log(12*scene-0.28466892) + 0.55991073
		}
	}
	return samples
}

// SwatchImage returns the header of a 16-bit picture of the swatches, with sRGB's primaries.
func SwatchImage(transfer headers.Transfer, nits float32, extra ...headers.ChannelType) *headers.Image {
	img := Image(len(Swatches), 1, extra...)
	img.Depth.Bits, img.Color.Transfer, img.ToneMapping.IntensityTarget = 16, transfer, nits
	return img
}

// Stored returns a file whose column x has the given samples, from 0 to 1. Its extra channels have
// one level each. The profile may be nil.
func Stored(img *headers.Image, profile []byte, samples func(x int) [3]float64, extra ...int32) []byte {
	f := NewFrame(img, nil)
	colors := f.ColorChannels(img)
	f.Sample = func(c, x, _ int) int32 {
		if c >= colors {
			return extra[c-colors]
		}
		return int32(math.Round(samples(x)[c] * float64(int(1)<<img.Depth.Bits-1)))
	}
	return CodestreamWithProfile(img, profile, f)
}

// InXYB is like [Stored], for a file that is coded in XYB. That costs up to 3 levels of sRGB.
func InXYB(img *headers.Image, profile []byte, light func(x int) Light, extra ...int32) []byte {
	img.XYB = true
	return CodestreamWithProfile(img, profile, NewFrame(img, func(c, column, _ int) int32 {
		if c >= 3 {
			return extra[c-3]
		}
		// A Modular frame holds Y, X and B-Y, each in its own unit.
		x, y, b := light(column).XYB()
		y = math.Round(512 * y)
		return int32([3]float64{y, math.Round(4096 * x), math.Round(256*b) - y}[c])
	}))
}

// InScaledXYB returns the samples of a swatch under the XYB profile, as jpegli writes them.
func InScaledXYB(swatch int) [3]float64 {
	x, y, b := SwatchLight(swatch).XYB()
	return [3]float64{(x + 0.015386134) * 22.995788804, y * 1.183000077, (b - y + 0.27770459) * 1.502141333}
}

// InputOnly turns the XYB profile into that of a scanner: it has a LUT from samples to colours, but
// none back, and another name.
func InputOnly(xybProfile []byte) []byte {
	renamed := bytes.Replace(xybProfile, []byte("X\x00Y\x00B\x00_"), []byte("S\x00c\x00a\x00n"), 1)
	return bytes.Replace(renamed, []byte("B2A0"), []byte("none"), 1)
}

// SwatchJPEG returns a plain JPEG with a flat block of 8×8 pixels for each swatch. Its three or four
// components are stored as they are given, without YCbCr. The profile may be nil.
func SwatchJPEG(profile []byte, components func(swatch int) []byte) []byte {
	file, n := []byte{0xff, 0xd8}, byte(len(components(0)))
	segment := func(marker byte, parts ...[]byte) {
		data := slices.Concat(parts...)
		file = append(binary.BigEndian.AppendUint16(append(file, 0xff, marker), uint16(2+len(data))), data...)
	}
	segment(0xee, []byte("Adobe\x00\x64\x00\x00\x00\x00\x00"))
	if profile != nil {
		segment(0xe2, []byte("ICC_PROFILE\x00\x01\x01"), profile)
	}
	frame, scan := []byte{8, 0, 8, 0, 8 * byte(len(Swatches)), n}, []byte{n}
	for id := range n {
		frame, scan = append(frame, id, 0x11, 0), append(scan, id, 0)
	}
	segment(0xdb, []byte{0}, bytes.Repeat([]byte{8}, 64)) // so a DC coefficient counts levels
	segment(0xc0, frame)
	// The size of a DC difference is its own code, in 4 bits. A block ends with one bit, 0.
	segment(0xc4, []byte{0: 0x00, 4: 9, 17: 0, 1, 2, 3, 4, 5, 6, 7, 8}, []byte{0: 0x10, 1: 1, 17: 0})
	segment(0xda, scan, []byte{0, 63, 0})

	var coded string // of binary digits
	before := bytes.Repeat([]byte{128}, int(n))
	for swatch := range Swatches {
		for c, level := range components(swatch) {
			difference := int(level) - int(before[c])
			size := mathbits.Len(uint(max(difference, -difference)))
			if difference < 0 {
				difference += 1<<size - 1
			}
			coded += fmt.Sprintf("%0*b0", 4+size, size<<size|difference)
			before[c] = level
		}
	}
	for coded += "1111111"; len(coded) >= 8; coded = coded[8:] {
		b, _ := strconv.ParseUint(coded[:8], 2, 8) // they are all digits
		file = append(file, byte(b))
		if b == 0xff {
			file = append(file, 0)
		}
	}
	return append(file, 0xff, 0xd9)
}

// InInks returns the components of a swatch in a CMYK JPEG, which are 255 for no ink.
func InInks(swatch int) []byte {
	s := Swatches[swatch]
	c, m, y, k := color.RGBToCMYK(byte(s[0]), byte(s[1]), byte(s[2]))
	return []byte{^c, ^m, ^y, ^k}
}
