package jxl_test

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"testing"
	"time"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// blendAll makes every channel of f blend alike.
func blendAll(f *synth.Frame, b headers.Blending) *synth.Frame {
	f.Blending = b
	for i := range f.ExtraBlending {
		f.ExtraBlending[i] = b
	}
	return f
}

func at(f *synth.Frame, r image.Rectangle) *synth.Frame {
	f.Origin, f.Size = r.Min, r.Size()
	return f
}

func savedTo(f *synth.Frame, slot int) *synth.Frame {
	f.Last, f.SaveSlot = false, slot
	return f
}

func grey(width, height int, extra ...headers.ChannelType) *headers.Image {
	img := synth.Image(width, height, extra...)
	img.Color.Model = headers.ModelGrey
	return img
}

func wantNear(t *testing.T, what string, got []float32, want ...float32) {
	t.Helper()
	for i := range want {
		if math.Abs(float64(got[i]-want[i])) > 1e-6 {
			t.Errorf("%s is %v, want %v", what, got, want)
			return
		}
	}
}

func TestBlendModes(t *testing.T) {
	// Below is 0.4 at alpha 0.8, and above is 1.2 at alpha 0.2.
	for _, test := range []struct {
		blending           headers.Blending
		withAlpha, noAlpha float32
	}{
		{headers.Blending{Mode: headers.BlendReplace}, 1.2, 1.2},
		{headers.Blending{Mode: headers.BlendAdd}, 1.6, 1.6},
		{headers.Blending{Mode: headers.BlendOver}, (1.2*0.2 + 0.4*0.8*0.8) / 0.84, 1.2},
		{headers.Blending{Mode: headers.BlendWeightedAdd}, 0.4 + 1.2*0.2, 1.6},
		{headers.Blending{Mode: headers.BlendMultiply}, 0.48, 0.48},
		{headers.Blending{Mode: headers.BlendMultiply, Clamp: true}, 0.4, 0.4},
	} {
		wants := map[*headers.Image]float32{grey(2, 2, headers.Alpha): test.withAlpha, grey(2, 2): test.noAlpha}
		for img, want := range wants {
			data := synth.Codestream(img, savedTo(flat(img, 102, 204), 0), blendAll(flat(img, 306, 51), test.blending))
			m := decode(t, data, jxl.Options{Samples: jxl.FloatSamples})
			wantNear(t, fmt.Sprint(test.blending, len(img.Extra)), pixel(m, 1, 1), want)
		}
	}
}

func TestCroppedLayers(t *testing.T) {
	poison(t)
	img := grey(4, 1)
	add := func(slot int) headers.Blending { return headers.Blending{Mode: headers.BlendAdd, Source: slot} }
	data := synth.Codestream(img,
		savedTo(at(flat(img, 1), image.Rect(-200, -200, 2, 1)), 2), // over an empty slot
		savedTo(blendAll(at(flat(img, 50), image.Rect(9, 9, 20, 20)), add(2)), 3),
		savedTo(flat(img, 99), 2),
		blendAll(at(flat(img, 10), image.Rect(1, 0, 3, 300)), add(3)),
	)
	wantEqual(t, "the row", decode(t, data, jxl.Options{}).(*image.Gray).Pix, []byte{1, 11, 10, 0})

	layers := allFrames(t, data, jxl.Options{Layers: true})
	wantEqual(t, "the number of layers", len(layers), 4)
	top := layers[3]
	wantEqual(t, "the top layer", *top,
		jxl.Frame{Image: top.Image, Bounds: image.Rect(1, 0, 3, 300), Blend: jxl.BlendAdd, Last: true})
	wantEqual(t, "its pixel", top.Image.At(2, 299), color.Color(color.Gray{10}))

	turned := synth.WithHeader(data, func(img *headers.Image) { img.Orientation = 6 })
	top = allFrames(t, turned, jxl.Options{Layers: true})[3]
	wantEqual(t, "its turned bounds", top.Image.Bounds(), image.Rect(-299, 1, 1, 3))
	cropped := allFrames(t, data, jxl.Options{Layers: true, Crop: image.Rect(2, 0, 4, 1)})
	wantEqual(t, "its cropped bounds", cropped[3].Image.Bounds(), image.Rect(0, 0, 1, 1))
	wantEqual(t, "whether a layer outside the crop is empty", cropped[1].Image.Bounds().Empty(), true)
}

