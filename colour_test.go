package jxl_test

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

func namedSpace(t testing.TB, description string) jxl.ColorSpace {
	return must(jxl.ParseColorSpace(description))(t)
}

func profileOf(t testing.TB, description string) []byte {
	return must(namedSpace(t, description).ICC())(t)
}

// wantLevels checks the 8-bit levels of the first pixels of m, with alpha divided out.
func wantLevels(t testing.TB, what string, m image.Image, want [][3]int, tolerance float64) {
	t.Helper()
	for x := range want {
		c := color.NRGBA64Model.Convert(m.At(x, 0)).(color.NRGBA64)
		got := [3]float64{float64(c.R) / 257, float64(c.G) / 257, float64(c.B) / 257}
		for i := range got {
			if math.Abs(got[i]-float64(want[x][i])) > tolerance {
				t.Errorf("%s: pixel %d is %.1f, want %d", what, x, got, want[x])
				break
			}
		}
	}
}

func srgbSwatch(x int) (samples [3]float64) {
	for c, level := range synth.Swatches[x] {
		samples[c] = float64(level) / 255
	}
	return samples
}

func swatchImage(extra ...headers.ChannelType) *headers.Image {
	return synth.SwatchImage(headers.TransferSRGB, 255, extra...)
}

// hdrSwatches returns files of the swatches with white at 203 nits, on a display of 1000.
func hdrSwatches() map[string][]byte {
	nits := func(x int) synth.Light { return synth.SwatchLight(x).Times(203) }
	light := func(x int) synth.Light { return nits(x).Times(1.0 / 255) }
	pq := func(x int) [3]float64 {
		return [3]float64{synth.PQ(nits(x)[0]), synth.PQ(nits(x)[1]), synth.PQ(nits(x)[2])}
	}
	hlg := func(x int) [3]float64 { return synth.HLG(nits(x)) }
	return map[string][]byte{
		"stored PQ":  synth.Stored(synth.SwatchImage(headers.TransferPQ, 1000), nil, pq),
		"stored HLG": synth.Stored(synth.SwatchImage(headers.TransferHLG, 1000), nil, hlg),
		"PQ in XYB":  synth.InXYB(synth.SwatchImage(headers.TransferPQ, 1000), nil, light),
		"HLG in XYB": synth.InXYB(synth.SwatchImage(headers.TransferHLG, 1000), nil, light),
	}
}

// toneMappedGreys are the first three of those on a display of 255 nits. BT.2408 rolls 203 nits off
// to 184, and leaves the others as they are.
var toneMappedGreys = [][3]int{{221, 221, 221}, {106, 106, 106}, {26, 26, 26}}

func TestHDRLooksAlikeOnEveryWayToSDR(t *testing.T) {
	srgb := namedSpace(t, "sRGB")
	for name, data := range hdrSwatches() {
		for request, o := range map[string]jxl.Options{
			"SRGB":           {ColorSpace: jxl.SRGB},
			"SRGB in 8 bits": {ColorSpace: jxl.SRGB, Samples: jxl.Uint8Samples},
			"SRGB in floats": {ColorSpace: jxl.SRGB, Samples: jxl.FloatSamples},
			"a named space":  {ColorSpace: namedSpace(t, "DisplayP3")},
			"a profile": {ColorSpace: jxl.ICCColorSpace(profileOf(t, "DisplayP3")),
				Samples: jxl.IntegerSamples},
			"grey":              {ColorSpace: namedSpace(t, "Gra_D65_Rel_SRG"), Samples: jxl.Uint8Samples},
			"floats, for views": {ColorSpace: srgb.ForViewing(), Samples: jxl.FloatSamples},
		} {
			wantLevels(t, name+" as "+request, decode(t, data, o), toneMappedGreys, 2)
		}
		// 203 nits of 1000 are level 124.
		unmapped := [][3]int{{124, 124, 124}}
		wantLevels(t, name+" as floats", decode(t, data, jxl.Options{ColorSpace: srgb, Samples: jxl.FloatSamples}),
			unmapped, 2)
		wantLevels(t, name+" for its own peak", decode(t, data, jxl.Options{ColorSpace: srgb, DisplayNits: 1000}),
			unmapped, 2)
	}
}

