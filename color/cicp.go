package color

// H.273 gives the common colour spaces four code points (CICP): primaries,
// transfer curve, YCbCr matrix and range. PNG and ICC profiles can carry them.

import (
	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
)

const (
	cicpIdentityMatrix = 0
	cicpFullRange      = 1
)

// cicpGamuts are the codes of the primaries that JPEG XL can enumerate.
var cicpGamuts = [...]struct {
	code      uint8
	primaries headers.Primaries
	white     headers.WhitePoint
}{
	{1, headers.PrimariesSRGB, headers.WhiteD65},
	{9, headers.Primaries2100, headers.WhiteD65},
	{11, headers.PrimariesP3, headers.WhiteDCI},
	{12, headers.PrimariesP3, headers.WhiteD65},
}

// CICP returns the code points of s, if it is full-range RGB and has them.
func (s Space) CICP() ([4]uint8, bool) {
	e := s.encoding
	if e.HasProfile {
		p := s.tags()
		if c, ok := p.CICP(); ok && p.Device() == icc.RGB && c[2] == cicpIdentityMatrix && c[3] == cicpFullRange {
			return c, true
		}
	} else if e.Model == headers.ModelRGB && e.Transfer != headers.TransferGamma {
		for _, g := range cicpGamuts {
			if g.primaries == e.Primaries && g.white == e.WhitePoint {
				return [4]uint8{g.code, uint8(e.Transfer), cicpIdentityMatrix, cicpFullRange}, true
			}
		}
	}
	return [4]uint8{}, false
}

// effective returns the enumerated space that a profile's code points name, if
// that is PQ or HLG, and otherwise s. The other tags of such a profile hold only
// a stand-in for programs that know no HDR.
func (s Space) effective() Space {
	c, ok := s.CICP()
	transfer := headers.Transfer(c[1])
	if !ok || !s.encoding.HasProfile || (transfer != headers.TransferPQ && transfer != headers.TransferHLG) {
		return s
	}
	for _, g := range cicpGamuts {
		if g.code == c[0] {
			e := headers.SRGB()
			e.Primaries, e.WhitePoint, e.Transfer = g.primaries, g.white, transfer
			return Enumerated(e)
		}
	}
	return s
}
