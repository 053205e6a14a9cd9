package dct

import (
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
)

const testOne, testPull, testScale, testLumaFactor = 0.9, 0.15, 1e-3, -0.75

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
	table.Init(transform, make([]Step, 64<<transform.LogBlocks()), func(int, int) float32 {
		return 0.5 + rng.Float32()
	})
	return table
}

// randomPainter has room for a varblock at (1, 1), and no more.
func randomPainter(t testing.TB, rng *rand.Rand, table *Table) *Painter {
	p, levels, w, h := new(Painter), new(Levels), table.width+1, table.height+1
	if err := p.Reserve(budget.Unlimited(), table.transform.LogBlocks()); err != nil {
		t.Fatal(err)
	}
	levels.Init(testOne, testPull)
	for i := range p.Channels {
		c := &p.Channels[i]
		c.LF, c.Dst = randomSamples(t, rng, w+LFSlack, h, w+rng.IntN(5)),
			randomSamples(t, rng, 8*w, 8*h, 8*w+rng.IntN(5))
		c.Levels, c.Size, c.Tables[table.transform] = levels, image.Pt(w, h), table
	}
	return p
}

func paintOne(p *Painter, piece Piece, list []Coefficient) {
	p.Paint([]Piece{piece}, list, []uint32{uint32(len(list))})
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
	q -= testPull / q
	if folded <= 2 {
		q = testOne
	}
	if folded%2 == 1 {
		return -q
	}
	return q
}

// slowHF is the definition of what the HF coefficients add to sample (x, y).
func slowHF(t *Table, list []Coefficient, x, y int) (sum float64) {
	for _, k := range list {
		step := t.steps[k.Position]
		wave := cosine(8*t.width, int(step.u), x) * cosine(8*t.height, int(step.v), y)
		if t.patterns != nil && t.transform != DCT8x8 {
			wave = float64(t.patterns.full[step.u][step.v][y][x])
		}
		sum += slowLevel(k.Folded) * float64(step.size) * testScale * wave
	}
	return sum
}

func slowLF(t *Table, c *Channel, x, y int) (sum float64) {
	shares := func(n, x int) []float64 {
		s := make([]float64, n)
		for i := range s {
			for k := range n {
				s[i] += lowestFrequency(n, k, i) * cosine(8*n, k, x)
			}
		}
		return s
	}
	across := shares(t.width, x)
	for j, down := range shares(t.height, y) {
		for i := range across {
			sum += float64(c.LF.Pix[(1+j)*c.LF.Stride+1+i]) * across[i] * down
		}
	}
	return sum
}

func TestPaintMatchesDefinition(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(1, 2))
		for transform := range Transform(Transforms) {
			table := randomTable(rng, transform)
			p := randomPainter(t, rng, table)
			for _, reach := range []int{256, 1, 2, 3, 4, 5, 7, 12, 21, 47} {
				if side := 8 * max(table.width, table.height); reach == 256 || reach > side/8 && reach <= side {
					checkPaint(t, rng, p, table, reach)
				}
			}
		}
	})
}

// checkPaint paints luma, and a channel that takes a share of it.
func checkPaint(t *testing.T, rng *rand.Rand, p *Painter, table *Table, reach int) {
	t.Helper()
	before := [2][]float32{slices.Clone(p.Channels[0].Dst.Pix), slices.Clone(p.Channels[1].Dst.Pix)}
	luma := randomCoefficients(rng, table.transform, rng.IntN(40), reach, 400)
	chroma := randomCoefficients(rng, table.transform, rng.IntN(40), reach, 400)
	at := Block{1, 1}
	pieces := []Piece{{table.transform, 1, at, testScale, 0, at},
		{table.transform, 0, at, testScale, testLumaFactor, at}}
	p.Paint(pieces, slices.Concat(luma, chroma), []uint32{uint32(len(luma)), uint32(len(luma) + len(chroma))})

	hf := [2]func(x, y int) float64{
		func(x, y int) float64 { return slowHF(table, chroma, x, y) + testLumaFactor*slowHF(table, luma, x, y) },
		func(x, y int) float64 { return slowHF(table, luma, x, y) },
	}
	area, blocks := image.Rect(0, 0, 8*table.width, 8*table.height), table.width*table.height
	for channel := range hf {
		c := &p.Channels[channel]
		for i, got := range c.Dst.Pix {
			want := float64(before[channel][i])
			if at := image.Pt(i%c.Dst.Stride-8, i/c.Dst.Stride-8); at.In(area) {
				if rng.IntN(blocks) != 0 {
					continue // The definition is too slow for every sample of a large varblock.
				}
				want = hf[channel](at.X, at.Y) + slowLF(table, c, at.X, at.Y)
			}
			// The secants of a fast DCT grow with its size, and so does its error.
			if near := math.Abs(float64(got)-want) < 2e-6*float64(max(2, table.height)); !near {
				t.Fatalf("transform %d, reach %d: sample %d is %g, want %g", table.transform, reach, i, got, want)
			}
		}
	}
}

