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
	"slices"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/jxl/jxl"
	jxlcolor "github.com/jxl/jxl/color"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// A gainFile is a file with a jhgm box, to be written.
type gainFile struct {
	base, gains []byte // codestreams
	metadata    synth.GainMap
	alternate   *headers.ColorEncoding
	profile     []byte // of the alternate
}

func (f gainFile) bundle() []byte {
	return synth.GainMapBundle(f.metadata.Bytes(), f.alternate, f.profile, f.gains)
}

func (f gainFile) bytes() []byte { return withGainBox(f.base, f.bundle()) }

func withGainBox(base, bundle []byte) []byte {
	return synth.Container(synth.Box("jxlc", base), synth.Box("jhgm", bundle))
}

// painted returns a codestream of 8-bit sRGB, unless the edits change that.
func painted(width, height int, sample func(c, x, y int) int32, edits ...func(*headers.Image)) []byte {
	img := synth.Image(width, height)
	for _, edit := range edits {
		edit(img)
	}
	return synth.Codestream(img, synth.NewFrame(img, sample))
}

func evenly(levels ...int32) func(c, x, y int) int32 {
	return func(c, _, _ int) int32 { return levels[c%len(levels)] }
}

func asGrey(img *headers.Image)   { img.Color.Model = headers.ModelGrey }
func asLinear(img *headers.Image) { img.Color.Transfer = headers.TransferLinear }

func asPQ(img *headers.Image) {
	img.Depth.Bits, img.Color.Transfer, img.ToneMapping.IntensityTarget = 16, headers.TransferPQ, 1000
}

func withAlpha(premultiplied bool) func(*headers.Image) {
	return func(img *headers.Image) {
		img.Extra = synth.Image(1, 1, headers.Alpha).Extra
		img.Extra[0].Premultiplied = premultiplied
	}
}

func turnedBy(orientation int) func(*headers.Image) {
	return func(img *headers.Image) { img.Orientation = orientation }
}

// twoStops is the metadata of an SDR base whose map goes up to four times its light.
var twoStops = synth.GainMap{AlternateHeadroom: 2, Channels: []synth.GainChannel{{Max: 2, Gamma: 1}}}

func asLight(t testing.TB) jxl.Options {
	space := must(jxl.ParseColorSpace("RGB_D65_SRG_Rel_Lin"))(t)
	return jxl.Options{GainMap: true, Samples: jxl.FloatSamples, ColorSpace: space}
}

func wantLight(t *testing.T, what string, got []float32, want ...float64) {
	t.Helper()
	for c, v := range want {
		if !(math.Abs(float64(got[c])-v) <= 0.002*math.Abs(v)+2e-4) {
			t.Errorf("%s: got %v, want %v", what, got, want)
			return
		}
	}
}

