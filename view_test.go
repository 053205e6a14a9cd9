package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"io"
	"math"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/iotest"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// randomFiles keeps files by seed, since writing one takes longer than decoding it.
var randomFiles = map[int][]byte{}

// eachRandomFile runs f on seeded files, with recycled memory poisoned.
func eachRandomFile(t *testing.T, n int, f func(t *testing.T, seed int, data []byte)) {
	poison(t)
	for seed := range rounds(n) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if randomFiles[seed] == nil {
				randomFiles[seed] = randomFile(t, seeded(seed), seed)
			}
			f(t, seed, randomFiles[seed])
		})
	}
}

func TestCropEqualsThatPartOfTheWhole(t *testing.T) {
	eachRandomFile(t, 150, func(t *testing.T, seed int, data []byte) {
		rng := seeded(seed)
		o := jxl.Options{Samples: []jxl.Samples{jxl.FloatSamples, jxl.FloatSamples, jxl.AutoSamples}[seed%3]}
		whole := decode(t, data, o)
		for range 4 {
			o.Crop, o.Threads = randomCrop(rng, whole.Bounds().Size()), 1+rng.IntN(3)
			part := decode(t, data, o)
			wantEqual(t, "the bounds", part.Bounds(), o.Crop.Sub(o.Crop.Min))
			wantPart(t, part, whole, o.Crop.Min)
		}
	})
}

func TestThreadsAndReadersChangeNothing(t *testing.T) {
	eachRandomFile(t, 70, func(t *testing.T, seed int, data []byte) {
		o := jxl.Options{Samples: jxl.FloatSamples, Threads: 1, Downscale: []int{1, 1, 4}[seed%3]}
		want := allFrames(t, data, o)
		readers := map[int]io.Reader{
			2: iotest.OneByteReader(bytes.NewReader(data)),
			8: iotest.DataErrReader(bytes.NewReader(data)),
		}
		for threads, r := range readers {
			o.Threads = threads
			wantEqual(t, "the first frame", must(readFrames(r, o))(t)[0], want[0])
		}
	})
}

// The tiles of a frame must not show: one group has no seams to get wrong.
func TestGroupSizeChangesNothing(t *testing.T) {
	for seed := range rounds(40) {
		var got [2]image.Image
		for i, shift := range []int{7, 10} {
			rng := seeded(seed)
			img := synth.Image(250+rng.IntN(30), 120+rng.IntN(30), headers.Alpha)
			f := synth.NewFrame(img, photoSamples(img, 0))
			randomStages(rng, img, f)
			f.GroupShift, f.Patches, f.Noise = shift, nil, 0 // noise is seeded by group
			got[i] = decode(t, synth.Codestream(img, f), jxl.Options{Samples: jxl.FloatSamples})
		}
		wantPart(t, got[0], got[1], image.Point{})
	}
}

func TestOrientations(t *testing.T) {
	const w, h = 600, 400
	source := [9]func(x, y int) (int, int){
		1: func(x, y int) (int, int) { return x, y },
		2: func(x, y int) (int, int) { return w - 1 - x, y },
		3: func(x, y int) (int, int) { return w - 1 - x, h - 1 - y },
		4: func(x, y int) (int, int) { return x, h - 1 - y },
		5: func(x, y int) (int, int) { return y, x },
		6: func(x, y int) (int, int) { return y, h - 1 - x },
		7: func(x, y int) (int, int) { return w - 1 - y, h - 1 - x },
		8: func(x, y int) (int, int) { return w - 1 - y, x },
	}
	stored := decode(t, load(t, "photo"), jxl.Options{}).(*image.RGBA)
	for orientation := 1; orientation <= 8; orientation++ {
		data := synth.WithHeader(load(t, "photo"), func(img *headers.Image) { img.Orientation = orientation })
		m := decode(t, data, jxl.Options{}).(*image.RGBA)
		config := must(jxl.DecodeConfig(bytes.NewReader(data)))(t)
		wantEqual(t, "the size", m.Rect, image.Rect(0, 0, config.Width, config.Height))
		for i := range w * h {
			if x, y := i%config.Width, i/config.Width; m.RGBAAt(x, y) != stored.RGBAAt(source[orientation](x, y)) {
				t.Fatalf("orientation %d: pixel (%d, %d) is wrong", orientation, x, y)
			}
		}
		wantEqual(t, "the stored image", decode(t, data, jxl.Options{IgnoreOrientation: true}), image.Image(stored))
	}
}

// boxAverage is the slow and obvious downscale, weighted by alpha.
func boxAverage(m image.Image, factor int) image.Image {
	size := m.Bounds().Size()
	small := image.NewRGBA64(image.Rect(0, 0, (size.X+factor-1)/factor, (size.Y+factor-1)/factor))
	for i := range small.Rect.Dx() * small.Rect.Dy() {
		at := image.Pt(i%small.Rect.Dx(), i/small.Rect.Dx())
		box := image.Rectangle{at.Mul(factor), at.Add(image.Pt(1, 1)).Mul(factor)}.Intersect(m.Bounds())
		var sum [4]uint32
		for j := range box.Dx() * box.Dy() {
			r, g, b, a := m.At(box.Min.X+j%box.Dx(), box.Min.Y+j/box.Dx()).RGBA()
			sum = [4]uint32{sum[0] + r, sum[1] + g, sum[2] + b, sum[3] + a}
		}
		n := uint32(box.Dx() * box.Dy())
		mean := color.RGBA64{uint16(sum[0] / n), uint16(sum[1] / n), uint16(sum[2] / n), uint16(sum[3] / n)}
		small.SetRGBA64(at.X, at.Y, mean)
	}
	return small
}