func TestHalvedSamplesAreMeans(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(9, 10))
		for transform := range Transform(Transforms) {
			table := randomTable(rng, transform)
			full := randomPainter(t, rng, table)
			halved, w, h := *full, 4*table.width+4, 4*table.height+4
			halved.Halved = true
			for c := range halved.Channels {
				halved.Channels[c].Dst = randomSamples(t, rng, w, h, w)
			}
			before := slices.Clone(halved.Channels[0].Dst.Pix)
			list, at := randomCoefficients(rng, transform, 60, 256, 400), Block{1, 1}
			pieces := []Piece{{transform, 1, at, testScale, 0, at}, {transform, 0, at, testScale, testLumaFactor, at}}
			ends := []uint32{uint32(len(list) / 2), uint32(len(list))}
			full.Paint(pieces, list, ends)
			halved.Paint(pieces, list, ends)
			from := full.Channels[0].Dst
			for i, got := range halved.Channels[0].Dst.Pix {
				want := before[i]
				if x, y := i%w, i/w; x >= 4 && y >= 4 {
					top, bottom := from.Pix[2*y*from.Stride+2*x:], from.Pix[(2*y+1)*from.Stride+2*x:]
					want = (top[0] + top[1] + bottom[0] + bottom[1]) / 4
				}
				if !(math.Abs(float64(got-want)) < 2e-6*float64(max(2, table.height))) {
					t.Fatalf("transform %d: sample %d is %g, want %g", transform, i, got, want)
				}
			}
		}
	})
}

func TestBlockMeansAreTheLFSamples(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(3, 4))
		for transform := range Transform(Transforms) {
			table := randomTable(rng, transform)
			p := randomPainter(t, rng, table)
			c := &p.Channels[0]
			paintOne(p, Piece{Transform: transform, Scale: 1}, nil)
			for block := range table.width * table.height {
				x, y, mean := block%table.width, block/table.width, 0.0
				for i := range 64 {
					mean += float64(c.Dst.Pix[(8*y+i/8)*c.Dst.Stride+8*x+i%8]) / 64
				}
				if want := float64(c.LF.Pix[y*c.LF.Stride+x]); !(math.Abs(mean-want) < 2e-6) {
					t.Fatalf("transform %d: block %d has mean %g, want %g", transform, block, mean, want)
				}
			}
		}
	})
}

func TestPaintChecksThePlace(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, transform := range []Transform{DCT8x8, DCT16x16} {
		for _, piece := range []Piece{{At: Block{2, 0}}, {At: Block{0, 2}}, {LumaAt: Block{2, 0}}, {Channel: 3}} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%+v is painted", piece)
					}
				}()
				piece.Transform = transform
				paintOne(randomPainter(t, rng, randomTable(rng, transform)), piece, nil)
			}()
		}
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
				p, list := randomPainter(b, rng, table), randomCoefficients(rng, transform, 10*w*h, 6*h, 20)
				b.SetBytes(int64(64 * w * h))
				b.ReportAllocs()
				b.ResetTimer()
				for range b.N {
					paintOne(p, Piece{Transform: transform, Scale: 1}, list)
				}
			})
		})
	}
}
