package color

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

var rowLengths = []int{0, 1, 3, 15, 16, 17, 31, 40, 256, 4099}

// photoLight returns colours that are spread evenly in sRGB, and a little beyond it.
func photoLight(n int) []pixel {
	return mapPixels(randomPixels(n, -0.05, 1.05), func(p pixel) pixel { return p.each(fromSRGB) })
}

func exactYCbCr(p pixel) pixel {
	cb, y, cr := p[0], p[1]+128.0/255, p[2]
	r, b := y+1.402*cr, y+1.772*cb
	return pixel{r, (y - 0.299*r - 0.114*b) / 0.587, b}
}

func TestXYBToLightAndSRGB(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, n := range rowLengths {
			light := photoLight(n)
			wantClose(t, render(t, defaultImage(), linearSRGB(false), sdr, light...), light, 1e-5)
			want := mapPixels(light, func(p pixel) pixel { return p.each(exactSRGB) })
			wantClose(t, convert(t, linearSRGB(false), SRGB(false), sdr, light...), want, 2e-6)
		}
	})
}

func TestYCbCr(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, n := range rowLengths {
			coded := randomPixels(n, -0.55, 0.55)
			rows, want := rowsOf(t, coded...), mapPixels(coded, exactYCbCr)
			packed := jxltest.Guarded[byte](t, 4*n)
			PackYCbCr8(packed, rows, nil)
			wantLevels(t, packed, want, nil, 0.001)
			YCbCr(rows)
			wantClose(t, pixelsOf(rows), want, 3e-7)
		}
	})
}

func TestFitGamut(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, n := range rowLengths {
			light := randomPixels(n, -0.3, 1.6)
			rows := rowsOf(t, light...)
			fitInto(srgbGamut)(rows)
			want := mapPixels(light, func(p pixel) pixel {
				c := fitGamut(vector{float32(p[0]), float32(p[1]), float32(p[2])}, &srgbGamut.luminance, keptSaturation)
				return pixel{float64(c[0]), float64(c[1]), float64(c[2])}
			})
			wantClose(t, pixelsOf(rows), want, 1e-5)
		}
	})
}

func TestPackers(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, n := range rowLengths {
			light := photoLight(n)
			want := mapPixels(light, encodeSRGB)
			for _, alpha := range [][]float32{nil, rowsOf(t, randomPixels(n, -0.1, 1.1)...)[0]} {
				packed := jxltest.Guarded[byte](t, 4*n)
				must(NewXYB(defaultImage(), SRGB(false), sdr)).Packer(false)(packed,
					rowsOf(t, mapPixels(light, xybOf)...), alpha)
				wantLevels(t, packed, want, alpha, 0.03)
				clear(packed)
				must(NewConverter(linearSRGB(false), SRGB(false), sdr)).Packer(false)(packed, rowsOf(t, light...),
					alpha)
				wantLevels(t, packed, want, alpha, 0.03)
			}
		}
	})
}

func TestGreyPackers(t *testing.T) {
	fromXYB := must(NewXYB(defaultImage(), SRGB(true), sdr)).Packer(true)
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, n := range rowLengths {
			light, coded := photoLight(n), randomPixels(n, -0.55, 0.55)
			luminance, luma := jxltest.Guarded[byte](t, n), jxltest.Guarded[byte](t, n)
			fromXYB(luminance, rowsOf(t, mapPixels(light, xybOf)...), nil)
			PackLuma8(luma, rowsOf(t, coded...), nil)
			for x, p := range light {
				wantLevel(t, luminance[x], exactSRGB(0.2126*p[0]+0.7152*p[1]+0.0722*p[2]), 0.03)
				wantLevel(t, luma[x], coded[x][1]+128.0/255, 0.001)
			}
		}
	})
}

// wantLevel checks a byte, which may be off by slack before its rounding.
func wantLevel(t *testing.T, got byte, want, slack float64) {
	if math.Abs(float64(got)-255*min(max(want, 0), 1)) > 0.5+slack {
		t.Helper()
		t.Fatalf("a level is %d, want %.3f", got, 255*want)
	}
}

