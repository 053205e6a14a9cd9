package color

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// mft2 returns a LUT tag with straight curves and a grid of two points a side, whose
// corner i has an input at 1 for each set bit of i.
func mft2(inputs, outputs int, corner func(i int) []float64) []byte {
	data := icc.Typed("mft2", byte(inputs), byte(outputs), 2, 0)
	for i := range 9 {
		data = append(data, 0, []byte{1, 0, 0, 0}[i%4], 0, 0)
	}
	line := []byte{0, 0, 0xff, 0xff}
	data = slices.Concat(data, []byte{0, 2, 0, 2}, slices.Repeat(line, inputs))
	for i := range 1 << inputs {
		for _, v := range corner(i) {
			data = binary.BigEndian.AppendUint16(data, uint16(math.Round(v*0xffff)))
		}
	}
	return append(data, slices.Repeat(line, outputs)...)
}

// pressProfile describes a press whose black ink has a lightness of 20 in full, and
// whose cyan ink only turns Lab's a by -40. Its magenta and yellow are water.
func pressProfile() []byte {
	b := icc.Builder{Class: "prtr", Device: icc.CMYK, PCS: icc.Lab}
	b.Add(mft2(4, 3, func(i int) []float64 {
		const legacy = 65280.0 / 0xffff
		cyan, black := float64(i>>3), float64(i&1)
		return []float64{(1 - 0.8*black) * legacy, (128 - 40*cyan) / 255 * legacy, 128.0 / 255 * legacy}
	}), "A2B0", "A2B1")
	b.Add(mft2(3, 4, func(i int) []float64 { return []float64{0, 0, 0, float64(1 - i>>2)} }), "B2A0")
	profile := must(b.Bytes())
	profile[8] = 2 // the version; from 4 on, a perceptual LUT's black is not 0
	return profile
}

// xyzProfile describes, by LUTs, a display whose samples are packed Z, Y and X.
func xyzProfile(tags ...string) []byte {
	b := icc.Builder{Class: "mntr", Device: icc.RGB, PCS: icc.XYZ, Intent: 1}
	corner := func(i int) []float64 { return []float64{float64(i & 1), float64(i >> 1 & 1), float64(i >> 2)} }
	b.Add(mft2(3, 3, corner), tags...)
	return must(b.Bytes())
}

func greyProfile(pcs string, curve []byte) Space {
	b := icc.Builder{Class: "mntr", Device: icc.Grey, PCS: pcs}
	b.Add(curve, "kTRC")
	return FromProfile(must(b.Bytes()))
}

func TestMatrixProfilesEqualTheirSpaces(t *testing.T) {
	light := randomPixels(200, 0.02, 1)
	for _, description := range []string{
		"sRGB", "Adobe98", "ProPhoto", "RGB_DCI_DCI_Rel_709", "Gra_D65_Rel_DCI", "Rec2100HLG",
	} {
		s, linear := space(description), linearSRGB(false)
		profile, samples := FromProfile(must(s.Profile())), convert(t, linear, s, sdr, light...)
		wantClose(t, convert(t, linear, profile, sdr, light...), samples, 3e-4)
		wantClose(t, render(t, defaultImage(), profile, sdr, light...), samples, 3e-4)
		wantClose(t, convert(t, profile, linear, sdr, samples...), convert(t, s, linear, sdr, samples...), 3e-4)
	}
}

func TestGreyProfiles(t *testing.T) {
	samples := []pixel{grey(0), grey(0.5), grey(1)}
	for name, c := range map[string]struct {
		profile Space
		middle  float64
	}{
		"lightness":    {greyProfile(icc.Lab, icc.Sampled(nil)), 0.184187},
		"lifted black": {greyProfile(icc.XYZ, icc.Sampled([]float32{0.1, 0.37, 1})), 0.3},
	} {
		t.Run(name, func(t *testing.T) {
			light := []pixel{grey(0), grey(c.middle), grey(1)}
			wantClose(t, convert(t, c.profile, linearSRGB(false), sdr, samples...), light, 1e-4)
			wantClose(t, convert(t, linearSRGB(true), c.profile, sdr, light...), samples, 1e-3)
		})
	}
}

func TestLUTProfile(t *testing.T) {
	profile := FromProfile(xyzProfile("A2B0", "A2B1", "B2A0"))
	light := []pixel{{1, 0, 0}, grey(1), grey(0)}
	samples := []pixel{{0.0139 / 2, 0.2225 / 2, 0.4360 / 2}, {0.8252 / 2, 0.5, 0.9642 / 2}, grey(0)}
	wantClose(t, convert(t, linearSRGB(false), profile, sdr, light...), samples, 1e-4)
	wantClose(t, render(t, defaultImage(), profile, sdr, light...), samples, 1e-4)
	wantClose(t, convert(t, profile, linearSRGB(false), sdr, samples...), light, 3e-4)
}

