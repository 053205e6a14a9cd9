package jxl_test

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// These are the Modular scenes of recordedScenes. The Modular packages test themselves against
// the encoder in package jxltest, and here libjxl vouches for that encoder.

func photoChannels(img *headers.Image) (channels []jxltest.Channel) {
	for c := range 3 {
		sample := func(x, y int) int32 { return int32(synth.Photo(c, 3*x, 3*y) >> 8) }
		channels = append(channels, jxltest.NewChannel(img.Size, sample))
	}
	return channels
}

func codedAs(img *headers.Image, m *jxltest.Modular) *synth.Frame {
	f := synth.NewFrame(img, nil)
	f.Stream = func(w *jxltest.Writer) { w.Modular(m) }
	return f
}

// treeScene has a frame for each property of an MA tree, including those of two earlier channels.
// The leaves go through the predictors, and some frames set the weighted predictor's parameters.
func treeScene() []byte {
	img := synth.Image(9, 7)
	thresholds := [24]int32{0: 1, 2: 3, 4, 110, 110, 110, 110, 9: 110, 16: 110, 110, 2, 20: 110, 110, 2}
	var frames []*synth.Frame
	for property, threshold := range thresholds {
		m := &jxltest.Modular{Channels: photoChannels(img), Prefix: property%2 == 1, Tree: &jxltest.Tree{
			Property: property, Threshold: threshold,
			Greater: &jxltest.Tree{Predictor: property % 14, Offset: -2},
			Other:   &jxltest.Tree{Predictor: (property + 5) % 14, Multiplier: 3},
		}}
		if property >= 15 {
			m.WPHeader = &jxltest.WPHeader{Feedback: [7]int64{9, 20, 3, 12, 5, 17, 8}, Trust: [4]int64{3, 15, 9, 6}}
		}
		frames = append(frames, codedAs(img, m))
	}
	return slideshow(img, frames...)
}

// modularTransformScene has a chain of all 42 reversible colour transforms, Squeeze and a palette.
func modularTransformScene() []byte {
	img := synth.Image(13, 9)
	var coded [3]jxltest.Modular
	for i := range coded {
		coded[i].Channels = photoChannels(img)
	}
	for variant := range 42 {
		coded[0].RCT(0, variant)
	}
	coded[1].Squeeze(false,
		jxltest.Squeeze{Across: true, First: 1, Count: 2}, jxltest.Squeeze{InPlace: true, Count: 3})
	coded[2].Palette(1, 2)
	return slideshow(img, codedAs(img, &coded[0]), codedAs(img, &coded[1]), codedAs(img, &coded[2]))
}

// In the next two scenes each sample adds to the one above it, and the last rows add nothing. So a
// wrong entry of a table spoils a column down to the bottom, where the probes find it.
const predictNorth = 2

// implicitPaletteScene uses every implicit delta, and then, in a second frame, implicit colours.
func implicitPaletteScene() []byte {
	img := synth.Image(4, 60)
	img.Depth.Bits = 10
	const deltas, colours = 143, 64 + 125
	var frames []*synth.Frame
	for _, index := range []func(i int) int{
		func(i int) int { return -1 - min(i, deltas)%deltas },
		func(i int) int { return 1 + i%colours },
	} {
		m := &jxltest.Modular{Channels: photoChannels(img)}
		palette := jxltest.NewChannel(image.Pt(1, 3), func(_, _ int) int32 { return 7 })
		indices := jxltest.NewChannel(img.Size, func(x, y int) int32 { return int32(index(y*img.Size.X + x)) })
		m.GivenPalette(0, palette, indices, 0, predictNorth)
		frames = append(frames, codedAs(img, m))
	}
	return slideshow(img, frames...)
}

// lz77Scene copies from each of the 120 nearby offsets.
func lz77Scene() []byte {
	img := grey(18, 60)
	var tokens []jxltest.Token
	literals := func(n int) {
		for range n {
			tokens = append(tokens, jxltest.Token{Value: synth.Hash(len(tokens)) >> 28})
		}
	}
	literals(18 * 8)
	for distance := range uint32(120) {
		tokens = append(tokens, jxltest.Token{Length: 3, Distance: distance})
		literals(2)
	}
	tokens = append(tokens, make([]jxltest.Token, 18*(60-8)-120*5)...)

	f := synth.NewFrame(img, nil)
	f.Stream = func(w *jxltest.Writer) {
		w.ModularHeader(new(jxltest.Modular), false)
		w.Tree(&jxltest.Tree{Predictor: predictNorth})
		w.Stream(1, tokens)
	}
	return synth.Codestream(img, f)
}
