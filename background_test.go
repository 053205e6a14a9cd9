package jxl_test

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

var slateBlue = color.RGBA{0x33, 0x66, 0x99, 0xff}

func TestBackgroundIsMixedByAlpha(t *testing.T) {
	for _, premultiplied := range []bool{false, true} {
		img := synth.Image(17, 2, headers.Alpha)
		img.Extra[0].Premultiplied = premultiplied
		frame := flat(img, 250, 100, 0, 51)
		if premultiplied {
			frame = flat(img, 50, 20, 0, 51)
		}
		data := synth.Codestream(img, frame)
		for _, o := range []jxl.Options{
			{}, {Samples: jxl.Uint16Samples}, {Samples: jxl.FloatSamples}, {Samples: jxl.IntegerSamples},
			{Downscale: 2}, {Fit: image.Pt(5, 5)}, {Layers: true},
		} {
			o.Background = slateBlue
			d := newDecoder(t, data, o)
			m := must(d.Next())(t).Image
			// That is a fifth of the way from 51, 102, 153.
			wantLevels(t, fmt.Sprintf("%+v", o), m, [][3]int{{91, 102, 122}}, 0.5)
			if _, _, _, alpha := m.At(0, 0).RGBA(); alpha != 0xffff || m.ColorModel() != d.Config().ColorModel {
				t.Errorf("%+v: a %T with an alpha of %d", o, m, alpha)
			}
		}
	}
}

func TestBackgroundIsAnSRGBColour(t *testing.T) {
	transparent := func(transfer headers.Transfer, nits float32) []byte {
		return synth.Stored(synth.SwatchImage(transfer, nits, headers.Alpha), nil, srgbSwatch, 0)
	}
	linear, pq := transparent(headers.TransferLinear, 255), transparent(headers.TransferPQ, 10000)
	for name, c := range map[string]struct {
		data       []byte
		space      jxl.ColorSpace
		background color.Color
		want       [3]int
	}{
		"linear light": {linear, jxl.Original, slateBlue, [3]int{8, 34, 81}},
		"a profile": {linear, jxl.ICCColorSpace(profileOf(t, "DisplayP3")), color.RGBA{255, 0, 0, 255},
			[3]int{234, 51, 35}},
		"grey": {linear, namedSpace(t, "Gra_D65_Rel_SRG"), color.RGBA{0, 255, 0, 255},
			[3]int{220, 220, 220}},
		"PQ, at 203 nits": {pq, jxl.Original, color.White, [3]int{148, 148, 148}},
		"HLG, at 203 nits": {transparent(headers.TransferHLG, 1000), jxl.Original, color.White,
			[3]int{191, 191, 191}},
		"tone-mapped": {pq, jxl.SRGB, slateBlue, [3]int{0x33, 0x66, 0x99}},
		"with alpha itself": {linear, jxl.SRGB, color.NRGBA64{0x3333, 0x6666, 0x9999, 0x8000},
			[3]int{0x33, 0x66, 0x99}},
		"with no alpha to it": {synth.Stored(swatchImage(), nil, srgbSwatch), jxl.SRGB, slateBlue, synth.Swatches[0]},
	} {
		wantLevels(t, name, decode(t, c.data, jxl.Options{ColorSpace: c.space, Background: c.background}),
			[][3]int{c.want}, 0.6)
	}
}

func TestBackgroundOfAGreyImage(t *testing.T) {
	img := synth.Image(1, 1, headers.Alpha)
	img.Color.Model = headers.ModelGrey
	data := synth.Codestream(img, flat(img, 100, 51))
	for background, want := range map[color.Color]color.Color{
		color.White: color.Gray{224},
		slateBlue:   color.RGBA{61, 102, 142, 255},
	} {
		wantEqual(t, "the pixel", decode(t, data, jxl.Options{Background: background}).At(0, 0), want)
	}
}

// ramp returns a 16-bit picture that rises by less than an 8-bit level in 8 pixels.
func ramp(orientation int) []byte {
	img := synth.Image(150, 140)
	img.Depth.Bits, img.Orientation = 16, orientation
	return synth.Codestream(img, synth.NewFrame(img, func(c, x, y int) int32 { return int32(9000*c + 7*x + 3*y) }))
}

func TestDitherKeepsTheMeanOfEveryBlock(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		m := decode(t, ramp(1), jxl.Options{Samples: jxl.Uint8Samples, Dither: true}).(*image.RGBA)
		for left := 0; left+8 <= 150; left += 5 {
			var sum float64
			for i := range 64 {
				sum += float64(m.RGBAAt(left+i%8, 125+i/8).G)
			}
			if want := (9000 + 7*(float64(left)+3.5) + 3*128.5) / 257; math.Abs(sum/64-want) > 0.05 {
				t.Errorf("from column %d the mean is %.3f, want %.3f", left, sum/64, want)
			}
		}
	})
}

func TestDitherIsFixedToTheImage(t *testing.T) {
	random := seeded(10)
	for orientation := 1; orientation <= 8; orientation++ {
		data, o := ramp(orientation), jxl.Options{Samples: jxl.Uint8Samples, Dither: true}
		whole := decode(t, data, o)
		for range rounds(5) {
			corner := image.Pt(random.IntN(100), random.IntN(100))
			o.Crop = image.Rectangle{corner, corner.Add(image.Pt(1+random.IntN(40), 1+random.IntN(40)))}
			wantPart(t, decode(t, data, o), whole, corner)
		}
	}
}

func TestDitherLeavesAloneWhatIsNotFiner(t *testing.T) {
	for _, bits := range []int{5, 8, 16} {
		img := synth.Image(40, 9, headers.Alpha)
		img.Depth.Bits, img.Extra[0].Depth.Bits = bits, 5 // so that the samples go through floats
		data := synth.Codestream(img, synth.NewFrame(img, func(c, x, y int) int32 { return int32(c+x+y) % 32 }))
		wantEqual(t, fmt.Sprint(bits, " bits"), decode(t, data, jxl.Options{Dither: true}),
			decode(t, data, jxl.Options{}))
	}
}
