package jxl_test

import (
	"bytes"
	"image"
	"image/color"
	"path/filepath"
	"slices"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// recordedScenes use the parts of the format that cjxl cannot be asked for. The test writer
// makes each, and libjxl says what it shows. A scene with several settings has a frame for each.
var recordedScenes = map[string]func() []byte{
	"saved_before_colour": savedBeforeColourScene,
	"blend_modes":         func() []byte { return blendScene(small(headers.Depth, headers.Alpha), 1) },
	"blend_opaque":        func() []byte { return blendScene(small(), 0) },
	"blend_premultiplied": func() []byte { return blendScene(premultiplied(small(headers.Alpha)), 0) },
	"blend_xyb":           func() []byte { return blendScene(inXYB(small(headers.Alpha)), 0) },
	"layers":              layersScene,
	"animation_slots":     slotsScene,
	"patch_modes":         func() []byte { return patchScene(small(headers.Alpha, headers.Alpha)) },
	"patch_premultiplied": func() []byte { return patchScene(premultiplied(small(headers.Alpha))) },
	"patch_opaque":        func() []byte { return patchScene(inXYB(small())) },
	"splines":             splineScene,
	"noise_strengths":     noiseStrengthScene,
	"noise_seeds":         noiseSeedScene,
	"filters":             filterScene,
	"upsampling":          func() []byte { return upsamplingScene(small(headers.Alpha)) },
	"upsampling_weights":  func() []byte { return upsamplingScene(withOwnUpsampling(small(headers.Alpha))) },
	"subsampled_chroma":   chromaScene,
	"opsin":               opsinScene,
	"spot_colours":        spotScene,
	"preview_turned":      previewScene,
	"cmyk":                cmykScene,
	"modular_trees":       treeScene,
	"modular_transforms":  modularTransformScene,
	"modular_deltas":      implicitPaletteScene,
	"modular_lz77":        lz77Scene,
	"vardct_small":        func() []byte { return transformScene(32, 0, 18) },
	"vardct_medium":       func() []byte { return transformScene(128, 18, 24) },
	"vardct_large":        func() []byte { return transformScene(256, 24, synth.Transforms) },
	"vardct_parameters":   parameterScene,
	"vardct_weights":      weightScene,
}

func TestScenesMatchLibjxl(t *testing.T) {
	for name, scene := range recordedScenes {
		t.Run(name, func(t *testing.T) {
			name := filepath.Join("scenes", name)
			if *generate {
				write(t, filepath.Join("testdata", name+".jxl"), scene())
				recordLibjxlSamples(t, name)
			}
			if !testing.Short() && !bytes.Equal(load(t, name), scene()) {
				t.Error("the file is not what the test writer makes; run the test with -generate")
			}
			eachLevel(t, func(t *testing.T) { wantLibjxlSamples(t, name, jxl.Options{ColorSpace: jxl.Original}, 2e-4) })
		})
	}
}

// small returns the header of a scene that the probes cover densely.
func small(extra ...headers.ChannelType) *headers.Image { return synth.Image(24, 18, extra...) }

func inXYB(img *headers.Image) *headers.Image {
	img.XYB = true
	return img
}

func premultiplied(img *headers.Image) *headers.Image {
	img.Extra[0].Premultiplied = true
	return img
}

// speckled returns a frame with few values, so that its file is small, but in which
// neighbours differ. Its extra channels run from below 0 to above 1, where clamping shows.
func speckled(img *headers.Image, seed int) *synth.Frame {
	return synth.NewFrame(img, func(c, x, y int) int32 {
		level := int32(synth.Hash(seed, c, x, y) >> 30)
		switch {
		case c >= 3:
			return [4]int32{-20, 90, 200, 290}[level]
		case img.XYB:
			return [3]int32{150 + 70*level, 4*level - 6, 3*level - 5}[c] // Y, X and B-Y
		}
		return 20 + 45*level + 10*int32(c+seed%5)
	})
}

// slideshow returns an animation that shows each layer for a tick.
func slideshow(img *headers.Image, frames ...*synth.Frame) []byte {
	for i, f := range frames {
		f.Last = i == len(frames)-1
		if f.IsLayer() {
			f.Duration = 1
		}
	}
	return synth.Codestream(animated(img), frames...)
}

// blendScene draws a layer on one background in every mode, with and without clamping.
func blendScene(img *headers.Image, alpha int) []byte {
	frames := []*synth.Frame{savedTo(speckled(img, 0), 1)}
	for mode := range headers.BlendMultiply + 1 {
		for _, clamp := range []bool{false, true} {
			if clamp && mode < headers.BlendOver {
				continue
			}
			layer := at(speckled(img, len(frames)), image.Rect(3, -2, 20, 13))
			blending := headers.Blending{Mode: mode, Alpha: alpha, Clamp: clamp, Source: 1}
			frames = append(frames, blendAll(layer, blending))
		}
	}
	return slideshow(img, frames...)
}

// layersScene is a turned still whose channels come from different slots, by different modes.
func layersScene() []byte {
	img := small(headers.Alpha, headers.Depth)
	img.Orientation = 7
	over := func(slot int) headers.Blending {
		return headers.Blending{Mode: headers.BlendOver, Source: slot, Clamp: true}
	}
	backdrop := savedTo(speckled(img, 0), 3)
	backdrop.Type = headers.ReferenceFrame
	top := blendAll(at(speckled(img, 3), image.Rect(9, 4, 40, 15)), over(2))
	top.ExtraBlending[1] = headers.Blending{Mode: headers.BlendMultiply, Source: 0}
	return synth.Codestream(img, backdrop,
		savedTo(at(speckled(img, 1), image.Rect(-4, -3, 15, 12)), 0),
		savedTo(blendAll(at(speckled(img, 2), image.Rect(5, 7, 22, 30)), over(3)), 2),
		top)
}

// slotsScene is an animation whose frames build on earlier ones, shown or not.
func slotsScene() []byte {
	img := animated(small(headers.Alpha))
	img.Orientation = 5
	var frames []*synth.Frame
	for i, step := range []struct{ source, slot, duration int }{
		{0, 1, 2}, {1, 0, 1}, {1, 0, 0}, {0, 2, 3}, {1, 1, 1}, {3, 3, 0}, {2, 2, 1}, {3, 0, 1},
	} {
		f := at(speckled(img, i), image.Rect(2*i-3, i-2, 2*i+10, i+9))
		blendAll(savedTo(f, step.slot), headers.Blending{Mode: headers.BlendOver, Source: step.source, Clamp: true})
		f.Duration, f.Last = uint32(step.duration), i == 7
		frames = append(frames, f)
	}
	return synth.Codestream(img, frames...)
}

// savedBeforeColourScene takes patches from a layer that replaces colour and adds alpha. Such a
// layer is saved as it was coded, before it is blended.
func savedBeforeColourScene() []byte {
	img := small(headers.Alpha)
	source := savedTo(speckled(img, 1), 1)
	source.SaveBeforeColorTransform = true
	source.ExtraBlending[0] = headers.Blending{Mode: headers.BlendAdd, Source: 2}
	last := speckled(img, 2)
	last.Patches = []synth.Patch{{Slot: 1, From: image.Rect(2, 3, 16, 15), To: image.Pt(7, 1)}}
	return slideshow(img, savedTo(speckled(img, 0), 2), source, last)
}

// patchScene draws a patch twice, overlapping, in every mode, with and without clamping. It has
// one frame, because libjxl 0.13 draws a later frame's patches in the modes of the first's.
func patchScene(img *headers.Image) []byte {
	const cell = 6
	img.Size = image.Pt(8*cell, 2*cell)
	sprites := savedTo(at(speckled(img, 0), image.Rect(0, 0, 13, 6)), 2)
	sprites.Type, sprites.SaveBeforeColorTransform = headers.ReferenceFrame, true
	f := speckled(img, 1)
	for column := range 8 {
		for row := range 2 {
			p := synth.Patch{Slot: 2, From: image.Rect(0, 0, 5, 5).Add(image.Pt(column, row))}
			p.To = image.Pt(column, row).Mul(cell).Add(image.Pt(1, 0))
			p.Again = []image.Point{p.To.Add(image.Pt(-1, 1))}
			b := synth.PatchBlending{Mode: synth.PatchMode(column), Alpha: len(img.Extra) - 1, Clamp: row == 1}
			p.Blending = slices.Repeat([]synth.PatchBlending{b}, 1+len(img.Extra))
			f.Patches = append(f.Patches, p)
		}
	}
	return synth.Codestream(img, sprites, f)
}

func splineScene() []byte {
	img := inXYB(synth.Image(150, 40))
	var frames []*synth.Frame
	for _, quantization := range []int{0, 5, -3} {
		f := synth.NewFrame(img, nil)
		f.Constant, f.SplineQuantization = 2, quantization
		f.Splines = []synth.Spline{{
			Points: []image.Point{{4, 30}, {40, 5}, {90, 34}, {135, 12}, {160, 25}},
			Color:  [3]int{2, 5, 1}, Thickness: 12,
			Waves: [4][]int{{1, 0, -1}, {-1, 1, 30: 1}, {0, 1}, {2, -1, 0, 1}},
		}, {
			Points: []image.Point{{140, 36}, {20, 18}},
			Color:  [3]int{-1, 3, -1}, Thickness: 20,
		}}
		frames = append(frames, f)
	}
	return slideshow(img, frames...)
}

// noiseStrengthScene has a ramp that passes every entry of the table of strengths.
func noiseStrengthScene() []byte {
	img := inXYB(synth.Image(40, 8))
	f := synth.NewFrame(img, func(c, x, y int) int32 { return [3]int32{int32(34 * x), int32(y - 4), 0}[c] })
	f.Noise, f.NoiseRise = 10, 25
	img.Color.Transfer, img.ToneMapping.IntensityTarget = headers.TransferLinear, 4000
	return synth.Codestream(img, f)
}

// noiseSeedScene varies all that seeds the noise: the counts of shown and of hidden frames
// so far, and the place of a group, also where it is larger or upsampled.
func noiseSeedScene() []byte {
	img := animated(inXYB(synth.Image(300, 270)))
	var frames []*synth.Frame
	for i, step := range []struct{ duration, groupShift, upsampling int }{
		{1, 7, 0}, {0, 8, 0}, {0, 8, 0}, {1, 8, 0}, {1, 7, 1}, {1, 9, 0},
	} {
		f := synth.NewFrame(img, nil)
		f.Constant, f.Noise, f.Last = 30, 300, i == 5
		f.Duration, f.GroupShift, f.Upsampling = uint32(step.duration), step.groupShift, step.upsampling
		if i == 2 || i == 3 {
			f.Blending.Mode = headers.BlendAdd
		}
		frames = append(frames, f)
	}
	return synth.Codestream(img, frames...)
}

// filterScene tries the loop filters' defaults and parameters on a Modular frame.
func filterScene() []byte {
	img := inXYB(small())
	var frames []*synth.Frame
	for _, set := range []func(*headers.Restoration){
		func(p *headers.Restoration) { p.Gaborish = true },
		func(p *headers.Restoration) {
			p.Gaborish, p.GaborishWeights = true, [3][2]float32{{0.25, 0.125}, {0.5, 0}, {0.0625, 0.375}}
		},
		func(p *headers.Restoration) { p.EPFPasses, p.ModularSigma = 1, 2 },
		func(p *headers.Restoration) { p.EPFPasses, p.ModularSigma = 2, 5 },
		func(p *headers.Restoration) { p.EPFPasses, p.ModularSigma = 3, 3 },
		func(p *headers.Restoration) { p.EPFPasses, p.ModularSigma = 3, 0.25 }, // too small to filter
		func(p *headers.Restoration) {
			p.EPFPasses, p.ModularSigma, p.ChannelScale = 3, 2, [3]float32{10, 3, 7}
			p.Pass0SigmaScale, p.Pass2SigmaScale, p.BorderScale = 1.5, 3, 0.25
		},
	} {
		f := synth.NewFrame(img, func(c, x, y int) int32 {
			level := int32(synth.Hash(c, x, y) >> 30)
			return [3]int32{300 + 6*level, 3 * level, level}[c]
		})
		set(&f.Restoration)
		frames = append(frames, f)
	}
	return slideshow(img, frames...)
}

func upsamplingScene(img *headers.Image) []byte {
	img.Size = image.Pt(45, 37)
	var frames []*synth.Frame
	for i, shifts := range [][2]int{{1, 1}, {2, 2}, {3, 3}, {1, 3}} {
		f := speckled(img, i)
		f.Upsampling, f.ExtraUpsampling[0] = shifts[0], shifts[1]
		frames = append(frames, f)
	}
	return slideshow(img, frames...)
}

func withOwnUpsampling(img *headers.Image) *headers.Image {
	for i, count := range []int{15, 55, 210} {
		for k := range count {
			img.UpsamplingWeights[i] = append(img.UpsamplingWeights[i], float32(synth.Hash(i, k)>>26)/800)
		}
	}
	return img
}

func chromaScene() []byte {
	img := synth.Image(23, 17)
	var frames []*synth.Frame
	for _, sampling := range [][3]image.Point{{}, {1: {1, 1}}, {1: {1, 0}}, {1: {0, 1}}, {{1, 0}, {1, 1}, {0, 1}}} {
		f := synth.NewFrame(img, func(c, x, y int) int32 { return int32(synth.Hash(c, x, y)>>30)*30 - 45 })
		f.Transform, f.Sampling = headers.YCbCr, sampling
		frames = append(frames, f)
	}
	return slideshow(img, frames...)
}

func opsinScene() []byte {
	img := inXYB(small())
	img.Opsin.InverseMatrix = [3][3]float32{{10, -8.5, -0.25}, {-3, 4.25, -0.125}, {-3.5, 2.5, 2}}
	img.Opsin.Bias = [3]float32{-0.004, -0.002, -0.008}
	f := speckled(img, 0)
	f.LFScale = [3]float32{0.0625, 0.1875, 0.375}
	return synth.Codestream(img, f)
}

func spotScene() []byte {
	img := small(headers.SpotColor, headers.Alpha, headers.SpotColor)
	img.Orientation = 2
	img.Extra[0].Ink, img.Extra[2].Ink = [4]float32{1, 0.25, 0, 0.75}, [4]float32{0.125, 0.5, 1, 0.5}
	return synth.Codestream(img, speckled(img, 0))
}

func previewScene() []byte {
	img := small()
	img.Orientation, img.PreviewSize, img.IntrinsicSize = 6, image.Pt(8, 5), image.Pt(48, 36)
	return synth.Codestream(img, at(speckled(img, 1), image.Rect(0, 0, 8, 5)), speckled(img, 0))
}

func TestPreviewSizeIsTurnedLikeTheImage(t *testing.T) {
	d := newDecoder(t, load(t, "scenes/preview_turned"), jxl.Options{})
	wantEqual(t, "the preview's size", d.Info().PreviewSize, image.Pt(5, 8))
	wantEqual(t, "the intrinsic size", d.Info().IntrinsicSize, image.Pt(36, 48))
	preview := must(d.Preview())(t).Image
	wantEqual(t, "the preview's bounds", preview.Bounds(), image.Rect(0, 0, 5, 8))
	// A quarter turn clockwise takes the bottom left corner to the top left.
	wantEqual(t, "its first green", int32(preview.(*image.RGBA).Pix[1]), speckled(small(), 1).Sample(1, 0, 4))
}

func cmykScene() []byte {
	img := small(headers.Black)
	return synth.CodestreamWithProfile(img, synth.CMYKProfile(), synth.NewFrame(img, barePaper))
}

func barePaper(channel, x, y int) int32 { return int32(synth.Hash(channel, x, y)>>30) * 85 }

// The file holds the paper that each ink leaves bare, and image.CMYK the ink.
func TestCMYKBecomesInks(t *testing.T) {
	m := must(jxl.Decode(bytes.NewReader(load(t, "scenes/cmyk"))))(t).(*image.CMYK)
	for _, p := range probes(m.Rect.Size(), 1) {
		ink := func(c int) uint8 { return uint8(255 - barePaper(c, p.X, p.Y)) }
		wantEqual(t, "a pixel", m.CMYKAt(p.X, p.Y), color.CMYK{ink(0), ink(1), ink(2), ink(3)})
	}
}

func TestCMYKBecomesSRGBAsInLibjxl(t *testing.T) {
	const name = "scenes/cmyk.srgb"
	if *generate {
		recordLibjxlSamples(t, name, "--color_space=RGB_D65_SRG_Rel_SRG")
	}
	wantLibjxlSamples(t, name, jxl.Options{ColorSpace: jxl.SRGB}, 0.005)
}
