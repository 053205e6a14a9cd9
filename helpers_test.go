package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
)

// must(f())(t) returns f's value, or ends the test with its error.
func must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func eachLevel(t *testing.T, f func(*testing.T)) { jxltest.EachLevel(t, f) }

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// rounds scales the count of a property test: -short runs a fifth.
func rounds(n int) int {
	if testing.Short() {
		return (n + 4) / 5
	}
	return n
}

// poison fills all recycled memory with NaNs until the test ends.
func poison(t testing.TB) {
	budget.Poison.Store(true)
	t.Cleanup(func() { budget.Poison.Store(false) })
}

func newDecoder(t testing.TB, data []byte, o jxl.Options) *jxl.Decoder {
	t.Helper()
	return must(jxl.NewDecoder(context.Background(), bytes.NewReader(data), &o))(t)
}

func decode(t testing.TB, data []byte, o jxl.Options) image.Image {
	t.Helper()
	return must(newDecoder(t, data, o).Next())(t).Image
}

// readFrames returns the frames that come before an error.
func readFrames(r io.Reader, o jxl.Options) (frames []*jxl.Frame, err error) {
	d, err := jxl.NewDecoder(context.Background(), r, &o)
	if err != nil {
		return nil, err
	}
	for f, err := range d.Frames() {
		if err != nil {
			return frames, err
		}
		frames = append(frames, f)
	}
	return frames, nil
}

func allFrames(t testing.TB, data []byte, o jxl.Options) []*jxl.Frame {
	t.Helper()
	return must(readFrames(bytes.NewReader(data), o))(t)
}

// wantError checks an error's kind, and that its message is one line with the words in it.
func wantError(t testing.TB, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Errorf("error %v, want %v", err, kind)
		return
	}
	text := err.Error()
	if !strings.HasPrefix(text, "jxl: ") || !strings.Contains(text, words) || strings.Contains(text, "\n") {
		t.Errorf("error %q, want one line that starts with jxl: and has %q", text, words)
	}
}

// pixel returns the samples of a pixel: all channels of a FloatImage, or else
// premultiplied RGBA.
func pixel(m image.Image, x, y int) []float32 {
	if m, ok := m.(*jxl.FloatImage); ok {
		return m.Pix[m.PixOffset(x, y):][:m.Channels()]
	}
	r, g, b, a := m.At(x, y).RGBA()
	return []float32{float32(r) / 0xffff, float32(g) / 0xffff, float32(b) / 0xffff, float32(a) / 0xffff}
}

// psnr compares the premultiplied colours of two images of one size.
func psnr(a, b image.Image) float64 {
	sum, size := 0.0, a.Bounds().Size()
	for y := range size.Y {
		for x := range size.X {
			pa, pb := pixel(a, x, y), pixel(b, x, y)
			for c := range 3 {
				sum += math.Pow(float64(pa[c]-pb[c]), 2)
			}
		}
	}
	return -10 * math.Log10(sum/float64(3*size.X*size.Y))
}

// wantPart checks that got is exactly the part of whole that starts at origin.
func wantPart(t testing.TB, got, whole image.Image, origin image.Point) {
	t.Helper()
	r := got.Bounds()
	for y := r.Min.Y; y < r.Max.Y; y++ {
		for x := r.Min.X; x < r.Max.X; x++ {
			a, b := pixel(got, x, y), pixel(whole, origin.X+x, origin.Y+y)
			for c := range a {
				if a[c] != b[c] {
					t.Fatalf("pixel (%d, %d) of %v is %v, want %v", x, y, r, a, b)
				}
			}
		}
	}
}

func wantEqual[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		if v := reflect.ValueOf(got); v.Kind() == reflect.Pointer || v.Kind() == reflect.Slice && v.Len() > 16 {
			t.Errorf("%s differs", what)
		} else {
			t.Errorf("%s is %+v, want %+v", what, got, want)
		}
	}
}

// stream hides a reader's other methods, such as Seek.
type stream struct{ io.Reader }
