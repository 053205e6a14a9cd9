package color

import "github.com/jxl/jxl/headers"

// A word is what a description calls a value.
type word[T comparable] struct {
	text  string
	value T
}

// The words for the header's enumerations.
var (
	modelWords = []word[headers.ColorModel]{
		{"RGB", headers.ModelRGB}, {"Gra", headers.ModelGrey}, {"XYB", headers.ModelXYB},
	}
	whiteWords = []word[headers.WhitePoint]{
		{"D65", headers.WhiteD65}, {"EER", headers.WhiteE}, {"DCI", headers.WhiteDCI},
	}
	primariesWords = []word[headers.Primaries]{
		{"SRG", headers.PrimariesSRGB}, {"202", headers.Primaries2100}, {"DCI", headers.PrimariesP3},
	}
	intentWords = []word[headers.Intent]{
		{"Per", headers.IntentPerceptual}, {"Rel", headers.IntentRelative},
		{"Sat", headers.IntentSaturation}, {"Abs", headers.IntentAbsolute},
	}
	transferWords = []word[headers.Transfer]{
		{"SRG", headers.TransferSRGB}, {"Lin", headers.TransferLinear}, {"709", headers.Transfer709},
		{"PeQ", headers.TransferPQ}, {"HLG", headers.TransferHLG}, {"DCI", headers.TransferDCI},
	}
)

// Words that stand for custom values, and the aliases of whole descriptions.
var (
	whiteAliases     = []word[string]{{"D50", "0.345669;0.358496"}}
	primariesAliases = []word[string]{
		{"Ado", "0.64;0.33;0.21;0.71;0.15;0.06"},
		{"Pro", "0.734699;0.265301;0.159597;0.840403;0.036598;0.000105"},
	}
	gammaAliases = []word[string]{{"Ado", "g0.454706927"}, {"Pro", "g0.555555556"}} // 256/563 and 1/1.8
	spaceAliases = []word[string]{
		{"sRGB", "RGB_D65_SRG_Rel_SRG"},
		{"DisplayP3", "RGB_D65_DCI_Rel_SRG"},
		{"Adobe98", "RGB_D65_Ado_Rel_Ado"},
		{"ProPhoto", "RGB_D50_Pro_Rel_Pro"},
		{"Rec2100PQ", "RGB_D65_202_Rel_PeQ"},
		{"Rec2100HLG", "RGB_D65_202_Rel_HLG"},
	}
)

// The CIE xy points of the named white points and primaries. Those of sRGB are
// libjxl's, which reproduce the rounded numbers in common sRGB profiles.
var (
	namedWhites = [...]point{
		headers.WhiteD65: {0.3127, 0.3290},
		headers.WhiteE:   {1.0 / 3, 1.0 / 3},
		headers.WhiteDCI: {0.314, 0.351},
	}
	namedPrimaries = [...][3]point{
		headers.PrimariesSRGB: {{0.639998686, 0.330010138}, {0.300003784, 0.600003357}, {0.150002046, 0.059997204}},
		headers.Primaries2100: {{0.708, 0.292}, {0.170, 0.797}, {0.131, 0.046}},
		headers.PrimariesP3:   {{0.680, 0.320}, {0.265, 0.690}, {0.150, 0.060}},
	}
)
