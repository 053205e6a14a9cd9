package jxl_test

import (
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// These are the VarDCT scenes of recordedScenes. cjxl uses no transform above 64×64, and
// leaves most of a frame's parameters at their defaults.

// linearSquare returns the header of an image in linear light, where errors are not magnified.
func linearSquare(side int) *headers.Image {
	img := inXYB(synth.Image(side, side))
	img.Color.Transfer = headers.TransferLinear
	return img
}

func tiledBy(img *headers.Image, transform int) *synth.Frame {
	return synth.NewVarDCTFrame(img, &synth.VarDCT{Transform: transform, GlobalScale: 16384, QuantLF: 4, HfMul: 5})
}

// transformScene has a frame for each transform of a range, with the default weights.
func transformScene(side, from, to int) []byte {
	img := linearSquare(side)
	var frames []*synth.Frame
	for transform := from; transform < to; transform++ {
		f := tiledBy(img, transform)
		if side > 32 { // the weights of large transforms are larger too
			f.VarDCT.GlobalScale, f.VarDCT.QuantLF = 8192, 8
		}
		frames = append(frames, f)
	}
	return slideshow(img, frames...)
}

// parameterScene goes through the codings of the quantizer, chroma from luma and the filter's sigma.
func parameterScene() []byte {
	img := linearSquare(16)
	img.Opsin.InverseMatrix = [3][3]float32{{11, -10, 0}, {-3, 4, 0}, {-3.5, 2.5, 2}}
	img.Opsin.QuantBias, img.Opsin.QuantBiasNumerator = [3]float32{0.5, 0.75, 1.25}, 0.5
	var frames []*synth.Frame
	for i, s := range []struct{ globalScale, quantLF, denominator uint32 }{
		{2000, 32, 84}, {4000, 16, 256}, {8000, 9, 20}, {20000, 3, 300}, {2000, 40, 84}, {500, 300, 84},
	} {
		f := tiledBy(img, []int{0, 4}[i%2])
		f.XScale, f.BScale, f.VarDCT.HfMul = i, 5-i, 100000/int(s.globalScale)
		f.VarDCT.GlobalScale, f.VarDCT.QuantLF, f.VarDCT.LFPrecision = s.globalScale, s.quantLF, i%4
		f.VarDCT.ChromaFromLuma = &synth.ChromaFromLuma{
			Denominator: s.denominator, BaseX: -0.03125, BaseB: 0.75, LFX: 1, LFB: -7,
		}
		frames = append(frames, f)
	}
	frames[5].LFScale = [3]float32{0.125, 0.5, 1}
	frames[3].Noise = 100 // it takes the base factors too

	// The filter leaves strong edges alone.
	gentle := synth.Weights{Mode: 6, Curves: [][3][]float32{{{400}, {50}, {40}}}}
	for i := range 4 {
		f := tiledBy(img, 0)
		f.VarDCT.Weights = map[int]synth.Weights{0: gentle}
		f.Restoration.EPFPasses, f.Restoration.Gaborish = min(1+i, 3), i == 1
		frames = append(frames, f)
	}
	custom := &frames[len(frames)-1].Restoration
	custom.Sharpness = [8]float32{1, 0, 2, 0.5, 3, 0.25, 1.5, 4}
	custom.QuantScale, custom.Pass0SigmaScale, custom.Pass2SigmaScale, custom.BorderScale = 1.25, 0.5, 2, 1.5
	return slideshow(img, frames...)
}

// weightScene gives each mode of coding quantization weights to a transform that suits it.
func weightScene() []byte {
	img := linearSquare(16)
	// numbers returns n different values for each channel.
	numbers := func(n int, least float32) (all []float32) {
		for i := range 3 * n {
			all = append(all, least*(1+float32(synth.Hash(n, i)>>28)/8))
		}
		return all
	}
	curve := [3][]float32{{40, -0.5, 0.25, -1}, {8, 0, -0.75, 0.5}, {5, -2, 0.125, -0.25}}
	flat := [3][]float32{{30}, {6}, {4}}
	afv := numbers(9, 6)
	for c := range 3 {
		copy(afv[9*c+6:], curve[c][1:])
	}
	var frames []*synth.Frame
	for _, s := range []struct {
		transform, table int
		weights          synth.Weights
	}{
		{1, 1, synth.Weights{Mode: 1, Parameters: numbers(3, 6)}},
		{2, 2, synth.Weights{Mode: 2, Parameters: numbers(6, 6)}},
		{3, 3, synth.Weights{Mode: 3, Parameters: numbers(2, 1), Curves: [][3][]float32{curve}}},
		{12, 9, synth.Weights{Mode: 4, Parameters: numbers(1, 1), Curves: [][3][]float32{curve}}},
		{15, 10, synth.Weights{Mode: 5, Parameters: afv, Curves: [][3][]float32{curve, flat}}},
		{6, 6, synth.Weights{Mode: 6, Curves: [][3][]float32{curve}}},
	} {
		f := tiledBy(img, s.transform)
		f.VarDCT.Weights = map[int]synth.Weights{s.table: s.weights}
		frames = append(frames, f)
	}
	return slideshow(img, frames...)
}
