package features

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
)

var (
	straightAlpha      = headers.ExtraChannel{Type: headers.Alpha}
	premultipliedAlpha = headers.ExtraChannel{Type: headers.Alpha, Premultiplied: true}
	depthChannel       = headers.ExtraChannel{Type: headers.Depth}
	someExtra          = []headers.ExtraChannel{depthChannel, straightAlpha, premultipliedAlpha}
	extraChoices       = [][]headers.ExtraChannel{nil, {straightAlpha}, {premultipliedAlpha}, {depthChannel}, someExtra}
)

// codedBlending is what a file says about one channel.
type codedBlending struct {
	mode  mode
	alpha int
	clamp bool
}

// slowBlend blends one pixel.
func slowBlend(img *headers.Image, coded []codedBlending, below, above []float64) []float64 {
	hasAlpha := img.Find(headers.Alpha) >= 0
	out := make([]float64, len(below))
	for c := range out {
		b := coded[max(c-2, 0)]
		color := coded[0]
		if hasAlpha && c == 3+color.alpha && (color.mode == modeOverAbove || color.mode == modeOverBelow) {
			b = color
		}
		clamp := func(v float64) float64 {
			if b.clamp {
				return min(max(v, 0), 1)
			}
			return v
		}
		bottom, top, a := below, above, 3+b.alpha
		if b.mode == modeOverBelow || b.mode == modeWeightedAddBelow {
			bottom, top = above, below
		}
		weighted, unweighted := b.mode >= modeWeightedAddAbove, c < 3 && !hasAlpha
		switch {
		case b.mode == modeNone:
			out[c] = below[c]
		case b.mode == modeMultiply:
			out[c] = below[c] * clamp(above[c])
		case b.mode == modeAdd || weighted && unweighted:
			out[c] = below[c] + above[c]
		case b.mode == modeReplace || unweighted:
			out[c] = above[c]
		case weighted && c == a:
			out[c] = bottom[c]
		case weighted:
			out[c] = bottom[c] + top[c]*clamp(top[a])
		case c == a:
			out[c] = bottom[a] + clamp(top[a])*(1-bottom[a])
		case img.Extra[b.alpha].Premultiplied:
			out[c] = top[c] + bottom[c]*(1-clamp(top[a]))
		default:
			if ta := clamp(top[a]); ta+bottom[a]*(1-ta) > 0 {
				out[c] = (top[c]*ta + bottom[c]*bottom[a]*(1-ta)) / (ta + bottom[a]*(1-ta))
			}
		}
	}
	return out
}

func randomBlending(rng *rand.Rand, img *headers.Image, m mode) codedBlending {
	b := codedBlending{mode: m, clamp: (m.usesAlpha() || m == modeMultiply) && rng.IntN(2) == 0}
	if m.usesAlpha() && len(img.Extra) > 0 {
		b.alpha = rng.IntN(len(img.Extra))
	}
	return b
}

// coarseRows returns rows of quarters from -0.25 to 1.25, so that alphas of exactly
// 0 and 1 are common and no quotient is ill-conditioned.
func coarseRows(rng *rand.Rand, count, width int) [][]float32 {
	rows := make([][]float32, count)
	for c := range rows {
		for range width {
			rows[c] = append(rows[c], float32(rng.IntN(7)-1)/4)
		}
	}
	return rows
}

func pixelOf(rows [][]float32, x int) (pixel []float64) {
	for _, row := range rows {
		pixel = append(pixel, float64(row[x]))
	}
	return pixel
}

func TestBlendMatchesSlowBlendInPlace(t *testing.T) { jxltest.EachLevel(t, checkRandomBlends) }

func checkRandomBlends(t *testing.T) {
	rng := newRand()
	manyExtra := slices.Repeat([]headers.ExtraChannel{straightAlpha}, 256)
	for round := range 400 {
		img, fh := newFrame(1, 1, extraChoices[round%len(extraChoices)]...)
		width := 1 + rng.IntN(200)
		if round == 0 {
			img, fh = newFrame(1, 1, manyExtra...)
		}
		var coded []codedBlending
		var all []headers.Blending
		for range 1 + len(img.Extra) {
			m := rng.IntN(len(frameModes))
			b := randomBlending(rng, img, frameModes[m])
			coded, all = append(coded, b),
				append(all, headers.Blending{Mode: headers.BlendMode(m), Alpha: b.alpha, Clamp: b.clamp})
		}
		fh.Blending, fh.ExtraBlending = all[0], all[1:]
		below, above := coarseRows(rng, 3+len(img.Extra), width), coarseRows(rng, 3+len(img.Extra), width)
		var want [][]float64
		for x := range width {
			want = append(want, slowBlend(img, coded, pixelOf(below, x), pixelOf(above, x)))
		}
		dst := [][][]float32{below, above}[rng.IntN(2)]
		NewBlender(img, fh).Blend(dst, below, above)
		for x := range width {
			got := pixelOf(dst, x)
			if !slices.EqualFunc(got, want[x], func(a, b float64) bool { return math.Abs(a-b) < 1e-5 }) {
				t.Fatalf("blending %v gives %v, want %v", coded, got, want[x])
			}
		}
	}
}

func TestBlendSpecialCases(t *testing.T) {
	for name, test := range map[string]struct {
		blending           headers.Blending
		below, above, want float32
	}{
		"without alpha, over replaces":      {headers.Blending{Mode: headers.BlendOver}, 0.5, 0.25, 0.25},
		"without alpha, weighted add adds":  {headers.Blending{Mode: headers.BlendWeightedAdd}, 0.5, 0.25, 0.75},
		"multiply clamps the new frame":     {headers.Blending{Mode: headers.BlendMultiply, Clamp: true}, 3, 2, 3},
		"multiply clamps only when it must": {headers.Blending{Mode: headers.BlendMultiply}, 3, 2, 6},
	} {
		img, fh := newFrame(1, 1)
		fh.Blending = test.blending
		rows := func(v float32) [][]float32 { return [][]float32{{v}, {v}, {v}} }
		got := rows(0)
		NewBlender(img, fh).Blend(got, rows(test.below), rows(test.above))
		if got[1][0] != test.want {
			t.Errorf("%s: got %v, want %v", name, got[1][0], test.want)
		}
	}
}

func TestApplySpot(t *testing.T) {
	rows := [3][]float32{{1, 1}, {0.5, 0.5}, {0, 0}}
	ApplySpot(rows, []float32{0, 0.5}, [4]float32{0, 0.5, 1, 0.5})
	if got, want := fmt.Sprint(rows), "[[1 0.75] [0.5 0.5] [0 0.25]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func BenchmarkBlend(b *testing.B) {
	img, fh := newFrame(256, 1, straightAlpha)
	fh.Blending.Mode, fh.ExtraBlending[0].Mode = headers.BlendOver, headers.BlendOver
	var rows [][]float32
	for _, p := range randomPlanes(newRand(), 12, image.Rect(0, 0, 256, 1)) {
		rows = append(rows, p.Row(0))
	}
	blender := NewBlender(img, fh)
	jxltest.EachLevel(b, func(b *testing.B) {
		measure(b, 256, func() { blender.Blend(rows[:4], rows[4:8], rows[8:]) })
	})
}

// measure runs a benchmark, and reports its speed in MB/s as megapixels a second.
func measure(b *testing.B, pixels int64, f func()) {
	b.ReportAllocs()
	b.SetBytes(pixels)
	b.ResetTimer()
	for range b.N {
		f()
	}
}
