package resample

import (
	"bytes"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

func randomPlane[T int32 | float32](rng *rand.Rand, size image.Point, one float32) plane.Plane[T] {
	p, _ := plane.New[T](budget.Unlimited(), image.Rectangle{Max: size})
	for i := range p.Pix {
		p.Pix[i] = T((rng.Float32()*1.4 - 0.2) * one)
	}
	return p
}

func wantClose(t *testing.T, what string, got float32, want float64) {
	t.Helper()
	if !(math.Abs(float64(got)-want) < 1e-5) {
		t.Fatalf("%s is %v, want %v", what, got, want)
	}
}

func (c Channel) at(x, y int) float64 {
	if c.Ints.Pix != nil {
		return float64(c.Ints.At(x, y)) / float64(c.One)
	}
	return float64(c.Floats.At(x, y))
}

func TestMeans(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for round := range 200 {
			size, clamps := image.Pt(1+rng.IntN(50), 1+rng.IntN(8)), round%4 < 2
			src := Channel{Floats: randomPlane[float32](rng, size, 1), One: 1}
			alpha := Channel{Floats: randomPlane[float32](rng, size.Add(image.Pt(20, 0)), 1), One: 1}
			if round%2 == 1 {
				src = Channel{Ints: randomPlane[int32](rng, size, 65535), One: 65535}
				alpha = Channel{Ints: randomPlane[int32](rng, size.Add(image.Pt(20, 0)), 255), One: 255}
			}
			plain := make([]float32, size.X, plane.Padded(size.X))
			weighted := make([]float32, size.X, plane.Padded(size.X))
			Mean(plain, src, clamps)
			WeightedMean(weighted, src, alpha, clamps)
			for x := range size.X {
				var sum, weightedSum float64
				for y := range size.Y {
					v := src.at(x, y)
					if clamps {
						v = min(max(v, 0), 1)
					}
					sum, weightedSum = sum+v, weightedSum+v*min(max(alpha.at(x, y), 0), 1)
				}
				wantClose(t, "a mean", plain[x], sum/float64(size.Y))
				wantClose(t, "a weighted mean", weighted[x], weightedSum/float64(size.Y))
			}
		}
	})
}

func TestUnweigh(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		row, alpha := [plane.Slack]float32{0.25, 0.5, 0.5, 0.5}, [plane.Slack]float32{0.5, 1, 0, -0.01}
		Unweigh(row[:4], alpha[:4])
		if got := [4]float32(row[:]); got != [4]float32{0.5, 0.5, 0, 0} {
			t.Errorf("got %v", got)
		}
	})
}

// The cubic's weights halfway between samples are well known.
func TestWeightsOfAShiftByHalf(t *testing.T) {
	x := Axis{Sources: 10, Results: 9, Start: 0.5, Step: 1}
	if first, _ := x.Span(4); first != 3 {
		t.Errorf("the span starts at %d", first)
	}
	got := [4]float32(x.Weights(make([]float32, x.Taps()), 4))
	if got != [4]float32{-1. / 16, 9. / 16, 9. / 16, -1. / 16} {
		t.Errorf("weights %v", got)
	}
}

func TestFiltersApplyTheWeights(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 4))
		for range 100 {
			x := Axis{Sources: 1 + rng.IntN(60)}
			x.Results = 1 + rng.IntN(x.Sources)
			x.Step = float64(x.Sources) / float64(x.Results)
			f, _ := NewRowFilter(budget.Unlimited(), x)
			src := randomPlane[float32](rng, image.Pt(x.Sources+f.Margin(), x.Sources), 1)
			across := make([]float32, x.Results, plane.Padded(x.Results))
			f.Apply(across, src.Row(0))
			for result := range x.Results {
				first, end := x.Span(result)
				weights := x.Weights(make([]float32, x.Taps()), result)
				down := make([]float32, x.Sources, plane.Padded(x.Sources))
				MixRows(down, src.Sub(image.Rect(0, first, x.Sources, end)), weights)
				var wantAcross, wantDown float64
				for i, w := range weights {
					wantAcross += float64(w * src.At(first+i, 0))
					wantDown += float64(w * src.At(x.Sources-1, first+i))
				}
				wantClose(t, "a filtered row", across[result], wantAcross)
				wantClose(t, "a filtered column", down[x.Sources-1], wantDown)
			}
		}
	})
}

func TestTurn(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 6))
		for round := range 400 {
			o := Orientation{round&1 != 0, round&2 != 0, round&4 != 0}
			size, n := image.Pt(1+rng.IntN(20), 1+rng.IntN(20)), []int{1, 2, 4, 4, 8, 12}[rng.IntN(6)]
			src := Pixels{make([]byte, (size.X+1)*size.Y*n), (size.X + 1) * n}
			for i := range src.Bytes {
				src.Bytes[i] = byte(1 + rng.IntN(255))
			}
			upright := o.Size(size)
			got := Pixels{make([]byte, (upright.X+2)*upright.Y*n), (upright.X + 2) * n}
			want := bytes.Clone(got.Bytes)
			for i := range size.X * size.Y {
				from := image.Pt(i%size.X, i/size.X)
				to := from
				if o.FlipX {
					to.X = size.X - 1 - to.X
				}
				if o.FlipY {
					to.Y = size.Y - 1 - to.Y
				}
				to = o.Size(to)
				copy(want[to.Y*got.Stride+to.X*n:][:n], src.Bytes[from.Y*src.Stride+from.X*n:])
			}
			o.Turn(got, src, size, n)
			if !bytes.Equal(got.Bytes, want) {
				t.Fatalf("%+v of %v with pixels of %d bytes is wrong", o, size, n)
			}
		}
	})
}
