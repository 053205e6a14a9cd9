package lossless

import (
	"context"
	"errors"
	"image"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// A trial is an encoded stream of channels that all have one size.
type trial struct {
	*jxltest.Modular
	tree     Tree
	wpHeader WPHeader
	code     *entropy.Code
	data     []byte
}

func encode(t testing.TB, m *jxltest.Modular) *trial {
	t.Helper()
	tokens := m.Tokens()
	hybrids := []jxltest.Hybrid{{Exponent: 4, High: 2}, {Exponent: 3, High: 1, Low: 1}, {}}
	coding := jxltest.Coding{Contexts: len(m.Tree.Leaves()), Prefix: m.Prefix, Hybrid: &hybrids[len(tokens)%3]}
	var header, samples jxltest.Writer
	header.WPHeader(m.WPHeader)
	code := jxltest.NewCode(coding, tokens)
	code.Write(&header)
	code.WriteTokens(&samples, tokens)

	r := header.Reader()
	result := &trial{Modular: m, wpHeader: ReadWPHeader(r), data: samples.Bytes()}
	var err error
	if result.code, err = entropy.ReadCode(r, budget.Unlimited(), coding.Contexts); err != nil {
		t.Fatal(err)
	}
	result.tree = flatten(m.Tree, result.code.Clusters)
	return result
}

func flatten(root *jxltest.Tree, clusters []uint8) Tree {
	var nodes []Node
	for queue := []*jxltest.Tree{root}; len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; n.Greater != nil {
			nodes = append(nodes, Node{
				Greater: int32(len(nodes) + len(queue)), Value: n.Threshold, Property: Property(n.Property),
			})
			queue = append(queue, n.Greater, n.Other)
		} else {
			nodes = append(nodes, Node{
				Value: n.Offset, Predictor: Predictor(n.Predictor),
				Cluster: clusters[0], Multiplier: max(n.Multiplier, 1),
			})
			clusters = clusters[1:]
		}
	}
	return NewTree(nodes, !slices.ContainsFunc(nodes, func(n Node) bool { return !n.OnGradient() }))
}

// planes returns planes without gaps, after which nothing may be touched.
func (tr *trial) planes(t testing.TB) (planes []plane.Int) {
	for _, c := range tr.Channels {
		rect := image.Rectangle{Max: c.Size}.Add(image.Pt(5, 7))
		planes = append(planes, plane.Int{Pix: jxltest.Guarded[int32](t, len(c.Pix)), Stride: c.Size.X, Rect: rect})
	}
	return planes
}

func (tr *trial) channel(planes []plane.Int, i int) Channel {
	references := slices.Clone(planes[max(i-tr.tree.References(), 0):i])
	slices.Reverse(references)
	return Channel{planes[i], &tr.tree, tr.wpHeader, i, tr.ID, references}
}

// decode returns the number of sound rows of the last channel that it tried.
func (tr *trial) decode(d *Decoder, r *bitio.Reader, planes []plane.Int) (rows int, err error) {
	var in entropy.Decoder
	if err := in.Start(tr.code, r, d.arena, tr.Channels[0].Size.X); err != nil {
		return 0, err
	}
	for i := range planes {
		if rows, err = d.Decode(&in, tr.channel(planes, i)); err != nil {
			return rows, err
		}
	}
	return rows, in.Finish()
}

func guardedReader(t testing.TB, data []byte) *bitio.Reader {
	padded := jxltest.Guarded[byte](t, len(data)+bitio.Padding)
	copy(padded, data)
	return bitio.New(padded)
}

// checkTrials decodes all at every level, with one decoder that starts dirty.
func checkTrials(t *testing.T, trials []*trial, after func(t *testing.T, d *Decoder)) {
	budget.Poison.Store(true)
	defer budget.Poison.Store(false)
	jxltest.EachLevel(t, func(t *testing.T) {
		d := NewDecoder(budget.Unlimited())
		for i, tr := range trials {
			planes := tr.planes(t)
			if _, err := tr.decode(d, guardedReader(t, tr.data), planes); err != nil {
				t.Fatalf("trial %d: %v", i, err)
			}
			for c, p := range planes {
				if !slices.Equal(p.Pix, tr.Channels[c].Pix) {
					t.Fatalf("trial %d: channel %d differs", i, c)
				}
			}
			if after != nil {
				after(t, d)
			}
		}
	})
}

