package features

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// newFrame returns the headers of an image that is one Modular frame.
func newFrame(width, height int, extra ...headers.ExtraChannel) (*headers.Image, *headers.Frame) {
	img := headers.DefaultImage(image.Pt(width, height))
	img.Extra = extra
	fh := headers.DefaultFrame(img)
	fh.Modular = true
	return img, fh
}

// randomPlanes returns planes of samples from -0.25 to 1.25.
func randomPlanes(rng *rand.Rand, n int, r image.Rectangle) []plane.Float {
	planes := make([]plane.Float, n)
	for c := range planes {
		planes[c] = must(plane.New[float32](budget.Unlimited(), r))
		for i := range planes[c].Pix {
			planes[c].Pix[i] = 1.5*rng.Float32() - 0.25
		}
	}
	return planes
}

func clonePlanes(planes []plane.Float) (clones []plane.Float) {
	for _, p := range planes {
		p.Pix = append([]float32(nil), p.Pix...)
		clones = append(clones, p)
	}
	return clones
}

// randomParts cuts r into rectangles, as tiles and stripes do.
func randomParts(rng *rand.Rand, r image.Rectangle) (parts []image.Rectangle) {
	for y := r.Min.Y; y < r.Max.Y; {
		height := 1 + rng.IntN(12)
		for x := r.Min.X; x < r.Max.X; {
			width := 1 + rng.IntN(90)
			parts = append(parts, image.Rect(x, y, x+width, y+height).Intersect(r))
			x += width
		}
		y += height
	}
	return parts
}

func eachPixel(r image.Rectangle, f func(x, y int)) {
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			f(x, y)
		}
	}
}

// compare checks area of got against want. The tolerance is absolute up to 1, and
// relative beyond.
func compare(t *testing.T, got plane.Float, area image.Rectangle, tolerance float64, want func(x, y int) float64) {
	t.Helper()
	eachPixel(area, func(x, y int) {
		if g, w := float64(got.At(x, y)), want(x, y); !(math.Abs(g-w) <= tolerance*max(1, math.Abs(w))) {
			t.Helper()
			t.Fatalf("sample (%d, %d) is %v, want %v", x, y, g, w)
		}
	})
}

func samplesOf(p plane.Float) func(x, y int) float64 {
	return func(x, y int) float64 { return float64(p.At(x, y)) }
}

// checkInParts checks that drawing an area piece by piece gives exactly what
// drawing it at once gives, and that neither writes outside its area.
func checkInParts(
	t *testing.T, before []plane.Float, area image.Rectangle, draw func([]plane.Float, image.Rectangle),
) (after []plane.Float) {
	t.Helper()
	after, inParts := clonePlanes(before), clonePlanes(before)
	draw(after, area)
	for _, part := range randomParts(newRand(), area) {
		draw(inParts, part)
	}
	for c, p := range inParts {
		compare(t, p, p.Rect, 0, func(x, y int) float64 {
			if image.Pt(x, y).In(area) {
				return float64(after[c].At(x, y))
			}
			return float64(before[c].At(x, y))
		})
	}
	return after
}

// tokens is a stream in the making.
type tokens []jxltest.Token

func (ts *tokens) unsigned(context int, values ...int) {
	for _, v := range values {
		*ts = append(*ts, jxltest.Token{Context: context, Value: uint32(v)})
	}
}

func (ts *tokens) signed(context int, values ...int) {
	for _, v := range values {
		*ts = append(*ts, jxltest.Token{Context: context, Value: jxltest.Unsigned(int32(v))})
	}
}

func (ts tokens) encode(contexts int) []byte {
	var w jxltest.Writer
	w.Stream(contexts, ts)
	return w.Bytes()
}

// FuzzFeatures reads its input as patches and as splines, and draws what it gets.
func FuzzFeatures(f *testing.F) {
	img, fh := newFrame(70, 40, someExtra...)
	rng := newRand()
	refs := referencesFor(rng, img)
	f.Add(encodePatches(img, randomPatches(rng, img, 3)))
	f.Add(encodeSplines(0, []testSpline{randomSpline(rng, fh.Coded())}))
	frame := randomPlanes(rng, 3+len(img.Extra), fh.Coded())
	f.Fuzz(func(_ *testing.T, data []byte) {
		a := budget.New(context.Background(), 100<<20)
		defer a.Release()
		planes := clonePlanes(frame)
		if p, err := ReadPatches(bitio.Copy(data), a, img, fh, refs); err == nil {
			p.Apply(planes, fh.Coded())
		}
		if s, err := ReadSplines(bitio.Copy(data), a, fh); err == nil && s.Prepare(a, fh, 0, 1) == nil {
			s.Draw([3]plane.Float(planes), fh.Coded())
		}
	})
}