// The right values are worked out by hand. A linear base of 51, 102 and 204 is a light of
// 0.2, 0.4 and 0.8, and 406 nits are one stop above SDR white.
func TestGainMapValues(t *testing.T) {
	type channels = []synth.GainChannel
	ramp, full := painted(9, 7, evenly(51, 102, 204), asLinear), painted(3, 2, evenly(255), asGrey)
	p3 := headers.SRGB()
	p3.Primaries = headers.PrimariesP3
	p3Profile := must(jxlcolor.Enumerated(p3).Profile())(t)
	reddening := synth.GainMap{AlternateHeadroom: 2, Channels: channels{{Max: 1, Gamma: 1}, {Gamma: 1}, {Gamma: 1}}}
	inAlternate := reddening
	inAlternate.InAlternateSpace = true
	white := painted(9, 7, evenly(255))
	redInP3 := [][]float64{{1, 1, 1}, {1.5074, 0.9826, 0.9919}, {2.2249, 0.9579, 0.9804}}

	for name, c := range map[string]struct {
		file gainFile
		want [][]float64 // for 203 nits, for 406, and for the alternate
	}{
		"one channel": {
			gainFile{base: ramp, gains: full, metadata: twoStops},
			[][]float64{{0.2, 0.4, 0.8}, {0.4, 0.8, 1.6}, {0.8, 1.6, 3.2}},
		},
		"three channels": { // 0, 0.8 and 2 stops
			gainFile{base: ramp, gains: painted(20, 1, evenly(0, 102, 255)), metadata: twoStops},
			[][]float64{{0.2, 0.4, 0.8}, {0.2, 0.5278, 1.6}, {0.2, 0.6964, 3.2}},
		},
		"a gamma and a least gain, on the sRGB curve": { // -1 + 5 × 0.4² stops; 188 is a light of 0.5029
			gainFile{base: painted(9, 7, evenly(188), asGrey), gains: painted(1, 1, evenly(102), asGrey),
				metadata: synth.GainMap{AlternateHeadroom: 2, Channels: channels{{Min: -1, Max: 4, Gamma: 0.5}}}},
			[][]float64{{0.5029, 0.5029}, {0.4692, 0.4692}, {0.4378, 0.4378}},
		},
		"offsets": {
			gainFile{base: ramp, gains: full, metadata: synth.GainMap{AlternateHeadroom: 2,
				Channels: channels{{Max: 2, Gamma: 1, BaseOffset: 0.25, AlternateOffset: 0.125}}}},
			[][]float64{{0.325, 0.525, 0.925}, {0.775, 1.175, 1.975}, {1.675, 2.475, 4.075}},
		},
		"a PQ base": { // 47,785 is 812 nits
			gainFile{base: painted(9, 7, evenly(47785), asPQ), gains: full,
				metadata: synth.GainMap{BaseHeadroom: 2, Channels: twoStops.Channels}},
			[][]float64{{1, 1, 1}, {2, 2, 2}, {1, 1, 1}},
		},
		"a linear HDR base, with offsets": {
			gainFile{base: ramp, gains: full, metadata: synth.GainMap{BaseHeadroom: 1,
				Channels: channels{{Max: 1, Gamma: 1, BaseOffset: 0.25, AlternateOffset: 0.125}}}},
			[][]float64{{0.1, 0.2, 0.4}, {0.325, 0.525, 0.925}, {0.1, 0.2, 0.4}},
		},
		"premultiplied alpha": { // (0.5 + 0.25) × the gain - 0.25, times 0.4
			gainFile{base: painted(9, 7, evenly(51, 51, 51, 102), asLinear, withAlpha(true)), gains: full,
				metadata: synth.GainMap{AlternateHeadroom: 2,
					Channels: channels{{Max: 2, Gamma: 1, BaseOffset: 0.25, AlternateOffset: 0.25}}}},
			[][]float64{{0.2, 0.2, 0.2, 0.4}, {0.5, 0.5, 0.5, 0.4}, {1.1, 1.1, 1.1, 0.4}},
		},
		// P3's red is 1.2249, -0.0421 and -0.0196 in sRGB.
		"the base's primaries": {
			gainFile{base: white, gains: full, metadata: reddening, alternate: &p3},
			[][]float64{{1, 1, 1}, {1.4142, 1, 1}, {2, 1, 1}},
		},
		"the alternate's primaries": {
			gainFile{base: white, gains: full, metadata: inAlternate, alternate: &p3}, redInP3,
		},
		"the alternate's profile": {
			gainFile{base: white, gains: full, metadata: inAlternate, profile: p3Profile}, redInP3,
		},
	} {
		for i, nits := range []float64{203, 406, 0} {
			o := asLight(t)
			o.DisplayNits = nits
			wantLight(t, fmt.Sprint(name, ", ", nits, " nits"), pixel(decode(t, c.file.bytes(), o), 8, 3), c.want[i]...)
		}
	}
}

