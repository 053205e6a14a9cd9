package jxl_test

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// flat returns a frame whose channels each have one value.
func flat(img *headers.Image, values ...int32) *synth.Frame {
	return synth.NewFrame(img, func(c, _, _ int) int32 { return values[c] })
}

func TestImageTypes(t *testing.T) {
	alpha := []headers.ChannelType{headers.Alpha}
	depthAndAlpha := []headers.ChannelType{headers.Depth, headers.Alpha}
	for _, test := range []struct {
		grey, premultiplied bool
		extra               []headers.ChannelType
		bits                int
		samples             []int32
		want                color.Color
	}{
		{true, false, nil, 1, []int32{1}, color.Gray{255}},
		{true, false, nil, 8, []int32{300}, color.Gray{255}},
		{true, false, nil, 12, []int32{2048}, color.Gray16{32776}},
		{false, false, nil, 8, []int32{1, -5, 254}, color.RGBA{1, 0, 254, 255}},
		{false, false, nil, 5, []int32{1, 16, 31}, color.RGBA{8, 132, 255, 255}},
		{false, false, nil, 16, []int32{1, 2, 65534}, color.RGBA64{1, 2, 65534, 65535}},
		{false, false, []headers.ChannelType{headers.Depth}, 8, []int32{1, 2, 3, 4}, color.RGBA{1, 2, 3, 255}},
		{false, false, depthAndAlpha, 8, []int32{1, 2, 3, 4, 5}, color.NRGBA{1, 2, 3, 5}},
		{true, false, alpha, 8, []int32{200, 0}, color.NRGBA{200, 200, 200, 0}},
		{false, false, alpha, 16, []int32{1, 2, 3, 2}, color.NRGBA64{1, 2, 3, 514}},
		{false, true, alpha, 8, []int32{10, 100, 200, 100}, color.RGBA{10, 100, 100, 100}},
		{true, true, alpha, 16, []int32{1000, 1}, color.RGBA64{257, 257, 257, 257}},
	} {
		img := synth.Image(19, 2, test.extra...)
		img.Depth.Bits = test.bits
		if test.grey {
			img.Color.Model = headers.ModelGrey
		}
		if test.premultiplied {
			img.Extra[0].Premultiplied = true
		}
		data := synth.Codestream(img, flat(img, test.samples...))
		m, format, err := image.Decode(bytes.NewReader(data))
		if err != nil || format != "jxl" {
			t.Fatalf("format %q, error %v", format, err)
		}
		wantEqual(t, fmt.Sprint("the pixel of ", test.samples), m.At(18, 1), test.want)
		config, _, err := image.DecodeConfig(bytes.NewReader(data))
		if err != nil || config != (image.Config{ColorModel: m.ColorModel(), Width: 19, Height: 2}) {
			t.Errorf("config %v and error %v for a %T", config, err, m)
		}
	}
}

func TestSamplesAtTheirOwnDepth(t *testing.T) {
	img := synth.Image(130, 3, headers.Thermal, headers.Alpha)
	img.Depth.Bits, img.Extra[0].Depth.Bits, img.Extra[1].Depth.Bits = 31, 14, 1
	data := synth.Codestream(img, flat(img, math.MaxInt32, math.MaxInt32-1, 1<<30+1, 9999, 1))

	ints := decode(t, data, jxl.Options{Samples: jxl.IntegerSamples}).(*jxl.IntImage)
	wantEqual(t, "the integers", ints.Pix[ints.PixOffset(129, 2):],
		[]uint32{math.MaxInt32, math.MaxInt32 - 1, 1<<30 + 1, 9999, 1})
	floats := decode(t, data, jxl.Options{Samples: jxl.FloatSamples})
	wantEqual(t, "the floats", pixel(floats, 129, 2), []float32{1, 1, 0.5, 9999 * float32(1./16383), 1})
	for _, m := range []image.Image{ints, floats, decode(t, data, jxl.Options{Samples: jxl.Uint16Samples})} {
		wantEqual(t, "the colour", m.At(0, 0), color.Color(color.NRGBA64{0xffff, 0xffff, 0x8000, 0xffff}))
		wantEqual(t, "the colour outside", m.At(-1, 0), color.Color(color.NRGBA64{}))
	}
	shallow := decode(t, data, jxl.Options{Samples: jxl.Uint8Samples})
	wantEqual(t, "the 8-bit colour", shallow.At(0, 0), color.Color(color.NRGBA{255, 255, 128, 255}))
}

