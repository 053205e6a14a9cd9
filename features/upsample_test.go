package features

import (
	"fmt"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// slowUpsample returns one upsampled sample, straight from the coded weights.
func slowUpsample(src plane.Float, weights []float32, factor, x, y int) float64 {
	fold := func(v, tap int) int {
		if v%factor < factor/2 {
			return 5*(v%factor) + tap
		}
		return 5*(factor-1-v%factor) + 4 - tap
	}
	sum, low, high := 0.0, math.Inf(1), math.Inf(-1)
	eachPixel(image.Rect(0, 0, 5, 5), func(tx, ty int) {
		i, j := min(fold(x, tx), fold(y, ty)), max(fold(x, tx), fold(y, ty))
		v := float64(src.At(x/factor+tx-2, y/factor+ty-2))
		sum += v * float64(weights[i*5*factor/2-i*(i+1)/2+j])
		low, high = min(low, v), max(high, v)
	})
	return min(max(sum, low), high)
}

// enlarged returns a plane for area on a finer grid, with spare columns.
func enlarged(area image.Rectangle, shift image.Point) (plane.Float, image.Rectangle) {
	r := plane.Enlarge(area, shift)
	return randomPlanes(newRand(), 1, image.Rectangle{r.Min, r.Max.Add(image.Pt(128, 0))})[0], r
}

// checkEnlargement checks a result against want, and against the same made in parts.
func checkEnlargement(
	t *testing.T, area image.Rectangle, shift image.Point, enlarge func(plane.Float, image.Rectangle),
	want func(x, y int) float64,
) {
	t.Helper()
	whole, r := enlarged(area, shift)
	enlarge(whole, area)
	compare(t, whole, r, 1e-5, want)
	inParts, _ := enlarged(area, shift)
	for _, part := range randomParts(newRand(), area) {
		enlarge(inParts, part)
	}
	compare(t, inParts, r, 0, samplesOf(whole))
}

func TestUpsample(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng, area := newRand(), image.Rect(3, 2, 104, 5)
		src := randomPlanes(rng, 1, area.Inset(-2))[0]
		for which, weights := range defaultWeights {
			custom := headers.DefaultImage(area.Max)
			for range weights { // large enough for the clamp to matter
				custom.UpsamplingWeights[which] = append(custom.UpsamplingWeights[which], rng.Float32()-0.45)
			}
			for img, weights := range map[*headers.Image][]float32{headers.DefaultImage(area.Max): weights,
				custom: custom.UpsamplingWeights[which]} {
				u := NewUpsampler(img, 2<<which)
				checkEnlargement(t, area, plane.Both(1+which),
					func(dst plane.Float, r image.Rectangle) { u.Apply(dst, src, r) },
					func(x, y int) float64 { return slowUpsample(src, weights, 2<<which, x, y) })
			}
		}
	})
}

func TestDefaultWeightsSumToOne(t *testing.T) {
	for factor := 2; factor <= 8; factor *= 2 {
		for kernel := range slices.Chunk(NewUpsampler(new(headers.Image), factor).weights, taps) {
			var sum float64
			for i, w := range kernel { // folded: these are the samples that each stands for
				counts := [5]float64{2, 2, 1, 0, 0}
				sum += float64(w) * counts[i/5] * counts[i%5]
			}
			if math.Abs(sum-1) > 1e-5 {
				t.Errorf("factor %d: %v sums to %v", factor, kernel, sum)
			}
		}
	}
}

// These are the sums of libjxl 0.13's weights, each times its place in the list.
func TestDefaultWeightsAreLibjxls(t *testing.T) {
	for which, want := range []float64{7.6283990, 77.9516056, 1003.2770629} {
		var sum float64
		for i, w := range defaultWeights[which] {
			sum += float64(i+1) * float64(w)
		}
		if math.Abs(sum-want) > 1e-7 {
			t.Errorf("factor %d: got %.7f, want %.7f", 2<<which, sum, want)
		}
	}
}

func TestUpsampleChroma(t *testing.T) {
	area := image.Rect(3, 2, 134, 22)
	src := randomPlanes(newRand(), 1, area.Inset(-1))[0]
	// A tent filter, about the place where an output's centre falls among the inputs.
	weight := func(output, input, shift int) float64 {
		return max(0, 1-math.Abs((float64(output)+0.5)/float64(1+shift)-0.5-float64(input)))
	}
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, shift := range []image.Point{{1, 0}, {0, 1}, {1, 1}} {
			checkEnlargement(t, area, shift,
				func(dst plane.Float, r image.Rectangle) { UpsampleChroma(dst, src, r, shift.X, shift.Y) },
				func(x, y int) (sum float64) {
					eachPixel(image.Rect(-1, -1, 2, 2).Add(image.Pt(x>>shift.X, y>>shift.Y)), func(sx, sy int) {
						sum += weight(x, sx, shift.X) * weight(y, sy, shift.Y) * float64(src.At(sx, sy))
					})
					return sum
				})
		}
	})
}

func BenchmarkUpsample(b *testing.B) {
	area := image.Rect(0, 0, 256, 2)
	src := randomPlanes(newRand(), 1, area.Inset(-2))[0]
	for shift := 1; shift <= 3; shift++ {
		u := NewUpsampler(new(headers.Image), 1<<shift)
		dst, r := enlarged(area, plane.Both(shift))
		b.Run(fmt.Sprint(1<<shift), func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) {
				measure(b, pixels(r.Size()), func() { u.Apply(dst, src, area) })
			})
		})
	}
}

func BenchmarkUpsampleChroma(b *testing.B) {
	area := image.Rect(0, 0, 128, 8)
	src := randomPlanes(newRand(), 1, area.Inset(-1))[0]
	dst, r := enlarged(area, plane.Both(1))
	jxltest.EachLevel(b, func(b *testing.B) {
		measure(b, pixels(r.Size()), func() { UpsampleChroma(dst, src, area, 1, 1) })
	})
}