func TestGainMapIsStretchedOverTheImage(t *testing.T) {
	gains := painted(2, 1, func(_, x, _ int) int32 { return int32(255 * x) }, asGrey)
	m := decode(t, gainFile{base: painted(8, 2, evenly(255)), gains: gains, metadata: twoStops}.bytes(), asLight(t))
	for x, stops := range []float64{0, 0, 0.25, 0.75, 1.25, 1.75, 2, 2} {
		wantLight(t, fmt.Sprint("column ", x), pixel(m, x, 1), math.Exp2(stops))
	}
}

func TestGainMapOutput(t *testing.T) {
	full := painted(1, 1, evenly(255), asGrey)
	p3 := headers.SRGB()
	p3.Primaries = headers.PrimariesP3
	up := gainFile{base: painted(4, 4, evenly(255)), gains: full, metadata: twoStops}.bytes()
	clear := gainFile{base: painted(4, 4, evenly(0), withAlpha(false)), gains: full, metadata: twoStops}.bytes()
	down := gainFile{base: painted(4, 4, evenly(47785), asPQ), gains: full, alternate: &p3,
		metadata: synth.GainMap{BaseHeadroom: 2, Channels: twoStops.Channels}}.bytes()
	hlg := must(jxl.ParseColorSpace("Rec2100HLG"))(t)
	const pq, sRGB = "RGB_D65_202_Rel_PeQ", "RGB_D65_SRG_Rel_SRG"
	const pq203, pq406, pq812 = 0.5807, 0.6542, 0.7291 // by BT.2100's formula
	for i, c := range []struct {
		file        []byte
		options     jxl.Options
		kind, space string
		level       float64
	}{
		{up, jxl.Options{}, "*image.RGBA64", pq, pq812},
		{up, jxl.Options{ColorSpace: jxl.Original, DisplayNits: 406}, "*image.RGBA64", pq, pq406},
		{up, jxl.Options{Samples: jxl.FloatSamples, DisplayNits: 5000}, "*jxl.FloatImage", pq, pq812},
		{up, jxl.Options{Samples: jxl.IntegerSamples}, "*jxl.IntImage", pq, pq812},
		{up, jxl.Options{DisplayNits: 100}, "*image.RGBA", sRGB, 1},
		{up, jxl.Options{Samples: jxl.Uint8Samples}, "*image.RGBA", sRGB, 1},
		{up, jxl.Options{ColorSpace: hlg, DisplayNits: 812}, "*image.RGBA64", hlg.String(), 1},
		{clear, jxl.Options{Background: color.White}, "*image.RGBA64", pq, pq203},
		{down, jxl.Options{}, "*image.RGBA64", sRGB, 1},
		{down, jxl.Options{ColorSpace: jxl.Original}, "*image.RGBA64", "RGB_D65_DCI_Rel_SRG", 1},
		{down, jxl.Options{ColorSpace: hlg}, "*image.RGBA64", hlg.String(), 0.75},
		{down, jxl.Options{DisplayNits: 406}, "*image.RGBA64", pq, pq406},
	} {
		c.options.GainMap = true
		d := newDecoder(t, c.file, c.options)
		m := must(d.Next())(t).Image
		wantEqual(t, fmt.Sprint("the type of ", i), fmt.Sprintf("%T", m), c.kind)
		wantEqual(t, fmt.Sprint("the space of ", i), d.ColorSpace().String(), c.space)
		wantLight(t, fmt.Sprint("the level of ", i), pixel(m, 1, 1), c.level, c.level, c.level)
	}
}

// An output that cannot hold the highlights must keep them apart, not clip them.
func TestGainMapIsToneMappedForSDR(t *testing.T) {
	gains := painted(4, 1, func(_, x, _ int) int32 { return int32(60 * x) }, asGrey)
	file := gainFile{base: painted(4, 1, evenly(220)), gains: gains, metadata: twoStops}.bytes()
	m := decode(t, file, jxl.Options{GainMap: true, ColorSpace: jxl.SRGB})
	for x := range 3 {
		if left, right := pixel(m, x, 0)[0], pixel(m, x+1, 0)[0]; left < 0.7 || left >= right {
			t.Errorf("column %d has %v, and the next %v", x, left, right)
		}
	}
}

