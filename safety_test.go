package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"io"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/iotest"
	"time"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// wantGoroutines checks that no more than n are left. One that has signalled its end
// may take a moment to exit.
func wantGoroutines(t *testing.T, n int) {
	t.Helper()
	for range 5000 {
		if runtime.NumGoroutine() <= n {
			return
		}
		time.Sleep(time.Millisecond)
	}
	t.Errorf("%d goroutines, want %d", runtime.NumGoroutine(), n)
}

// exercise uses all of the API on a file that may be damaged. The bits of mode choose
// the options. It returns an error that is not one of those that a file can cause.
func exercise(data []byte, mode uint32) error {
	bit := func(n int) bool { return mode>>n&1 != 0 }
	o := jxl.Options{
		MaxPixels: 1 << 20, MaxMemory: 64 << 20, Threads: 1 + int(mode&1),
		AllowPartial: bit(1), Layers: bit(2) && bit(3), Downscale: 1 << (mode >> 4 & 3 * (mode >> 6 & 1)),
		Samples: jxl.Samples(mode >> 7 & 7 % 6),
	}
	if bit(10) {
		o.ColorSpace = jxl.SRGB
	}
	if config, err := jxl.DecodeConfig(bytes.NewReader(data)); err == nil && bit(11) {
		o.Crop = randomCrop(seeded(int(mode)), image.Pt(config.Width, config.Height))
	}
	if bit(16) && o.Downscale == 1 && !o.Layers {
		o.Fit = image.Pt(int(mode>>24), int(mode>>28))
	}
	if bit(17) && bit(18) {
		o.Background, o.Dither, o.GainMap = color.White, true, !o.Layers
	}
	d, err := anyDecoder(data, &o, bit(12), bit(19))
	if err == nil && bit(13) {
		_, err = d.Metadata()
	}
	if err == nil && bit(14) {
		_, err = d.Preview()
	}
	if err == nil && bit(20) && bit(21) {
		err = d.SeekFrame(int(mode >> 30))
	}
	for i := 0; i < 8 && err == nil; i++ {
		switch {
		case bit(15):
			_, err = d.NextRows(func(image.Image) error { return nil })
		case bit(22):
			_, err = d.NextProgressive(func(*jxl.Frame) error { return nil })
		default:
			_, err = d.Next()
		}
	}
	return unexpected(err)
}

func anyDecoder(data []byte, o *jxl.Options, downloads, shares bool) (*jxl.Decoder, error) {
	switch ctx := context.Background(); {
	case downloads:
		return jxl.NewDecoder(ctx, inParts(data, 9), o)
	case shares:
		f, err := jxl.Open(ctx, bytes.NewReader(data), int64(len(data)), &jxl.Options{MaxCache: 1 << 20})
		if err != nil {
			return nil, err
		}
		return f.NewDecoder(ctx, o)
	default:
		return jxl.NewDecoder(ctx, bytes.NewReader(data), o)
	}
}

func unexpected(err error) error {
	expected := []error{
		io.EOF, io.ErrUnexpectedEOF, jxl.ErrFormat, jxl.ErrMalformed, jxl.ErrLimit, jxl.ErrUnsupported,
		jxl.ErrNoJPEG, jxl.ErrJPEGMismatch,
	}
	if slices.ContainsFunc(expected, func(kind error) bool { return errors.Is(err, kind) }) {
		return nil
	}
	return err
}

// mutate damages a few bytes, most often near the start, where the headers are.
func mutate(rng *rand.Rand, data []byte) []byte {
	data = slices.Clone(data)
	for range 1 + rng.IntN(3) {
		i := rng.IntN(min(len(data), 16<<rng.IntN(12)))
		if rng.IntN(4) == 0 {
			data[i] = byte(rng.Uint32())
		} else {
			data[i] ^= 1 << rng.IntN(8)
		}
	}
	return data
}