// picture returns a slope with noise of the given amplitude, and flat patches.
func picture(rng *rand.Rand, size image.Point, noise int32) jxltest.Channel {
	patches := rng.Uint64() & rng.Uint64()
	return jxltest.NewChannel(size, func(x, y int) int32 {
		if patch := (x/23 + y/9*5) % 64; patches>>patch&1 != 0 {
			return int32(patch%3) * 20
		}
		return int32(x-2*y) + rng.Int32N(noise) - noise/2
	})
}

// A treeMaker makes trees whose every leaf can be reached.
type treeMaker struct {
	rng        *rand.Rand
	properties []Property
	predictors []Predictor
	scaled     bool
}

func (m treeMaker) tree(leaves int) *jxltest.Tree {
	return m.grow(leaves, map[Property][2]int32{})
}

func (m treeMaker) grow(leaves int, ranges map[Property][2]int32) *jxltest.Tree {
	const reach = 40
	for try := 0; leaves > 1 && try < 10; try++ {
		p := m.properties[m.rng.IntN(len(m.properties))]
		before := ranges[p] // how far both ends have moved inwards
		low, high := before[0]-reach, reach-before[1]
		if low == high {
			continue
		}
		threshold, greater := low+(m.rng.Int32N(high-low)+m.rng.Int32N(high-low))/2, 1+m.rng.IntN(leaves-1)
		t := &jxltest.Tree{Property: int(p), Threshold: threshold}
		ranges[p] = [2]int32{threshold + 1 + reach, before[1]}
		t.Greater = m.grow(greater, ranges)
		ranges[p] = [2]int32{before[0], reach - threshold}
		t.Other = m.grow(leaves-greater, ranges)
		ranges[p] = before
		return t
	}
	leaf := &jxltest.Tree{Predictor: int(m.predictors[m.rng.IntN(len(m.predictors))])}
	if m.scaled && m.rng.IntN(3) == 0 {
		leaf.Offset, leaf.Multiplier = m.rng.Int32N(5)-2, 1+m.rng.Int32N(3)
	}
	return leaf
}

func upTo[T ~uint8](first, end T) (all []T) {
	for v := first; v < end; v++ {
		all = append(all, v)
	}
	return all
}

func some[T any](rng *rand.Rand, all []T) []T {
	rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return all[:1+rng.IntN(1+rng.IntN(len(all)))]
}

func randomWPHeader(rng *rand.Rand) *jxltest.WPHeader {
	var t jxltest.WPHeader
	for i := range t.Feedback {
		t.Feedback[i], t.Trust[i%4] = rng.Int64N(32), rng.Int64N(16)
	}
	return &t
}

func TestRandomTrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var trials []*trial
	for i := range 150 {
		maker := treeMaker{rng, some(rng, upTo(row, firstReference+8)), some(rng, upTo(Zero, Predictors)), i%5 == 0}
		if i%2 == 0 { // as encoders have it
			maker.properties = some(rng, upTo(absN, firstReference))
			maker.predictors = some(rng, []Predictor{Gradient, Weighted})
		}
		if i%25 == 1 {
			maker.properties = append(maker.properties, ChannelIndex, StreamIndex)
		}
		m := &jxltest.Modular{Tree: maker.tree(1 + rng.IntN(1<<rng.IntN(10))), ID: 3}
		m.Prefix, m.Copies = i%7 == 0, max(i%11-7, 0)
		if i%3 == 0 {
			m.WPHeader = randomWPHeader(rng)
		}
		size := image.Pt(1+rng.IntN(70), 1+rng.IntN(30))
		for range 1 + i%2*2 {
			m.Channels = append(m.Channels, picture(rng, size, 1<<(rng.IntN(4)*rng.IntN(6))))
		}
		trials = append(trials, encode(t, m))
	}
	checkTrials(t, trials, nil)
}

