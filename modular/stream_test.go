package modular

import (
	"context"
	"errors"
	"image"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
)

// hills returns smooth channels with a little noise.
func hills(rng *rand.Rand, size image.Point, count int) (channels []jxltest.Channel) {
	for range count {
		across, down := rng.IntN(9)-4, rng.IntN(9)-4
		channels = append(channels, jxltest.NewChannel(size, func(x, y int) int32 {
			return int32(x%17*across+y%13*down)/2 + rng.Int32N(3)
		}))
	}
	return channels
}

func samplesOf(p plane.Int) jxltest.Channel {
	return jxltest.NewChannel(p.Rect.Size(), func(x, y int) int32 { return p.At(p.Rect.Min.X+x, p.Rect.Min.Y+y) })
}

func checkPlanes(t *testing.T, got []plane.Int, want []jxltest.Channel) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d channels, want %d", len(got), len(want))
	}
	for i, p := range got {
		if !slices.Equal(samplesOf(p).Pix, want[i].Pix) {
			t.Fatalf("channel %d differs in %v", i, p.Rect)
		}
	}
}

// plainFrame returns an 8-bit frame that has no global tree.
func plainFrame() *Frame {
	return &Frame{header: headers.DefaultFrame(headers.DefaultImage(image.Pt(1, 1))), layout: layout{depth: 8}}
}

// decodeStream decodes into planes shaped like the channels, with no room to spare.
func decodeStream(t testing.TB, r *bitio.Reader, id int, like []jxltest.Channel) (planes []plane.Int, err error) {
	for _, c := range like {
		rect := image.Rectangle{Max: c.Size}.Add(image.Pt(3, 9))
		samples := jxltest.Guarded[int32](t, c.Size.X*c.Size.Y)
		planes = append(planes, plane.Int{Pix: samples, Stride: c.Size.X, Rect: rect})
	}
	a := budget.New(context.Background(), 1<<26)
	defer a.Release()
	return planes, plainFrame().DecodeStream(NewDecoder(a), r, id, planes)
}

func checkStream(t *testing.T, m *jxltest.Modular, want []jxltest.Channel) {
	t.Helper()
	var w jxltest.Writer
	w.Modular(m)
	for _, level := range simd.Available() {
		jxltest.AtLevel(level, func() {
			planes, err := decodeStream(t, w.Reader(), m.ID, want)
			if err != nil {
				t.Fatal(level, err)
			}
			checkPlanes(t, planes, want)
		})
	}
}

func TestEveryRCT(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for variant := range 42 {
		var want []jxltest.Channel
		for range 4 {
			random := func(int, int) int32 { return int32(rng.Uint32()) }
			want = append(want, jxltest.NewChannel(image.Pt(37, 2), random))
		}
		m := &jxltest.Modular{Channels: want}
		m.RCT(variant%2, variant)
		checkStream(t, m, want)
	}
}

// addRandomTransform may find that the one it chose does not apply.
func addRandomTransform(rng *rand.Rand, m *jxltest.Modular) {
	first := rng.IntN(len(m.Channels))
	c, alike := m.Channels[first], 1
	for first+alike < len(m.Channels) &&
		m.Channels[first+alike].Size == c.Size && m.Channels[first+alike].Shift == c.Shift {
		alike++
	}
	switch count := 1 + rng.IntN(alike); {
	case len(c.Pix) == 0:
	case alike >= 3 && rng.IntN(2) == 0:
		m.RCT(first, rng.IntN(42))
	case rng.IntN(4) == 0:
		m.Palette(first, count)
	default:
		across, inPlace := rng.IntN(2) == 0, c.Shift.X < 0 || rng.IntN(2) == 0
		m.Squeeze(false, jxltest.Squeeze{Across: across, InPlace: inPlace, First: first, Count: count})
	}
}

// referenceTree sees the channel's index and earlier channels, so it tells whether
// empty channels count and shapes are tracked.
var referenceTree = &jxltest.Tree{
	Threshold: 2,
	Greater:   &jxltest.Tree{Property: 17, Greater: &jxltest.Tree{Predictor: 1}, Other: &jxltest.Tree{Predictor: 5}},
	Other: &jxltest.Tree{
		Property: 1, Threshold: 20, Greater: &jxltest.Tree{Predictor: 6}, Other: &jxltest.Tree{Predictor: 2},
	},
}

func randomStream(rng *rand.Rand, size image.Point, count int) (m *jxltest.Modular, want []jxltest.Channel) {
	want = hills(rng, size, count)
	m = &jxltest.Modular{Channels: want, Tree: referenceTree, ID: 21 * rng.IntN(2)}
	m.Copies, m.Prefix = rng.IntN(3), rng.IntN(3) == 0
	for range rng.IntN(9) {
		addRandomTransform(rng, m)
	}
	return m, want
}

func TestTransformChains(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 150 {
		m, want := randomStream(rng, image.Pt(1+rng.IntN(1<<rng.IntN(8)), 1+rng.IntN(1<<rng.IntN(6))), 1+rng.IntN(4))
		checkStream(t, m, want)
	}
}

func TestSqueezeLargeSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	random := func(int, int) int32 { return rng.Int32N(1<<29) - 1<<28 }
	want := []jxltest.Channel{jxltest.NewChannel(image.Pt(41, 19), random)}
	m := &jxltest.Modular{Channels: want}
	m.Squeeze(false, jxltest.Squeeze{Across: true, Count: 1}, jxltest.Squeeze{Count: 1})
	checkStream(t, m, want)
}

func rowOf(samples ...int32) jxltest.Channel {
	return jxltest.Channel{Size: image.Pt(len(samples), 1), Pix: samples}
}

func TestImplicitPaletteEntries(t *testing.T) {
	want := []jxltest.Channel{
		rowOf(1, 0, 4, -4, 11, 0, 32, 223, 63, 255, 0),
		rowOf(2, 0, 4, -4, 0, 0, 32, 95, 127, 255, 0),
		rowOf(3, 0, 4, -4, 0, 0, 32, 159, 191, 255, 0),
		rowOf(4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
	}
	const small, large = 1, 1 + 64
	indices := rowOf(0, -1, -2, -3, -4, -144, small, small+3+1*4+2*16, large+1+2*5+3*25, large+124, large+125)
	m := &jxltest.Modular{Channels: want}
	m.GivenPalette(0, jxltest.Channel{Size: image.Pt(1, 4), Pix: []int32{1, 2, 3, 4}}, indices, 0, 0)
	checkStream(t, m, want)
}

func TestOneChannelPaletteClamps(t *testing.T) {
	want := []jxltest.Channel{rowOf(7, 7, 9, 9)}
	m := &jxltest.Modular{Channels: want}
	m.GivenPalette(0, rowOf(7, 9), rowOf(-5, 0, 1, 99), 0, 0)
	checkStream(t, m, want)
}

// deltaPalette returns a stream in which some pixels are deltas and some are not.
func deltaPalette(rng *rand.Rand, size image.Point, predictor int) (m *jxltest.Modular, want []jxltest.Channel) {
	const deltas = 4
	palette := jxltest.NewChannel(image.Pt(8, 3), func(x, _ int) int32 {
		return rng.Int32N(9) - 4 + int32(x/deltas*50)
	})
	indices := jxltest.NewChannel(size, func(int, int) int32 { return rng.Int32N(8) })
	for component := range 3 {
		c := jxltest.NewChannel(size, func(x, y int) int32 { return palette.At(int(indices.At(x, y)), component) })
		p := jxltest.NewPredictor(c, nil)
		for i, index := range indices.Pix {
			if index < deltas {
				c.Pix[i] += p.Predict(predictor, i%size.X, i/size.X)
			}
			p.Learn(i%size.X, i/size.X)
		}
		want = append(want, c)
	}
	m = &jxltest.Modular{Channels: want}
	m.GivenPalette(0, palette, indices, deltas, predictor)
	return m, want
}

func TestDeltaPalette(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for predictor := range 14 {
		m, want := deltaPalette(rng, image.Pt(13, 7), predictor)
		checkStream(t, m, want)
	}
}

func TestDistanceMultiplierCountsPalettes(t *testing.T) {
	want := []jxltest.Channel{rowOf(1, 2, 0)}
	m := &jxltest.Modular{Channels: want}
	m.GivenPalette(0, rowOf(2, 0, 1, 5, 5), rowOf(2, 0, 1), 0, 0)
	var w jxltest.Writer
	w.ModularHeader(m, false)
	w.Tree(&jxltest.Tree{})
	const rowAbove = 0
	w.Stream(1, []jxltest.Token{{Value: 4}, {}, {Value: 2}, {Value: 10}, {Value: 10}, {Length: 3, Distance: rowAbove}})
	planes, err := decodeStream(t, w.Reader(), 0, want)
	if err != nil {
		t.Fatal(err)
	}
	checkPlanes(t, planes, want)
}

func TestHFMetadataStreamSubsamplesCorrelation(t *testing.T) {
	want := []jxltest.Channel{rowOf(5), rowOf(6), rowOf(7), rowOf(8)}
	want[0].Shift, want[1].Shift = plane.Both(3), plane.Both(3)
	tree := &jxltest.Tree{Property: 17, Greater: &jxltest.Tree{Offset: 100}, Other: &jxltest.Tree{}}
	checkStream(t, &jxltest.Modular{Channels: want, Tree: tree, ID: plainFrame().header.HFMetadataStream(0)}, want)
}

// chain returns a tree of the given depth that tests one property.
func chain(property, depth int) *jxltest.Tree {
	t := &jxltest.Tree{}
	for i := 1; i < depth; i++ {
		t = &jxltest.Tree{Property: property, Threshold: int32(i), Greater: &jxltest.Tree{Offset: int32(i)}, Other: t}
	}
	return t
}

func TestDeepTrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for _, property := range []int{0, 7} { // Neither is pruned for the first channel.
		want := slices.Concat([]jxltest.Channel{rowOf(1, 2)}, hills(rng, image.Pt(70, 50), 1))
		checkStream(t, &jxltest.Modular{Channels: want, Tree: chain(property, maxDepth)}, want)
	}
}