func TestMutations(t *testing.T) {
	eachRandomFile(t, 70, func(t *testing.T, seed int, data []byte) {
		rng := seeded(seed)
		for i := range 20 {
			if err := exercise(mutate(rng, data), rng.Uint32()); err != nil {
				t.Errorf("mutation %d: %v", i, err)
			}
		}
	})
}

func FuzzDecode(f *testing.F) {
	for _, fixture := range fixtures {
		if data := load(f, fixture.name); len(data) < 12000 {
			f.Add(data, uint32(len(data))*2654435761)
		}
	}
	for seed := range rounds(60) {
		if data := randomScene(seeded(seed)); len(data) < 25000 {
			f.Add(data, uint32(seed)*2654435761)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, mode uint32) {
		if err := exercise(data, mode); err != nil {
			t.Error(err)
		}
	})
}

func TestManyDecodesAtOnce(t *testing.T) {
	before := runtime.NumGoroutine()
	var wg sync.WaitGroup
	for i := range 64 {
		data := load(t, fixtures[i%len(fixtures)].name)
		want := decode(t, data, jxl.Options{Threads: 1})
		wg.Add(1)
		go func() {
			defer wg.Done()
			if err := decodeAmongOthers(i, data, want); err != nil {
				t.Errorf("decode %d: %v", i, err)
			}
		}()
	}
	wg.Wait()
	wantGoroutines(t, before)
}

