package color

// Parsing reverses describe.go. It also takes libjxl's aliases, and like libjxl
// it reads numbers that are close to a named value as that value.

import (
	"math"
	"strconv"
	"strings"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/fault"
)

// snap is the distance within which a number is taken for a named value.
const snap = 1e-3

// Parse returns the space that a description or an alias names, in any letter case.
func Parse(description string) (Space, error) {
	p := parser{rest: expand(spaceAliases, description) + "_", e: headers.SRGB()}
	p.space()
	if p.problem != "" {
		return Space{}, fault.Option("colour space %q: %s", description, p.problem)
	}
	return Enumerated(p.e), nil
}

type parser struct {
	rest    string // the words not yet read, each with an underscore after it
	e       headers.ColorEncoding
	problem string // the first
}

func (p *parser) next() (text string) {
	text, p.rest, _ = strings.Cut(p.rest, "_")
	return text
}

func (p *parser) require(ok bool, problem string) {
	if !ok && p.problem == "" {
		p.problem = problem
	}
}

func (p *parser) space() {
	e := &p.e
	p.require(lookUp(modelWords, p.next(), &e.Model), "want sRGB, DisplayP3, Adobe98, ProPhoto, "+
		"Rec2100PQ, Rec2100HLG, or a description such as RGB_D65_SRG_Rel_Lin or Gra_D65_Rel_SRG")
	if e.Model != headers.ModelXYB {
		p.require(p.white(p.next()), "the white point must be D65, D50, DCI, EER or X;Y")
	}
	if e.Model == headers.ModelRGB {
		p.require(p.primaries(p.next()), "the primaries must be SRG, DCI, 202, Ado, Pro or RX;RY;GX;GY;BX;BY")
	}
	p.require(lookUp(intentWords, p.next(), &e.Intent), "the rendering intent must be Per, Rel, Sat or Abs")
	if e.Model == headers.ModelXYB {
		e.Transfer, e.Gamma = headers.TransferGamma, headers.GammaUnit/3
	} else {
		p.require(p.transfer(p.next()),
			"the transfer curve must be SRG, Lin, 709, PeQ, HLG, DCI, Ado, Pro, "+
				"or g and an exponent up to 1, such as g0.45455")
	}
	p.require(p.rest == "", "it has too many parts")
	_, err := gamutOf(*e)
	p.require(err == nil, "its primaries and white point span no colours")
}

func (p *parser) white(text string) bool {
	if lookUp(whiteWords, text, &p.e.WhitePoint) {
		return true
	}
	points, ok := parsePoints(expand(whiteAliases, text), 1)
	if !ok {
		return false
	}
	for _, w := range whiteWords {
		if near(points, namedWhites[w.value:], snap) {
			p.e.WhitePoint = w.value
			return true
		}
	}
	p.e.WhitePoint, p.e.White = headers.WhiteCustom, points[0].coded()
	return true
}

func (p *parser) primaries(text string) bool {
	if lookUp(primariesWords, text, &p.e.Primaries) {
		return true
	}
	points, ok := parsePoints(expand(primariesAliases, text), 3)
	if !ok {
		return false
	}
	for _, w := range primariesWords {
		if near(points, namedPrimaries[w.value][:], snap) {
			p.e.Primaries = w.value
			return true
		}
	}
	p.e.Primaries = headers.PrimariesCustom
	p.e.Red, p.e.Green, p.e.Blue = points[0].coded(), points[1].coded(), points[2].coded()
	return true
}

func (p *parser) transfer(text string) bool {
	if lookUp(transferWords, text, &p.e.Transfer) {
		return true
	}
	number, isGamma := strings.CutPrefix(strings.ToLower(expand(gammaAliases, text)), "g")
	gamma, ok := parseNumber(number, 1.0/8192, 1)
	switch {
	case !isGamma || !ok:
		return false
	case 1-gamma <= snap:
		p.e.Transfer = headers.TransferLinear
	case math.Abs(gamma-dciGamma) <= snap:
		p.e.Transfer = headers.TransferDCI
	default:
		p.e.Transfer, p.e.Gamma = headers.TransferGamma, uint32(math.Round(float64(float32(gamma*headers.GammaUnit))))
	}
	return true
}

func lookUp[T comparable](words []word[T], text string, value *T) bool {
	for _, w := range words {
		if strings.EqualFold(w.text, text) {
			*value = w.value
			return true
		}
	}
	return false
}

func expand(aliases []word[string], text string) string {
	lookUp(aliases, text, &text)
	return text
}

func parsePoints(text string, count int) ([]point, bool) {
	const limit = 2.097151 // of a coordinate in the header
	numbers := strings.Split(text, ";")
	if len(numbers) != 2*count {
		return nil, false
	}
	points := make([]point, count)
	for i := range points {
		x, okX := parseNumber(numbers[2*i], -limit, limit)
		y, okY := parseNumber(numbers[2*i+1], -limit, limit)
		if !okX || !okY {
			return nil, false
		}
		points[i] = point{x, y}
	}
	return points, true
}

func parseNumber(text string, low, high float64) (float64, bool) {
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && low <= v && v <= high
}
