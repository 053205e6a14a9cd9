package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"io"
	"io/fs"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// A badSpot is a file whose byte at one offset cannot be read.
type badSpot struct {
	data   []byte
	offset int64
	err    error
	// After the first failure, the file seems to end there: the worst that a reader can do
	// to a caller that tries again.
	thenEnds bool
	failed   bool
}

// randomSpot favours the signature and the last bytes.
func randomSpot(rng *rand.Rand, data []byte) *badSpot {
	offset := rng.IntN(len(data) + 1)
	if rng.IntN(4) == 0 {
		offset = []int{rng.IntN(13), len(data) - rng.IntN(13)}[rng.IntN(2)]
	}
	failures := []error{
		errors.New("broken"),
		fmt.Errorf("connection closed: %w", io.EOF),
		fmt.Errorf("body cut: %w", io.ErrUnexpectedEOF),
		io.ErrUnexpectedEOF,
	}
	return &badSpot{data: data, offset: int64(offset), err: failures[rng.IntN(len(failures))]}
}

func (b *badSpot) ReadAt(p []byte, pos int64) (int, error) {
	if pos > b.offset || pos+int64(len(p)) <= b.offset {
		return bytes.NewReader(b.data).ReadAt(p, pos)
	}
	n := copy(p, b.data[pos:b.offset])
	if b.thenEnds && b.failed {
		return n, io.EOF
	}
	b.failed = true
	return n, b.err
}

// section returns a reader that can seek, and has ReadAt too.
func (b *badSpot) section() *io.SectionReader { return io.NewSectionReader(b, 0, int64(len(b.data))) }

// An entryPoint returns all that it gives, in a form that can be compared.
type entryPoint struct {
	name string
	call func(io.Reader) (any, error)
}

func withDecoder(name string, o jxl.Options, call func(*jxl.Decoder) (any, error)) entryPoint {
	return entryPoint{name, func(r io.Reader) (any, error) {
		d, err := jxl.NewDecoder(context.Background(), r, &o)
		if err != nil {
			return nil, err
		}
		return call(d)
	}}
}

// untilEOF collects frames as many programs do, with errors.Is.
func untilEOF(next func() (*jxl.Frame, error)) (frames []*jxl.Frame, err error) {
	for {
		f, err := next()
		if errors.Is(err, io.EOF) {
			return frames, nil
		}
		if err != nil {
			return nil, err
		}
		frames = append(frames, f)
	}
}

func everyFrame(d *jxl.Decoder) (any, error) { return untilEOF(d.Next) }

func written(write func(io.Writer) error) (any, error) {
	var file bytes.Buffer
	err := write(&file)
	if errors.Is(err, jxl.ErrNoJPEG) {
		return "no JPEG", nil
	}
	return file.Bytes(), err
}

var entryPoints = []entryPoint{
	{"Decode", func(r io.Reader) (any, error) { return jxl.Decode(r) }},
	{"DecodeConfig", func(r io.Reader) (any, error) { return jxl.DecodeConfig(r) }},
	{"DecodeAll", func(r io.Reader) (any, error) { return jxl.DecodeAll(r) }},
	{"ReconstructJPEG", func(r io.Reader) (any, error) {
		return written(func(w io.Writer) error { return jxl.ReconstructJPEG(w, r) })
	}},
	withDecoder("ReconstructEditedJPEG", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		return written(d.ReconstructEditedJPEG)
	}),
	withDecoder("Next", jxl.Options{}, everyFrame),
	withDecoder("AllowPartial", jxl.Options{AllowPartial: true}, everyFrame),
	withDecoder("Crop", jxl.Options{Crop: image.Rect(1, 0, 2, 1)}, everyFrame),
	withDecoder("Downscale", jxl.Options{Downscale: 8}, everyFrame),
	withDecoder("Layers", jxl.Options{Layers: true, Samples: jxl.NoSamples}, everyFrame),
	withDecoder("GainMap", jxl.Options{GainMap: true}, everyFrame),
	withDecoder("Fit", jxl.Options{Fit: image.Pt(5, 5)}, everyFrame),
	withDecoder("NextProgressive", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		return untilEOF(func() (*jxl.Frame, error) { return d.NextProgressive(func(*jxl.Frame) error { return nil }) })
	}),
	withDecoder("SeekFrame", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		if err := d.SeekFrame(2); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		return everyFrame(d)
	}),
	withDecoder("NextInto", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		return d.NextInto(image.NewNRGBA(image.Rect(0, 0, d.Config().Width, d.Config().Height)))
	}),
	withDecoder("Preview", jxl.Options{}, func(d *jxl.Decoder) (any, error) { return d.Preview() }),
	withDecoder("NextRows", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		var corners [][]float32
		_, err := d.NextRows(func(band image.Image) error {
			corner := band.Bounds().Max
			corners = append(corners, pixel(band, corner.X-1, corner.Y-1))
			return nil
		})
		return corners, err
	}),
	withDecoder("Metadata twice", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		_, _ = d.Metadata()
		return d.Metadata()
	}),
	withDecoder("frames after Metadata", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		_, _ = d.Metadata()
		return everyFrame(d)
	}),
	withDecoder("Metadata after frames", jxl.Options{}, func(d *jxl.Decoder) (any, error) {
		_, _ = everyFrame(d)
		return d.Metadata()
	}),
}

