package jxl_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"image"
	"image/jpeg"
	"io"
	"log"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jpeg/exif"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// The right light is libultrahdr's, at every fifth pixel. Part of the difference comes
// from the base, which JPEG XL does not decode quite as a JPEG decoder does.
func TestUltraHDRMatchesLibultrahdr(t *testing.T) {
	for name, primaries := range map[string]string{"quarter": "DCI", "three_channels": "202"} {
		recorded := load(t, "gainmap/"+name+".light")
		o := asLight(t)
		o.ColorSpace = must(jxl.ParseColorSpace("RGB_D65_" + primaries + "_Rel_Lin"))(t)
		for _, file := range []string{name + ".jxl", name + ".jpg"} {
			m, rest := decode(t, load(t, "gainmap/"+file), o), recorded
			var sum float64
			for y := 0; y < m.Bounds().Dy(); y += 5 {
				for x := 0; x < m.Bounds().Dx(); x += 5 {
					for _, got := range pixel(m, x, y) {
						want := math.Float32frombits(binary.LittleEndian.Uint32(rest))
						sum, rest = sum+math.Abs(float64(got/want-1)), rest[4:]
					}
				}
			}
			mean := sum / float64(len(recorded)/4)
			if !(mean < 0.02) || len(rest) > 0 {
				t.Errorf("%s is %.2f%% off", file, 100*mean)
			}
		}

		var original bytes.Buffer
		d := newDecoder(t, load(t, "gainmap/"+name+".jxl"), o)
		err := d.ReconstructJPEG(&original)
		if err != nil || !bytes.Equal(original.Bytes(), load(t, "gainmap/"+name+".jpg")) {
			t.Errorf("%s: the JPEG does not come back: %v", name, err)
		}
	}
}

func greyJPEG(t *testing.T, width, height int, sample func(c, x, y int) int32) []byte {
	m := image.NewGray(image.Rect(0, 0, width, height))
	for i := range m.Pix {
		m.Pix[i] = byte(sample(0, i%width, i/width))
	}
	var file bytes.Buffer
	if err := jpeg.Encode(&file, m, &jpeg.Options{Quality: 100}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// As from a phone of 2023: only XMP, a preview before the map, a video after it, and Exif
// that turns the picture.
func TestUltraHDRFromAPhone(t *testing.T) {
	xmp := func(file []byte, attributes string) []byte {
		const start = `<rdf:Description xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0" `
		return synth.WithApp(file, 1, synth.XMPTag, []byte(start+attributes+"/>"))
	}
	base := synth.WithApp(xmp(greyJPEG(t, 64, 32, evenly(255)), ""), 1, "Exif\x00\x00", exif.WithOrientation(nil, 6))
	gains := xmp(greyJPEG(t, 32, 16, halfBright), `hdrgm:GainMapMax="2" hdrgm:HDRCapacityMax="2"`)
	gains = synth.WithApp(gains, 1, "Exif\x00\x00", exif.WithOrientation(nil, 3)) // left from before an edit
	file := append(synth.MultiPicture(binary.LittleEndian, base, greyJPEG(t, 8, 8, evenly(0)), gains), "a video"...)

	m := decode(t, file, asLight(t))
	bright, dim := image.Pt(5, 5), image.Pt(60, 5) // as image/jpeg does, we leave a plain JPEG unturned
	wantLight(t, "the bright half", pixel(m, bright.X, bright.Y), 4*65./64-1./64)
	wantLight(t, "the dim half", pixel(m, dim.X, dim.Y), 1)

	cut := file[:len(file)-len("a video")-20]
	wantPart(t, decode(t, cut, jxl.Options{}), decode(t, file, jxl.Options{}), image.Point{})
	_, err := readFrames(bytes.NewReader(cut), asLight(t))
	wantError(t, err, jxl.ErrMalformed, "gain map")
}

func TestGainMapByDefault(t *testing.T) {
	if err := jxl.SetDefaults(jxl.Options{GainMap: true}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = jxl.SetDefaults(jxl.Options{}) })
	for _, name := range []string{"box.jxl", "quarter.jxl", "quarter.jpg"} {
		file := load(t, "gainmap/"+name)
		m := must(jxl.Decode(bytes.NewReader(file)))(t)
		wantPart(t, m, decode(t, file, jxl.Options{GainMap: true}), image.Point{})
		config := must(jxl.DecodeConfig(bytes.NewReader(file)))(t)
		wantEqual(t, "the model of "+name, config.ColorModel == m.ColorModel(), true)
	}
	damaged := load(t, "gainmap/quarter.jpg")
	damaged[bytes.LastIndex(damaged, []byte(synth.GainMapTag))+len(synth.GainMapTag)]++
	_, err := jxl.Decode(bytes.NewReader(damaged))
	wantError(t, err, jxl.ErrUnsupported, "gain map")
	if err := jxl.ReconstructJPEG(io.Discard, bytes.NewReader(damaged)); err != nil {
		t.Errorf("the map stands in the way of the JPEG: %v", err)
	}
}

// BenchmarkGainMap decodes to 16 bits with and without the map, in turns, and reports the
// ratio of the best times. JXL_BENCH can name a folder of other files.
func BenchmarkGainMap(b *testing.B) {
	folder := cmp.Or(os.Getenv("JXL_BENCH"), "testdata/gainmap")
	for _, path := range must(filepath.Glob(filepath.Join(folder, "*.j[xp][lg]")))(b) {
		b.Run(filepath.Base(path), func(b *testing.B) {
			file := must(os.ReadFile(path))(b)
			best := [2]time.Duration{math.MaxInt64, math.MaxInt64}
			for i := range 2 * b.N {
				start := time.Now()
				decode(b, file, jxl.Options{Samples: jxl.Uint16Samples, GainMap: i%2 == 1})
				best[i%2] = min(best[i%2], time.Since(start))
			}
			b.ReportMetric(best[0].Seconds()*1e3, "ms-without")
			b.ReportMetric(float64(best[1])/float64(best[0]), "ratio")
		})
	}
}

// A gain map adapts a photo to the display that will show it. In linear floats, 1 is
// SDR white and highlights go beyond it.
func ExampleDecoder_GainMap() {
	data, err := os.ReadFile("testdata/gainmap/quarter.jxl") // a recompressed Ultra HDR JPEG
	if err != nil {
		log.Fatal(err)
	}
	linear, err := jxl.ParseColorSpace("RGB_D65_SRG_Rel_Lin")
	if err != nil {
		log.Fatal(err)
	}
	for _, nits := range []float64{203, 600, 2000} {
		d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), &jxl.Options{
			GainMap: true, DisplayNits: nits, ColorSpace: linear, Samples: jxl.FloatSamples,
		})
		if err != nil {
			log.Fatal(err)
		}
		gains, err := d.GainMap()
		if err != nil || gains == nil {
			log.Fatal("no gain map: ", err)
		}
		frame, err := d.Next()
		if err != nil {
			log.Fatal(err)
		}
		m := frame.Image.(*jxl.FloatImage)
		sun := m.Pix[m.PixOffset(103, 34)]
		fmt.Printf("%.0f stops of headroom, at %.0f nits: the sun's red is %.1f\n", gains.AlternateHeadroom, nits, sun)
	}
	// Output:
	// 3 stops of headroom, at 203 nits: the sun's red is 0.9
	// 3 stops of headroom, at 600 nits: the sun's red is 2.1
	// 3 stops of headroom, at 2000 nits: the sun's red is 5.0
}