func textured(c, x, y int) int32 { return int32(synth.Photo(c, x, y) >> 8) }

func TestGainMapViews(t *testing.T) {
	poison(t)
	random := seeded(15)
	for range rounds(16) {
		base := load(t, [...]string{"photo.jxl", "lossless_effort3.jxl"}[random.IntN(2)])
		base = synth.WithHeader(base, turnedBy(1+random.IntN(8)))
		stored := newDecoder(t, base, jxl.Options{IgnoreOrientation: true}).Config()
		by := []float64{0.7, 1, 3, 4}[random.IntN(4)]
		gains := painted(int(float64(stored.Width)/by), int(float64(stored.Height)/by), textured,
			[]func(*headers.Image){asGrey, asLinear}[random.IntN(2)])
		file := gainFile{base: base, gains: gains, metadata: twoStops}.bytes()
		whole := decode(t, file, jxl.Options{GainMap: true})

		size := whole.Bounds().Size()
		corner := image.Pt(random.IntN(size.X), random.IntN(size.Y))
		crop := image.Rect(0, 0, 1+random.IntN(200), 1+random.IntN(200)).Add(corner).Intersect(whole.Bounds())
		wantPart(t, decode(t, file, jxl.Options{GainMap: true, Crop: crop, Threads: 3}), whole, corner)

		rows := image.NewRGBA64(whole.Bounds())
		unseekable := iotest.HalfReader(bytes.NewReader(file))
		d := must(jxl.NewDecoder(context.Background(), unseekable, &jxl.Options{GainMap: true}))(t)
		must(d.NextRows(func(band image.Image) error {
			draw.Draw(rows, band.Bounds(), band, band.Bounds().Min, draw.Src)
			return nil
		}))(t)
		wantPart(t, rows, whole, image.Point{})

		factor := 2 << random.IntN(3)
		small := decode(t, file, jxl.Options{GainMap: true, Downscale: factor})
		if got := psnr(small, boxAverage(whole, factor)); got < 35 {
			t.Errorf("a map of 1/%v, downscaled by %d: %.1f dB", by, factor, got)
		}
		origin := corner.Div(factor)
		tile := image.Rect(0, 0, 8*factor, 8*factor).Add(origin.Mul(factor)).Intersect(whole.Bounds())
		wantPart(t, decode(t, file, jxl.Options{GainMap: true, Downscale: factor, Crop: tile}), small, origin)
	}
}

// Each cache size takes another way: the whole map is kept, or its groups, or nothing.
func TestGainMapOfAFile(t *testing.T) {
	poison(t)
	photo := load(t, "photo.jxl")
	for _, data := range [][]byte{
		gainFile{base: photo, gains: photo, metadata: twoStops}.bytes(),
		load(t, "gainmap/three_channels.jxl"), load(t, "gainmap/quarter.jpg"),
	} {
		whole := decode(t, data, jxl.Options{GainMap: true})
		for _, limit := range []int64{0, 4 << 20, 1} {
			r := bytes.NewReader(data)
			f := must(jxl.Open(context.Background(), r, r.Size(), &jxl.Options{MaxCache: limit}))(t)
			tiles, failures := make([]*jxl.Frame, 4), make([]error, 4)
			corner := func(i int) image.Point { return whole.Bounds().Size().Mul(i).Div(5) }
			var running sync.WaitGroup
			for i := range tiles {
				running.Add(1)
				go func() {
					defer running.Done()
					crop := image.Rectangle{Min: corner(i), Max: corner(i + 2)}
					d, err := f.NewDecoder(context.Background(), &jxl.Options{GainMap: true, Crop: crop})
					if err == nil {
						tiles[i], err = d.Next()
					}
					failures[i] = err
				}()
			}
			running.Wait()
			for i, tile := range tiles {
				wantPart(t, must(tile, failures[i])(t).Image, whole, corner(i))
			}
		}
	}
}