func TestDownscaleIsCloseToABoxAverage(t *testing.T) {
	eachRandomFile(t, 100, func(t *testing.T, seed int, data []byte) {
		rng := seeded(seed)
		o := jxl.Options{Samples: jxl.Uint16Samples}
		if seed%3 == 2 {
			info := newDecoder(t, data, o).Info()
			o.Crop = randomCrop(rng, image.Pt(info.Width, info.Height))
		}
		full := decode(t, data, o)
		for _, o.Downscale = range []int{2, 4, 8} {
			got, want := decode(t, data, o), boxAverage(full, o.Downscale)
			wantEqual(t, "the bounds", got.Bounds(), want.Bounds())
			if quality := psnr(got, want); quality < 32 {
				t.Errorf("by %d: %.1f dB", o.Downscale, quality)
			}
		}
	})
}

// Each of these files would lose too much by the usual shortcut.
func TestDownscaleKeepsWhatAveragingDoesNotHide(t *testing.T) {
	harsh := synth.WithHeader(load(t, "photo"), func(img *headers.Image) { img.Opsin.InverseMatrix[0][0] *= 1.3 })
	for name, test := range map[string]struct {
		data      []byte
		downscale int
		floor     float64
	}{
		"subsampled chroma": {load(t, "jpeg_420"), 8, 58},
		"a custom matrix":   {harsh, 2, 80},
	} {
		o := jxl.Options{Samples: jxl.Uint16Samples}
		want := boxAverage(decode(t, test.data, o), test.downscale)
		o.Downscale = test.downscale
		if quality := psnr(decode(t, test.data, o), want); quality < test.floor {
			t.Errorf("%s: %.1f dB", name, quality)
		}
	}
}

func TestDownscaleOfStoredSamplesIsABoxAverage(t *testing.T) {
	img := synth.Image(141, 131, headers.Alpha)
	for img.Orientation = 1; img.Orientation <= 8; img.Orientation++ {
		data := synth.Codestream(img, synth.NewFrame(img, photoSamples(img, 0)))
		o := jxl.Options{Samples: jxl.Uint16Samples}
		full := decode(t, data, o)
		o.Downscale = 8
		if quality := psnr(decode(t, data, o), boxAverage(full, 8)); quality < 85 {
			t.Errorf("orientation %d: %.1f dB", img.Orientation, quality)
		}
	}
}

func TestAtLeast(t *testing.T) {
	for atLeast, want := range map[image.Point]int{
		{1, 1}: 75, {75, 0}: 75, {76, 0}: 150, {0, 101}: 300, {301, 0}: 600, {5000, 0}: 600,
	} {
		d := newDecoder(t, load(t, "photo"), jxl.Options{AtLeast: atLeast})
		wantEqual(t, fmt.Sprint("the width for ", atLeast), d.Config().Width, want)
	}
}

func TestRowsComeInOrderAndEqualTheWhole(t *testing.T) {
	eachRandomFile(t, 80, func(t *testing.T, seed int, data []byte) {
		o := jxl.Options{Threads: 1 + seed%4, Downscale: []int{1, 1, 2, 1, 8}[seed%5]}
		whole, y := decode(t, data, o), 0
		must(newDecoder(t, data, o).NextRows(func(band image.Image) error {
			r := band.Bounds()
			wantEqual(t, "a band", r, image.Rect(0, y, whole.Bounds().Dx(), max(r.Max.Y, y+1)))
			wantPart(t, band, whole, image.Point{})
			y = r.Max.Y
			return nil
		}))(t)
		wantEqual(t, "the number of rows", y, whole.Bounds().Dy())
	})
}

func TestRowsDoNotHoldTheImage(t *testing.T) {
	img := synth.Image(2000, 2000)
	for _, img.Orientation = range []int{1, 3, 6} {
		data, o := synth.Codestream(img, synth.NewFrame(img, nil)), jxl.Options{MaxMemory: 6 << 20}
		_, err := newDecoder(t, data, o).Next()
		wantError(t, err, jxl.ErrLimit, "MaxMemory")
		must(newDecoder(t, data, o).NextRows(func(image.Image) error { return nil }))(t)
	}
}

func TestRowsStopWithTheirFunction(t *testing.T) {
	before, full := runtime.NumGoroutine(), errors.New("full")
	_, err := newDecoder(t, load(t, "photo"), jxl.Options{}).NextRows(func(image.Image) error { return full })
	if !errors.Is(err, full) {
		t.Errorf("error %v, want the function's", err)
	}
	defer func() {
		wantEqual(t, "the panic", fmt.Sprint(recover()), "full")
		wantGoroutines(t, before)
	}()
	_, _ = newDecoder(t, load(t, "photo"), jxl.Options{}).NextRows(func(image.Image) error { panic(full) })
}

