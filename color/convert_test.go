package color

import (
	"math"
	"slices"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
)

func grey(v float64) pixel { return pixel{v, v, v} }

func TestTransferCurves(t *testing.T) {
	for _, c := range []struct {
		transfer      string
		nits          float32
		light, sample float64
	}{
		{"SRG", 255, 0.2140411, 0.5},
		{"709", 255, 0.18, 0.4090077},
		{"DCI", 255, 0.1649385, 0.5},
		{"g0.5", 255, 0.09, 0.3},
		{"PeQ", 10000, 0.01, 0.5080784}, // 100 nits
		{"PeQ", 1000, 1, 0.7518271},
		{"HLG", 1000, 0.2031521, 0.75}, // BT.2408's reference white
		{"HLG", 300, 1.0 / 12, 0.5},    // a display that shows the scene's light as it is
	} {
		s, d := space("RGB_D65_SRG_Rel_"+c.transfer), Display{IntensityTarget: c.nits}
		wantClose(t, convert(t, linearSRGB(false), s, d, grey(c.light)), []pixel{grey(c.sample)}, 5e-6)
		wantClose(t, convert(t, s, linearSRGB(false), d, grey(c.sample)), []pixel{grey(c.light)}, 5e-5*c.light)
	}
}

func TestSamplesBelowZero(t *testing.T) {
	light := pixel{-0.2140411, 0.9e-5, 1.1e-5}
	for transfer, want := range map[string]pixel{
		"SRG":  {-0.5, 12.92 * light[1], 12.92 * light[2]},
		"709":  {4.5 * light[0], 4.5 * light[1], 4.5 * light[2]},
		"g0.5": {0, 0, math.Sqrt(light[2])},
		"DCI":  {0, 0, math.Pow(light[2], 1/2.6)},
		"PeQ":  {-toPQ(0.2140411 * 0.0255), toPQ(light[1] * 0.0255), toPQ(light[2] * 0.0255)},
	} {
		wantClose(t, convert(t, linearSRGB(false), space("RGB_D65_SRG_Rel_"+transfer), sdr, light), []pixel{want}, 2e-6)
	}
}

func TestPrimaries(t *testing.T) {
	// The columns of the matrices in BT.2087 and in CSS Color 4.
	rgb := []pixel{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, grey(1)}
	for description, want := range map[string][]pixel{
		"RGB_D65_202_Rel_Lin": {{0.6274, 0.0691, 0.0164}, {0.3293, 0.9195, 0.0880}, {0.0433, 0.0114, 0.8956}, grey(1)},
		"RGB_D50_Pro_Rel_Lin": {{0.5293, 0.0984, 0.0169}, {0.3302, 0.8735, 0.1177}, {0.1406, 0.0282, 0.8655}, grey(1)},
		"Gra_D65_Rel_Lin":     {grey(0.2126), grey(0.7152), grey(0.0722), grey(1)},
	} {
		wantClose(t, convert(t, linearSRGB(false), space(description), sdr, rgb...), want, 2e-4)
		wantClose(t, render(t, defaultImage(), space(description), sdr, rgb...), want, 2e-4)
	}
}

func TestEverySpaceIsReachedAlikeAndLeft(t *testing.T) {
	light := randomPixels(200, 0.1, 0.9)
	for _, c := range libjxlProfiles {
		s, linear := space(c.description), linearSRGB(false)
		t.Run(c.description, func(t *testing.T) {
			want, tolerance := light, 1e-4
			if s.IsGrey() {
				want = convert(t, linear, linearSRGB(true), sdr, light...)
			}
			samples := render(t, defaultImage(), s, sdr, light...)
			if s.encoding.Model == headers.ModelXYB {
				tolerance = 1e-3 // the way back leads through a profile's rounded numbers
			} else {
				wantClose(t, convert(t, linear, s, sdr, light...), samples, 2e-5)
			}
			wantClose(t, convert(t, s, linear, sdr, samples...), want, tolerance)
		})
	}
}

func TestXYBParameters(t *testing.T) {
	img := defaultImage()
	img.Opsin.InverseMatrix = [3][3]float32{{0, 2, 0}, {0, 0, 1}, {1, 0, 0}}
	img.Opsin.Bias = [3]float32{-0.001, -0.008, -0.027}
	rows := rowsOf(t, pixel{0.1, 0.3, 0.7})
	must(NewXYB(img, linearSRGB(false), Display{IntensityTarget: 510})).Convert(rows)
	wantClose(t, pixelsOf(rows), []pixel{{0.064 - 0.008, (1 - 0.027) / 2, (0.125 - 0.001) / 2}}, 1e-6)
}

func TestToneMappingEqualsLibjxls(t *testing.T) { jxltest.EachLevel(t, testToneMapping) }

