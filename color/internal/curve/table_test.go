package curve

import (
	"math"
	"math/rand"
	"testing"
)

func TestTableFollowsAPowerLaw(t *testing.T) {
	for _, exponent := range []float64{1 / 2.6, 2.4} {
		f := func(x float64) float64 { return math.Pow(x, exponent) }
		table := New(f, 1e-5, 1.5)
		tolerance := math.Abs(exponent*(exponent-1))/(1<<19) + 2e-7
		random := rand.New(rand.NewSource(1))
		for range 10000 {
			x := float32(math.Exp2(2 - 22*random.Float64()))
			row, want := []float32{x}, f(float64(x))
			table.Apply(row)
			if got := table.At(x); math.Abs(float64(got)-want) > tolerance*want || got != row[0] {
				t.Fatalf("%g^%g: At gives %g and Apply %g, want %g", x, exponent, got, row[0], want)
			}
		}
	}
}

func TestTableIsExactOutsideItsRange(t *testing.T) {
	const low, high = 0.3, 0.7
	box := func(x float64) float64 {
		if x > float64(float32(low)) && x < float64(float32(high)) {
			return 1
		}
		return 5
	}
	inf := float32(math.Inf(1))
	for _, table := range []*Table{New(box, low, high), New(box, high, low)} {
		for _, x := range []float32{-inf, -0.5, 0, 1e-40, low, low + 1e-7, 0.5, high - 1e-7, high, 2, inf, inf * 0} {
			if got, want := table.At(x), float32(box(float64(x))); got != want {
				t.Errorf("at %g: got %g, want %g", x, got, want)
			}
		}
	}
}

func BenchmarkApply(b *testing.B) {
	table, row := New(math.Sqrt, 1e-5, 1.5), make([]float32, 256)
	for x := range row {
		row[x] = float32(x+1) / 256
	}
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		table.Apply(row)
	}
}