func TestFloatsAreExact(t *testing.T) {
	for depth, want := range map[headers.BitDepth]map[uint32]uint32{
		{Bits: 32, ExponentBits: 8}: {
			0x7f800000: 0x7f800000, 0xffc12345: 0xffc12345, 1: 1, 0x80000000: 0x80000000, 0x40490fdb: 0x40490fdb,
		},
		{Bits: 16, ExponentBits: 5}: {
			0x3c00: 0x3f800000, 0xfc00: 0xff800000, 0x7e01: 0x7fc02000, 1: 0x33800000, 0x8000: 0x80000000,
		},
		{Bits: 24, ExponentBits: 8}: {0x3f8001: 0x3f800100, 3: 0x300},
		{Bits: 5, ExponentBits: 2}:  {1: 0x3e800000, 0b10110: 0xbfc00000},
	} {
		for coded, bits := range want {
			img := synth.Image(1, 1)
			img.Depth, img.Color.Model = depth, headers.ModelGrey
			m := decode(t, synth.Codestream(img, flat(img, int32(coded))), jxl.Options{Samples: jxl.FloatSamples})
			wantEqual(t, fmt.Sprintf("%#x as %v", coded, depth), math.Float32bits(pixel(m, 0, 0)[0]), bits)
		}
	}
}

func TestColourRule(t *testing.T) {
	stored := synth.Image(1, 1)
	stored.Color.Transfer = headers.TransferLinear
	linear := synth.Codestream(stored, flat(stored, 55, 55, 55))
	xyb := synth.WithHeader(load(t, "photo_tiny"), func(img *headers.Image) { img.Color = stored.Color })
	named := must(jxl.ParseColorSpace("RGB_D65_SRG_Rel_SRG"))(t)
	profile := jxl.ICCColorSpace(must(named.ICC())(t))

	wants := map[jxl.ColorSpace]uint8{{}: 55, jxl.Original: 55, jxl.SRGB: 128, named: 128, profile: 128}
	for space, want := range wants {
		got := decode(t, linear, jxl.Options{ColorSpace: space}).At(0, 0)
		wantEqual(t, fmt.Sprint("linear samples as ", space), got, color.Color(color.RGBA{want, want, want, 255}))
	}
	srgb := decode(t, load(t, "photo_tiny"), jxl.Options{})
	wantEqual(t, "XYB by default", decode(t, xyb, jxl.Options{}), srgb)
	light := float64(pixel(decode(t, xyb, jxl.Options{ColorSpace: jxl.Original}), 3, 3)[1])
	if want := math.Pow((float64(pixel(srgb, 3, 3)[1])+0.055)/1.055, 2.4); math.Abs(light-want) > 0.01 {
		t.Errorf("XYB in its original space is %v, want %v", light, want)
	}
	wantEqual(t, "the output space", newDecoder(t, xyb, jxl.Options{}).ColorSpace().String(), "RGB_D65_SRG_Rel_SRG")

	_, err := readFrames(bytes.NewReader(linear), jxl.Options{ColorSpace: jxl.ICCColorSpace([]byte("no profile"))})
	wantError(t, err, jxl.ErrUnsupported, "profile")
}

func TestHDRIsToneMappedForSRGB(t *testing.T) {
	img := synth.Image(2, 1)
	img.Color.Transfer, img.ToneMapping.IntensityTarget = headers.TransferPQ, 4000
	// The two pixels have about 100 and 1000 nits.
	data := synth.Codestream(img, synth.NewFrame(img, func(_, x, _ int) int32 { return []int32{130, 192}[x] }))
	m := decode(t, data, jxl.Options{ColorSpace: jxl.SRGB})
	if dim, bright := pixel(m, 0, 0)[1], pixel(m, 1, 0)[1]; dim < 0.55 || dim > 0.7 || bright < 0.9 {
		t.Errorf("100 and 1000 nits became %v and %v", dim, bright)
	}
}

func TestSpotColours(t *testing.T) {
	img := synth.Image(1, 1, headers.SpotColor)
	img.Extra[0].Ink = [4]float32{1, 0, 0.5, 0.5}
	data := synth.Codestream(img, flat(img, 55, 100, 0, 255))
	wantEqual(t, "with ink", decode(t, data, jxl.Options{}).At(0, 0), color.Color(color.RGBA{155, 50, 64, 255}))
	bare := decode(t, data, jxl.Options{IgnoreSpotColors: true})
	wantEqual(t, "without", bare.At(0, 0), color.Color(color.RGBA{55, 100, 0, 255}))
}