func testToneMapping(t *testing.T) {
	light := []pixel{{0.01, 0.02, 0.005}, {0.3, 0.25, 0.2}, {0.9, 0.1, 0.05}, {0.02, 0.02, 0.8}, {-0.02, 0.3, 0.1}}
	for _, c := range []struct {
		source string
		nits   float32
		want   []pixel // on a display of 255 nits
	}{
		{"RGB_D65_SRG_Rel_PeQ", 4000, []pixel{
			{0.15626, 0.31252, 0.07813}, {1, 0.93020, 0.86040}, {1, 0.72292, 0.70560}, {0.38683, 0.38683, 1},
			{0.64022, 1, 0.77514},
		}},
		{"RGB_D65_SRG_Rel_HLG", 1000, []pixel{
			{0.02151, 0.04302, 0.01075}, {0.38698, 0.32249, 0.25799}, {1, 0.16186, 0.10947}, {0.05157, 0.05157, 1},
			{0, 0.39003, 0.14626},
		}},
	} {
		source := space(c.source)
		samples := convert(t, linearSRGB(false), source, Display{IntensityTarget: c.nits}, light...)
		absolute := mapPixels(light, func(p pixel) pixel {
			return p.each(func(v float64) float64 { return v * float64(c.nits) / xybNits })
		})
		for _, from := range []Space{source, FromProfile(must(source.Profile()))} {
			d := Display{Original: from, IntensityTarget: c.nits, Nits: 255}
			wantClose(t, convert(t, from, linearSRGB(false), d, samples...), c.want, 1e-4)
			wantClose(t, render(t, defaultImage(), linearSRGB(false), d, absolute...), c.want, 1e-4)
			packed := make([]byte, 4*len(light))
			must(NewConverter(from, SRGB(false), d)).Packer(false)(packed, rowsOf(t, samples...), nil)
			wantLevels(t, packed, mapPixels(c.want, encodeSRGB), nil, 0.1)
			must(NewXYB(defaultImage(), SRGB(false), d)).Packer(false)(packed,
				rowsOf(t, mapPixels(absolute, xybOf)...), nil)
			wantLevels(t, packed, mapPixels(c.want, encodeSRGB), nil, 0.1)
		}
	}
}

func TestToneMappedPQStaysAbsolute(t *testing.T) {
	pq := space("Rec2100PQ")
	at := func(nits float64) pixel { return grey(toPQ(nits / pqPeak)) }
	got := convert(t, pq, pq, Display{Original: pq, IntensityTarget: 4000, Nits: 600}, at(0), at(50), at(4000),
		at(9000))
	wantClose(t, got, []pixel{at(0), at(50), at(600), at(600)}, 2e-5)
}

func TestStoredHLGSuitsEveryDisplay(t *testing.T) {
	hlg, samples := space("Rec2100HLG"), randomPixels(20, 0, 1)
	wantClose(t, convert(t, hlg, hlg, Display{Original: hlg, IntensityTarget: 1000, Nits: 255}, samples...), samples,
		1e-7)
}

func TestOnlyBrighterHDRIsToneMapped(t *testing.T) {
	samples := randomPixels(20, 0, 0.7)
	for description, nits := range map[string]float32{"DisplayP3": 100, "Rec2100PQ": 4000} {
		d := Display{Original: space(description), IntensityTarget: 1000, Nits: nits}
		got := convert(t, space(description), SRGB(false), d, samples...)
		want := convert(t, space(description), SRGB(false), Display{IntensityTarget: 1000}, samples...)
		if !slices.Equal(got, want) {
			t.Errorf("%s changes on a display of %g nits", description, d.Nits)
		}
	}
}

func BenchmarkConverter(b *testing.B) {
	for _, c := range []struct {
		name string
		from Space
	}{
		{"DisplayP3", space("DisplayP3")},
		{"PQ", space("Rec2100PQ")},
		{"MatrixProfile", FromProfile(must(space("Adobe98").Profile()))},
		{"LUTProfile", FromProfile(must(space("XYB_Per").Profile()))},
		{"CMYKProfile", FromProfile(pressProfile())},
	} {
		plan := func() *Converter {
			return must(NewConverter(c.from, SRGB(false), Display{Original: c.from, IntensityTarget: 10000, Nits: 255}))
		}
		b.Run(c.name+"/plan", func(b *testing.B) {
			b.ReportAllocs()
			for range b.N {
				plan()
			}
		})
		b.Run(c.name+"/rows", func(b *testing.B) {
			converter := plan()
			benchmarkRows(b, randomPixels(256, 0, 1), func(rows [3][]float32) { converter.Convert(rows, rows[0]) })
		})
	}
}
