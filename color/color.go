// Package color describes colour spaces and converts rows of samples between them.
//
// Rows of float samples come in, as a frame coded them (XYB, YCbCr, or the samples
// of some Space), and go out in the Space that the caller wants. The package knows
// nothing of frames, groups or threads: each pixel is converted by itself.
//
// Every conversion has the same outline, and leaves out what it does not need:
//
//	source curves or LUT → matrix → tone mapping → black point → target curves or LUT
//
// Rows come in threes. Grey is three equal rows, in and out. All three have the
// same length, and a capacity of at least that length rounded up to 16.
package color

import (
	"bytes"

	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// A Space says what colours samples stand for: by enumerated primaries, white
// point and transfer curve, or by an ICC profile. Making one costs nothing; a
// profile is looked into only when a method or a conversion needs it.
type Space struct {
	encoding headers.ColorEncoding // if it has a profile, nothing else in it counts
	profile  []byte
}

// Enumerated returns the space that e names.
func Enumerated(e headers.ColorEncoding) Space { return Space{encoding: e} }

// FromProfile returns the space of an ICC profile, and keeps the slice.
func FromProfile(profile []byte) Space {
	return Space{headers.ColorEncoding{HasProfile: true}, profile}
}

// SRGB returns sRGB, or grey with its white point and curve.
func SRGB(grey bool) Space {
	e := headers.SRGB()
	if grey {
		e.Model = headers.ModelGrey
	}
	return Enumerated(e)
}

// ReadProfile reads the compressed ICC profile that follows an image header.
// The result is charged to a, but outlives it.
func ReadProfile(r *bitio.Reader, a *budget.Arena) ([]byte, error) {
	return icc.Read(r, a)
}

// Profile returns the ICC profile that s was made from, or else the one that
// libjxl writes for it.
func (s Space) Profile() ([]byte, error) {
	if s.encoding.HasProfile {
		return s.profile, nil
	}
	return synthesize(s.encoding)
}

// tags gives access to the profile. Without a usable one, there are no tags.
func (s Space) tags() icc.Profile {
	if !s.encoding.HasProfile {
		return icc.Profile{}
	}
	p, _ := icc.Parse(s.profile)
	return p
}

// IsGrey reports whether s has one channel.
func (s Space) IsGrey() bool {
	p := s.tags()
	return s.encoding.Model == headers.ModelGrey || p.Device() == icc.Grey
}

// IsCMYK reports whether s has four inks for channels.
func (s Space) IsCMYK() bool {
	p := s.tags()
	return p.Device() == icc.CMYK
}

// isEmbeddable reports whether s is of a kind that RGB and grey image files can name.
func (s Space) isEmbeddable() bool {
	p := s.tags()
	return !s.encoding.HasProfile || p.Device() == icc.RGB || p.Device() == icc.Grey
}

// InColour returns the RGB space that shows the samples of s, which is grey, as they are. For a
// profile it is sRGB.
func (s Space) InColour() Space {
	if s.encoding.HasProfile {
		return SRGB(false)
	}
	s.encoding.Model = headers.ModelRGB
	return s
}

// IsHDR reports whether s has the PQ or HLG curve.
func (s Space) IsHDR() bool {
	e := s.effective().encoding
	return e.Transfer == headers.TransferPQ || e.Transfer == headers.TransferHLG
}

// Equal reports whether s and t are the same profile or the same enumerated
// space. The rendering intent is not part of an enumerated space.
func (s Space) Equal(t Space) bool {
	t.encoding.Intent = s.encoding.Intent
	return s.encoding == t.encoding && bytes.Equal(s.profile, t.profile)
}

// Holds reports whether the samples of t mean the same in s, so that they need no converting.
func (s Space) Holds(t Space) bool {
	if t.IsGrey() && !s.IsGrey() && !t.encoding.HasProfile {
		t = t.InColour()
	}
	return s.Equal(t) || !s.encoding.HasProfile && s.IsSRGB() && (t.IsGrey() || !s.IsGrey()) && t.IsSRGB()
}