func TestHDRByDefault(t *testing.T) {
	files := hdrSwatches()
	wantLevels(t, "PQ in XYB", decode(t, files["PQ in XYB"], jxl.Options{}), toneMappedGreys, 2)
	wantLevels(t, "HLG in XYB", decode(t, files["HLG in XYB"], jxl.Options{}), toneMappedGreys, 2)
	// BT.2408 puts white at 58% of PQ and 75% of HLG.
	wantLevels(t, "stored PQ", decode(t, files["stored PQ"], jxl.Options{}), [][3]int{{148, 148, 148}}, 0.5)
	wantLevels(t, "stored HLG", decode(t, files["stored HLG"], jxl.Options{}), [][3]int{{191, 191, 191}}, 0.5)
}

func TestProfilesThatAreNoTarget(t *testing.T) {
	xyb := profileOf(t, "XYB_Per")
	for name, data := range map[string][]byte{
		"XYB":     synth.InXYB(swatchImage(), xyb, synth.SwatchLight),
		"scanner": synth.InXYB(swatchImage(), synth.InputOnly(xyb), synth.SwatchLight),
		"CMYK":    synth.InXYB(swatchImage(headers.Black), synth.CMYKProfile(), synth.SwatchLight, 255),
	} {
		wantLevels(t, name, decode(t, data, jxl.Options{}), synth.Swatches[:], 4)
		_, err := readFrames(bytes.NewReader(data), jxl.Options{ColorSpace: jxl.Original})
		wantError(t, err, jxl.ErrUnsupported, "conversion into")
	}
}

func TestSamplesWithTheXYBProfileCountAsXYB(t *testing.T) {
	xyb := profileOf(t, "XYB_Per")
	data := synth.Stored(swatchImage(), xyb, synth.InScaledXYB)
	wantLevels(t, "by default", must(jxl.Decode(bytes.NewReader(data)))(t), synth.Swatches[:], 0.2)
	stored := pixel(decode(t, data, jxl.Options{ColorSpace: jxl.Original}), 3, 0)
	if want := synth.InScaledXYB(3); math.Abs(float64(stored[0])-want[0]) > 1e-4 {
		t.Errorf("the original samples are %v, want %v", stored, want)
	}
	// Under another name, the profile's own LUT must lead to the same colours.
	scanned := synth.Stored(swatchImage(), synth.InputOnly(xyb), synth.InScaledXYB)
	wantLevels(t, "through the LUT", decode(t, scanned, jxl.Options{ColorSpace: jxl.SRGB}), synth.Swatches[:], 1)
}

func TestProfileOfAnotherModelIsPassedOver(t *testing.T) {
	for _, profile := range [][]byte{profileOf(t, "Gra_D65_Rel_Lin"), synth.CMYKProfile()} {
		data := synth.Stored(swatchImage(), profile, srgbSwatch)
		for _, space := range []jxl.ColorSpace{{}, jxl.Original, jxl.SRGB} {
			d := newDecoder(t, data, jxl.Options{ColorSpace: space})
			wantEqual(t, "the space", d.ColorSpace().String(), "RGB_D65_SRG_Rel_SRG")
			wantEqual(t, "the file's profile", must(d.Info().ColorSpace.ICC())(t), profile)
			wantLevels(t, space.String(), must(d.Next())(t).Image, synth.Swatches[:], 0)
		}
	}
}

func TestProfileOfSRGBLeavesSamplesExact(t *testing.T) {
	data := synth.Stored(swatchImage(), profileOf(t, "sRGB"), srgbSwatch)
	wantLevels(t, "the samples", decode(t, data, jxl.Options{ColorSpace: jxl.SRGB}), synth.Swatches[:], 0)
}

func TestPremultipliedColourIsConvertedWithoutItsAlpha(t *testing.T) {
	const alpha = 128
	dimmed := func(x int) synth.Light { return synth.SwatchLight(x).Times(alpha / 255.0) }
	header := func() *headers.Image {
		img := synth.SwatchImage(headers.TransferLinear, 255, headers.Alpha)
		img.Extra[0].Premultiplied = true
		return img
	}
	stored := synth.Stored(header(), nil, func(x int) [3]float64 { return dimmed(x) }, alpha)
	lossy := synth.InXYB(header(), nil, dimmed, alpha)
	srgb := namedSpace(t, "sRGB")
	wantLevels(t, "XYB by default", decode(t, lossy, jxl.Options{}), synth.Swatches[:], 5)
	for _, samples := range []jxl.Samples{jxl.Uint8Samples, jxl.Uint16Samples, jxl.IntegerSamples, jxl.FloatSamples} {
		m := decode(t, stored, jxl.Options{ColorSpace: srgb.ForViewing(), Samples: samples})
		wantLevels(t, fmt.Sprintf("a %T", m), m, synth.Swatches[:], 1.1)
	}
	// Half of white's light is 0.737 in sRGB.
	raw := pixel(decode(t, stored, jxl.Options{ColorSpace: srgb, Samples: jxl.FloatSamples}), 0, 0)
	if math.Abs(float64(raw[0])-0.737) > 0.001 {
		t.Errorf("floats in a named space are %v, which is not what libjxl gives", raw)
	}
}

