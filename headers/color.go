package headers

import (
	"slices"

	"github.com/jxl/jxl/internal/bitio"
)

// A ColorEncoding names a colour space, or says that an ICC profile does.
// Fields that do not apply keep the values of [SRGB], so encodings compare with ==.
type ColorEncoding struct {
	HasProfile bool // an ICC profile follows the image header, and only Model counts
	Model      ColorModel

	WhitePoint       WhitePoint
	White            Chromaticity // for WhiteCustom
	Primaries        Primaries
	Red, Green, Blue Chromaticity // for PrimariesCustom
	Transfer         Transfer
	Gamma            uint32 // for TransferGamma: the encoding exponent, times GammaUnit
	Intent           Intent
}

// A Chromaticity is a CIE xy point, times ChromaticityUnit.
type Chromaticity struct{ X, Y int32 }

// The values that stand for 1.
const (
	ChromaticityUnit = 1_000_000
	GammaUnit        = 10_000_000
)

// A ColorModel says what the colour channels are.
type ColorModel uint8

// The colour models. CMYK is ModelRGB with a profile and a Black channel.
const (
	ModelRGB ColorModel = iota
	ModelGrey
	ModelXYB
	ModelUnknown
)

// A WhitePoint is the colour of equal samples.
type WhitePoint uint8

// The white points.
const (
	WhiteD65    WhitePoint = 1
	WhiteCustom WhitePoint = 2
	WhiteE      WhitePoint = 10
	WhiteDCI    WhitePoint = 11
)

// Primaries are the colours of the three channels.
type Primaries uint8

// The sets of primaries.
const (
	PrimariesSRGB   Primaries = 1
	PrimariesCustom Primaries = 2
	Primaries2100   Primaries = 9
	PrimariesP3     Primaries = 11
)

// A Transfer is the curve between samples and light.
type Transfer uint8

// The transfer curves, numbered as in H.273. TransferGamma has no number in the
// codestream, where a flag selects it.
const (
	TransferGamma   Transfer = 0
	Transfer709     Transfer = 1
	TransferUnknown Transfer = 2
	TransferLinear  Transfer = 8
	TransferSRGB    Transfer = 13
	TransferPQ      Transfer = 16
	TransferDCI     Transfer = 17
	TransferHLG     Transfer = 18
)

// An Intent is an ICC rendering intent.
type Intent uint8

// The rendering intents.
const (
	IntentPerceptual Intent = iota
	IntentRelative
	IntentSaturation
	IntentAbsolute
)

// SRGB returns the default colour encoding.
func SRGB() ColorEncoding {
	return ColorEncoding{WhitePoint: WhiteD65, Primaries: PrimariesSRGB, Transfer: TransferSRGB, Intent: IntentRelative}
}

// ReadColorEncoding reads a colour encoding that stands by itself, as in a gain map's box.
func ReadColorEncoding(br *bitio.Reader) (ColorEncoding, error) {
	e := reader{br}.colorEncoding()
	return e, br.Err()
}

func (r reader) colorEncoding() ColorEncoding {
	e := SRGB()
	if allDefault := r.Bool(); allDefault {
		return e
	}
	e.HasProfile = r.Bool()
	e.Model = oneOf(r, "unknown colour model", ModelRGB, ModelGrey, ModelXYB, ModelUnknown)
	if e.HasProfile {
		return e
	}
	r.check(e.Model != ModelUnknown, "an unknown colour model needs an ICC profile")
	if e.Model == ModelXYB {
		e.Transfer, e.Gamma = TransferGamma, GammaUnit/3
	} else {
		r.gamut(&e)
		r.transfer(&e)
	}
	e.Intent = oneOf(r, "unknown rendering intent", IntentPerceptual, IntentRelative, IntentSaturation, IntentAbsolute)
	return e
}

func (r reader) gamut(e *ColorEncoding) {
	e.WhitePoint = oneOf(r, "unknown white point", WhiteD65, WhiteCustom, WhiteE, WhiteDCI)
	if e.WhitePoint == WhiteCustom {
		e.White = r.chromaticity()
	}
	if e.Model == ModelRGB {
		e.Primaries = oneOf(r, "unknown primaries", PrimariesSRGB, PrimariesCustom, Primaries2100, PrimariesP3)
	}
	if e.Primaries == PrimariesCustom {
		e.Red, e.Green, e.Blue = r.chromaticity(), r.chromaticity(), r.chromaticity()
	}
}

func (r reader) transfer(e *ColorEncoding) {
	const maxGamma = 8192
	if hasGamma := r.Bool(); hasGamma {
		e.Transfer, e.Gamma = TransferGamma, r.Bits(24)
		r.check(e.Gamma <= GammaUnit && uint64(e.Gamma)*maxGamma >= GammaUnit, "the gamma is out of range")
		return
	}
	e.Transfer = oneOf(r, "unknown transfer curve",
		Transfer709, TransferLinear, TransferSRGB, TransferPQ, TransferDCI, TransferHLG)
}

func (r reader) chromaticity() Chromaticity {
	coordinate := func() int32 {
		return int32(signed(r.choose(bits(19, 0), bits(19, 1<<19), bits(20, 1<<20), bits(21, 1<<21))))
	}
	return Chromaticity{coordinate(), coordinate()}
}

// oneOf reads an enumeration that has the given values.
func oneOf[E ~uint8](r reader, problem string, values ...E) E {
	v := E(r.Enum())
	r.check(slices.Contains(values, v), problem)
	return v
}
