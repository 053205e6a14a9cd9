package pack

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

func TestRowsByAlpha(t *testing.T) {
	unit := func(v float64) float64 { return min(max(v, 0), 1) }
	orOne := func(alpha float64) float64 {
		if alpha > 0 {
			return alpha
		}
		return 1
	}
	for name, c := range map[string]struct {
		apply func(row, alpha []float32)
		want  func(v, alpha float64) float64
	}{
		"Unpremultiply": {Unpremultiply, func(v, a float64) float64 { return v / orOne(a) }},
		"Premultiply":   {Premultiply, func(v, a float64) float64 { return v * orOne(a) }},
		"Limit":         {Limit, func(v, a float64) float64 { return min(unit(v), unit(a)) }},
		"Under": {Backdrop{Level: 0.25, High: 1}.Under, func(v, a float64) float64 {
			return unit(v)*unit(a) + 0.25*(1-unit(a))
		}},
		"Under premultiplied": {Backdrop{0.25, -9, 9, true}.Under, func(v, a float64) float64 {
			return v + 0.25*(1-unit(a))
		}},
	} {
		jxltest.EachLevel(t, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			sample := func(rng *rand.Rand) float32 { return float32(rng.IntN(25)-2) / 20 }
			for _, n := range lengths {
				row, alpha := randomRow(t, rng, padded(n), sample)[:n], randomRow(t, rng, padded(n), sample)[:n]
				before := slices.Clone(row)
				c.apply(row, alpha)
				for x, v := range before {
					if want := c.want(float64(v), float64(alpha[x])); math.Abs(float64(row[x])-want) > 1e-5 {
						t.Fatalf("%s of %v by %v is %v, want %v", name, v, alpha[x], row[x], want)
					}
				}
			}
		})
	}
}

func TestWords(t *testing.T) {
	floats := []float32{-1, 0.25, 1.5, float32(math.NaN())}
	pixels := make([]byte, 4*12)
	FloatWords(pixels, 12, floats)
	LevelWords(pixels[4:], 12, floats, 1<<31-1)
	IntWords(pixels[8:], 12, []int32{-1, 5, 1024, 1023}, 1023)
	for x, want := range [][2]uint32{{0, 0}, {1 << 29, 5}, {1<<31 - 1, 1023}, {0, 1023}} {
		word := func(i int) uint32 { return binary.NativeEndian.Uint32(pixels[12*x+4*i:]) }
		if word(0) != math.Float32bits(floats[x]) || word(1) != want[0] || word(2) != want[1] {
			t.Errorf("pixel %d is %#x, %d, %d", x, word(0), word(1), word(2))
		}
	}
}