// everyWrapping returns small files in each form that an image can take.
func everyWrapping(t *testing.T) (files [][]byte) {
	code, xmp := counter(), synth.Box("xml ", bytes.Repeat([]byte("<x/>"), 20))
	parts := synth.Parts(code, 9, 40, 41)
	jpeg := readRecompressed(t, "jpeg/metadata.jxl")[0]
	return [][]byte{
		code,
		previewScene(),
		load(t, "photo_small"),
		synth.Container(xmp, synth.OpenBox("jxlc", code)),
		synth.Container(synth.LongBox("jxlc", code), brob(t, "jumb", code), synth.OpenBox("xml ", xmp[8:])),
		synth.Container(parts[0], xmp, parts[1], synth.Box("skip", make([]byte, 5000)), parts[2], parts[3]),
		synth.Container(parts[3], parts[1], xmp, parts[2], synth.OpenBox("jxlp", parts[0][8:])),
		jpeg.data,
		jpeg.jpeg,
		wrapInAnnexM(jpeg.jpeg),
		load(t, "annexm/cbrunsli_stock.brn"),
		load(t, "gainmap/box.jxl"),
		load(t, "gainmap/quarter.jxl"),
	}
}

func TestAFailingReaderGivesItsErrorOrTheWholeResult(t *testing.T) {
	rng := seeded(1)
	for i, data := range everyWrapping(t) {
		for _, entry := range entryPoints {
			want := must(entry.call(bytes.NewReader(data)))(t)
			for range rounds(10) {
				spot := randomSpot(rng, data)
				spot.thenEnds = rng.IntN(2) == 0
				whole := io.NewSectionReader(spot, 0, int64(len(data)+1)) // so that it can fail in place of ending
				kind := rng.IntN(4)
				r := []io.Reader{
					spot.section(), stream{whole}, iotest.HalfReader(whole), iotest.OneByteReader(whole),
				}[kind]
				got, err := entry.call(r)
				if err == nil && !reflect.DeepEqual(got, want) || err != nil && !isOnly(err, spot.err) {
					t.Fatalf("%s of file %d through reader %d, with %q at %d: error %v, or a wrong result",
						entry.name, i, kind, spot.err, spot.offset, err)
				}
			}
		}
	}
}

// useFile asks a File for all that it has, going back and forth among its frames.
func useFile(f *jxl.File) (results []any, err error) {
	backAgain := func(d *jxl.Decoder) (any, error) {
		if _, err := everyFrame(d); err != nil {
			return nil, err
		}
		if err := d.SeekFrame(0); err != nil {
			return nil, err
		}
		return d.Next()
	}
	for _, use := range []struct {
		options jxl.Options
		call    func(*jxl.Decoder) (any, error)
	}{
		{jxl.Options{Downscale: 8}, everyFrame},
		{jxl.Options{Crop: image.Rect(1, 0, 2, 1), AllowPartial: true}, everyFrame},
		{jxl.Options{GainMap: true}, backAgain},
		{jxl.Options{}, func(d *jxl.Decoder) (any, error) { return d.Metadata() }},
		{jxl.Options{}, func(d *jxl.Decoder) (any, error) { return written(d.ReconstructJPEG) }},
	} {
		d, err := f.NewDecoder(context.Background(), &use.options)
		if err != nil {
			return nil, err
		}
		result, err := use.call(d)
		if err != nil {
			return nil, err
		}
		results = append(results, result)
	}
	return results, nil
}

func TestAFileGivesAReadErrorOrTheWholeResultAndRecovers(t *testing.T) {
	rng := seeded(2)
	for i, data := range everyWrapping(t) {
		size := int64(len(data))
		want := must(useFile(must(jxl.Open(context.Background(), bytes.NewReader(data), size, nil))(t)))(t)
		for range rounds(15) {
			spot := randomSpot(rng, data)
			var got []any
			f, err := jxl.Open(context.Background(), spot, size, nil)
			if err == nil {
				got, err = useFile(f)
			}
			if err != nil && !isOnly(err, spot.err) {
				t.Fatalf("file %d, with %q at %d: error %v", i, spot.err, spot.offset, err)
			}
			if err != nil && f != nil {
				spot.offset = -1
				got = must(useFile(f))(t)
			}
			if f != nil && !reflect.DeepEqual(got, want) {
				t.Fatalf("file %d, with %q: a wrong result", i, spot.err)
			}
		}
	}
}