func TestEachChannelHasItsOwnSource(t *testing.T) {
	img := grey(1, 1, headers.Depth)
	top := blendAll(flat(img, 1, 2), headers.Blending{Mode: headers.BlendAdd, Source: 1})
	top.ExtraBlending[0].Source = 2
	data := synth.Codestream(img, savedTo(flat(img, 10, 20), 1), savedTo(flat(img, 100, 200), 2), top)
	m := decode(t, data, jxl.Options{Samples: jxl.IntegerSamples}).(*jxl.IntImage)
	wantEqual(t, "the samples", m.Pix, []uint32{11, 202})
}

func TestShownFrameCanBeASourceOfPatches(t *testing.T) {
	img := animated(grey(3, 1))
	first, second := savedTo(flat(img, 7), 1), flat(img, 1)
	first.Duration, first.SaveBeforeColorTransform = 1, true
	patch := synth.Patch{Slot: 1, From: image.Rect(0, 0, 2, 1), Add: true}
	second.Patches = []synth.Patch{patch, patch}
	second.Patches[1].To.X = 1
	all := must(jxl.DecodeAll(bytes.NewReader(synth.Codestream(img, first, second))))(t)
	wantEqual(t, "the first frame", all.Image[0].(*image.Gray).Pix, []byte{7, 7, 7})
	wantEqual(t, "the overlapping patches", all.Image[1].(*image.Gray).Pix, []byte{8, 15, 8})
}

func animated(img *headers.Image) *headers.Image {
	img.Animation = &headers.Animation{Loops: 3, HasTimecodes: true}
	img.Animation.TicksPerSecond.Numerator, img.Animation.TicksPerSecond.Denominator = 100, 1
	return img
}

// counter returns an animation in which each frame adds 10 to the one before, except
// that the second frame is not kept.
func counter() []byte {
	img := animated(grey(2, 2))
	var frames []*synth.Frame
	for i, slot := range []int{1, 0, 1, 1} {
		f := savedTo(blendAll(flat(img, 10), headers.Blending{Mode: headers.BlendAdd, Source: 1}), slot)
		f.Duration, f.Timecode, f.Name, f.Last = uint32(i+1), uint32(i)<<8, fmt.Sprint("frame ", i), i == 3
		frames = append(frames, f)
	}
	frames[2].Type = headers.SkipProgressiveFrame
	return synth.Codestream(img, frames...)
}

func TestAnimation(t *testing.T) {
	all := must(jxl.DecodeAll(bytes.NewReader(counter())))(t)
	wantEqual(t, "the loops", all.Loops, 3)
	wantEqual(t, "the delays", all.Delay, []time.Duration{10e6, 20e6, 30e6, 40e6})
	for i, want := range []uint8{10, 20, 20, 30} {
		wantEqual(t, fmt.Sprint("frame ", i), all.Image[i].At(1, 1), color.Color(color.Gray{want}))
	}

	d := newDecoder(t, counter(), jxl.Options{Samples: jxl.NoSamples})
	var last *jxl.Frame
	for range 4 {
		last = must(d.Next())(t)
	}
	wantEqual(t, "the last frame", *last, jxl.Frame{
		Bounds: image.Rect(0, 0, 2, 2), Name: "frame 3", Duration: 40e6, Ticks: 4, Timecode: 0x300, Last: true,
	})
	if _, err := d.Next(); !errors.Is(err, io.EOF) {
		t.Errorf("error %v after the last frame", err)
	}
}

func TestDecodeReadsNoLaterFrame(t *testing.T) {
	cut := counter()[:len(counter())-5]
	wantEqual(t, "the first frame", must(jxl.Decode(bytes.NewReader(cut)))(t).At(0, 0), color.Color(color.Gray{10}))
	_, err := jxl.DecodeAll(bytes.NewReader(cut))
	wantError(t, err, io.ErrUnexpectedEOF, "truncated")
	_, err = readFrames(bytes.NewReader(cut), jxl.Options{Samples: jxl.NoSamples})
	wantError(t, err, io.ErrUnexpectedEOF, "truncated")
}