func TestInvalidStreams(t *testing.T) {
	small := hills(rand.New(rand.NewPCG(11, 12)), image.Pt(4, 4), 3)
	large := []jxltest.Channel{rowOf(make([]int32, 5000)...)}
	withTree := func(tree *jxltest.Tree) func(*jxltest.Writer) {
		return func(w *jxltest.Writer) {
			w.ModularHeader(&jxltest.Modular{}, false)
			w.Tree(tree)
		}
	}
	// The transforms are made for three small channels, whatever the stream has.
	with := func(transform func(m *jxltest.Modular)) func(*jxltest.Writer) {
		return func(w *jxltest.Writer) {
			m := &jxltest.Modular{Channels: small}
			transform(m)
			w.ModularHeader(m, false)
		}
	}
	leaf, across := &jxltest.Tree{}, jxltest.Squeeze{Across: true, InPlace: true, Count: 1}
	for name, c := range map[string]struct {
		channels []jxltest.Channel
		write    func(*jxltest.Writer)
		message  string
	}{
		"too many nodes": {small, withTree(chain(7, 600)), "more than 1072 nodes"},
		"too deep":       {large, withTree(chain(7, maxDepth+1)), "deeper"},
		"dead branch": {
			small, withTree(&jxltest.Tree{Property: 7, Greater: chain(6, 2), Other: chain(7, 2)}),
			"cannot be reached",
		},
		"unknown property": {
			small, withTree(&jxltest.Tree{Property: 256, Greater: leaf, Other: leaf}),
			"unknown property",
		},
		"unknown predictor": {small, withTree(&jxltest.Tree{Predictor: 14}), "invalid leaf"},
		"no global tree": {
			small, func(w *jxltest.Writer) { w.ModularHeader(&jxltest.Modular{}, true) },
			"global tree",
		},
		"missing channel": {small[:2], with(func(m *jxltest.Modular) { m.RCT(0, 6) }), "does not exist"},
		"unequal channels": {
			slices.Concat(small[:2], large), with(func(m *jxltest.Modular) { m.Palette(0, 3) }),
			"different sizes",
		},
		"delta predictor": {
			small, with(func(m *jxltest.Modular) { m.GivenPalette(0, rowOf(1), small[0], 0, 14) }),
			"unknown predictor",
		},
		"endless squeeze": {
			small, with(func(m *jxltest.Modular) {
				m.Squeeze(false, slices.Repeat([]jxltest.Squeeze{across}, 32)...)
			}),
			"too often",
		},
		"palette as pixels": {
			small, with(func(m *jxltest.Modular) {
				m.Palette(0, 1)
				m.Squeeze(false, jxltest.Squeeze{Count: 1})
			}),
			"among the pixels",
		},
		"palette and pixels": {small, with(func(m *jxltest.Modular) {
			m.Palette(0, 1)
			m.Squeeze(false, jxltest.Squeeze{InPlace: true, Count: 2})
		}), "mixes"},
	} {
		var w jxltest.Writer
		c.write(&w)
		w.Bits(64, 0)
		_, err := decodeStream(t, w.Reader(), 0, c.channels)
		if !errors.Is(err, fault.ErrMalformed) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkTransforms(b *testing.B) {
	const side = 256
	a := budget.Unlimited()
	w := workspace{arena: a}
	var channels []channel
	for i := range 4 {
		p, _ := plane.Zeroed[int32](a, image.Rect(0, 0, side, side))
		w.planes, channels = append(w.planes, p), append(channels, channel{size: p.Rect.Size(), home: i})
	}
	for _, c := range []struct {
		name string
		step
	}{
		{"RCT", &rctStep{yCoCg, [3]channel(channels)}},
		{"Palette", &paletteStep{channels: channels[:3], palette: channels[3]}},
		{"SqueezeAcross", &squeezeStep{whole: channels[0], across: true}},
		{"SqueezeDown", &squeezeStep{whole: channels[0]}},
	} {
		b.Run(c.name, func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) {
				b.ReportAllocs()
				for range b.N {
					if err := c.undo(&w); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(side*side), "ns/pixel")
			})
		})
	}
}

func TestPaletteRows(t *testing.T) {
	palette := jxltest.NewChannel(image.Pt(5, 3), func(x, y int) int32 { return int32(10*x + y) })
	const black = 5 + 64 // the first entry of the larger implicit cube
	indices := jxltest.NewChannel(image.Pt(70, 72), func(x, y int) int32 {
		if x == y {
			return black
		}
		return int32(x/(1+y%3*15)+y) % 5 // Runs have 1, 16 or 31 samples.
	})
	var want []jxltest.Channel
	for component := range 3 {
		want = append(want, jxltest.NewChannel(indices.Size, func(x, y int) int32 {
			if x == y {
				return 0
			}
			return palette.At(int(indices.At(x, y)), component)
		}))
	}
	m := &jxltest.Modular{Channels: slices.Clone(want)}
	m.GivenPalette(0, palette, indices, 0, 0)
	checkStream(t, m, want)
}
