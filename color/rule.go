package color

// Which colours come out when the caller names no space is decided here, for package
// image, for the Decoder and for the command alike: the file's own space is kept if the
// output can carry it and people can view it, and otherwise the result is sRGB.

import "github.com/jxl/jxl/headers"

// A Medium says how much an output can tell its readers about its colours.
type Medium uint8

// The media.
const (
	// Untagged says nothing, like an image.Image or a PPM file. It is where programs look
	// for a file's stored samples.
	Untagged Medium = iota
	// Tagged carries any RGB or grey profile, like PNG.
	Tagged
	// TaggedSDR carries a profile, but has too few bits for linear light and no readers
	// that know HDR, like JPEG.
	TaggedSDR
	// OnlySRGB is always shown as sRGB, like GIF.
	OnlySRGB
	// Numbers is for measuring and not for viewing, like NPY.
	Numbers
)

// A Source describes the colours of a file.
type Source struct {
	Declared Space // as the file gives it
	XYB      bool  // the frames are coded in XYB, so Declared is only what the original had
	Grey     bool
	Inks     bool // the samples are CMYK
}

// An Action is what becomes of a file's colours.
type Action uint8

// The actions.
const (
	Keep    Action = iota // they come out in the file's own space
	Convert               // they are converted to sRGB
	Assume                // they can't be converted, so the samples pass for sRGB
)

// Own returns the file's own space. Like the readers of other formats, it passes over
// a profile for another number of channels.
func (s Source) Own() Space {
	if s.mismatched() {
		return SRGB(s.Grey)
	}
	return s.Declared
}

func (s Source) mismatched() bool {
	if s.Declared.IsCMYK() {
		return !s.Inks && !s.XYB
	}
	return s.Declared.isEmbeddable() && s.Declared.IsGrey() != s.Grey
}

// Choose applies the rule for an output, which may have a place for four inks. The reason
// is for the user, and is empty if the file's colours come out as it declares them.
func (s Source) Choose(m Medium, holdsInks bool) (action Action, reason string) {
	own := s.Own()
	switch {
	case s.Inks && holdsInks:
		return Keep, ""
	case s.Inks:
		return Convert, "the output cannot hold CMYK"
	case s.mismatched():
		return Keep, "its ICC profile is for another number of channels"
	case own.Equal(SRGB(s.Grey)):
		return Keep, ""
	case own.isXYB() && m != Numbers:
		return Convert, "its colour space is XYB, which few viewers know"
	case s.XYB:
		return chooseForXYB(own, m)
	}
	return chooseForSamples(own, m)
}

const noProfile = "the output carries no colour profile"

// chooseForXYB chooses for a file whose colours are converted whatever the choice.
func chooseForXYB(own Space, m Medium) (Action, string) {
	switch {
	case (m == Untagged || m == OnlySRGB) && own.IsSRGB():
		return Convert, ""
	case m == Untagged || m == OnlySRGB:
		return Convert, noProfile
	case own.CheckTarget() != nil:
		return Convert, "colours cannot be converted into its ICC profile"
	}
	return chooseForSamples(own, m)
}

func chooseForSamples(own Space, m Medium) (Action, string) {
	if m == Untagged || m == Numbers || m == Tagged && own.isEmbeddable() || own.IsSRGB() {
		return Keep, ""
	}
	light, err := own.middleGrey()
	switch {
	case err != nil && (m == OnlySRGB || !own.isEmbeddable()):
		return Assume, "its ICC profile cannot be applied"
	case m == OnlySRGB:
		return Convert, noProfile
	case own.IsHDR():
		return Convert, "the output cannot hold HDR"
	case err == nil && !isOrdinary(light):
		return Convert, "its transfer curve needs more than 8 bits"
	}
	return Keep, ""
}

// middleGrey returns the luminance that samples of one half stand for.
func (s Space) middleGrey() (float32, error) {
	linear := SRGB(true)
	linear.encoding.Transfer = headers.TransferLinear
	c, err := NewConverter(s, linear, Display{IntensityTarget: xybNits})
	if err != nil {
		return 0, err
	}
	return c.convertOne(vector{0.5, 0.5, 0.5})[0], nil
}

// isOrdinary reports whether a curve with the given middle grey spreads its levels about as the
// eye does: like a gamma of 1.5 to 3.3.
func isOrdinary(middleGrey float32) bool { return 0.1 < middleGrey && middleGrey < 0.36 }