func TestGainMapAfterASeekAndProgressively(t *testing.T) {
	poison(t)
	o := jxl.Options{GainMap: true}
	file := gainFile{base: load(t, "animation.jxl"), gains: painted(9, 9, textured), metadata: twoStops}.bytes()
	frames, d := allFrames(t, file, o), newDecoder(t, file, o)
	for _, n := range []int{len(frames) - 1, 0, 1} {
		if err := d.SeekFrame(n); err != nil {
			t.Fatal(err)
		}
		wantPart(t, must(d.Next())(t).Image, frames[n].Image, image.Point{})
	}

	// With the box in front, the pixels can be shown as they arrive.
	base := load(t, "photo_progressive.jxl")
	bundle := gainFile{gains: painted(9, 9, evenly(255)), metadata: twoStops}.bundle()
	file = synth.Container(synth.Box("jhgm", bundle), synth.Box("jxlc", base))
	whole, shown := decode(t, file, o), 0
	var parts []io.Reader
	for part := range slices.Chunk(file, len(file)/6) {
		parts = append(parts, bytes.NewReader(part))
	}
	d = must(jxl.NewDecoder(context.Background(), io.MultiReader(parts...), &o))(t)
	last := must(d.NextProgressive(func(f *jxl.Frame) error {
		if got := psnr(f.Image, whole); got < 25 {
			t.Errorf("picture %d has %.1f dB", shown, got)
		}
		shown++
		return nil
	}))(t)
	wantPart(t, last.Image, whole, image.Point{})
	if shown == 0 {
		t.Error("no picture was shown on the way")
	}
}

// halfBright is a map whose left half has the whole gain, and whose right half has none.
func halfBright(_, x, _ int) int32 { return int32(255 * (1 - x/16)) }

func TestGainMapFitsAndPreviews(t *testing.T) {
	img := synth.Image(320, 200)
	img.PreviewSize = image.Pt(40, 24)
	preview := synth.NewFrame(synth.Image(40, 24), evenly(255))
	base := synth.Codestream(img, preview, synth.NewFrame(img, evenly(255)))
	o := asLight(t)
	o.Crop, o.Fit = image.Rect(100, 0, 220, 60), image.Pt(40, 0)
	d := newDecoder(t, gainFile{base: base, gains: painted(32, 20, halfBright), metadata: twoStops}.bytes(), o)
	for _, m := range []image.Image{must(d.Preview())(t).Image, must(d.Next())(t).Image} {
		wantLight(t, "the left", pixel(m, 12, 15), 4)
		wantLight(t, "the right", pixel(m, 28, 15), 1)
	}
}

// However the two are stored, the upright map lies over the upright base.
func TestGainMapOrientations(t *testing.T) {
	for base := 1; base <= 8; base++ {
		for own := 1; own <= 8; own++ {
			size := image.Pt(12, 5)
			if (base > 4) != (own > 4) {
				size = image.Pt(5, 12)
			}
			gains := painted(size.X, size.Y, textured, turnedBy(own))
			upright := gains
			if own == 1 && base <= 4 { // it is taken to be stored like the base
				upright = synth.WithHeader(gains, turnedBy(base))
			}
			file := gainFile{base: painted(12, 5, evenly(255), turnedBy(base)), gains: gains, metadata: twoStops}
			d := newDecoder(t, file.bytes(), asLight(t))
			got, want := must(d.Next())(t).Image, decode(t, upright, jxl.Options{})
			size = want.Bounds().Size()
			wantEqual(t, "the description", *must(d.GainMap())(t), jxl.GainMapInfo{size.X, size.Y, 3, 0, 2})
			for _, p := range []image.Point{{0, 0}, {4, 1}, {1, 4}} {
				stops := 2 * float64(pixel(want, p.X, p.Y)[0])
				wantLight(t, fmt.Sprint("orientations ", base, own), pixel(got, p.X, p.Y), math.Exp2(stops))
			}
		}
	}
}

