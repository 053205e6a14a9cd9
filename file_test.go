package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"io"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jxl/jxl"
)

func openFile(t testing.TB, data []byte, o jxl.Options) *jxl.File {
	t.Helper()
	return must(jxl.Open(context.Background(), bytes.NewReader(data), int64(len(data)), &o))(t)
}

func nextFrom(ctx context.Context, f *jxl.File, o jxl.Options) (*jxl.Frame, error) {
	d, err := f.NewDecoder(ctx, &o)
	if err != nil {
		return nil, err
	}
	return d.Next()
}

func decodeFrom(t testing.TB, f *jxl.File, o jxl.Options) image.Image {
	t.Helper()
	return must(nextFrom(context.Background(), f, o))(t).Image
}

// tilesOf returns the tiles of a picture, row by row.
func tilesOf(size image.Point, side int) (tiles []image.Rectangle) {
	for y := 0; y < size.Y; y += side {
		for x := 0; x < size.X; x += side {
			tiles = append(tiles, image.Rect(x, y, min(x+side, size.X), min(y+side, size.Y)))
		}
	}
	return tiles
}

// Tiles of every scale come from one File at once, in any order and with any cache.
func TestTilesEqualTheWhole(t *testing.T) {
	eachRandomFile(t, 90, func(t *testing.T, seed int, data []byte) {
		rng := seeded(seed)
		f := openFile(t, data, jxl.Options{MaxCache: []int64{0, 1, 200 << 10, 2 << 20}[rng.IntN(4)]})
		var jobs []jxl.Options
		wholes := map[int]image.Image{}
		o := jxl.Options{Samples: []jxl.Samples{jxl.FloatSamples, jxl.AutoSamples}[rng.IntN(2)], Dither: seed%5 == 0}
		for _, o.Downscale = range []int{1, 2 << rng.IntN(3)} {
			o.Crop = image.Rectangle{}
			wholes[o.Downscale] = decode(t, data, o)
			for _, o.Crop = range tilesOf(image.Pt(f.Info().Width, f.Info().Height), 8*(12+rng.IntN(24))) {
				o.Threads = 1 + rng.IntN(2)
				jobs = append(jobs, o)
			}
		}
		rng.Shuffle(len(jobs), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
		jobs = jobs[:min(len(jobs), 12)]
		frames, errs := make([]*jxl.Frame, len(jobs)), make([]error, len(jobs))
		var wg sync.WaitGroup
		for first := range 3 {
			wg.Add(1)
			go func() {
				defer wg.Done()
				for i := first; i < len(jobs); i += 3 {
					frames[i], errs[i] = nextFrom(context.Background(), f, jobs[i])
				}
			}()
		}
		wg.Wait()
		for i, o := range jobs {
			wantPart(t, must(frames[i], errs[i])(t).Image, wholes[o.Downscale], o.Crop.Min.Div(o.Downscale))
		}
	})
}

func TestTilesReadEachByteOnce(t *testing.T) {
	names := []string{"photo", "jpeg_420", "photo_alpha_squeezed", "photo_progressive", "lossless_effort7"}
	for _, name := range names {
		m := &meter{data: load(t, name)}
		f := must(jxl.Open(context.Background(), m, int64(len(m.data)), nil))(t)
		var wg sync.WaitGroup
		for _, crop := range tilesOf(image.Pt(f.Info().Width, f.Info().Height), 100) {
			wg.Add(1)
			go func() {
				defer wg.Done()
				if _, err := nextFrom(context.Background(), f, jxl.Options{Crop: crop}); err != nil {
					t.Error(err)
				}
			}()
		}
		wg.Wait()
		// A header's length is not known beforehand, so each frame's is read with 1 KiB to spare.
		if read := int(m.read.Load()); read > len(m.data)+2500 {
			t.Errorf("%s: %d bytes were read of %d", name, read, len(m.data))
		}
	}
}

// A trap is a ReaderAt that, once it is set, holds up one read and then fails it.
type trap struct {
	io.ReaderAt
	set     atomic.Bool
	sprung  chan struct{}
	verdict chan error
}

func (r *trap) ReadAt(p []byte, offset int64) (int, error) {
	if r.set.CompareAndSwap(true, false) {
		close(r.sprung)
		if err := <-r.verdict; err != nil {
			return 0, err
		}
	}
	return r.ReaderAt.ReadAt(p, offset)
}

func TestOneCallersFailureHarmsNoOther(t *testing.T) {
	data, unplugged := load(t, "photo"), errors.New("unplugged")
	o := jxl.Options{Crop: image.Rect(300, 20, 400, 120)}
	for _, failure := range []error{unplugged, context.Canceled} {
		r := &trap{ReaderAt: bytes.NewReader(data), sprung: make(chan struct{}), verdict: make(chan error)}
		f := must(jxl.Open(context.Background(), r, int64(len(data)), nil))(t)
		decodeFrom(t, f, jxl.Options{Crop: image.Rect(0, 0, 9, 9)})
		r.set.Store(true)
		ctx, cancel := context.WithCancel(context.Background())
		failed, waited := make(chan error), make(chan *jxl.Frame)
		go func() {
			_, err := nextFrom(ctx, f, o)
			failed <- err
		}()
		<-r.sprung

		// One that waits for the same group can give up, and another outlasts the failure.
		impatient, giveUp := context.WithCancel(context.Background())
		d := must(f.NewDecoder(impatient, &o))(t)
		go giveUp()
		_, err := d.Next()
		wantError(t, err, context.Canceled, "cancelled")
		go func() {
			frame, err := nextFrom(context.Background(), f, o)
			if err != nil {
				t.Error(err)
			}
			waited <- frame
		}()
		if errors.Is(failure, unplugged) {
			r.verdict <- unplugged
		} else {
			cancel()
			r.verdict <- nil
		}
		wantError(t, <-failed, failure, "")
		if frame := <-waited; frame != nil {
			wantPart(t, frame.Image, decode(t, data, jxl.Options{}), o.Crop.Min)
		}
		cancel()
	}
}

func TestFileKeepsToLimits(t *testing.T) {
	data := load(t, "photo")
	f := openFile(t, data, jxl.Options{MaxPixels: 1000})
	_, err := nextFrom(context.Background(), f, jxl.Options{})
	wantError(t, err, jxl.ErrLimit, "MaxPixels")
	decodeFrom(t, f, jxl.Options{MaxPixels: 1 << 20})
	_, err = nextFrom(context.Background(), f, jxl.Options{MaxPixels: 1 << 20, MaxMemory: 1 << 20})
	wantError(t, err, jxl.ErrLimit, "MaxMemory")

	_, err = jxl.Open(context.Background(), bytes.NewReader(data), -1, nil)
	wantError(t, err, jxl.ErrOption, "size")
	_, err = jxl.Open(context.Background(), bytes.NewReader(data), int64(len(data)), &jxl.Options{MaxCache: -1})
	wantError(t, err, jxl.ErrOption, "MaxCache")
}

func TestFileThatIsCutShort(t *testing.T) {
	data := load(t, "photo")
	cut, partial := data[:len(data)*2/3], jxl.Options{AllowPartial: true}
	f := openFile(t, cut, jxl.Options{})
	for range 2 { // neither outcome may be kept for the other
		wantEqual(t, "the partial picture", decodeFrom(t, f, partial), decode(t, cut, partial))
		_, err := nextFrom(context.Background(), f, jxl.Options{})
		wantError(t, err, io.ErrUnexpectedEOF, "truncated")
	}
}

func TestFileGivesMetadataAndJPEGs(t *testing.T) {
	original := load(t, "jpeg_420.jpg")
	for _, data := range [][]byte{load(t, "jpeg_420"), original} {
		f := openFile(t, data, jxl.Options{})
		wantEqual(t, "the info", f.Info(), newDecoder(t, data, jxl.Options{}).Info())
		o := jxl.Options{Crop: image.Rect(200, 100, 300, 200)}
		wantEqual(t, "a tile", decodeFrom(t, f, o), decode(t, data, o))
		d, rebuilt := must(f.NewDecoder(context.Background(), nil))(t), new(bytes.Buffer)
		wantEqual(t, "HasJPEG", must(d.Metadata())(t).HasJPEG, true)
		wantEqual(t, "the error", d.ReconstructJPEG(rebuilt), nil)
		wantEqual(t, "the JPEG", rebuilt.Bytes(), original)
	}
}
