package color

import (
	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
)

// Linear returns the RGB space of linear light that has the primaries of s. If s has
// none, as grey, inks and most LUT profiles, it returns those of sRGB and false.
func (s Space) Linear() (linear Space, ok bool) {
	e, ok := s.encoding, s.encoding.Model == headers.ModelRGB
	if e.HasProfile {
		e, ok = s.profilePrimaries()
	}
	if !ok {
		e = headers.SRGB()
	}
	e.Transfer, e.Gamma, e.Intent = headers.TransferLinear, 0, headers.IntentRelative
	return Enumerated(e), ok
}

// profilePrimaries returns an encoding with the primaries of a profile.
func (s Space) profilePrimaries() (e headers.ColorEncoding, ok bool) {
	if named := s.effective().encoding; !named.HasProfile {
		return named, true
	}
	p := s.tags()
	e = headers.SRGB()
	var white vector
	for c, primary := range [...]*headers.Chromaticity{&e.Red, &e.Green, &e.Blue} {
		xyz, err := p.Point("rgb"[c:c+1] + "XYZ")
		if err != nil || p.Device() != icc.RGB {
			return e, false
		}
		*primary = chromaticityOf(xyz)
		white = vector{white[0] + xyz[0], white[1] + xyz[1], white[2] + xyz[2]}
	}
	// A profile's primaries are already adapted, so they add up to D50.
	e.Primaries, e.WhitePoint, e.White = headers.PrimariesCustom, headers.WhiteCustom, chromaticityOf(white)
	_, err := gamutOf(e)
	return e, err == nil
}

func chromaticityOf(xyz vector) headers.Chromaticity {
	sum := float64(xyz[0]) + float64(xyz[1]) + float64(xyz[2])
	return point{float64(xyz[0]) / sum, float64(xyz[1]) / sum}.coded()
}

// IsHLG reports whether s has the HLG curve.
func (s Space) IsHLG() bool { return s.effective().encoding.Transfer == headers.TransferHLG }
