package color

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// sweep returns 0, and numbers from 2^-24 to 4 in many steps for each octave.
func sweep() []float64 {
	values := []float64{0}
	for v := 0x1p-24; v < 4; v *= 1.0113 {
		values = append(values, float64(float32(v)))
	}
	return values
}

// wantCurve checks a row function against a formula, from 0 up to an end.
func wantCurve(t *testing.T, name string, f rowFunc, formula func(float64) float64, end, absolute, relative float64) {
	t.Helper()
	values := slices.DeleteFunc(sweep(), func(v float64) bool { return v > end })
	row := jxltest.Guarded[float32](t, roundUp(len(values)))[:len(values)]
	for x, v := range values {
		row[x] = float32(v)
	}
	f(row)
	for x, v := range values {
		if want := formula(v); !(math.Abs(float64(row[x])-want) <= absolute+relative*math.Abs(want)) {
			t.Errorf("%s at %g is %.8g, want %.8g", name, v, row[x], want)
			return
		}
	}
}

// The formulas here are copied from the standards afresh, so that a typo in a constant shows.
func TestCurvesOverTheirWholeRange(t *testing.T) {
	encoders := map[string]func(float64) float64{
		"SRG": exactSRGB,
		"PeQ": func(v float64) float64 { return synth.PQ(1000 * v) },
		"HLG": func(v float64) float64 {
			return synth.HLG(synth.Light{1, 1, 1}.Times(1000 * math.Pow(v+1e-30, 1.2)))[0]
		},
		"DCI": func(v float64) float64 {
			if v < 1e-5 {
				return 0
			}
			return math.Pow(v, 1/2.6)
		},
		"709": func(v float64) float64 {
			if v < 0.018 {
				return 4.5 * v
			}
			return 1.099*math.Pow(v, 0.45) - 0.099
		},
	}
	decoders := map[string]func(float64) float64{
		"SRG": synth.FromSRGB,
		"DCI": func(v float64) float64 { return math.Pow(v, 2.6) },
		"709": func(v float64) float64 {
			if v < 0.081 {
				return v / 4.5
			}
			return math.Pow((v+0.099)/1.099, 1/0.45)
		},
		"PeQ": func(v float64) float64 {
			p := math.Pow(v, 1/78.84375)
			return 10 * math.Pow(max(p-0.8359375, 0)/(18.8515625-18.6875*p), 1/0.1593017578125)
		},
		"HLG": func(v float64) float64 {
			if v <= 0.5 {
				return v * v / 3
			}
			return (math.Exp((v-0.55991073)/0.17883277) + 0.28466892) / 12
		},
	}
	jxltest.EachLevel(t, func(t *testing.T) {
		for name, encode := range encoders {
			e := space("RGB_D65_SRG_Rel_" + name).encoding
			wantCurve(t, "to "+name, encoderOf(e, 1000), encode, 1.2, 4e-6, 0)
			wantCurve(t, "to "+name+", far above 1", encoderOf(e, 1000), encode, 4, 1e-3, 0)
			wantCurve(t, "from "+name, decoderOf(e, 1000), decoders[name], 1.2, 1e-8, 3e-4)
		}
	})
}

func TestCurvesOfProfiles(t *testing.T) {
	var b icc.Builder
	gamma := func(v float64) float64 { return math.Pow(v, 1.8) }
	var listed [2048]float32
	for i := range listed {
		listed[i] = float32(gamma(float64(i) / 2047))
	}
	for name, tag := range map[string][]byte{"a formula": b.Formula(1.8), "a list": icc.Sampled(listed[:])} {
		p := greyProfile(icc.XYZ, tag).tags()
		c := must(p.Curve("kTRC"))
		jxltest.EachLevel(t, func(t *testing.T) {
			wantCurve(t, name, profileDecoder(c), gamma, 1, 2e-5, 0)
			there := func(row []float32) { profileEncoder(c)(row); profileDecoder(c)(row) }
			wantCurve(t, name+" and its inverse", there, func(v float64) float64 { return v }, 1, 2e-5, 0)
		})
	}
}

// bt2408 is the EETF of annex 5 of BT.2408, from nits to nits, for a black of 0.
func bt2408(nits, sourcePeak, displayPeak float64) float64 {
	white := synth.PQ(sourcePeak)
	e1, maxLum := min(synth.PQ(nits)/white, 1), synth.PQ(displayPeak)/white
	ks := 1.5*maxLum - 0.5
	if e1 < ks {
		return nits
	}
	t := (e1 - ks) / (1 - ks)
	e2 := (2*t*t*t-3*t*t+1)*ks + (t*t*t-2*t*t+t)*(1-ks) + (-2*t*t*t+3*t*t)*maxLum
	return max(10000*fromPQ(e2*white), 0)
}

func TestGainsAtEveryLuminance(t *testing.T) {
	applied := func(g *gain) rowFunc {
		return func(row []float32) {
			rows := rowsOf(t, make([]pixel, len(row))...)
			for _, r := range rows {
				copy(r, row)
			}
			g.step(srgbGamut)(rows)
			copy(row, rows[1])
		}
	}
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, peaks := range [][2]float64{
			{10000, 255}, {1000, 255}, {256, 255}, {4000, 1000}, {10000, 80}, {10000, 20}, {10000, 5},
		} {
			from, to := peaks[0], peaks[1]
			want := func(v float64) float64 { return bt2408(v*from, from, to) / to }
			wantCurve(t, "the roll-off", applied(rollOff(from, to)), want, 4, 1e-5, 2e-4)
		}
		for _, gamma := range []float64{0.8, 1.2} {
			wantCurve(t, "the OOTF", applied(power(gamma)), func(v float64) float64 { return math.Pow(v, gamma) }, 4,
				0, 1e-5)
		}
	})
}

func TestWhichProfilesAreSRGB(t *testing.T) {
	var listed [1024]float32
	for i := range listed {
		listed[i] = float32(synth.FromSRGB(float64(i) / 1023))
	}
	// The numbers of the profile that most cameras and programs embed, sRGB IEC61966-2.1.
	b := icc.Builder{Class: "mntr", Device: icc.RGB, PCS: icc.XYZ}
	b.Add(b.Numbers("XYZ ", 0.43607, 0.22249, 0.01392), "rXYZ")
	b.Add(b.Numbers("XYZ ", 0.38515, 0.71687, 0.09708), "gXYZ")
	b.Add(b.Numbers("XYZ ", 0.14307, 0.06061, 0.71410), "bXYZ")
	b.Add(icc.Sampled(listed[:]), "rTRC", "gTRC", "bTRC")
	if !FromProfile(must(b.Bytes())).IsSRGB() {
		t.Error("the usual profile is not known")
	}
	for description, want := range map[string]bool{
		"sRGB": true, "RGB_D65_SRG_Per_SRG": true, "Gra_D65_Rel_SRG": true,
		"DisplayP3": false, "RGB_D65_SRG_Rel_709": false, "RGB_D65_SRG_Rel_g0.45455": false,
		"RGB_D50_SRG_Rel_SRG": false,
		"RGB_D65_SRG_Rel_PeQ": false, "XYB_Per": false,
	} {
		if s := space(description); s.IsSRGB() != want || FromProfile(must(s.Profile())).IsSRGB() != want {
			t.Errorf("%s: want %v", description, want)
		}
	}
}

func TestDitherHasEachThresholdOnce(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		var offsets []float64
		for y := -3; y < 5; y++ {
			row := jxltest.Guarded[float32](t, 48)[:40]
			Dither(row, image.Pt(-21, y))
			for x, v := range row {
				if math.Abs(float64(255*v-DitherOffset(x-21, y))) > 1e-6 {
					t.Fatalf("the offset at (%d, %d) is %v", x-21, y, 255*v)
				}
			}
			for _, v := range row[13:21] {
				offsets = append(offsets, math.Round(float64(v)*255*64+31.5))
			}
		}
		slices.Sort(offsets)
		for i, offset := range offsets {
			if offset != float64(i) {
				t.Fatalf("the thresholds are %v", offsets)
			}
		}
	})
}
