package jxl_test

import (
	"fmt"
	"image"
	"image/color"
	"testing"

	"golang.org/x/image/draw"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

func TestFitSizes(t *testing.T) {
	data := load(t, "photo") // 600x400
	for fit, want := range map[image.Point]image.Point{
		{400, 400}: {400, 267}, {0, 100}: {150, 100}, {100, 0}: {100, 67}, {1, 1}: {1, 1},
		{600, 400}: {600, 400}, {9000, 0}: {600, 400}, {599, 9000}: {599, 399},
	} {
		d := newDecoder(t, data, jxl.Options{Fit: fit})
		wantEqual(t, fmt.Sprint("the config for ", fit), image.Pt(d.Config().Width, d.Config().Height), want)
		wantEqual(t, "the bounds", must(d.Next())(t).Image.Bounds(), image.Rectangle{Max: want})
	}
	thin := jxl.Options{Crop: image.Rect(0, 7, 600, 9), Fit: image.Pt(20, 20)}
	wantEqual(t, "a thin crop", decode(t, data, thin).Bounds().Size(), image.Pt(20, 1))
}

func catmullRom(m image.Image, size image.Point) image.Image {
	resized := image.NewRGBA64(image.Rectangle{Max: size})
	draw.CatmullRom.Scale(resized, resized.Rect, m, m.Bounds(), draw.Src, nil)
	return resized
}

// Where no downscale comes first, the filter is that of package draw.
func TestFitIsCatmullRom(t *testing.T) {
	img := synth.Image(301, 283, headers.Alpha)
	stored := synth.Codestream(img, synth.NewFrame(img, photoSamples(img, 0)))
	eachLevel(t, func(t *testing.T) {
		for img.Orientation = 1; img.Orientation <= 8; img.Orientation++ {
			data := synth.WithHeader(stored, func(h *headers.Image) { h.Orientation = img.Orientation })
			o := jxl.Options{Samples: jxl.Uint16Samples}
			full := decode(t, data, o)
			o.Fit = image.Pt(160+11*img.Orientation, 0)
			got := decode(t, data, o)
			if quality := psnr(got, catmullRom(full, got.Bounds().Size())); quality < 60 {
				t.Errorf("orientation %d: %.1f dB", img.Orientation, quality)
			}
		}
	})
}

func TestFitIsCloseToResamplingTheWhole(t *testing.T) {
	eachRandomFile(t, 100, func(t *testing.T, seed int, data []byte) {
		rng := seeded(seed)
		o := jxl.Options{Samples: []jxl.Samples{jxl.Uint16Samples, jxl.AutoSamples}[rng.IntN(2)]}
		if seed%3 == 2 {
			info := newDecoder(t, data, o).Info()
			o.Crop = randomCrop(rng, image.Pt(info.Width, info.Height))
		}
		full := decode(t, data, o)
		o.Fit, o.Threads = image.Pt(max(full.Bounds().Dx()*(1+rng.IntN(99))/100>>rng.IntN(3), 8), 0), 1
		got := decode(t, data, o)
		if quality := psnr(got, catmullRom(full, got.Bounds().Size())); quality < 26 {
			t.Errorf("%v to %v: %.1f dB", full.Bounds().Size(), got.Bounds().Size(), quality)
		}
		y := 0
		o.Threads = 3
		must(newDecoder(t, data, o).NextRows(func(band image.Image) error {
			wantEqual(t, "the top of a band", band.Bounds().Min, image.Pt(0, y))
			wantPart(t, band, got, image.Point{})
			y = band.Bounds().Max.Y
			return nil
		}))(t)
		wantEqual(t, "the number of rows", y, got.Bounds().Dy())
	})
}

// Red columns alternate with green ones that cannot be seen.
func TestInvisibleColourDoesNotBleed(t *testing.T) {
	img := synth.Image(300, 64, headers.Alpha)
	data := synth.Codestream(img, synth.NewFrame(img, func(c, x, _ int) int32 {
		return [2][4]int32{{200, 0, 0, 255}, {0, 255, 0, 0}}[x%2][c]
	}))
	for _, o := range []jxl.Options{{Downscale: 2}, {Downscale: 8}, {Fit: image.Pt(150, 0)}, {Fit: image.Pt(31, 0)}} {
		got := decode(t, data, o).At(9, 3)
		wantEqual(t, fmt.Sprint("a pixel of ", o.Downscale, o.Fit), got, color.Color(color.NRGBA{200, 0, 0, 128}))
	}
}

func TestFitDoesNotHoldTheFullSize(t *testing.T) {
	img := synth.Image(1000, 6000)
	data := synth.Codestream(img, synth.NewFrame(img, nil))
	decode(t, data, jxl.Options{Fit: image.Pt(550, 0), MaxMemory: 14 << 20}) // the full size takes 23 MiB
}
