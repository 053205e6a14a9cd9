// Package gainmap finds a file's gain map, and applies it to rows of linear light.
//
// A gain map (ISO 21496-1) lets one file hold two renditions of a picture, usually
// one for SDR displays and one for HDR. The base rendition is the file's image. The
// map is a second image, often smaller, that gives for each pixel the logarithm of
// the ratio between the two. A display between the two takes a part of that
// logarithm, the weight:
//
//	stops = Min + (Max - Min) × sample^(1/Gamma)
//	light = (base + BaseOffset) × 2^(weight × stops) - AlternateOffset
//
// A jhgm box or the segments of a JPEG come in, and a [Map] goes out, its image
// still coded. Once the caller has decoded that into [Samples], an [Applier] works
// out the formula. The package decodes no image, and knows nothing of frames or
// tiles. The field orders and XMP's defaults are learned from libultrahdr and libjxl.
package gainmap

import (
	"math"
	"slices"

	"github.com/jxl/jxl/color"
	"github.com/jxl/jxl/internal/fault"
)

// WhiteNits is the luminance of SDR white, which is a light of 1 in the formula.
const WhiteNits = 203

// A Map is a gain map as a file holds it.
type Map struct {
	Metadata  Metadata
	Alternate *color.Space // of the other rendition; nil if the file does not say
	Image     []byte       // starts with a JPEG XL codestream, or a JPEG

	ultraHDR bool // see placement.go
}

// Light returns the linear space to apply the formula in, on the way from the base's
// space to another. The map's image has the given number of channels.
func (m *Map) Light(base, to color.Space, channels int) color.Space {
	var preferred *color.Space
	switch c := &m.Metadata.Channels; {
	case channels == 1 && c[0] == c[1] && c[1] == c[2]:
		// A formula that treats all colours alike gives the same result with any primaries.
		// These save a matrix.
		preferred = &to
	case !m.Metadata.InBaseSpace:
		preferred = m.Alternate
	}
	if preferred != nil {
		if light, ok := preferred.Linear(); ok {
			return light
		}
	}
	light, _ := base.Linear()
	return light
}

// Metadata says what a map's samples stand for.
type Metadata struct {
	// A rendition's headroom is the number of stops from SDR white up to the peak of
	// the display that it is meant for. The two differ, and either may be the larger.
	BaseHeadroom, AlternateHeadroom float64

	// InBaseSpace says that the formula's light has the primaries of the base, and
	// not those of the alternate.
	InBaseSpace bool

	Channels [3]Channel // red, green and blue, even if the map is grey

	apple bool // see apple.go
}

// A Channel holds the formula's numbers for one colour.
type Channel struct {
	Min, Max                    float64 // in stops, from the dimmer rendition to the brighter
	Gamma                       float64
	BaseOffset, AlternateOffset float64
}

// Headroom returns the headroom of the rendition that suits a display with the given
// peak. A peak of 0 asks for the alternate.
func (m *Metadata) Headroom(displayNits float64) float64 {
	if displayNits == 0 {
		return m.AlternateHeadroom
	}
	least, most := min(m.BaseHeadroom, m.AlternateHeadroom), max(m.BaseHeadroom, m.AlternateHeadroom)
	return min(max(math.Log2(displayNits/WhiteNits), least), most)
}

// PeakNits returns the luminance of a rendition's highlights. Encoders often state a far
// larger headroom than their gains can fill.
func (m *Metadata) PeakNits(headroom float64) float64 {
	if weight := m.weight(headroom); weight > 0 {
		most := max(m.Channels[0].Max, m.Channels[1].Max, m.Channels[2].Max, 0)
		headroom = min(headroom, m.BaseHeadroom+weight*most)
	}
	return WhiteNits * math.Exp2(headroom)
}

// IsBase reports whether the formula leaves light as it is for a rendition.
func (m *Metadata) IsBase(headroom float64) bool {
	shifts := func(c Channel) bool { return c.BaseOffset != c.AlternateOffset }
	return headroom == m.BaseHeadroom && !slices.ContainsFunc(m.Channels[:], shifts)
}

// weight returns the weight of a rendition between the two. Stops always count
// towards the brighter one, so the weight is negative if that is the base.
func (m *Metadata) weight(headroom float64) float64 {
	return (headroom - m.BaseHeadroom) / math.Abs(m.AlternateHeadroom-m.BaseHeadroom)
}

// These bounds are far beyond any picture, and keep the formula's result finite.
const (
	maxStops  = 64
	maxOffset = 1 << 16
	maxGamma  = 1 << 16
)

func (m *Metadata) check() error {
	within := func(v, low, high float64) bool { return low <= v && v <= high } // false for NaN
	base, alternate := m.BaseHeadroom, m.AlternateHeadroom
	if !within(base, 0, maxStops) || !within(alternate, 0, maxStops) || base == alternate {
		return fault.Malformed("headrooms of %g and %g stops", base, alternate)
	}
	for _, c := range m.Channels {
		switch {
		case !within(c.Min, -maxStops, maxStops) || !within(c.Max, c.Min, maxStops):
			return fault.Malformed("gains from %g to %g stops", c.Min, c.Max)
		case !within(c.Gamma, 1./maxGamma, maxGamma):
			return fault.Malformed("a gamma of %g", c.Gamma)
		case !within(c.BaseOffset, -maxOffset, maxOffset) || !within(c.AlternateOffset, -maxOffset, maxOffset):
			return fault.Malformed("offsets of %g and %g", c.BaseOffset, c.AlternateOffset)
		}
	}
	return nil
}