func TestNextInto(t *testing.T) {
	data := load(t, "photo_alpha")
	want, place := decode(t, data, jxl.Options{}), image.Rect(5, -3, 295, 267)
	for _, canvas := range []draw.Image{image.NewNRGBA(place.Inset(-2)), image.NewRGBA64(place.Inset(-2))} {
		dst := canvas.(interface {
			SubImage(image.Rectangle) image.Image
		}).SubImage(place)
		f := must(newDecoder(t, data, jxl.Options{}).NextInto(dst))(t)
		wantEqual(t, "the bounds", f.Bounds, place)
		wantPart(t, dst, want, place.Min.Mul(-1))
		wantEqual(t, "a pixel outside", pixel(canvas, 295, 100), make([]float32, 4))
	}
	o := jxl.Options{Samples: jxl.FloatSamples}
	floats := decode(t, data, o).(*jxl.FloatImage)
	clear(floats.Pix)
	must(newDecoder(t, data, o).NextInto(floats))(t)
	wantEqual(t, "the floats", image.Image(floats), decode(t, data, o))

	short := image.NewNRGBA(place)
	short.Pix = short.Pix[:100]
	for _, dst := range []image.Image{nil, image.NewNRGBA(image.Rect(0, 0, 5, 5)), short, image.NewYCbCr(place, 0)} {
		_, err := newDecoder(t, data, jxl.Options{}).NextInto(dst)
		wantError(t, err, jxl.ErrOption, "")
	}
}

// A meter counts the bytes that are read at some offset.
type meter struct {
	data []byte
	read atomic.Int64
}

func (m *meter) Read([]byte) (int, error) { return 0, errors.New("only ReadAt is to be used") }

func (m *meter) ReadAt(p []byte, offset int64) (int, error) {
	n, err := bytes.NewReader(m.data).ReadAt(p, offset)
	m.read.Add(int64(n))
	return n, err
}

func TestCropReadsOnlyItsGroups(t *testing.T) {
	img := synth.Image(640, 640)
	data := synth.Codestream(img, synth.NewFrame(img, photoSamples(img, 0)))
	for _, file := range [][]byte{data, synth.Container(synth.Parts(data, 1000, len(data)/2)...)} {
		m, o := &meter{data: file}, jxl.Options{Crop: image.Rect(400, 400, 450, 450)}
		f := must(must(jxl.NewDecoder(context.Background(), m, &o))(t).Next())(t)
		wantPart(t, f.Image, decode(t, file, jxl.Options{}), o.Crop.Min)
		if read := int(m.read.Load()); read > len(file)/15 {
			t.Errorf("read %d of %d bytes for one group in 25", read, len(file))
		}
	}
}

func TestPartialFilesImprove(t *testing.T) {
	poison(t)
	for name, floor := range map[string]float64{
		"photo": 24, "photo_progressive": 24, "photo_small": 22, "jpeg_420": 22, "photo_alpha_coarse": 20,
		"photo_alpha": 5, "photo_modular": 24, "lossless_effort7": 5,
	} {
		data := load(t, name)
		whole, previous := decode(t, data, jxl.Options{}), floor
		for _, percent := range []int{60, 80, 99} {
			f, err := newDecoder(t, data[:len(data)*percent/100], jxl.Options{AllowPartial: true}).Next()
			if err != nil {
				t.Errorf("%s at %d%%: %v", name, percent, err)
				continue
			}
			quality := psnr(f.Image, whole)
			if !f.Partial || quality < previous && percent > 60 || percent == 99 && quality < floor {
				t.Errorf("%s at %d%%: partial %v, %.1f dB after %.1f", name, percent, f.Partial, quality, previous)
			}
			previous = quality
		}
		f := must(newDecoder(t, data, jxl.Options{AllowPartial: true}).Next())(t)
		if f.Partial || !math.IsInf(psnr(f.Image, whole), 1) {
			t.Errorf("%s: the whole file is partial", name)
		}
	}
}

func TestEveryCutIsTruncatedOrPartial(t *testing.T) {
	eachRandomFile(t, 70, func(t *testing.T, seed int, data []byte) {
		rng := seeded(seed)
		for i := range 6 {
			cut := data[:1+rng.IntN((len(data)-2)>>(i%3*3)+1)]
			_, err := jxl.Decode(stream{bytes.NewReader(cut)})
			wantError(t, err, io.ErrUnexpectedEOF, "truncated")
			o := jxl.Options{AllowPartial: true, Samples: jxl.FloatSamples, Downscale: 1 << (i % 4)}
			frames, err := readFrames(bytes.NewReader(cut), o)
			if err != nil {
				wantError(t, err, io.ErrUnexpectedEOF, "truncated")
				continue
			}
			if i%4 == 0 && !frames[0].Partial {
				t.Errorf("%d of %d bytes are not partial", len(cut), len(data))
			}
			wantPart(t, frames[0].Image, frames[0].Image, image.Point{}) // poison is NaN, and so differs from itself
		}
	})
}
