package jxl_test

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"sync"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// setDefaults sets the defaults until the test ends, which therefore must not be parallel.
func setDefaults(t *testing.T, o jxl.Options) {
	t.Helper()
	t.Cleanup(func() { _ = jxl.SetDefaults(jxl.Options{}) }) // the zero value is never refused
	if err := jxl.SetDefaults(o); err != nil {
		t.Fatal(err)
	}
}

func TestDefaultsReachPackageImage(t *testing.T) {
	data := hdrSwatches()["stored PQ"]
	setDefaults(t, jxl.Options{ColorSpace: jxl.SRGB, Samples: jxl.Uint8Samples})
	m, _, err := image.Decode(bytes.NewReader(data))
	wantLevels(t, "image.Decode", must(m, err)(t).(*image.RGBA), toneMappedGreys, 1)
	wantEqual(t, "DecodeAll", must(jxl.DecodeAll(bytes.NewReader(data)))(t).Image[0], m)
	wantLevels(t, "a Decoder", decode(t, data, jxl.Options{}).(*image.RGBA64), [][3]int{{148, 148, 148}}, 0.5)
}

func TestConfigFollowsTheDefaults(t *testing.T) {
	greyAlpha := synth.Image(1, 1, headers.Alpha)
	greyAlpha.Color.Model = headers.ModelGrey
	inks := synth.Image(1, 1, headers.Black)
	files := [][]byte{
		synth.CodestreamWithProfile(greyAlpha, profileOf(t, "Gra_D65_Rel_Lin"), flat(greyAlpha, 1, 2)),
		synth.CodestreamWithProfile(inks, synth.CMYKProfile(), flat(inks, 1, 2, 3, 4)),
		synth.Stored(swatchImage(), profileOf(t, "XYB_Per"), synth.InScaledXYB),
		synth.Stored(swatchImage(), profileOf(t, "Gra_D65_Rel_Lin"), srgbSwatch),
		load(t, "photo_tiny"), load(t, "jpeg_420.jpg"), load(t, "jpeg/grey_2x2.jpg"),
		synth.SwatchJPEG(nil, synth.InInks), load(t, "annexm/cmyk_v2.brn"),
	}
	for _, o := range []jxl.Options{
		{}, {ColorSpace: jxl.SRGB}, {ColorSpace: jxl.Original}, {ColorSpace: namedSpace(t, "Gra_D65_Rel_SRG")},
		{Samples: jxl.Uint16Samples}, {Samples: jxl.FloatSamples}, {DisplayNits: 100}, {GainMap: true},
		{Background: color.White, Dither: true}, {Background: slateBlue},
	} {
		setDefaults(t, o)
		for i, data := range files {
			config, m := must(jxl.DecodeConfig(bytes.NewReader(data)))(t), must(jxl.Decode(bytes.NewReader(data)))(t)
			if config != (image.Config{ColorModel: m.ColorModel(), Width: m.Bounds().Dx(), Height: m.Bounds().Dy()}) {
				t.Errorf("%+v: file %d is a %T, which its config does not say", o, i, m)
			}
		}
	}
}

func TestDefaultsReachAPlainJPEG(t *testing.T) {
	setDefaults(t, jxl.Options{ColorSpace: jxl.SRGB})
	m := must(jxl.Decode(bytes.NewReader(synth.SwatchJPEG(nil, synth.InInks))))(t)
	wantBlocks(t, "the image", m.(*image.RGBA), 1)
}

func TestDefaultLimits(t *testing.T) {
	for name, o := range map[string]jxl.Options{"MaxPixels": {MaxPixels: 10}, "MaxMemory": {MaxMemory: 1000}} {
		setDefaults(t, o)
		for _, file := range []string{"jpeg_420", "annexm/420_v2.brn"} {
			data := load(t, file)
			_, err := jxl.Decode(bytes.NewReader(data))
			wantError(t, err, jxl.ErrLimit, name)
			_, err = jxl.DecodeAll(bytes.NewReader(data))
			wantError(t, err, jxl.ErrLimit, name)
			wantError(t, jxl.ReconstructJPEG(io.Discard, bytes.NewReader(data)), jxl.ErrLimit, name)
		}
		decode(t, load(t, "photo_tiny"), jxl.Options{})
	}
}

func TestRefusedDefaultsChangeNothing(t *testing.T) {
	setDefaults(t, jxl.Options{Samples: jxl.Uint16Samples, Downscale: 1})
	for words, o := range map[string]jxl.Options{
		"Crop":              {Crop: image.Rect(0, 0, 1, 1)},
		"Downscale":         {Downscale: 2},
		"AtLeast":           {AtLeast: image.Pt(1, 1)},
		"Fit":               {Fit: image.Pt(0, 1)},
		"IgnoreOrientation": {IgnoreOrientation: true},
		"Layers":            {Layers: true},
		"AllowPartial":      {AllowPartial: true},
		"NoSamples":         {Samples: jxl.NoSamples},
		"MaxPixels":         {MaxPixels: -1},
		"no valid header":   {ColorSpace: jxl.ICCColorSpace([]byte("no profile"))},
	} {
		wantError(t, jxl.SetDefaults(o), jxl.ErrOption, words)
	}
	if m, ok := must(jxl.Decode(bytes.NewReader(load(t, "photo_tiny"))))(t).(*image.RGBA64); !ok {
		t.Errorf("the image is a %T", m)
	}
}

func TestDefaultsMayChangeDuringDecodes(t *testing.T) {
	setDefaults(t, jxl.Options{})
	data := synth.Stored(swatchImage(), nil, srgbSwatch)
	var group sync.WaitGroup
	for i := range 20 {
		group.Add(1)
		go func() {
			defer group.Done()
			_ = jxl.SetDefaults(jxl.Options{Samples: jxl.Samples(i % 5)}) // all of these are allowed
			if m, err := jxl.Decode(bytes.NewReader(data)); err != nil {
				t.Error(err)
			} else {
				wantLevels(t, "the image", m, synth.Swatches[:], 0)
			}
		}()
	}
	group.Wait()
}
