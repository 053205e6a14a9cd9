package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/color"
	"sync"
	"testing"

	"github.com/jxl/jxl"
)

// A JPEG takes the pipeline of its recompressed twin, and differs only by its own decoder's
// rounding and by the shortcuts that a downscale allows.
func TestOptionsHoldForAJPEGInEveryForm(t *testing.T) {
	f := readRecompressed(t, "jpeg/444_progressive.jxl")[0]
	linear := must(jxl.ParseColorSpace("RGB_D65_202_Rel_Lin"))(t)
	for name, o := range map[string]jxl.Options{
		"Fit":        {Fit: image.Pt(50, 50)},
		"Crop":       {Crop: image.Rect(7, 9, 90, 60), Fit: image.Pt(0, 20)},
		"Downscale":  {Downscale: 4},
		"ColorSpace": {ColorSpace: linear, Samples: jxl.Uint16Samples},
		"Dither":     {ColorSpace: linear, Samples: jxl.Uint8Samples, Dither: true},
		"Background": {Background: color.Black},
		"GainMap":    {GainMap: true},
	} {
		want := decode(t, f.data, o)
		for _, data := range [][]byte{f.jpeg, wrapInAnnexM(f.jpeg)} {
			got := decode(t, data, o)
			if got.Bounds() != want.Bounds() || got.ColorModel() != want.ColorModel() {
				t.Fatalf("%s: a %T of %v, unlike the %T of %v", name, got, got.Bounds(), want, want.Bounds())
			}
			if dB := psnr(got, want); dB < 40 {
				t.Errorf("%s: %.1f dB", name, dB)
			}
		}
		brunsli := readRecompressed(t, "annexm/cbrunsli_progressive.brn")[0]
		got, want := decode(t, brunsli.data, o), decode(t, brunsli.jpeg, o)
		if got.Bounds() != want.Bounds() || psnr(got, want) < 45 {
			t.Errorf("%s: Brunsli gives %v, unlike its JPEG's %v", name, got.Bounds(), want.Bounds())
		}
	}
}

func TestAFileSharesAJPEGAmongGoroutines(t *testing.T) {
	for _, f := range readRecompressed(t, "annexm/420_v2.brn", "jpeg/metadata.j*") {
		// With no room in the cache, each goroutine decodes for itself.
		r := bytes.NewReader(f.data)
		file := must(jxl.Open(context.Background(), r, r.Size(), &jxl.Options{MaxCache: 1}))(t)
		want := decode(t, f.data, jxl.Options{})
		var users sync.WaitGroup
		for range 4 {
			d := must(file.NewDecoder(context.Background(), nil))(t)
			users.Add(1)
			go func() {
				defer users.Done()
				var original bytes.Buffer
				rebuilt, sought := d.ReconstructEditedJPEG(&original), d.SeekFrame(0)
				frame, err := d.Next()
				if err := errors.Join(rebuilt, sought, err); err != nil {
					t.Errorf("%s: %v", f.name, err)
					return
				}
				wantEqual(t, f.name+"'s JPEG", original.Bytes(), f.jpeg)
				wantEqual(t, f.name+"'s picture", frame.Image, want)
			}()
		}
		users.Wait()
	}
}
