package color

// An ICC profile describes its device by LUTs, by three curves and a matrix, or,
// if grey, by one curve. Where it has a choice of them we take what Little CMS
// takes when libjxl calls it: LUTs first, that of the target's rendering intent if
// there is one, and always with black point compensation.

import (
	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// intent returns the rendering intent of conversions into s. They all keep white
// white, so the absolute intent counts as the relative one.
func (s Space) intent() headers.Intent {
	intent := s.encoding.Intent
	if s.encoding.HasProfile {
		p := s.tags()
		intent = headers.Intent(p.Intent())
	}
	if intent == headers.IntentAbsolute {
		return headers.IntentRelative
	}
	return intent
}

// profile is an ICC profile of a kind that conversions can use.
type profile struct{ icc.Profile }

func openProfile(s Space) (*profile, error) {
	data, err := s.Profile()
	if err != nil {
		return nil, err
	}
	p, err := icc.Parse(data)
	switch class, device := p.Class(), p.Device(); {
	case err != nil:
		return nil, err
	case class == "link" || class == "abst" || class == "nmcl":
		return nil, fault.Unsupported("ICC profile of class %q, which describes no device", class)
	case device != icc.RGB && device != icc.Grey && device != icc.CMYK:
		return nil, fault.Unsupported("ICC profile for %q samples; only RGB, grey and CMYK can be converted", device)
	case p.PCS() != icc.XYZ && p.PCS() != icc.Lab:
		return nil, fault.Unsupported("ICC profile with the unknown connection space %q", p.PCS())
	}
	return &profile{p}, nil
}

func profileSource(s Space, intent headers.Intent) (end, error) {
	p, err := openProfile(s)
	if err != nil {
		return end{}, err
	}
	if tag := lutTag(p, toPCS, intent); p.Has(tag) || p.Device() == icc.CMYK {
		l, err := p.lookup(tag)
		if err != nil {
			return end{}, err
		}
		return end{gamut: pcsGamut, black: p.lutBlack(l, intent), lookup: l}, nil
	}
	src, curves, err := p.shaper()
	if err == nil {
		src.addCurves(rowFuncs(curves, profileDecoder))
	}
	return src, err
}

func profileTarget(s Space) (end, error) {
	p, err := openProfile(s)
	if err != nil {
		return end{}, err
	}
	if p.Device() == icc.CMYK {
		return end{}, fault.Unsupported("conversion into a CMYK profile")
	}
	if s.isXYB() { // its B2A tag is a dummy
		return end{}, fault.Unsupported("conversion into an XYB profile")
	}
	if tag := lutTag(p, fromPCS, s.intent()); p.Has(tag) {
		l, err := p.lookup(tag)
		if err != nil {
			return end{}, err
		}
		dst := end{gamut: pcsGamut, steps: steps{l.fromLight}}
		// Before version 4, all LUTs but the colorimetric one compensate for black themselves.
		if p.Version() >= 4 || s.intent() == headers.IntentRelative {
			src, _ := profileSource(s, s.intent())
			dst.black = src.black
		}
		return dst, nil
	}
	if p.Has(lutTag(p, toPCS, s.intent())) && !p.hasShaper() {
		return end{}, fault.Unsupported("conversion into an ICC profile that is only for input")
	}
	dst, curves, err := p.shaper()
	if err != nil {
		return end{}, err
	}
	if _, ok := dst.gamut.toXYZ.inverse(); !ok {
		return end{}, fault.Unsupported("conversion into an ICC profile whose primaries span no colours")
	}
	dst.addCurves(rowFuncs(curves, profileEncoder))
	dst.endsInSRGB = areSRGB(curves)
	return dst, nil
}

func (p *profile) hasShaper() bool { return p.Has("rTRC") || p.Has("kTRC") }

// shaper reads the curves and the matrix, and returns an end without steps.
func (p *profile) shaper() (e end, curves []icc.Curve, err error) {
	if p.Device() == icc.Grey {
		return p.greyShaper()
	}
	var primaries matrix
	var darkest vector
	curves = make([]icc.Curve, 3)
	for c, name := range [...]string{"r", "g", "b"} {
		if curves[c], err = p.Curve(name + "TRC"); err != nil {
			return end{}, nil, err
		}
		if primaries[c], err = p.Point(name + "XYZ"); err != nil {
			return end{}, nil, err
		}
		darkest[c] = float32(curves[c].At(0))
	}
	e.gamut.toXYZ = primaries.transposed()
	e.gamut.luminance = e.gamut.toXYZ[1]
	e.black = plausibleBlack(e.gamut.luminance.dot(darkest))
	return e, curves, nil
}

func (p *profile) greyShaper() (end, []icc.Curve, error) {
	c, err := p.Curve("kTRC")
	if err != nil {
		return end{}, nil, err
	}
	if p.PCS() == icc.Lab {
		c = lightnessCurve{c}
	}
	return end{gamut: greyGamut(), black: plausibleBlack(float32(c.At(0)))}, []icc.Curve{c}, nil
}

// plausibleBlack limits a black point to a lightness of 0 to 50.
func plausibleBlack(luminance float32) float32 {
	if luminance > 0 {
		return min(luminance, luminanceAt(50))
	}
	return 0
}