func TestCMYK(t *testing.T) {
	press := FromProfile(pressProfile())
	if !press.IsCMYK() || press.IsGrey() {
		t.Error("the press is not known as CMYK")
	}
	// As stored, 1 is no ink: paper, full black, half black, and cyan.
	rows, black := rowsOf(t, grey(1), grey(1), grey(1), pixel{0, 1, 1}), []float32{1, 0, 0.5, 1}
	converter := must(NewConverter(press, linearSRGB(false), sdr))
	converter.Convert(rows, black)
	const lightness20, lightness60 = 0.029891, 0.281233
	got, half := pixelsOf(rows), (lightness60-lightness20)/(1-lightness20)
	wantClose(t, got, []pixel{grey(1), grey(0), grey(half)}, 6e-4)
	if cyan := got[3]; cyan[0] > 0.4 || cyan[1] < 1 {
		t.Errorf("cyan is %v", cyan)
	}
	if !slices.Equal(black, []float32{1, 0, 0.5, 1}) {
		t.Errorf("black has changed to %v", black)
	}
	wantClose(t, convert(t, press, linearSRGB(false), sdr, grey(1)), []pixel{grey(1)}, 6e-4)
}

func TestUnusableProfilesSayWhy(t *testing.T) {
	srgb, red := SRGB(false), srgbGamut.toXYZ.column(0)
	edited := func(old, replacement string) Space {
		return FromProfile([]byte(strings.Replace(string(must(srgb.Profile())), old, replacement, 1)))
	}
	for why, c := range map[string]struct{ from, to Space }{
		"no valid header":          {FromProfile([]byte("not a profile")), srgb},
		"inside its tag table":     {FromProfile(must(srgb.Profile())[:150]), srgb},
		`class "link"`:             {edited("mntr", "link"), srgb},
		`for "YCbr" samples`:       {edited("RGB ", "YCbr"), srgb},
		`connection space "Luv "`:  {edited("XYZ ", "Luv "), srgb},
		"no gTRC tag":              {edited("gTRC", "none"), srgb},
		"no bXYZ tag":              {srgb, edited("bXYZ", "none")},
		`rTRC tag, of type "mpet"`: {edited("para", "mpet"), srgb},
		"no A2B0 tag":              {edited("RGB ", "CMYK"), srgb},
		"into a CMYK profile":      {srgb, FromProfile(pressProfile())},
		"that is only for input":   {srgb, FromProfile(xyzProfile("A2B0"))},
		"that is not coded in XYB": {srgb, space("XYB_Per")},
		"span no colours": {srgb, edited(string(new(icc.Builder).Numbers("XYZ ", red[:]...)),
			"XYZ "+string(make([]byte, 16)))},
	} {
		if _, err := NewConverter(c.from, c.to, sdr); !errors.Is(err, fault.ErrUnsupported) ||
			!strings.Contains(err.Error(), why) {
			t.Errorf("got %v, want a message with %q", err, why)
		}
	}
}

func FuzzProfile(f *testing.F) {
	for _, c := range libjxlProfiles {
		f.Add(must(space(c.description).Profile()))
	}
	f.Add(pressProfile())
	f.Add(xyzProfile("A2B0", "B2A1"))
	f.Add(greyProfile(icc.Lab, icc.Sampled([]float32{0, 0.3, 1})).profile)
	samples := []pixel{grey(0), grey(1), {0.2, 0.9, 0.5}, {-1, 2, 1e-30}, {math.NaN(), math.Inf(1), math.Inf(-1)}}
	f.Fuzz(func(t *testing.T, data []byte) {
		s := FromProfile(data)
		if name := s.Name(); name != strings.ToValidUTF8(name, "") {
			t.Errorf("the name %q is not UTF-8", name)
		}
		for _, pair := range [][2]Space{{s, SRGB(false)}, {s, space("Gra_D65_Per_Lin")}, {linearSRGB(false), s}} {
			c, err := NewConverter(pair[0], pair[1], Display{Original: s, IntensityTarget: 1000, Nits: 255})
			if err == nil {
				rows := rowsOf(t, samples...)
				c.Convert(rows, rows[2])
			} else if !errors.Is(err, fault.ErrUnsupported) {
				t.Errorf("an error of the wrong kind: %v", err)
			}
		}
	})
}

func TestBlackPoints(t *testing.T) {
	black := func(s Space, intent headers.Intent) []pixel {
		return []pixel{grey(float64(must(s.source(sdr, intent)).black))}
	}
	// Version 4 of the ICC standard fixes the black of a perceptual LUT at a lightness of 3.1373.
	wantClose(t, black(FromProfile(xyzProfile("A2B0")), headers.IntentPerceptual), []pixel{grey(3.1373 / 903.3)}, 1e-6)
	// No black counts as lighter than 50.
	washedOut := greyProfile(icc.XYZ, icc.Sampled([]float32{0.6, 1}))
	wantClose(t, black(washedOut, headers.IntentRelative), []pixel{grey(0.184187)}, 1e-6)
}

func TestLab(t *testing.T) {
	// The red of sRGB under D50, from CSS Color 4.
	x, y, z := fromLab(54.29, 80.8, 69.89)
	wantClose(t, []pixel{{float64(x), float64(y), float64(z)}}, []pixel{{0.4361 / 0.9643, 0.2225, 0.0139 / 0.8251}},
		2e-4)
}
