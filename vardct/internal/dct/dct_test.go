package dct

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
)

const testOne, testPull = 0.9, 0.15

// randomSamples ends right before a page that can't be touched.
func randomSamples(t testing.TB, rng *rand.Rand, width, height, stride int) Samples {
	s := Samples{jxltest.Guarded[float32](t, (height-1)*stride+width), stride}
	for i := range s.Pix {
		s.Pix[i] = rng.Float32()
	}
	return s
}

func randomTable(rng *rand.Rand, transform Transform) *Table {
	table := new(Table)
	table.Init(transform, make([]Step, 64<<transform.LogBlocks()), func(int, int) float32 { return 0.5 + rng.Float32() })
	return table
}

// randomChannel has room for a varblock at (1, 1), and no more.
func randomChannel(t testing.TB, rng *rand.Rand, table *Table) *Channel {
	var scratch Scratch
	if err := scratch.Reserve(budget.Unlimited(), table.transform.LogBlocks()); err != nil {
		t.Fatal(err)
	}
	c, levels, w, h := new(Channel), new(Levels), table.width+1, table.height+1
	levels.Init(testOne, testPull)
	lf, dst := randomSamples(t, rng, w+LFSlack, h, w+rng.IntN(5)), randomSamples(t, rng, 8*w, 8*h, 8*w+rng.IntN(5))
	c.Start(scratch, levels, lf, dst, image.Pt(w, h))
	return c
}

// randomCoefficients returns up to n, in the lowest rows and columns of the grid.
func randomCoefficients(rng *rand.Rand, t Transform, n, reach int, largest uint32) (list []Coefficient) {
	columns, rows := t.Grid()
	for range n {
		if x, y := rng.IntN(min(reach, columns)), rng.IntN(min(reach, rows)); x >= columns/8 || y >= rows/8 {
			list = append(list, Coefficient{uint16(y*columns + x), 1 + rng.Uint32N(largest)>>rng.IntN(8)})
		}
	}
	return list
}

func slowLevel(folded uint32) float64 {
	q := math.Ceil(float64(folded) / 2)
	if q -= testPull / q; folded <= 2 {
		q = testOne
	}
	if folded%2 == 1 {
		return -q
	}
	return q
}

// slowHF is the definition of what the HF coefficients add to sample (x, y).
func slowHF(c *Channel, x, y int) (sum float64) {
	t := c.table
	for _, k := range c.coefficients {
		step := t.steps[k.Position]
		wave := cosine(8*t.width, int(step.u), x) * cosine(8*t.height, int(step.v), y)
		if t.patterns != nil && t.transform != DCT8x8 {
			wave = float64(t.patterns[step.u][step.v][y][x])
		}
		sum += slowLevel(k.Folded) * float64(step.size) * float64(c.scale) * wave
	}
	if c.luma != nil {
		sum += float64(c.lumaFactor) * slowHF(c.luma, x, y)
	}
	return sum
}

func slowLF(c *Channel, x, y int) (sum float64) {
	shares := func(n, x int) []float64 {
		s := make([]float64, n)
		for i := range s {
			for k := range n {
				s[i] += lowestFrequency(n, k, i) * cosine(8*n, k, x)
			}
		}
		return s
	}
	across := shares(c.table.width, x)
	for j, down := range shares(c.table.height, y) {
		for i := range across {
			sum += float64(c.lf.Pix[(1+j)*c.lf.Stride+1+i]) * across[i] * down
		}
	}
	return sum
}

func TestPaintMatchesDefinition(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for transform := range Transform(Transforms) {
			table := randomTable(rng, transform)
			luma, chroma := randomChannel(t, rng, table), randomChannel(t, rng, table)
			chroma.Scratch = luma.Scratch
			chroma.UseLuma(luma, -0.75)
			for _, reach := range []int{256, 1, 2, 3, 4, 5, 7, 12, 21, 47} {
				if side := 8 * max(table.width, table.height); reach == 256 || reach > side/8 && reach <= side {
					checkPaint(t, rng, luma, table, reach)
					checkPaint(t, rng, chroma, table, reach)
				}
			}
		}
	})
}

func checkPaint(t *testing.T, rng *rand.Rand, c *Channel, table *Table, reach int) {
	t.Helper()
	before := append([]float32(nil), c.dst.Pix...)
	c.Paint(table, 1, 1, randomCoefficients(rng, table.transform, rng.IntN(40), reach, 400), 1e-3)
	area, blocks := image.Rect(0, 0, 8*table.width, 8*table.height), table.width*table.height
	for i, got := range c.dst.Pix {
		want := float64(before[i])
		if at := image.Pt(i%c.dst.Stride-8, i/c.dst.Stride-8); at.In(area) {
			if rng.IntN(blocks) != 0 {
				continue // The definition is too slow for every sample of a large varblock.
			}
			want = slowHF(c, at.X, at.Y) + slowLF(c, at.X, at.Y)
		}
		// The secants of a fast DCT grow with its size, and so does its error.
		if near := math.Abs(float64(got)-want) < 2e-6*float64(max(2, table.height)); !near {
			t.Fatalf("transform %d, reach %d: sample %d is %g, want %g", table.transform, reach, i, got, want)
		}
	}
}

func TestBlockMeansAreTheLFSamples(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 4))
		for transform := range Transform(Transforms) {
			table := randomTable(rng, transform)
			c := randomChannel(t, rng, table)
			c.Paint(table, 0, 0, nil, 1)
			for block := range table.width * table.height {
				x, y, mean := block%table.width, block/table.width, 0.0
				for i := range 64 {
					mean += float64(c.dst.Pix[(8*y+i/8)*c.dst.Stride+8*x+i%8]) / 64
				}
				if want := float64(c.lf.Pix[y*c.lf.Stride+x]); !(math.Abs(mean-want) < 2e-6) {
					t.Fatalf("transform %d: block %d has mean %g, want %g", transform, block, mean, want)
				}
			}
		}
	})
}

func TestPaintChecksThePlace(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	table := randomTable(rng, DCT16x16)
	for _, at := range []image.Point{{2, 0}, {0, 2}, {-1, 0}} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("a varblock at %v is painted", at)
				}
			}()
			randomChannel(t, rng, table).Paint(table, at.X, at.Y, nil, 1)
		}()
	}
}

// The varblocks have the density of luma at distance 1.
func BenchmarkPaint(b *testing.B) {
	for _, transform := range []Transform{DCT8x8, AFV0, DCT16x8, DCT16x16, DCT32x32, DCT64x64} {
		w, h := transform.Blocks()
		b.Run(fmt.Sprintf("%d_%dx%d", transform, 8*h, 8*w), func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) {
				rng := rand.New(rand.NewPCG(7, 8))
				table := randomTable(rng, transform)
				c, list := randomChannel(b, rng, table), randomCoefficients(rng, transform, 10*w*h, 6*h, 20)
				b.SetBytes(int64(64 * w * h))
				b.ReportAllocs()
				b.ResetTimer()
				for range b.N {
					c.Paint(table, 0, 0, list, 1)
				}
			})
		})
	}
}