func TestNarrowChannels(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var trials []*trial
	for i := range 16 {
		properties := []Property{maxError, wLessWW, nLessNE, westMiss}[:1+i/4]
		maker := treeMaker{rng, properties, upTo(Zero, Predictors)[6 : 7+i/8*7], false}
		channels := []jxltest.Channel{picture(rng, image.Pt(1+i%4, 200), 30)}
		trials = append(trials, encode(t, &jxltest.Modular{Tree: maker.tree(20), Channels: channels}))
	}
	checkTrials(t, trials, func(t *testing.T, d *Decoder) {
		if !d.isFast {
			t.Error("the row decoder was not used")
		}
	})
}

func TestSingleLeaves(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	var trials []*trial
	for i := range 120 {
		leaf := &jxltest.Tree{Predictor: int(Gradient), Multiplier: int32(i % 8 / 7 * 3)}
		if i < 2*int(Predictors) {
			leaf.Predictor = i / 2
		}
		c := picture(rng, image.Pt(1+rng.IntN(60), 1+rng.IntN(40)), []int32{1, 9, 700, math.MaxInt32}[i%4])
		if i%5 == 0 {
			c = jxltest.NewChannel(c.Size, func(x, y int) int32 { return c.At(x, y/11) })
		}
		m := &jxltest.Modular{Tree: leaf, Channels: []jxltest.Channel{c}, Prefix: i%3 > 0, Copies: i % 7 % 3}
		trials = append(trials, encode(t, m))
	}
	checkTrials(t, trials, nil)
}

// TestWideSamples puts one sample of each size into pictures of small ones, so that
// the row decoder has to hand over, or to be exact right up to its limits.
func TestWideSamples(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	var trials []*trial
	for i := range 96 {
		predictors := []Predictor{AverageAll, Gradient, Weighted}[:2+i%2]
		maker := treeMaker{rng, upTo(absN, maxError+Property(i%2)), predictors, false}
		c, log := picture(rng, image.Pt(30, 12), 9), 16+i/6
		if i%3 == 0 {
			c = jxltest.NewChannel(c.Size, func(int, int) int32 { return int32(1)<<log - 1 ^ -rng.Int32N(2) })
		}
		c.Pix[rng.IntN(len(c.Pix))] = -1 << log
		trials = append(trials, encode(t, &jxltest.Modular{
			Tree: maker.tree(8), Channels: []jxltest.Channel{c}, Copies: i % 5 / 4,
			WPHeader: &jxltest.WPHeader{Feedback: [7]int64{31, 31, 31, 31, 31, 31, 31}, Trust: [4]int64{15, 15, 0, 15}},
		}))
	}
	checkTrials(t, trials, nil)
}

// A copy that starts in one channel can run on into a constant one, whose cluster
// would by itself give another value.
func TestCopyRunsIntoConstantChannel(t *testing.T) {
	size := image.Pt(8, 2)
	tree := &jxltest.Tree{Property: int(ChannelIndex), Greater: &jxltest.Tree{}, Other: &jxltest.Tree{}}
	first := jxltest.NewChannel(size, func(int, int) int32 { return 7 })
	second := jxltest.NewChannel(size, func(_, y int) int32 { return int32(7 - 5*y) })
	tokens := []jxltest.Token{{Context: 1, Value: 14}, {Context: 1, Length: 23, Distance: 1}}
	tokens = append(tokens, slices.Repeat([]jxltest.Token{{Value: 4}}, 8)...)
	var w jxltest.Writer
	w.Stream(len(tree.Leaves()), tokens)

	a, r := budget.Unlimited(), w.Reader()
	code, err := entropy.ReadCode(r, a, 2)
	var in entropy.Decoder
	if err = errors.Join(err, in.Start(code, r, a, size.X)); err != nil {
		t.Fatal(err)
	}
	for i, want := range []jxltest.Channel{first, second} {
		leaf := NewTree([]Node{{Cluster: code.Clusters[1-i], Multiplier: 1}}, false)
		p := plane.Int{Pix: make([]int32, len(want.Pix)), Stride: size.X, Rect: image.Rectangle{Max: size}}
		_, err := NewDecoder(a).Decode(&in, Channel{Samples: p, Tree: &leaf})
		if err != nil || !slices.Equal(p.Pix, want.Pix) {
			t.Errorf("channel %d: got %v, %v", i, p.Pix, err)
		}
	}
}

