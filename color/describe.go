package color

// libjxl describes an enumerated space by words joined with underscores:
//
//	RGB_<white point>_<primaries>_<intent>_<transfer curve>
//	Gra_<white point>_<intent>_<transfer curve>
//	XYB_<intent>
//
// Custom points are their coordinates joined with semicolons, and a gamma is "g"
// and the encoding exponent.

import (
	"math"
	"strconv"
	"strings"

	"github.com/jxl/jxl/headers"
)

// String returns the description of s, or "" if s is a profile.
func (s Space) String() string {
	e := s.encoding
	if e.HasProfile {
		return ""
	}
	model, intent := wordFor(modelWords, e.Model), wordFor(intentWords, e.Intent)
	if e.Model == headers.ModelXYB {
		return model + "_" + intent
	}
	white, primaries := wordFor(whiteWords, e.WhitePoint), wordFor(primariesWords, e.Primaries)
	transfer := wordFor(transferWords, e.Transfer)
	if e.WhitePoint == headers.WhiteCustom {
		white = formatPoints(whiteOf(e))
	}
	if e.Primaries == headers.PrimariesCustom {
		p := primariesOf(e)
		primaries = formatPoints(p[:]...)
	}
	if e.Transfer == headers.TransferGamma {
		transfer = "g" + formatNumber(gammaOf(e))
	}
	if e.Model == headers.ModelGrey {
		return strings.Join([]string{model, white, intent, transfer}, "_")
	}
	return strings.Join([]string{model, white, primaries, intent, transfer}, "_")
}

// Name returns the description inside the profile of s. That is text from the
// file if s is a profile, and otherwise an alias such as "sRGB", or String.
func (s Space) Name() string {
	if s.encoding.HasProfile {
		p := s.tags()
		return p.Description()
	}
	for _, alias := range spaceAliases {
		if known, err := Parse(alias.value); err == nil && resembles(s.encoding, known.encoding) {
			return alias.text
		}
	}
	return s.String()
}

// resembles reports whether two encodings differ only in intent and rounding.
func resembles(a, b headers.ColorEncoding) bool {
	const tolerance = 3e-5
	pa, pb := primariesOf(a), primariesOf(b)
	return a.Model == b.Model && a.WhitePoint == b.WhitePoint && a.Primaries == b.Primaries &&
		a.Transfer == b.Transfer && math.Abs(gammaOf(a)-gammaOf(b)) < tolerance &&
		near(pa[:], pb[:], tolerance) && near([]point{whiteOf(a)}, []point{whiteOf(b)}, tolerance)
}

func near(a, b []point, tolerance float64) bool {
	for i := range a {
		if max(math.Abs(a[i].x-b[i].x), math.Abs(a[i].y-b[i].y)) >= tolerance {
			return false
		}
	}
	return true
}

func wordFor[T comparable](words []word[T], value T) string {
	for _, w := range words {
		if w.value == value {
			return w.text
		}
	}
	return ""
}

func formatPoints(points ...point) string {
	var numbers []string
	for _, p := range points {
		numbers = append(numbers, formatNumber(p.x), formatNumber(p.y))
	}
	return strings.Join(numbers, ";")
}

func formatNumber(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }
