package features

import (
	"image"
	"math"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

func noiseOf(strengths ...uint64) *Noise {
	var w jxltest.Writer
	for _, s := range strengths {
		w.Bits(10, s)
	}
	return ReadNoise(w.Reader())
}

func TestFaintNoiseIsNone(t *testing.T) {
	if noiseOf(0, 1, 1, 0, 1, 0, 1, 1) != nil || noiseOf(0, 0, 0, 0, 0, 0, 0, 2) == nil {
		t.Error("noise must begin at a strength of 2/1024")
	}
}

// slowGenerator returns one number at a time, from eight separate generators.
func slowGenerator(visible, invisible uint32, corner image.Point) func() float64 {
	var states [8][2]uint64
	seeds := [2]uint64{uint64(visible)<<32 + uint64(invisible), uint64(corner.X)<<32 + uint64(corner.Y)}
	for half, seed := range seeds {
		seed += 0x9E3779B97F4A7C15
		for lane := range states {
			seed = splitMix(seed)
			states[lane][half] = seed
		}
	}
	var drawn int
	var bits uint64
	return func() float64 {
		if drawn%2 == 0 {
			s := &states[drawn/2%8]
			bits = s[0] + s[1]
			x := s[0] ^ s[0]<<23
			s[0], s[1] = s[1], x^x>>18^s[1]^s[1]>>5
		} else {
			bits >>= 32
		}
		drawn++
		return 1 + float64(uint32(bits)>>9)/(1<<23)
	}
}

func TestSplitMix(t *testing.T) {
	if got := splitMix(0x9E3779B97F4A7C15); got != 0xE220A8397B1DCDAF {
		t.Errorf("the first output for a seed of 0 is %#x", got)
	}
}

func TestNoiseIsSeededPerGroupOfTheUpsampledFrame(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		_, fh := newFrame(293, 141)
		fh.GroupShift = 7
		whole := image.Rectangle{Max: fh.Size}
		want := randomPlanes(newRand(), 3, whole)
		eachPixel(image.Rect(0, 0, 3, 2), func(column, row int) {
			square := image.Rect(0, 0, 128, 128).Add(image.Pt(column, row).Mul(128)).Intersect(whole)
			next := slowGenerator(3, 5, square.Min)
			batches := square
			batches.Max.X = (square.Max.X + 15) / 16 * 16
			for _, p := range want {
				eachPixel(batches, func(x, y int) { p.Set(x, y, float32(next())) })
			}
		})
		for shift, area := range []image.Rectangle{whole, whole, image.Rect(100, 120, 270, 135)} {
			fh.Upsampling = shift
			got := randomPlanes(newRand(), 2, area)
			for group := range fh.Groups().Count() {
				GenerateNoise([2]plane.Float(got), fh, group, 3, 5)
			}
			for c := range got {
				compare(t, got[c], area, 2e-7, func(x, y int) float64 {
					return (float64(want[c].At(x, y)) + 127*float64(want[2].At(x, y))) / 128
				})
			}
		}
	})
}

func TestAddNoise(t *testing.T) {
	strengths := []uint64{100, 1023, 0, 512, 30, 700, 200, 900}
	strength := func(brightness float64) float64 {
		position := min(max(6*brightness, 0), 7)
		i := min(math.Floor(position), 6)
		return (float64(strengths[int(i)])*(i+1-position) + float64(strengths[int(i)+1])*(position-i)) / 1024
	}
	rng, area := newRand(), image.Rect(5, 7, 305, 27)
	before, random := randomPlanes(rng, 3, area.Inset(-1)), randomPlanes(rng, 2, area.Inset(-2))
	want := func(x, y int) [3]float64 {
		var grain [2]float64
		for c, p := range random {
			eachPixel(image.Rect(x-2, y-2, x+3, y+3), func(x, y int) { grain[c] += 0.16 * float64(p.At(x, y)) })
			grain[c] = 0.22 * (grain[c] - 4*float64(p.At(x, y)))
		}
		vx, vy, vb := float64(before[0].At(x, y)), float64(before[1].At(x, y)), float64(before[2].At(x, y))
		red, green := strength((vy+vx)/2)*grain[0], strength((vy-vx)/2)*grain[1]
		return [3]float64{vx + red - green + 0.25*(red+green), vy + red + green, vb + 0.75*(red+green)}
	}
	jxltest.EachLevel(t, func(t *testing.T) {
		got := checkInParts(t, before, area, func(p []plane.Float, r image.Rectangle) {
			noiseOf(strengths...).Add([3]plane.Float(p), [2]plane.Float(random), r, 0.25, 0.75)
		})
		for c := range got {
			compare(t, got[c], area, 1e-5, func(x, y int) float64 { return want(x, y)[c] })
		}
	})
}

func TestNoiseOnWildSamples(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		area := image.Rect(0, 0, 4, 1)
		planes, random := randomPlanes(newRand(), 3, area), randomPlanes(newRand(), 3, area.Inset(-2))
		copy(planes[1].Pix, []float32{float32(math.NaN()), float32(math.Inf(1)), -1e30, 1e30})
		noiseOf(9, 9, 9, 9, 9, 9, 9, 9).Add([3]plane.Float(planes), [2]plane.Float(random), area, 0, 1)
		if got := planes[1].At(3, 0); got != 1e30 {
			t.Errorf("1e30 became %v", got)
		}
	})
}

func BenchmarkGenerateNoise(b *testing.B) {
	_, fh := newFrame(256, 256)
	random := [2]plane.Float(randomPlanes(newRand(), 3, fh.Coded()))
	jxltest.EachLevel(b, func(b *testing.B) { measure(b, 256*256, func() { GenerateNoise(random, fh, 0, 1, 0) }) })
}

func BenchmarkAddNoise(b *testing.B) {
	area, noise := image.Rect(0, 0, 256, 8), noiseOf(9, 8, 7, 6, 5, 4, 3, 2)
	planes := randomPlanes(newRand(), 6, area.Inset(-2))
	jxltest.EachLevel(b, func(b *testing.B) {
		measure(b, 256*8, func() { noise.Add([3]plane.Float(planes), [2]plane.Float(planes[3:]), area, 0, 1) })
	})
}
