package headers

import (
	"image"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
)

// Signature is the first two bytes of a codestream.
const Signature = "\xff\x0a"

// maxExtraChannels is level 10's limit.
const maxExtraChannels = 256

// An Image is the header that all frames share.
type Image struct {
	Size          image.Point // before orientation
	Orientation   int         // 1 to 8, as in Exif
	IntrinsicSize image.Point // the recommended display size, or zero
	PreviewSize   image.Point // zero without a preview frame
	Animation     *Animation  // nil for a still
	Depth         BitDepth    // of the colour channels
	Extra         []ExtraChannel
	XYB           bool // frames are coded in XYB, and Color is only what the original had
	Color         ColorEncoding
	ToneMapping   ToneMapping
	Opsin         Opsin

	// UpsamplingWeights holds the 15, 55 and 210 weights for upsampling by 2, 4
	// and 8. Each is nil where the default applies.
	UpsamplingWeights [3][]float32
}

// Animation gives the unit of frame durations.
type Animation struct {
	TicksPerSecond struct{ Numerator, Denominator uint32 }
	Loops          uint32 // 0 is for ever
	HasTimecodes   bool
}

// ToneMapping describes the image's range of luminance.
type ToneMapping struct {
	IntensityTarget      float32 // nits at a sample value of 1
	MinNits              float32
	RelativeToMaxDisplay bool    // LinearBelow is a fraction of the display's peak, not nits
	LinearBelow          float32 // tone mapping should leave darker pixels alone
}

// Opsin holds the parameters of the way back from XYB.
type Opsin struct {
	InverseMatrix [3][3]float32 // by row: mixed cone responses to linear sRGB
	Bias          [3]float32    // negative; added after cubing

	// A quantized coefficient of ±1 stands for ±QuantBias of its channel, and a
	// larger one q for q - QuantBiasNumerator/q.
	QuantBias          [3]float32
	QuantBiasNumerator float32
}

// ReadImage reads the signature and the image header. If Color.HasProfile is
// set, the compressed ICC profile follows.
func ReadImage(br *bitio.Reader) (*Image, error) {
	r := reader{br}
	r.check(r.Bits(16) == uint32(Signature[0])|uint32(Signature[1])<<8, "the codestream has no signature")
	img := DefaultImage(r.size())
	if allDefault := r.Bool(); !allDefault {
		r.metadata(img)
	}
	if allDefault := r.Bool(); !allDefault {
		r.transformData(img)
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	return img, nil
}

// Find returns the index in Extra of the first channel of a type, or -1.
func (img *Image) Find(t ChannelType) int {
	return slices.IndexFunc(img.Extra, func(c ExtraChannel) bool { return c.Type == t })
}

// IsGrey reports whether the picture has one colour channel.
func (img *Image) IsGrey() bool { return img.Color.Model == ModelGrey }

func (r reader) metadata(img *Image) {
	extraFields := r.Bool()
	if extraFields {
		img.Orientation = 1 + r.Int(3)
		if r.Bool() {
			img.IntrinsicSize = r.size()
		}
		if r.Bool() {
			img.PreviewSize = r.previewSize()
		}
		if r.Bool() {
			img.Animation = r.animation()
		}
	}
	img.Depth = r.bitDepth()
	r.Skip(1) // the claim that 16-bit buffers suffice, which some files make wrongly
	extra := r.choose(val(0), val(1), bits(4, 2), bits(12, 1))
	if extra > maxExtraChannels {
		r.Fail(fault.Limit("%d extra channels, and the format allows %d", extra, maxExtraChannels))
		return
	}
	for range extra {
		img.Extra = append(img.Extra, r.extraChannel())
	}
	img.XYB = r.Bool()
	img.Color = r.colorEncoding()
	if extraFields && !r.Bool() {
		img.ToneMapping = r.toneMapping()
	}
	r.skipExtensions()
}

func (r reader) animation() *Animation {
	var a Animation
	a.TicksPerSecond.Numerator = r.U32(val(100), val(1000), bits(10, 1), bits(30, 1))
	a.TicksPerSecond.Denominator = r.U32(val(1), val(1001), bits(8, 1), bits(10, 1))
	a.Loops = r.U32(val(0), bits(3, 0), bits(16, 0), bits(32, 0))
	a.HasTimecodes = r.Bool()
	return &a
}

func (r reader) toneMapping() ToneMapping {
	t := ToneMapping{IntensityTarget: r.F16(), MinNits: r.F16(), RelativeToMaxDisplay: r.Bool(), LinearBelow: r.F16()}
	r.check(t.IntensityTarget > 0, "the intensity target is not positive")
	r.check(t.MinNits >= 0 && t.MinNits <= t.IntensityTarget, "the least luminance is out of range")
	r.check(t.LinearBelow >= 0 && (!t.RelativeToMaxDisplay || t.LinearBelow <= 1),
		"the tone mapping threshold is out of range")
	return t
}

func (r reader) transformData(img *Image) {
	if img.XYB && !r.Bool() {
		o := &img.Opsin
		for i := range o.InverseMatrix {
			r.F16s(o.InverseMatrix[i][:])
		}
		r.F16s(o.Bias[:])
		r.F16s(o.QuantBias[:])
		o.QuantBiasNumerator = r.F16()
	}
	custom := r.Bits(3)
	for i, count := range [...]int{15, 55, 210} {
		if custom>>i&1 != 0 {
			img.UpsamplingWeights[i] = make([]float32, count)
			r.F16s(img.UpsamplingWeights[i])
		}
	}
}