// wantLevels checks RGBA pixels.
func wantLevels(t *testing.T, packed []byte, want []pixel, alpha []float32, slack float64) {
	t.Helper()
	for x, p := range want {
		samples := [4]float64{p[0], p[1], p[2], 1}
		if alpha != nil {
			samples[3] = float64(alpha[x])
		}
		for c, v := range samples {
			wantLevel(t, packed[4*x+c], v, slack)
		}
	}
}

// Crops equal the full decode only if no kernel treats the end of a row differently.
func TestPositionInRowChangesNothing(t *testing.T) {
	x := must(NewXYB(defaultImage(), SRGB(false), sdr))
	coded := mapPixels(photoLight(300), xybOf)
	outputs := func(pixels []pixel) (packed []byte, converted []pixel) {
		rows := rowsOf(t, pixels...)
		packed = make([]byte, 4*len(pixels))
		x.Packer(false)(packed, rowsOf(t, pixels...), rows[1])
		x.Convert(rows)
		return packed, pixelsOf(rows)
	}
	jxltest.EachLevel(t, func(t *testing.T) {
		allPacked, allConverted := outputs(coded)
		for start, n := 0, 1; start+n <= len(coded); start, n = start+n, n+1 {
			packed, converted := outputs(coded[start : start+n])
			if !bytes.Equal(packed, allPacked[4*start:4*(start+n)]) ||
				!slices.Equal(converted, allConverted[start:start+n]) {
				t.Fatalf("%d pixels from %d differ from the whole row", n, start)
			}
		}
	})
}

func TestPackingOfExtremes(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		for i, packer := range []Packer{must(NewXYB(defaultImage(), SRGB(false), sdr)).Packer(false), PackYCbCr8} {
			size := []float64{1e10, 1e30}[i]
			rows, got := rowsOf(t, pixel{0, size, size * float64(1-i)}, pixel{0, -size, -size * float64(1-i)}),
				make([]byte, 8)
			packer(got, rows, nil)
			if want := []byte{255, 255, 255, 255, 0, 0, 0, 255}; !bytes.Equal(got, want) {
				t.Errorf("packer %d gives %d, want %d", i, got, want)
			}
		}
	})
}

func TestPackingAllocatesNothing(t *testing.T) {
	x := must(NewXYB(defaultImage(), SRGB(false), sdr))
	rows, dst := rowsOf(t, pixel{}), make([]byte, 4)
	for _, packer := range []Packer{x.Packer(false), x.Packer(true), PackYCbCr8, PackLuma8} {
		if n := testing.AllocsPerRun(10, func() { packer(dst, rows, nil); x.Convert(rows) }); n != 0 {
			t.Errorf("%v allocations", n)
		}
	}
}

// benchmarkRows times f on fresh copies of a group's row; the copying is counted.
func benchmarkRows(b *testing.B, pixels []pixel, f func(rows [3][]float32)) {
	source, rows := rowsOf(b, pixels...), rowsOf(b, pixels...)
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		for c := range rows {
			copy(rows[c], source[c])
		}
		f(rows)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(len(pixels)), "ns/pixel")
}

func BenchmarkKernels(b *testing.B) {
	xyb, ycbcr := mapPixels(randomPixels(256, 0, 1), xybOf), randomPixels(256, -0.15, 0.15)
	toSRGB := must(NewXYB(defaultImage(), SRGB(false), sdr))
	toLinear := must(NewXYB(defaultImage(), linearSRGB(false), sdr))
	dst, packer := make([]byte, 4*256), toSRGB.Packer(false)
	for _, k := range []struct {
		name   string
		pixels []pixel
		run    func(rows [3][]float32)
	}{
		{"XYBToLinear", xyb, toLinear.Convert},
		{"XYBToSRGB", xyb, toSRGB.Convert},
		{"Pack8", xyb, func(rows [3][]float32) { packer(dst, rows, nil) }},
		{"FitGamut", randomPixels(256, -0.02, 1.02), fitInto(srgbGamut)},
		{"YCbCr", ycbcr, YCbCr},
		{"PackYCbCr8", ycbcr, func(rows [3][]float32) { PackYCbCr8(dst, rows, nil) }},
	} {
		b.Run(k.name, func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) { benchmarkRows(b, k.pixels, k.run) })
		})
	}
}

func BenchmarkNewXYB(b *testing.B) {
	img := defaultImage()
	b.ReportAllocs()
	for range b.N {
		must(NewXYB(img, SRGB(false), sdr))
	}
}