// typicalTrials are like what cjxl writes.
func typicalTrials(t testing.TB, size image.Point) map[string]*trial {
	rng := rand.New(rand.NewPCG(9, 10))
	photo := func() []jxltest.Channel {
		return []jxltest.Channel{jxltest.NewChannel(size, func(x, y int) int32 { return int32(x+y) + rng.Int32N(5) })}
	}
	flat := jxltest.NewChannel(size, func(x, y int) int32 { return int32(x/100 + y/50) })
	wide := picture(rng, size, math.MaxInt32)
	slopes := []Property{gradient, wLessNW, nwLessN, nLessNE, maxError}
	learned := treeMaker{rng, slopes, []Predictor{Gradient, Weighted}, false}
	fixed := treeMaker{rng, []Property{maxError}, []Predictor{Weighted}, false}
	squeezed := treeMaker{rng, upTo(absN, nwLessN), []Predictor{Zero}, true}
	return map[string]*trial{
		"gradient-prefix": encode(t, &jxltest.Modular{Channels: photo(), Prefix: true}),
		"gradient-ans":    encode(t, &jxltest.Modular{Channels: photo()}),
		"fixed-tree":      encode(t, &jxltest.Modular{Channels: photo(), Tree: fixed.tree(30)}),
		"learned-tree":    encode(t, &jxltest.Modular{Channels: photo(), Tree: learned.tree(120)}),
		"learned-lz77":    encode(t, &jxltest.Modular{Channels: photo(), Tree: learned.tree(120), Copies: 1}),
		"learned-flat":    encode(t, &jxltest.Modular{Channels: []jxltest.Channel{flat}, Tree: learned.tree(120)}),
		"no-weights":      encode(t, &jxltest.Modular{Channels: photo(), Tree: squeezed.tree(30)}),
		"32-bit":          encode(t, &jxltest.Modular{Channels: []jxltest.Channel{wide}, Tree: learned.tree(120)}),
	}
}

func TestStopsAtEndOfStream(t *testing.T) {
	trials := typicalTrials(t, image.Pt(110, 60))
	delete(trials, "learned-flat") // It has next to no bits to lose.
	jxltest.EachLevel(t, func(t *testing.T) {
		for name, tr := range trials {
			planes := tr.planes(t)
			rows, err := tr.decode(NewDecoder(budget.Unlimited()), guardedReader(t, tr.data[:len(tr.data)/2]), planes)
			if !errors.Is(err, fault.ErrTruncated) || rows < 20 || rows > 40 {
				t.Fatalf("%s: %d rows, %v", name, rows, err)
			}
			if n := rows * planes[0].Stride; !slices.Equal(planes[0].Pix[:n], tr.Channels[0].Pix[:n]) {
				t.Errorf("%s: the rows before the end differ", name)
			}
		}
	})
}

func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for name, tr := range typicalTrials(t, image.Pt(20, 20)) {
		rows, err := tr.decode(NewDecoder(budget.New(ctx, 1<<30)), bitio.Copy(tr.data), tr.planes(t))
		if rows != 0 || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %d rows, %v", name, rows, err)
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	const side = 256
	trials := typicalTrials(b, image.Pt(side, side))
	for _, name := range slices.Sorted(maps.Keys(trials)) {
		b.Run(name, func(b *testing.B) {
			tr := trials[name]
			d, r, planes := NewDecoder(budget.Unlimited()), bitio.Copy(tr.data), tr.planes(b)
			jxltest.EachLevel(b, func(b *testing.B) {
				b.ReportAllocs()
				for range b.N {
					r.Pos = 0
					if _, err := tr.decode(d, r, planes); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(side*side), "ns/sample")
			})
		})
	}
}