// isOnly reports whether err is the reader's, and does not blame the file too.
func isOnly(err, failure error) bool {
	blames := func(kind error) bool { return errors.Is(err, kind) }
	return errors.Is(err, failure) && strings.HasPrefix(err.Error(), "jxl: reading: ") &&
		!slices.ContainsFunc([]error{io.EOF, jxl.ErrMalformed, jxl.ErrFormat}, blames)
}

func TestAReadersErrorKeepsItsType(t *testing.T) {
	data := load(t, "photo_small")
	spot := &badSpot{data: data, offset: 100, err: &fs.PathError{Op: "read", Path: "far away", Err: io.EOF}}
	_, _, err := image.Decode(spot.section())
	if got := new(fs.PathError); !errors.As(err, &got) || got.Path != "far away" {
		t.Errorf("error %v", err)
	}
}

// A badSeeker fails from one of its calls on.
type badSeeker struct {
	*bytes.Reader
	left int
}

func (s *badSeeker) Seek(offset int64, whence int) (int64, error) {
	s.left--
	if s.left < 0 {
		return 0, fs.ErrClosed
	}
	return s.Reader.Seek(offset, whence)
}

func TestAFailingSeekGivesItsErrorOrTheWholeResult(t *testing.T) {
	code := load(t, "photo_small")
	data := synth.Container(synth.Box("skip", make([]byte, 9000)), synth.Box("jxlc", code), synth.Box("xml ", code))
	for _, entry := range entryPoints {
		want := must(entry.call(bytes.NewReader(data)))(t)
		for calls := range 7 {
			got, err := entry.call(&badSeeker{bytes.NewReader(data), calls})
			if !errors.Is(err, fs.ErrClosed) && (err != nil || !reflect.DeepEqual(got, want)) {
				t.Errorf("%s, with %d good seeks: error %v, or a wrong result", entry.name, calls, err)
			}
		}
	}
}

func TestMetadataRepeatsAFailure(t *testing.T) {
	data := synth.Container(synth.Box("jxlc", load(t, "photo_small")), synth.Box("xml ", make([]byte, 9000)))
	for _, back := range []int{10, 9004, 9100} {
		for _, seeks := range []bool{false, true} {
			spot := &badSpot{data: data, offset: int64(len(data) - back), err: iotest.ErrTimeout, thenEnds: true}
			r := io.Reader(spot.section())
			if !seeks {
				r = stream{r}
			}
			d := must(jxl.NewDecoder(context.Background(), r, nil))(t)
			for range 3 {
				if m, err := d.Metadata(); m != nil || !errors.Is(err, iotest.ErrTimeout) {
					t.Errorf("%d bytes from the end: got %v, %v", back, m, err)
				}
			}
		}
	}
}

// readerFunc makes a reader of a function.
type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

func TestAReaderThatGivesNothingIsGivenUp(t *testing.T) {
	idle := readerFunc(func([]byte) (int, error) { return 0, nil })
	for _, data := range everyWrapping(t) {
		for _, n := range []int{0, 1, 20, len(data) / 2} {
			_, err := jxl.DecodeAll(io.MultiReader(bytes.NewReader(data[:n]), idle))
			wantError(t, err, io.ErrNoProgress, "reading")
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	_, err := jxl.NewDecoder(ctx, readerFunc(func([]byte) (int, error) { cancel(); return 0, nil }), nil)
	wantError(t, err, context.Canceled, "cancelled")
}

func TestAReaderMayOftenGiveNothing(t *testing.T) {
	data := load(t, "photo_small")
	r, calls := iotest.OneByteReader(bytes.NewReader(data)), 0
	hesitant := readerFunc(func(p []byte) (int, error) {
		calls++
		if calls%5 != 0 {
			return 0, nil
		}
		return r.Read(p)
	})
	wantEqual(t, "the picture", must(jxl.Decode(hesitant))(t), decode(t, data, jxl.Options{}))
}

// On a pipe that stays open, one Read too many would wait for ever.
func TestNothingIsReadAfterTheImage(t *testing.T) {
	blocks := readerFunc(func([]byte) (int, error) {
		t.Error("the reader was asked for more")
		return 0, io.EOF
	})
	tiny := load(t, "photo_tiny")
	for _, data := range [][]byte{tiny, counter(), synth.Container(synth.OpenBox("jxlc", tiny))} {
		must(jxl.DecodeAll(io.MultiReader(bytes.NewReader(data), blocks)))(t)
		must(jxl.DecodeAll(io.MultiReader(iotest.OneByteReader(bytes.NewReader(data)), blocks)))(t)
	}
}