func TestColourJPEGInAGreyImageGivesLuma(t *testing.T) {
	img := synth.Image(20, 1)
	img.Color.Model = headers.ModelGrey
	y, cb, cr := color.RGBToYCbCr(200, 40, 40)
	frame := flat(img, int32(cb)-128, int32(y)-128, int32(cr)-128)
	frame.Transform = headers.YCbCr
	data := synth.Codestream(img, frame)
	for _, o := range []jxl.Options{
		{}, {Samples: jxl.Uint16Samples}, {Downscale: 2}, {ColorSpace: namedSpace(t, "DisplayP3")},
	} {
		wantLevels(t, fmt.Sprintf("%+v", o), decode(t, data, o), [][3]int{{88, 88, 88}}, 0.01)
	}
}

// wantBlocks checks the swatches of a [synth.SwatchJPEG].
func wantBlocks(t *testing.T, what string, m image.Image, tolerance float64) {
	t.Helper()
	columns := image.NewRGBA64(image.Rect(0, 0, len(synth.Swatches), 1))
	for x := range synth.Swatches {
		columns.Set(x, 0, m.At(8*x+4, 4))
	}
	wantLevels(t, what, columns, synth.Swatches[:], tolerance)
}

func TestPlainJPEGWithTheXYBProfile(t *testing.T) {
	data := synth.SwatchJPEG(profileOf(t, "XYB_Per"), func(swatch int) (levels []byte) {
		for _, v := range synth.InScaledXYB(swatch) {
			levels = append(levels, byte(math.Round(255*v)))
		}
		return levels
	})
	wantBlocks(t, "Decode", must(jxl.Decode(bytes.NewReader(data)))(t), 4)
}

func TestInksWithoutAProfile(t *testing.T) {
	plain, recompressed := synth.SwatchJPEG(nil, synth.InInks), load(t, "annexm/cmyk_v2.brn")
	wantBlocks(t, "by default", decode(t, plain, jxl.Options{}).(*image.CMYK), 1)
	for _, space := range []jxl.ColorSpace{jxl.SRGB, namedSpace(t, "sRGB")} {
		o := jxl.Options{ColorSpace: space}
		wantBlocks(t, space.String(), decode(t, plain, o).(*image.RGBA), 1)
		inks := decode(t, recompressed, jxl.Options{}).(*image.CMYK)
		if quality := psnr(decode(t, recompressed, o).(*image.RGBA), inks); quality < 50 {
			t.Errorf("Annex M is %.1f dB from the colours that package image gives its inks", quality)
		}
	}
}

func TestInksWithAProfile(t *testing.T) {
	// The file stores the lack of ink. The columns have none, then each ink alone, then half of cyan.
	inks := []color.CMYK{{}, {C: 255}, {M: 255}, {Y: 255}, {K: 255}, {C: 128}}
	file := func(extra ...headers.ChannelType) []byte {
		img := synth.Image(len(inks), 1, extra...)
		return synth.CodestreamWithProfile(img, synth.CMYKProfile(), synth.NewFrame(img, func(c, x, _ int) int32 {
			return 255 - int32([]byte{inks[x].C, inks[x].M, inks[x].Y, inks[x].K, 0}[c])
		}))
	}
	m := decode(t, file(headers.Black), jxl.Options{})
	for x, want := range inks {
		wantEqual(t, "the inks", m.At(x, 0), color.Color(want))
	}
	// The profile's Lab colours, by the CIE's formulas and Bradford's matrix for sRGB.
	want := [][3]int{
		{255, 255, 255}, {158, 213, 237}, {237, 175, 201}, {247, 239, 179}, {134, 134, 134}, {208, 234, 246},
	}
	wantLevels(t, "as sRGB", decode(t, file(headers.Black), jxl.Options{ColorSpace: jxl.SRGB}), want, 1)
	wantLevels(t, "with alpha", decode(t, file(headers.Black, headers.Alpha), jxl.Options{}), want, 1)
}