func TestInfo(t *testing.T) {
	img := synth.Image(30, 20, headers.CFA)
	img.Orientation, img.IntrinsicSize, img.Color.Primaries = 6, image.Pt(60, 40), headers.PrimariesP3
	img.Extra[0].Name, img.Extra[0].CFAIndex = "green", 2
	// Only the header exists.
	info := newDecoder(t, synth.Container(synth.Box("jxlc", synth.Codestream(img))), jxl.Options{Downscale: 2}).Info()
	wantEqual(t, "the colour space", info.ColorSpace.String(), "RGB_D65_DCI_Rel_SRG")
	wantEqual(t, "the info", info, jxl.Info{
		Format: "container", Width: 20, Height: 30, Orientation: 6, IntrinsicSize: image.Pt(40, 60),
		Depth: jxl.Depth{Bits: 8}, ColorSpace: info.ColorSpace, IntensityTarget: 255,
		Extra: []jxl.Channel{{Type: jxl.CFAChannel, Name: "green", Depth: jxl.Depth{Bits: 8}, CFAIndex: 2}},
	})
}

// Every field has a value of its own, so that two cannot be mixed up.
func TestInfoOfAnHDRAnimation(t *testing.T) {
	img := animated(inXYB(grey(3, 2, headers.Alpha, headers.SpotColor)))
	img.Depth, img.Animation.TicksPerSecond.Denominator = headers.BitDepth{Bits: 16, ExponentBits: 5}, 1001
	img.ToneMapping = headers.ToneMapping{
		IntensityTarget: 1000, MinNits: 0.5, RelativeToMaxDisplay: true, LinearBelow: 1,
	}
	img.Extra[0].Premultiplied, img.Extra[1].Ink, img.Extra[1].Depth.Bits = true, [4]float32{1, 2, 3, 4}, 12
	info := newDecoder(t, synth.Codestream(img), jxl.Options{}).Info()
	wantEqual(t, "the info", info, jxl.Info{
		Format: "codestream", Width: 3, Height: 2, Orientation: 1, Gray: true, XYB: true,
		Depth: jxl.Depth{Bits: 16, ExponentBits: 5}, ColorSpace: info.ColorSpace,
		IntensityTarget: 1000, MinNits: 0.5, RelativeToMaxDisplay: true, LinearBelow: 1,
		Animated: true, Loops: 3, HasTimecodes: true, TickRate: [2]uint32{100, 1001},
		Extra: []jxl.Channel{
			{Type: jxl.AlphaChannel, Depth: jxl.Depth{Bits: 8}, Premultiplied: true},
			{Type: jxl.SpotColorChannel, Depth: jxl.Depth{Bits: 12}, Ink: [4]float32{1, 2, 3, 4}},
		},
	})
}

func TestBadOptions(t *testing.T) {
	for words, o := range map[string]jxl.Options{
		"1, 2, 4 or 8":  {Downscale: 3},
		"is empty":      {Crop: image.Rect(3, 3, 3, 9)},
		"which is 7x9":  {Crop: image.Rect(0, 0, 8, 9)},
		"choose one":    {Downscale: 2, AtLeast: image.Pt(1, 1)},
		"AtLeast":       {AtLeast: image.Pt(-1, 0)},
		"Threads":       {Threads: -1},
		"MaxMemory -1":  {MaxMemory: -1},
		"DisplayNits":   {DisplayNits: math.NaN()},
		"Samples is 99": {Samples: 99},
	} {
		_, err := jxl.NewDecoder(context.Background(), bytes.NewReader(load(t, "photo_tiny")), &o)
		wantError(t, err, jxl.ErrOption, words)
	}
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for start, words := range map[string]string{
		"":                                  "empty",
		"\x89PNG\r\n\x1a\n":                 "PNG",
		"GIF89a":                            "GIF",
		"RIFF\x00\x00\x00\x00WEBPVP8 ":      "WebP",
		"\x00\x00\x00\x1cftypavif":          "AVIF",
		"\ufeff\n<!DOCTYPE HTML><title>404": "HTML page",
		"hello":                             "68 65 6c",
	} {
		_, err := jxl.Decode(bytes.NewReader([]byte(start)))
		wantError(t, err, jxl.ErrFormat, words)
	}
	_, err := jxl.DecodeConfig(bytes.NewReader([]byte("\x00\x00\x00\x0cJX")))
	wantError(t, err, io.ErrUnexpectedEOF, "truncated")
}
