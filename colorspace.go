package jxl

import (
	"bytes"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/internal/fault"
)

// A ColorSpace says what samples mean. It is one of the spaces that JPEG XL can
// name, or an ICC profile. The zero value, [SRGB] and [Original] are requests for
// [Options.ColorSpace] that become a particular space once the file is known.
type ColorSpace struct {
	request colorRequest
	space   *color.Space // for wantGiven
	viewing bool
}

type colorRequest uint8

const (
	wantDefault colorRequest = iota
	wantSRGB
	wantOriginal
	wantGiven
)

var (
	// SRGB asks for every file as sRGB: grey stays grey, and HDR is tone-mapped.
	SRGB = ColorSpace{request: wantSRGB}
	// Original asks for the file's own space, [Info.ColorSpace].
	Original = ColorSpace{request: wantOriginal}
)

func given(space color.Space) ColorSpace { return ColorSpace{request: wantGiven, space: &space} }

// ParseColorSpace reads a description in libjxl's notation, such as
// "RGB_D65_SRG_Rel_Lin", "Gra_D65_Rel_SRG" or "DisplayP3".
func ParseColorSpace(description string) (ColorSpace, error) {
	space, err := color.Parse(description)
	if err != nil {
		return ColorSpace{}, err
	}
	return given(space), nil
}

// ICCColorSpace returns the space of an ICC profile. The profile is checked when
// a [Decoder] is asked to convert to it.
func ICCColorSpace(profile []byte) ColorSpace { return given(color.FromProfile(bytes.Clone(profile))) }

// ForViewing returns a request for c under which [FloatSamples] get the colours that integer
// samples get: HDR is tone-mapped on the way to an SDR curve, and premultiplied colour is
// converted with its alpha divided out. Without it, floats in [Original] or in a space that the
// caller names are those that libjxl gives.
func (c ColorSpace) ForViewing() ColorSpace {
	c.viewing = true
	return c
}

func (c ColorSpace) isForViewing() bool {
	return c.viewing || c.request == wantDefault || c.request == wantSRGB
}

// particular returns the space that c stands for without a file.
func (c ColorSpace) particular() (space color.Space, ok bool) {
	switch c.request {
	case wantGiven:
		return *c.space, true
	case wantSRGB:
		return color.SRGB(false), true
	}
	return color.Space{}, false
}

// String returns the description that [ParseColorSpace] reads, or the name that
// an ICC profile gives itself, which may be any text.
func (c ColorSpace) String() string {
	space, ok := c.particular()
	switch {
	case c.request == wantOriginal:
		return "original"
	case !ok:
		return "default"
	case c.IsICC():
		return space.Name()
	}
	return space.String()
}

// IsICC reports whether the space is given by an ICC profile, not by name.
func (c ColorSpace) IsICC() bool { return c.request == wantGiven && c.space.String() == "" }

// ICC returns the space's profile. For a named space it is synthesized, and is
// the one that libjxl would make.
func (c ColorSpace) ICC() ([]byte, error) {
	space, ok := c.particular()
	if !ok {
		return nil, fault.Option("the %v colour space depends on the file; use Decoder.ColorSpace", c)
	}
	profile, err := space.Profile()
	return bytes.Clone(profile), err
}

// CICP returns the space's ITU-T H.273 code points, if it has any: primaries,
// transfer, matrix and the full-range flag, as in PNG's cICP chunk.
func (c ColorSpace) CICP() (codes [4]uint8, ok bool) {
	if space, ok := c.particular(); ok {
		return space.CICP()
	}
	return codes, false
}