func TestGainMapDamage(t *testing.T) {
	base := painted(20, 20, textured)
	plain, sound := decode(t, base, jxl.Options{}), gainFile{base: base, gains: base, metadata: twoStops}
	edited := func(at int) []byte {
		bundle := sound.bundle()
		bundle[at]++
		return withGainBox(base, bundle)
	}
	withImage := func(gains []byte) []byte { return gainFile{base: base, gains: gains, metadata: twoStops}.bytes() }
	hidden := synth.Container(synth.Box("jbrd", []byte("damaged")), synth.Box("jxlc", base))
	cut := sound.bytes()[:len(sound.bytes())-10]
	for _, c := range []struct {
		file    []byte
		options jxl.Options
		kind    error
	}{
		{edited(0), jxl.Options{}, jxl.ErrUnsupported},
		{edited(4), jxl.Options{}, jxl.ErrUnsupported},
		{edited(1), jxl.Options{}, jxl.ErrMalformed},
		{withGainBox(base, nil), jxl.Options{}, jxl.ErrMalformed},
		{withImage([]byte("no image")), jxl.Options{}, jxl.ErrMalformed},
		{withImage(base[:len(base)-50]), jxl.Options{}, jxl.ErrMalformed},
		{hidden, jxl.Options{}, jxl.ErrMalformed},
		{cut, jxl.Options{}, io.ErrUnexpectedEOF},
		{withImage(painted(50, 50, nil)), jxl.Options{MaxPixels: 400}, jxl.ErrLimit},
		{withImage(painted(3000, 3000, nil)), jxl.Options{MaxMemory: 1 << 20}, jxl.ErrLimit},
		{sound.bytes(), jxl.Options{Layers: true}, jxl.ErrOption},
	} {
		wantPart(t, decode(t, c.file, c.options), plain, image.Point{})
		c.options.GainMap = true
		_, err := readFrames(bytes.NewReader(c.file), c.options)
		wantError(t, err, c.kind, "gain map")
	}

	f := allFrames(t, cut, jxl.Options{GainMap: true, AllowPartial: true})[0]
	wantEqual(t, "Partial", f.Partial, true)
	wantPart(t, f.Image, plain, image.Point{})
}

func TestWithoutGainMap(t *testing.T) {
	for _, name := range []string{"photo_small.jxl", "jpeg/metadata.jxl", "jpeg/metadata.jpg", "annexm/420_v2.brn"} {
		file := load(t, name)
		wantPart(t, decode(t, file, jxl.Options{GainMap: true}), decode(t, file, jxl.Options{}), image.Point{})
		wantEqual(t, "the map of "+name, must(newDecoder(t, file, jxl.Options{}).GainMap())(t), nil)
	}
}

func TestGainMapOfAGainMapIsIgnored(t *testing.T) {
	white := painted(4, 4, evenly(255))
	file := gainFile{base: white, gains: withGainBox(white, []byte("damaged")), metadata: twoStops}
	wantLight(t, "the light", pixel(decode(t, file.bytes(), asLight(t)), 0, 0), 4)
}

// FuzzGainMap takes whole files, so that it reaches the map's image and the kernels.
func FuzzGainMap(f *testing.F) {
	small, turned := painted(9, 7, textured), painted(3, 20, textured, asGrey, turnedBy(6))
	f.Add(gainFile{base: small, gains: turned, metadata: twoStops}.bytes(), uint8(1))
	for i, name := range []string{"box.jxl", "quarter.jxl", "three_channels.jpg"} {
		f.Add(load(f, "gainmap/"+name), uint8(5*i))
	}
	f.Fuzz(func(t *testing.T, file []byte, choice uint8) {
		_, err := readFrames(bytes.NewReader(file), jxl.Options{
			GainMap: true, Downscale: 1 << (choice & 3), DisplayNits: float64(choice >> 2 & 3 * 80),
			AllowPartial: choice&16 != 0, MaxPixels: 1 << 18, MaxMemory: 64 << 20, Threads: 1,
		})
		if errors.Is(err, jxl.ErrInternal) {
			t.Fatal(err)
		}
	})
}