// decodeAmongOthers damages one decode in four, and cancels another.
func decodeAmongOthers(i int, data []byte, want image.Image) error {
	if i%4 == 0 {
		return exercise(mutate(seeded(i), data), 1)
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	d, err := jxl.NewDecoder(ctx, bytes.NewReader(data), &jxl.Options{Threads: 1 + i%3})
	if err != nil {
		return err
	}
	if i%4 == 1 {
		defer time.AfterFunc(time.Duration(i)*20*time.Microsecond, cancel).Stop()
	}
	switch f, err := d.Next(); {
	case i%4 == 1 && errors.Is(err, context.Canceled):
	case err != nil:
		return err
	case psnr(f.Image, want) < 1000:
		return errors.New("the pixels differ")
	}
	return nil
}

func TestCancellationStopsWithinTheWindow(t *testing.T) {
	before := runtime.NumGoroutine()
	img := synth.Image(2000, 4000)
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	r := bytes.NewReader(synth.Codestream(img, synth.NewFrame(img, nil)))
	d := must(jxl.NewDecoder(ctx, r, &jxl.Options{Threads: 4}))(t)
	bands := 0
	_, err := d.NextRows(func(image.Image) error {
		bands++
		cancel()
		return nil
	})
	wantError(t, err, context.Canceled, "cancelled")
	wantEqual(t, "the number of bands", bands, 1)
	wantGoroutines(t, before)
	_, err = d.Next()
	wantError(t, err, context.Canceled, "cancelled")
}

func TestReaderErrorsAreKept(t *testing.T) {
	data, broken := load(t, "jpeg_420"), errors.New("broken")
	for _, n := range []int{0, 5, 40, 700, len(data) - 1} {
		for _, o := range []jxl.Options{{}, {AllowPartial: true}} {
			_, err := readFrames(io.MultiReader(bytes.NewReader(data[:n]), iotest.ErrReader(broken)), o)
			wantError(t, err, broken, "broken")
		}
	}
	// What comes after the image is not the decoder's concern.
	must(jxl.Decode(io.MultiReader(bytes.NewReader(load(t, "photo_tiny")), iotest.ErrReader(broken))))(t)
}

func TestLimits(t *testing.T) {
	huge := synth.Codestream(synth.Image(1<<15, 1<<14))
	config := must(jxl.DecodeConfig(bytes.NewReader(huge)))(t)
	wantEqual(t, "the width", config.Width, 1<<15)
	_, err := jxl.Decode(bytes.NewReader(huge))
	wantError(t, err, jxl.ErrLimit, "32768x16384")

	for option, o := range map[string]jxl.Options{
		"MaxPixels": {MaxPixels: 600*400 - 1},
		"MaxMemory": {MaxMemory: 600 * 400 * 4},
	} {
		_, err := readFrames(bytes.NewReader(load(t, "photo")), o)
		var limit *jxl.LimitError
		wantError(t, err, jxl.ErrLimit, "raise Options."+option)
		if !errors.As(err, &limit) || limit.Option != option {
			t.Errorf("error %v, want a LimitError for %s", err, option)
		}
	}
	decode(t, load(t, "photo"), jxl.Options{MaxPixels: 600 * 400, MaxMemory: 8 << 20, Threads: 64})
}

func brob(t testing.TB, kind string, contents []byte) []byte {
	packed := bytes.NewBufferString(kind)
	w := brotli.NewWriterLevel(packed, 4)
	must(w.Write(contents))(t)
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return synth.Box("brob", packed.Bytes())
}

// Each of these files is a few bytes that ask for much. The allocation stands in for
// time too, which a test cannot judge.
func TestSmallHarmfulFiles(t *testing.T) {
	dot := synth.Image(1, 1)
	hugeFrame := func(edit func(*synth.Frame)) []byte {
		f := synth.NewFrame(dot, nil)
		f.Size, f.GroupShift = image.Pt(8000, 8000), 10
		edit(f)
		return synth.Codestream(dot, f, synth.NewFrame(dot, nil))
	}
	layer := synth.NewFrame(dot, nil)
	layer.Last = false
	oneLayer := synth.Codestream(dot, layer)[len(synth.Codestream(dot)):]

	small := synth.Image(12, 8)
	splines := synth.NewFrame(small, nil)
	splines.Splines = slices.Repeat([]synth.Spline{{
		Points: []image.Point{{0, 0}, {1 << 22, 1 << 22}, {0, 0}}, Color: [3]int{1, 1, 1}, Thickness: 1 << 20,
	}}, 10)

	tiny := load(t, "photo_tiny")
	for name, test := range map[string]struct {
		data []byte
		want error
	}{
		"a huge layer": {hugeFrame(func(*synth.Frame) {}), nil},
		"a huge reference frame": {hugeFrame(func(f *synth.Frame) {
			f.Type, f.SaveBeforeColorTransform = headers.ReferenceFrame, true
		}), jxl.ErrLimit},
		"endless layers": {append(synth.Codestream(dot), bytes.Repeat(oneLayer, 40000)...), jxl.ErrLimit},
		"vast splines":   {synth.Codestream(small, splines), jxl.ErrLimit},
		"a Brotli bomb": {
			synth.Container(brob(t, "Exif", make([]byte, 40<<20)), synth.Box("jxlc", tiny)), jxl.ErrLimit,
		},
		"many boxes": {
			synth.Container(bytes.Repeat(synth.Box("free", nil), 100000), synth.Box("jxlc", tiny)), nil,
		},
		"many metadata boxes": {
			synth.Container(bytes.Repeat(synth.Box("jumb", nil), 100000), synth.Box("jxlc", tiny)), jxl.ErrLimit,
		},
		"a vast box": {
			synth.Container([]byte("\x00\x00\x00\x01Exif\x00\xff\xff\xff\xff\xff\xff\xff")), io.ErrUnexpectedEOF,
		},
		"vast sides": {synth.Codestream(synth.Image(1<<30, 1<<30)), jxl.ErrLimit},
	} {
		t.Run(name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			r := stream{bytes.NewReader(test.data)}
			d, err := jxl.NewDecoder(context.Background(), r, &jxl.Options{MaxPixels: 1 << 26})
			if err == nil {
				_, err = d.Metadata()
			}
			if err == nil {
				_, err = d.Next()
			}
			runtime.ReadMemStats(&after)
			if after.Sys-before.Sys > 100<<20 {
				t.Errorf("took %d MB", (after.Sys-before.Sys)>>20)
			}
			if !errors.Is(err, test.want) {
				t.Errorf("error %v, want %v", err, test.want)
			}
		})
	}
}
