package headers

import "image"

// These are the values of the fields that a header leaves out. The numbers of the opsin matrix,
// the biases and the filters were learned from libjxl; see NOTICE.

// DefaultImage returns the header that has every default, and the given size.
func DefaultImage(size image.Point) *Image {
	const bias = -0.0037930732552754493
	return &Image{
		Size:        size,
		Orientation: 1,
		Depth:       BitDepth{Bits: 8},
		XYB:         true,
		Color:       SRGB(),
		ToneMapping: ToneMapping{IntensityTarget: 255},
		Opsin: Opsin{
			InverseMatrix: [3][3]float32{
				{11.031566901960783, -9.866943921568629, -0.16462299647058826},
				{-3.254147380392157, 4.418770392156863, -0.16462299647058826},
				{-3.6588512862745097, 2.7129230470588235, 1.9459282392156863},
			},
			Bias:               [3]float32{bias, bias, bias},
			QuantBias:          [3]float32{1 - 0.05465007330715401, 1 - 0.07005449891748593, 1 - 0.049935103337343655},
			QuantBiasNumerator: 0.145,
		},
	}
}

// DefaultFrame returns the header that has every default, for img.
func DefaultFrame(img *Image) *Frame {
	f := &Frame{
		ExtraUpsampling: make([]int, len(img.Extra)),
		GroupShift:      8,
		XScale:          2,
		BScale:          2,
		Passes:          Passes{Count: 1},
		Size:            img.Size,
		ExtraBlending:   make([]Blending, len(img.Extra)),
		Last:            true,
		Restoration:     DefaultRestoration(),
	}
	if img.XYB {
		f.Transform, f.XScale = XYB, 3
	}
	for i, c := range img.Extra {
		f.ExtraUpsampling[i] = c.Shift
	}
	return f
}

// DefaultRestoration returns the filters of a frame that does not describe them.
func DefaultRestoration() Restoration {
	gaborish := [2]float32{1.1 * 0.104699568, 1.1 * 0.055680538}
	return Restoration{
		Gaborish:        true,
		GaborishWeights: [3][2]float32{gaborish, gaborish, gaborish},
		EPFPasses:       2,
		Sharpness:       [8]float32{0, 1. / 7, 2. / 7, 3. / 7, 4. / 7, 5. / 7, 6. / 7, 1},
		ChannelScale:    [3]float32{40, 5, 3.5},
		QuantScale:      0.46,
		Pass0SigmaScale: 0.9,
		Pass2SigmaScale: 6.5,
		BorderScale:     2. / 3,
		ModularSigma:    1,
	}
}
