package color

import (
	"image"
	"math"
	"math/rand"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
)

// A pixel is a colour as the slow, obvious formulas of the tests handle it.
type pixel [3]float64

var sdr = Display{IntensityTarget: 255}

func (p pixel) each(f func(float64) float64) pixel { return pixel{f(p[0]), f(p[1]), f(p[2])} }

func randomPixels(n int, low, high float64) []pixel {
	random := rand.New(rand.NewSource(int64(n)))
	pixels := make([]pixel, n)
	for i := range pixels {
		pixels[i] = pixel{}.each(func(float64) float64 { return low + (high-low)*random.Float64() })
	}
	return pixels
}

func mapPixels(pixels []pixel, f func(pixel) pixel) (mapped []pixel) {
	for _, p := range pixels {
		mapped = append(mapped, f(p))
	}
	return mapped
}

// rowsOf lays pixels out in rows whose padding ends at an inaccessible page.
func rowsOf(t testing.TB, pixels ...pixel) (rows [3][]float32) {
	for c := range rows {
		rows[c] = jxltest.Guarded[float32](t, roundUp(len(pixels)))[:len(pixels)]
		for x, p := range pixels {
			rows[c][x] = float32(p[c])
		}
	}
	return rows
}

func pixelsOf(rows [3][]float32) (pixels []pixel) {
	for x := range rows[0] {
		pixels = append(pixels, pixel{float64(rows[0][x]), float64(rows[1][x]), float64(rows[2][x])})
	}
	return pixels
}

func wantClose(t *testing.T, got, want []pixel, tolerance float64) {
	t.Helper()
	for x := range want {
		for c := range want[x] {
			if ok := math.Abs(got[x][c]-want[x][c]) <= tolerance; !ok {
				t.Fatalf("pixel %d is %.7f, want %.7f within %g", x, got[x], want[x], tolerance)
			}
		}
	}
}

// must returns v, for calls that the test at hand does not expect to fail.
func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func space(description string) Space { return must(Parse(description)) }

func convert(t *testing.T, from, to Space, d Display, pixels ...pixel) []pixel {
	rows := rowsOf(t, pixels...)
	must(NewConverter(from, to, d)).Convert(rows, nil)
	return pixelsOf(rows)
}

func defaultImage() *headers.Image { return headers.DefaultImage(image.Pt(1, 1)) }

// xybOf is the format's forward transform, from linear sRGB in which 1 is 255 nits.
func xybOf(light pixel) pixel {
	const bias = 0.0037930732552754493
	absorbance := [3]pixel{
		{0.30, 0.622, 0.078},
		{0.23, 0.692, 0.078},
		{0.24342268924547819, 0.20476744424496821, 0.55180986650955360},
	}
	var cones pixel
	for c, w := range absorbance {
		cones[c] = math.Cbrt(w[0]*light[0]+w[1]*light[1]+w[2]*light[2]+bias) - math.Cbrt(bias)
	}
	return pixel{(cones[0] - cones[1]) / 2, (cones[0] + cones[1]) / 2, cones[2]}
}

// render takes linear sRGB through XYB into a space.
func render(t *testing.T, img *headers.Image, to Space, d Display, light ...pixel) []pixel {
	rows := rowsOf(t, mapPixels(light, xybOf)...)
	must(NewXYB(img, to, d)).Convert(rows)
	return pixelsOf(rows)
}

func exactSRGB(light float64) float64 {
	if math.Abs(light) <= 0.0031308 {
		return 12.92 * light
	}
	return math.Copysign(1.055*math.Pow(math.Abs(light), 1/2.4)-0.055, light)
}

// linearSRGB is SRGB without the curve.
func linearSRGB(grey bool) Space {
	s := SRGB(grey)
	s.encoding.Transfer = headers.TransferLinear
	return s
}

func encodeSRGB(light pixel) pixel { return light.each(exactSRGB) }
