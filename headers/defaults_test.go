package headers_test

import (
	"image"
	"math"
	"reflect"
	"testing"

	"github.com/jxl/jxl/headers"
)

// The matrix must undo the one that encoders apply, which libjxl gives by other numbers.
func TestDefaultOpsinMatrixIsAnInverse(t *testing.T) {
	const blue0, blue1 = 0.24342268924547819, 0.20476744424496821
	forward := [3][3]float64{{0.30, 0.622, 0.078}, {0.23, 0.692, 0.078}, {blue0, blue1, 1 - blue0 - blue1}}
	for i, row := range headers.DefaultImage(image.Point{}).Opsin.InverseMatrix {
		for j := range 3 {
			var product float64
			for k, v := range row {
				product += float64(v) * forward[k][j]
			}
			if i == j {
				product--
			}
			if math.Abs(product) > 5e-7 {
				t.Errorf("row %d, column %d of the product is off by %.2g", i, j, product)
			}
		}
	}
}

// The values are libjxl's, rounded to single precision.
func TestDefaults(t *testing.T) {
	img := headers.DefaultImage(image.Pt(3, 2))
	gaborish := [2]float32{0.115169525, 0.061248593}
	for name, pair := range map[string][2]any{
		"opsin bias": {img.Opsin.Bias, [3]float32{-0.0037930734, -0.0037930734, -0.0037930734}},
		"quant bias": {img.Opsin.QuantBias, [3]float32{0.94534993, 0.9299455, 0.9500649}},
		"numerator":  {img.Opsin.QuantBiasNumerator, float32(0.145)},
		"image":      {[]any{img.Orientation, img.Depth, img.XYB}, []any{1, headers.BitDepth{Bits: 8}, true}},
		"luminance":  {img.ToneMapping, headers.ToneMapping{IntensityTarget: 255}},
		"colour":     {img.Color, headers.ColorEncoding{WhitePoint: 1, Primaries: 1, Transfer: 13, Intent: 1}},
		"frame": {*headers.DefaultFrame(img), headers.Frame{
			Transform: headers.XYB, GroupShift: 8, XScale: 3, BScale: 2, Passes: headers.Passes{Count: 1},
			Size: img.Size, Last: true, ExtraUpsampling: []int{}, ExtraBlending: []headers.Blending{},
			Restoration: headers.Restoration{
				Gaborish: true, GaborishWeights: [3][2]float32{gaborish, gaborish, gaborish}, EPFPasses: 2,
				Sharpness:    [8]float32{0, 0.14285715, 0.2857143, 0.42857143, 0.5714286, 0.71428573, 0.85714287, 1},
				ChannelScale: [3]float32{40, 5, 3.5}, QuantScale: 0.46,
				Pass0SigmaScale: 0.9, Pass2SigmaScale: 6.5, BorderScale: 0.6666667, ModularSigma: 1,
			},
		}},
		"X scale without XYB": {headers.DefaultFrame(&headers.Image{}).XScale, 2},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("%s: %+v, want %+v", name, pair[0], pair[1])
		}
	}
}