func TestLongAnimationsHoldOnlyWhatTheyNeed(t *testing.T) {
	img := animated(synth.Image(64, 64))
	var frames []*synth.Frame
	for i := range 500 {
		f := savedTo(blendAll(synth.NewFrame(img, nil), headers.Blending{Mode: headers.BlendAdd, Source: i % 3}), i%4)
		f.Duration, f.Last = 1, i == 499
		frames = append(frames, f)
	}
	all := allFrames(t, synth.Codestream(img, frames...), jxl.Options{MaxMemory: 3 << 20})
	wantEqual(t, "the number of frames", len(all), 500)
}

func TestPreview(t *testing.T) {
	img := grey(20, 10)
	img.PreviewSize, img.Orientation = image.Pt(4, 2), 8
	data := synth.Codestream(img, at(flat(img, 1), image.Rect(0, 0, 4, 2)), flat(img, 2))
	wantEqual(t, "the image", decode(t, data, jxl.Options{}).At(9, 19), color.Color(color.Gray{2}))

	d := newDecoder(t, data, jxl.Options{Downscale: 2})
	want := &image.Gray{Pix: bytes.Repeat([]byte{1}, 8), Stride: 2, Rect: image.Rect(0, 0, 2, 4)}
	wantEqual(t, "the preview", must(d.Preview())(t).Image, image.Image(want))
	wantEqual(t, "the image after it", must(d.Next())(t).Image.At(4, 9), color.Color(color.Gray{2}))
	_, err := d.Preview()
	wantError(t, err, jxl.ErrOption, "before the first frame")

	if f := must(newDecoder(t, load(t, "photo_tiny"), jxl.Options{}).Preview())(t); f != nil {
		t.Error("a file without a preview has one")
	}
}

func TestUpsamplingCropsOddSizes(t *testing.T) {
	img := grey(13, 11, headers.Alpha)
	img.Extra[0].Shift, img.Extra[0].Depth.Bits = 2, 4
	f := flat(img, 51, 3)
	f.Upsampling, f.ExtraUpsampling[0] = 1, 3
	m := decode(t, synth.Codestream(img, f), jxl.Options{Samples: jxl.FloatSamples})
	wantEqual(t, "the bounds", m.Bounds(), image.Rect(0, 0, 13, 11))
	wantNear(t, "the last pixel", pixel(m, 12, 10), 0.2, 0.2)
}

func TestNoiseDiffersFromFrameToFrame(t *testing.T) {
	img := animated(synth.Image(8, 8))
	img.XYB = true
	first, second := flat(img, 200, 0, 0), flat(img, 200, 0, 0)
	first.Noise, second.Noise, first.Duration, first.Last = 200, 200, 1, false
	all := must(jxl.DecodeAll(bytes.NewReader(synth.Codestream(img, first, second))))(t)
	if quality := psnr(all.Image[0], all.Image[1]); quality > 45 {
		t.Errorf("the frames agree to %.1f dB", quality)
	}
}

func TestPartialFileShowsItsLowerLayers(t *testing.T) {
	img := grey(2, 2)
	below := savedTo(flat(img, 9), 0)
	cut := len(synth.Codestream(img, below)) + 2
	data := synth.Codestream(img, below, flat(img, 1))
	f := must(newDecoder(t, data[:cut], jxl.Options{AllowPartial: true}).Next())(t)
	if !f.Partial || f.Image.At(1, 1) != (color.Gray{9}) {
		t.Errorf("partial %v, pixel %v", f.Partial, f.Image.At(1, 1))
	}
}

func TestBlendingOntoXYBIsRefused(t *testing.T) {
	img := synth.Image(4, 4)
	img.XYB = true
	sprites := savedTo(flat(img, 1, 1, 1), 0)
	sprites.Type, sprites.SaveBeforeColorTransform = headers.ReferenceFrame, true
	top := blendAll(flat(img, 1, 1, 1), headers.Blending{Mode: headers.BlendAdd})
	_, err := jxl.Decode(bytes.NewReader(synth.Codestream(img, sprites, top)))
	wantError(t, err, jxl.ErrMalformed, "saved for patches")
}
