package jxl

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"math/bits"
	"runtime"
	"slices"

	"github.com/jxl/jxl/internal/fault"
)

// Options say what a [Decoder] produces, and what it may spend. The zero value
// gives what [Decode] does, unless [SetDefaults] has changed that.
type Options struct {
	// Samples selects the type of the images.
	Samples Samples

	// ColorSpace is the space to convert to. The zero value follows the rule in
	// the package comment.
	ColorSpace ColorSpace

	// DisplayNits, if positive, is the peak luminance to tone-map an HDR image
	// for. Otherwise HDR is tone-mapped for 255 nits on the way to an SDR curve;
	// but see [ColorSpace.ForViewing] for floats.
	DisplayNits float64

	// Background, if not nil, is an sRGB colour to lay the image over. The result
	// is opaque, so the colour's own alpha is ignored. In HDR, white is 203 nits.
	Background color.Color

	// Dither dithers 8-bit samples that are rounded from finer ones. The pattern
	// is fixed to the image, so a crop still equals that part of the whole.
	Dither bool

	// GainMap applies the file's gain map, if it has one: as far as suits DisplayNits,
	// with SDR white at 203 nits, or else in full. Unless ColorSpace names another space, an
	// HDR result is Rec. 2100 PQ in 16 bits or floats. In linear floats 1 is SDR white.
	// A damaged map is then an error, and a file with a map cannot be read with Layers.
	GainMap bool

	// Crop, unless it is the zero rectangle, selects a part of the image, in
	// full-size coordinates after orientation. It must lie inside the image. The
	// result has its bounds at the origin, and equals that part of a whole decode.
	Crop image.Rectangle

	// Downscale is 1, 2, 4 or 8, or 0 for 1. The image, or the crop, is made smaller
	// by that factor, rounding up. The result is close to a box average,
	// weighted by alpha.
	Downscale int

	// AtLeast, unless it is zero, selects the largest Downscale whose result is
	// at least X wide and Y high.
	AtLeast image.Point

	// Fit, unless it is zero, is a size that the image, or the crop, is made to fit
	// inside. The shape is kept, nothing is enlarged, and a 0 leaves that side free.
	// It cannot be combined with a Downscale above 1, with AtLeast or with Layers,
	// and does not apply to the preview.
	Fit image.Point

	// IgnoreOrientation leaves the pixels as they are stored, not turned upright.
	IgnoreOrientation bool

	// IgnoreSpotColors leaves spot colour channels out of the colour channels.
	IgnoreSpotColors bool

	// Layers gives each layer as a frame of its own, not merged with the others.
	Layers bool

	// AllowPartial makes a truncated file give the best picture that its bytes
	// allow, with [Frame.Partial] set. If they allow none, it is still an error.
	AllowPartial bool

	// Threads is the most goroutines that decode at once; 0 means GOMAXPROCS.
	// The result does not depend on it.
	Threads int

	// MaxPixels is the most pixels that the image may have, and also scales the
	// limits on its layers. 0 means 2^28, or 2^26 on 32-bit targets.
	MaxPixels int64

	// MaxMemory is the most bytes that decoding may hold at once, counting the
	// frame being decoded. 0 means 4 GiB, or 1 GiB on 32-bit targets.
	MaxMemory int64

	// MaxCache is the most bytes that a [File] may keep; 0 means 64 MiB. Only
	// [Open] uses it.
	MaxCache int64
}

// Samples selects the type of decoded images.
type Samples int

// The choices of samples. The first three give the types of package image that
// the package comment lists.
const (
	AutoSamples    Samples = iota // 8 or 16 bits, by the file's depth
	Uint8Samples                  // 8 bits
	Uint16Samples                 // 16 bits, except for *image.CMYK
	FloatSamples                  // *FloatImage
	IntegerSamples                // *IntImage
	NoSamples                     // frames are described but not decoded
)

// withDefaults checks the options that do not depend on the image, and fills in
// those left at zero.
func (o Options) withDefaults() (Options, error) {
	switch {
	case o.Samples < AutoSamples || o.Samples > NoSamples:
		return o, fault.Option("Samples is %d; use one of the package's constants", o.Samples)
	case !(o.DisplayNits >= 0 && o.DisplayNits <= math.MaxFloat32):
		return o, fault.Option("DisplayNits is %v; it must be positive, or 0 for none", o.DisplayNits)
	case o.Crop != image.Rectangle{} && o.Crop.Empty():
		return o, fault.Option("the crop %v is empty; it must have a positive width and height", o.Crop)
	case !slices.Contains([]int{0, 1, 2, 4, 8}, o.Downscale):
		return o, fault.Option("a downscale of %d; it must be 1, 2, 4 or 8", o.Downscale)
	case o.AtLeast.X < 0 || o.AtLeast.Y < 0:
		return o, fault.Option("AtLeast is %v; it must not be negative", o.AtLeast)
	case o.AtLeast != image.Point{} && o.Downscale != 0:
		return o, fault.Option("both Downscale and AtLeast are set; choose one")
	case o.Fit.X < 0 || o.Fit.Y < 0:
		return o, fault.Option("Fit is %v; it must not be negative", o.Fit)
	case o.Fit != image.Point{} && (o.Downscale > 1 || o.AtLeast != image.Point{}):
		return o, fault.Option("Fit is set together with Downscale or AtLeast; choose one")
	case o.Fit != image.Point{} && o.Layers:
		return o, fault.Option("both Fit and Layers are set; only merged frames can be fitted")
	case o.Threads < 0:
		return o, fault.Option("Threads is %d; it must be positive, or 0 for all processors", o.Threads)
	case o.MaxPixels < 0 || o.MaxMemory < 0:
		return o, fault.Option("MaxPixels is %d and MaxMemory %d; each must be positive, or 0 for the default",
			o.MaxPixels, o.MaxMemory)
	case o.MaxCache < 0:
		return o, fault.Option("MaxCache is %d; it must be positive, or 0 for the default", o.MaxCache)
	}
	const narrow = (64 - bits.UintSize) / 16 // 2 on 32-bit targets, else 0
	const addressable = min(math.MaxInt, 1<<46)
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	o.MaxPixels = min(cmp.Or(o.MaxPixels, 1<<28>>narrow), addressable)
	o.MaxMemory = min(cmp.Or(o.MaxMemory, 4<<30>>narrow), addressable)
	return o, nil
}

// background returns the samples of o.Background, from 0 to 1.
func (o *Options) background() [3]float32 {
	c := withoutAlpha(o.Background)
	return [3]float32{float32(c.R) / 0xffff, float32(c.G) / 0xffff, float32(c.B) / 0xffff}
}

// withoutAlpha returns the opaque colour that c is a see-through form of.
func withoutAlpha(c color.Color) color.NRGBA64 {
	straight := color.NRGBA64Model.Convert(c).(color.NRGBA64)
	straight.A = 0xffff
	return straight
}
