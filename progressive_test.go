package jxl_test

import (
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"runtime"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// A download gives its bytes in parts. No Read goes beyond the end of one.
type download struct {
	data        []byte
	part, given int
}

func inParts(data []byte, n int) *download {
	return &download{data: data, part: (len(data) + n - 1) / n}
}

func (d *download) Read(p []byte) (int, error) {
	if d.given == len(d.data) {
		return 0, io.EOF
	}
	n := copy(p, d.data[d.given:min((d.given/d.part+1)*d.part, len(d.data))])
	d.given += n
	return n, nil
}

func TestProgressivePicturesImprove(t *testing.T) {
	poison(t)
	names := []string{"photo_progressive", "photo", "jpeg_420_passes", "lossless_squeeze", "photo_alpha_squeezed"}
	for _, name := range names {
		data := load(t, name)
		want, r := decode(t, data, jxl.Options{}), inParts(data, 32)
		var qualities []float64
		var first int
		f := must(must(jxl.NewDecoder(context.Background(), r, nil))(t).NextProgressive(func(f *jxl.Frame) error {
			if qualities == nil {
				first = r.given
			}
			wantEqual(t, "Partial", f.Partial, true)
			qualities = append(qualities, psnr(f.Image, want))
			return nil
		}))(t)
		wantEqual(t, "the final frame", f.Image, want)
		n := len(qualities)
		if f.Partial || n < 2 || n > 12 || first > len(data)*3/4 || qualities[n-1] < qualities[0]+2 {
			t.Errorf("%s: first shown after %d of %d bytes, with %.1f dB", name, first, len(data), qualities)
		}
		for i := 1; i < n; i++ {
			if qualities[i] < qualities[i-1]-0.1 {
				t.Errorf("%s: got worse: %.1f dB", name, qualities)
			}
		}
	}
}

// Whatever the file and the view, the last picture is a plain decode's, even if show has spoilt the others.
func TestProgressiveEndsAsAPlainDecode(t *testing.T) {
	eachRandomFile(t, 100, func(t *testing.T, seed int, data []byte) {
		rng := seeded(seed)
		o := jxl.Options{Samples: jxl.FloatSamples, Threads: 1 + rng.IntN(3)}
		info := newDecoder(t, data, o).Info()
		switch seed % 5 {
		case 1:
			o.Crop = randomCrop(rng, image.Pt(info.Width, info.Height))
		case 2:
			o.Downscale = 2 << rng.IntN(3)
		case 3:
			o.Fit = image.Pt(1+rng.IntN(info.Width), 0)
		}
		d := must(jxl.NewDecoder(context.Background(), inParts(data, 2+rng.IntN(60)), &o))(t)
		f := must(d.NextProgressive(func(f *jxl.Frame) error {
			wantPart(t, f.Image, f.Image, image.Point{}) // poison is NaN, and so differs from itself
			clear(f.Image.(*jxl.FloatImage).Pix)
			return nil
		}))(t)
		wantEqual(t, "the final frame", f.Image, decode(t, data, o))
	})
}

// Only a part of the picture is rendered anew each time. It must be all that has changed.
func TestProgressivePicturesAreThoseOfACutFile(t *testing.T) {
	for orientation := 1; orientation <= 8; orientation++ {
		data := synth.WithHeader(load(t, "photo"), func(img *headers.Image) { img.Orientation = orientation })
		r := inParts(data, 20)
		must(must(jxl.NewDecoder(context.Background(), r, nil))(t).NextProgressive(func(f *jxl.Frame) error {
			wantEqual(t, "a picture", f.Image, decode(t, data[:r.given], jxl.Options{AllowPartial: true}))
			return nil
		}))(t)
	}
}

func TestProgressiveStopsWithItsFunction(t *testing.T) {
	data, before := load(t, "photo"), runtime.NumGoroutine()
	start := func() *jxl.Decoder {
		return must(jxl.NewDecoder(context.Background(), inParts(data, 16), &jxl.Options{AllowPartial: true}))(t)
	}
	_, cut := newDecoder(t, data[:len(data)/2], jxl.Options{}).Next()
	for _, want := range []error{errors.New("closed"), cut} {
		_, err := start().NextProgressive(func(*jxl.Frame) error { return want })
		wantEqual(t, "the error", err, want)
	}
	defer func() {
		wantEqual(t, "the panic", fmt.Sprint(recover()), "closed")
		wantGoroutines(t, before)
	}()
	_, _ = start().NextProgressive(func(*jxl.Frame) error { panic("closed") })
}

// No cut of a file gives a picture of one colour: until there is more, it is truncated.
func TestAPartialResultIsNeverBlank(t *testing.T) {
	names := []string{"photo", "jpeg_420", "photo_progressive", "lossless_effort7", "lossless_screen", "photo_alpha"}
	for _, name := range names {
		data := load(t, name)
		for n := 16; n < len(data); n += 7 + n/4 {
			frames, err := readFrames(inParts(data[:n], 1), jxl.Options{AllowPartial: true})
			if err != nil {
				wantError(t, err, io.ErrUnexpectedEOF, "truncated")
			} else if isFlat(frames[0].Image) {
				t.Errorf("%s: %d of %d bytes give a blank picture", name, n, len(data))
			}
		}
	}
}

func isFlat(m image.Image) bool {
	r := m.Bounds()
	for i := range r.Dx() * r.Dy() {
		if m.At(i%r.Dx(), i/r.Dx()) != m.At(0, 0) {
			return false
		}
	}
	return true
}

// The top layer has taken over the canvas of the one below by the time it turns out to be blank.
func TestALayerWithNothingToSeeCountsAsMissing(t *testing.T) {
	poison(t)
	img := synth.Image(384, 384)
	below := savedTo(synth.NewFrame(img, photoSamples(img, 0)), 0)
	top := blendAll(synth.NewFrame(img, func(c, x, y int) int32 {
		return int32(c / 2 * (x / 256) * (y / 383) * (x % 100)) // zero but for the very last row in the file
	}), headers.Blending{Mode: headers.BlendMultiply})
	want := decode(t, synth.Codestream(img, synth.NewFrame(img, photoSamples(img, 0))), jxl.Options{})
	data := synth.Codestream(img, below, top)
	wantPart(t, decode(t, data[:len(data)-8], jxl.Options{AllowPartial: true}), want, image.Point{})
}
