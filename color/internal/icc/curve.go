package icc

// A tone curve is a list of evenly spaced samples or one of five formulas. All
// five are cases of a power law with a straight part near zero, so they are
// stored, evaluated and inverted as a curve.Power.

import (
	"bytes"
	"encoding/binary"
	"math"
	"sort"

	"github.com/jxl/jxl/color/internal/curve"
)

// samples are numbers from 0 to 1, of one or two bytes each.
type samples struct {
	data  []byte
	width int
}

func (s samples) len() int { return len(s.data) / s.width }

func (s samples) at(i int) float32 {
	if s.width == 1 {
		return float32(s.data[i]) * (1.0 / 0xff)
	}
	return float32(binary.BigEndian.Uint16(s.data[2*i:])) * (1.0 / 0xffff)
}

// Curve maps a device's samples to linear light, or shapes a LUT's channel.
type Curve interface {
	// At returns the curve's value at x.
	At(x float64) float64
	// Inverse returns an x at which the curve comes closest to y.
	Inverse(y float64) float64
}

// Tabulate makes a Curve's At or Inverse fast over the range that matters.
func Tabulate(f func(float64) float64) *curve.Table {
	return curve.New(f, 0x1p-12, 1.01)
}

// A RowCurve is a Curve that is ready for rows. Its zero value changes nothing.
type RowCurve struct {
	list  samples
	table *curve.Table
}

// ForRows prepares a curve. Samples are used as they are, and only a formula needs a table.
func ForRows(c Curve) RowCurve {
	if s, ok := c.(sampled); ok {
		return RowCurve{list: s.list}
	}
	if Same(c, pureGamma(1)) {
		return RowCurve{}
	}
	return RowCurve{table: Tabulate(c.At)}
}

// Apply replaces each sample of row with the curve's value there.
func (c RowCurve) Apply(row []float32) {
	switch {
	case c.table != nil:
		c.table.Apply(row)
	case c.list.width == 2:
		data, n := c.list.data, c.list.len()
		for x, v := range row {
			i, t := cell(v, n)
			ends := binary.BigEndian.Uint32(data[2*i : 2*i+4])
			row[x] = lerp(float32(int32(ends>>16)), float32(int32(ends&0xffff)), t) * (1.0 / 0xffff)
		}
	case c.list.width == 1:
		for x, v := range row {
			i, t := cell(v, len(c.list.data))
			row[x] = lerp(c.list.at(i), c.list.at(i+1), t)
		}
	}
}

// Curve returns a tag that holds a tone curve.
func (p *Profile) Curve(name string) (Curve, error) {
	c, _ := parseCurve(p.tag(name))
	if c == nil {
		return nil, p.badTag(name)
	}
	return c, nil
}

// parseCurve returns the curve that data starts with and its size, or nil.
func parseCurve(data []byte) (Curve, int) {
	const start = typeSize + 4
	if len(data) < start {
		return nil, 0
	}
	switch string(data[:4]) {
	case "curv":
		if list, ok := section(data, start, 2*uint64(unsigned(data[8:12]))); ok {
			return listedCurve(list), start + len(list)
		}
	case "para":
		counts := [...]uint64{1, 3, 4, 5, 7}
		if kind := unsigned(data[8:10]); kind < uint32(len(counts)) {
			if parameters, ok := section(data, start, 4*counts[kind]); ok {
				return parametricCurve(kind, parameters), start + len(parameters)
			}
		}
	}
	return nil, 0
}

func listedCurve(list []byte) Curve {
	switch len(list) / 2 {
	case 0:
		return pureGamma(1)
	case 1:
		return pureGamma(float64(unsigned(list)) / 256)
	}
	return sampled{samples{list, 2}}
}

func parametricCurve(kind uint32, parameters []byte) Curve {
	var p [7]float64
	for i := range len(parameters) / 4 {
		p[i] = float64(fixed(parameters[4*i:]))
	}
	g, a, b := p[0], p[1], p[2]
	switch {
	case kind == 0:
		return pureGamma(g)
	case kind > 2:
		return newFormula(g, a, b, p[3], p[4], p[5], p[6])
	case a == 0:
		return nil
	}
	// These are flat up to the power law's root, and lifted by their fourth number.
	return newFormula(g, a, b, 0, -b/a, p[3], p[3])
}

// A Formula is a curve that the profile gives by its parameters.
type Formula struct{ curve.Power }

// newFormula returns (ax+b)^g + e from x = d upwards, and cx + f below.
func newFormula(g, a, b, c, d, e, f float64) Formula {
	p := curve.Gamma(g)
	p.Gain, p.Shift, p.Slope, p.Knee, p.Lift, p.Floor = a, b, c, d, e, f
	return Formula{p}
}

func pureGamma(g float64) Formula {
	p := curve.Gamma(g)
	if g == 1 {
		p.Slope = 1 // keeps negative samples
	}
	return Formula{p}
}

// Inverse returns an x at which the curve comes closest to y.
func (f Formula) Inverse(y float64) float64 { return f.Power.Inverse().At(y) }

// Same reports whether two curves are given alike.
func Same(a, b Curve) bool {
	switch a := a.(type) {
	case Formula:
		return Curve(a) == b
	case sampled:
		b, ok := b.(sampled)
		return ok && a.list.width == b.list.width && bytes.Equal(a.list.data, b.list.data)
	}
	return false
}

// sampled joins two or more samples by lines, and is flat outside 0 to 1.
type sampled struct{ list samples }

func (s sampled) At(x float64) float64 {
	i, t := cell(float32(x), s.list.len())
	return float64(lerp(s.list.at(i), s.list.at(i+1), t))
}

func (s sampled) Inverse(y float64) float64 {
	last := s.list.len() - 1
	direction := 1.0
	if s.list.at(last) < s.list.at(0) {
		direction = -1
	}
	beyond := func(i int) float64 { return direction * (float64(s.list.at(i)) - y) }
	switch {
	case beyond(0) >= 0 || math.IsNaN(y):
		return 0
	case beyond(last) < 0:
		return 1
	}
	i := sort.Search(last, func(i int) bool { return beyond(i) >= 0 })
	return (float64(i) - beyond(i)/(beyond(i)-beyond(i-1))) / float64(last)
}

// cell finds x among n points spread from 0 to 1: it lies the fraction t of the
// way from point i to point i+1, both of which exist whatever x is.
func cell(x float32, n int) (i int, t float32) {
	x = clamp(x) * float32(n-1)
	i = min(int(x), n-2)
	return i, x - float32(i)
}

// clamp limits x to the range 0 to 1, and turns NaN into 0.
func clamp(x float32) float32 {
	if x > 0 {
		return math.Float32frombits(min(math.Float32bits(x), math.Float32bits(1)))
	}
	return 0
}

func lerp(a, b, t float32) float32 { return a + (b-a)*t }
