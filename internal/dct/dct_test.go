package dct

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

func randomSamples(rng *rand.Rand, stride, rows int) Samples {
	s := Samples{make([]float32, stride*rows), stride}
	for i := range s.Pix {
		s.Pix[i] = rng.Float32()
	}
	return s
}

// randomVarblock has up to n terms, in the lowest 1/narrow of each direction.
func randomVarblock(rng *rand.Rand, t Transform, n, narrow int) *Varblock {
	w, h := t.Blocks()
	b := &Varblock{Transform: t, LF: randomSamples(rng, w+LFSlack, h)}
	for range n {
		u, v := rng.IntN(8*w/narrow), rng.IntN(8*h/narrow)
		if u >= w || v >= h {
			b.Terms = append(b.Terms, Term{uint16(u), uint16(v), (rng.Float32() - 0.5) / 8})
			b.MaxV = max(b.MaxV, v)
		}
	}
	return b
}

func dirtyScratch(t Transform) []Octet {
	scratch := make([]Octet, 8<<t.LogBlocks())
	for i := range scratch {
		for j := range scratch[i] {
			scratch[i][j] = float32(math.NaN())
		}
	}
	return scratch
}

func isDCT(t Transform) bool { return t == DCT8x8 || t.LogBlocks() > 0 }

// slowSample is the definition of sample (x, y).
func slowSample(b *Varblock, x, y int) float64 {
	w, h := b.Transform.Blocks()
	sum := 0.0
	for _, t := range b.Terms {
		if isDCT(b.Transform) {
			sum += float64(t.Value) * cosine(8*w, int(t.U), x) * cosine(8*h, int(t.V), y)
		} else {
			var p pattern
			p.draw(b.Transform, int(t.U), int(t.V))
			sum += float64(t.Value) * float64(p[y][x])
		}
	}
	across, down := slowInterpolation(w, x), slowInterpolation(h, y)
	for j := range h {
		for i := range w {
			sum += float64(b.ownLF(i, j)) * across[i] * down[j]
		}
	}
	if b.Luma != nil {
		sum += float64(b.LumaFactor) * float64(b.Luma.Dst.Pix[y*b.Luma.Dst.Stride+x])
	}
	return sum
}

// slowInterpolation returns the share of each of n LF samples in sample x.
func slowInterpolation(n, x int) []float64 {
	shares := make([]float64, n)
	for i := range shares {
		for k := range n {
			shares[i] += lowestFrequency(n, k, i) * cosine(8*n, k, x)
		}
	}
	return shares
}

func TestInverseMatchesDefinition(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for transform := range Transform(Transforms) {
			for trial, n := range []int{0, 1, 1, 7, 7, 60, 60} {
				w, h := transform.Blocks()
				b := randomVarblock(rng, transform, n, 1+rng.IntN(3))
				if trial%2 == 1 {
					b.Luma, b.LumaFactor = &Varblock{LF: randomSamples(rng, w+5, h), Dst: randomSamples(rng, 8*w+2, 8*h)}, -0.75
				}
				checkInverse(t, rng, b)
			}
		}
	})
}

func checkInverse(t *testing.T, rng *rand.Rand, b *Varblock) {
	t.Helper()
	w, h := b.Transform.Blocks()
	dst := Samples{make([]float32, (8*w+5)*(8*h+1)), 8*w + 5}
	b.Dst = dst
	b.Inverse(dirtyScratch(b.Transform))
	for i, got := range dst.Pix {
		x, y := i%dst.Stride, i/dst.Stride
		want := 0.0
		if x < 8*w && y < 8*h {
			if rng.IntN(w*h*max(w, h)/4+1) != 0 && !math.IsNaN(float64(got)) {
				continue // The definition is too slow for every sample of a large varblock.
			}
			want = slowSample(b, x, y)
		}
		if near := math.Abs(float64(got)-want) < 2e-6; !near {
			t.Fatalf("transform %d, %d terms: sample (%d, %d) is %g, want %g", b.Transform, len(b.Terms), x, y, got, want)
		}
	}
}

func TestBlockMeansAreTheLFSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for transform := range Transform(Transforms) {
		w, h := transform.Blocks()
		b := randomVarblock(rng, transform, 0, 1)
		dst := randomSamples(rng, 8*w, 8*h)
		b.Dst = dst
		b.Inverse(dirtyScratch(transform))
		means := make([]float64, w*h)
		for i, v := range dst.Pix {
			means[i/dst.Stride/8*w+i%dst.Stride/8] += float64(v) / 64
		}
		for i, got := range means {
			if want := float64(b.LF.Pix[i/w*b.LF.Stride+i%w]); math.Abs(got-want) > 1e-6 {
				t.Fatalf("transform %d: block %d has mean %g, want %g", transform, i, got, want)
			}
		}
	}
}

func dot(p, q *pattern) (sum float64) {
	for y := range p {
		for x := range p[y] {
			sum += float64(p[y][x]) * float64(q[y][x])
		}
	}
	return sum
}

// All patterns have mean zero, and those of one transform are orthogonal, but
// for Identity's and the two that set the means of AFV's parts.
func TestPatternsAreOrthogonal(t *testing.T) {
	var flat pattern
	flat.fill(part(0, 0, 8, 8), 1)
	for _, transform := range []Transform{DCT8x8, Identity, DCT2x2, DCT4x4, DCT4x8, DCT8x4, AFV0, AFV1, AFV2, AFV3} {
		all := patternsOf(transform)
		for i := 1; i < 64; i++ {
			p := &all[i/8][i%8]
			if math.Abs(dot(p, &flat)) > 1e-5 || dot(p, p) < 0.9 {
				t.Errorf("transform %d: pattern %d has sum %g and energy %g", transform, i, dot(p, &flat), dot(p, p))
			}
			for j := 1; j < i && transform != Identity; j++ {
				if d := dot(p, &all[j/8][j%8]); math.Abs(d) > 1e-5 {
					t.Errorf("transform %d: patterns %d and %d have product %g", transform, i, j, d)
				}
			}
		}
	}
}

func TestPatternOrientation(t *testing.T) {
	for _, c := range []struct {
		transform  Transform
		u, v, x, y int
		want       float32
	}{
		{DCT8x8, 4, 0, 1, 0, -1}, {DCT8x8, 4, 0, 0, 1, 1},
		{Identity, 2, 2, 0, 0, 15. / 16}, {Identity, 2, 2, 1, 1, -1. / 16}, {Identity, 7, 4, 2, 7, 15. / 16},
		{DCT2x2, 0, 1, 0, 4, -1}, {DCT2x2, 0, 1, 4, 0, 1}, {DCT2x2, 5, 2, 5, 2, -1}, {DCT2x2, 5, 2, 4, 3, 1},
		{DCT4x4, 4, 1, 5, 0, -1}, {DCT4x4, 4, 1, 4, 1, 1}, {DCT4x4, 4, 1, 0, 0, 0},
		{DCT4x8, 1, 4, 1, 4, -1}, {DCT4x8, 1, 0, 0, 4, -1},
		{DCT8x4, 1, 4, 4, 1, -1}, {DCT8x4, 1, 0, 4, 0, -1},
		{AFV0, 0, 2, 0, 0, 0.876903}, {AFV1, 0, 2, 7, 0, 0.876903},
		{AFV2, 0, 2, 0, 7, 0.876903}, {AFV3, 0, 2, 7, 7, 0.876903},
	} {
		if got := patternsOf(c.transform)[c.u][c.v][c.y][c.x]; math.Abs(float64(got-c.want)) > 1e-6 {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}

// The varblocks have the density of luma at distance 1.
func BenchmarkInverse(b *testing.B) {
	for _, transform := range []Transform{DCT8x8, AFV0, DCT16x8, DCT16x16, DCT32x32, DCT64x64} {
		w, h := transform.Blocks()
		b.Run(fmt.Sprintf("%d_%dx%d", transform, 8*h, 8*w), func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) {
				rng := rand.New(rand.NewPCG(5, 6))
				v := randomVarblock(rng, transform, 8*w*h, 2)
				v.Dst = randomSamples(rng, 320, 8*h)
				scratch := dirtyScratch(transform)
				b.SetBytes(int64(64 * w * h))
				b.ReportAllocs()
				b.ResetTimer()
				for range b.N {
					v.Inverse(scratch)
				}
			})
		})
	}
}
