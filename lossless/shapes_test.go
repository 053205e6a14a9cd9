package lossless

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
)

// A kindOfTree is what one of the loops is for.
type kindOfTree struct {
	name       string
	shape      shape
	properties []Property
	predictors []Predictor
}

var kindsOfTree = []kindOfTree{
	{"effort 3", byError, []Property{maxError}, []Predictor{Weighted}},
	{"effort 2", byGradient, []Property{gradient}, []Predictor{Gradient}},
	{"effort 7", bySlopes, append(upTo(gradient, wLessWW), maxError), []Predictor{Gradient, Weighted}},
	{"fast decoding", bySlopes, upTo(gradient, nLessNN), []Predictor{Zero, Gradient}},
	{"Squeeze", byWest, upTo(absN, gradient), []Predictor{Zero}},
	{"HF metadata", byWest, []Property{row, valueW}, []Predictor{Zero, West}},
	{"effort 9", byAnything, upTo(row, firstReference+8), []Predictor{Gradient, Weighted}},
	{"no weights", byAnything, append(upTo(row, maxError), firstReference+2), []Predictor{Zero, West, Gradient}},
}

// stream returns a stream of two channels, whose tree needs the kind's loop or a simpler one.
func (k kindOfTree) stream(rng *rand.Rand, size image.Point, noise int32) *jxltest.Modular {
	scaled := !k.shape.isDirect() && rng.IntN(3) == 0
	m := &jxltest.Modular{
		Tree:     treeMaker{rng, k.properties, k.predictors, scaled}.tree(2 + rng.IntN(1<<rng.IntN(9))),
		Channels: []jxltest.Channel{picture(rng, size, noise), picture(rng, size, noise)},
	}
	if rng.IntN(2) == 0 {
		m.WPHeader = randomWPHeader(rng)
	}
	return m
}

func TestEveryShape(t *testing.T) {
	for _, k := range kindsOfTree {
		t.Run(k.name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			var trials []*trial
			for i := range 12 {
				size := image.Pt(40+rng.IntN(40), 20)
				if i%6 == 1 {
					size = image.Pt(2*maxSpan+i/6, 3)
				}
				m := k.stream(rng, size, 1<<(i%4*5))
				if i%6 == 1 || i == 8 { // It goes on in the wide loop.
					m.Channels[1].Pix[size.X+5] = 1 << 28
				}
				m.Copies, m.Prefix = max(i%7-3, 0), i == 11
				trials = append(trials, encode(t, m))
			}
			chosen := 0
			checkTrials(t, trials, func(_ *testing.T, d *Decoder) {
				if d.isFast && d.fast.shape == k.shape {
					chosen++
				}
			})
			if chosen < 4 {
				t.Errorf("its loop decoded only %d trials", chosen)
			}
		})
	}
}

// The samples are whatever the tree predicts, since any multiplier that large makes every residual 0.
func TestTreesThatReadNoBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	var trials []*trial
	for i := range 24 {
		k := kindsOfTree[i%len(kindsOfTree)]
		if i >= 16 {
			k.predictors = upTo(Zero, Predictors)
		}
		m := k.stream(rng, image.Pt(50, 30), 1)
		for _, leaf := range m.Tree.Leaves() {
			leaf.Offset, leaf.Multiplier = rng.Int32N(5)-2, 1<<30
		}
		m.Prefix = i%2 == 0
		trials = append(trials, encode(t, m))
	}
	checkTrials(t, trials, func(t *testing.T, d *Decoder) {
		if !d.isFast || !d.fast.silent {
			t.Error("the stream was read")
		}
	})
}

// An attempt is one decode of a trial's code and tree, from any bytes.
type attempt struct {
	trial  *trial
	in     entropy.Decoder
	planes []plane.Int
	job    Job
}

func newAttempt(t testing.TB, a *budget.Arena, tr *trial, data []byte) *attempt {
	at := &attempt{trial: tr, planes: tr.planes(t)}
	at.job = Job{Decoder: NewDecoder(a), In: &at.in}
	at.job.Err = at.in.Start(tr.code, guardedReader(t, data), a, tr.Channels[0].Size.X)
	return at
}

// decodeAll gives run the jobs for each channel of the attempts that have not failed.
func decodeAll(attempts []*attempt, run func([]*Job)) {
	for channel := range attempts[0].planes {
		var jobs []*Job
		for _, at := range attempts {
			if at.job.Err == nil {
				at.job.Channel = at.trial.channel(at.planes, channel)
				jobs = append(jobs, &at.job)
			}
		}
		run(jobs)
	}
}

// outcome describes all that is defined about a finished attempt.
func (at *attempt) outcome() []int32 {
	j := &at.job
	outcome := []int32{int32(j.Channel.Index), int32(j.Rows)}
	for i, p := range at.planes[:j.Channel.Index+1] {
		if i == j.Channel.Index {
			p.Pix = p.Pix[:j.Rows*p.Stride]
		}
		outcome = append(outcome, p.Pix...)
	}
	if j.Err == nil {
		outcome = append(outcome, int32(at.in.State), int32(at.in.Bits().Pos))
	}
	return outcome
}

func byDefinition(jobs []*Job) {
	for _, j := range jobs {
		j.Rows, j.Err = 0, j.Decoder.start(j.In, j.Channel, j.Channel.Tree.needs)
		j.Decoder.isFast = false
		if j.Err == nil {
			j.Rows, j.Err = j.Decoder.decodeRows(0, j.Channel.Samples.Rect.Dy())
		}
	}
}

func oneByOne(jobs []*Job) {
	for _, j := range jobs {
		j.Run()
	}
}

// inLanes uses lanes for all the jobs that fit them, whether that pays or not.
func inLanes(t *testing.T, a *budget.Arena) func([]*Job) {
	l := NewLanes(a)
	return func(all []*Job) {
		var jobs []*Job
		n, width := needs{onGradient: true}, 0
		for _, j := range all {
			if !j.fitsLanes() {
				j.Run()
				continue
			}
			jobs, n, width = append(jobs, j), n.with(j.Channel.Tree.needs), max(width, j.Channel.Samples.Rect.Dx())
		}
		if err := l.allocate(width, n); err != nil {
			t.Fatal(err)
		}
		l.run(jobs, n)
	}
}

// mixedTrials returns streams of different sizes, mostly with one kind of tree.
func mixedTrials(t *testing.T, seed uint64) (trials []*trial) {
	rng := rand.New(rand.NewPCG(seed, 3))
	for range 1 + rng.IntN(MaxLanes) {
		k := kindsOfTree[seed%uint64(len(kindsOfTree))]
		if seed%3 == 0 {
			k = kindsOfTree[rng.IntN(len(kindsOfTree))]
		}
		if rng.IntN(12) == 0 {
			k.predictors = upTo(Zero, Predictors)
		}
		noise := []int32{1, 4, 30, 30, 1 << 12, 1 << 17, 1 << 19, 1 << 27}[rng.IntN(8)]
		m := k.stream(rng, image.Pt(33-rng.IntN(2)*rng.IntN(33), 12-rng.IntN(2)*rng.IntN(12)), noise)
		m.Copies = max(rng.IntN(20)-16, 0)
		trials = append(trials, encode(t, m))
	}
	return trials
}

// compareWays decodes each trial's code and tree from the given bytes, in every way and at every level.
func compareWays(t *testing.T, trials []*trial, data func(*trial) []byte) (defined []*attempt) {
	budget.Poison.Store(true)
	defer budget.Poison.Store(false)
	a := budget.Unlimited()
	defer a.Release()
	decode := func(run func([]*Job)) (attempts []*attempt) {
		for _, tr := range trials {
			attempts = append(attempts, newAttempt(t, a, tr, data(tr)))
		}
		decodeAll(attempts, run)
		return attempts
	}
	defined = decode(byDefinition)
	for _, level := range simd.Available() {
		for name, way := range map[string]func([]*Job){"one by one": oneByOne, "in lanes": inLanes(t, a)} {
			jxltest.AtLevel(level, func() {
				for i, at := range decode(way) {
					want := defined[i]
					if !errors.Is(at.job.Err, want.job.Err) || !slices.Equal(at.outcome(), want.outcome()) {
						t.Fatalf("%v, %s: stream %d of %d differs from the definition, or %v from %v",
							level, name, i, len(trials), at.job.Err, want.job.Err)
					}
				}
			})
		}
	}
	return defined
}

func TestLanes(t *testing.T) {
	for seed := range uint64(48) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			trials := mixedTrials(t, seed)
			for i, at := range compareWays(t, trials, func(tr *trial) []byte { return tr.data }) {
				if at.job.Err != nil || !slices.Equal(at.planes[1].Pix, trials[i].Channels[1].Pix) {
					t.Errorf("stream %d: wrong samples, or %v", i, at.job.Err)
				}
			}
			compareWays(t, trials, func(tr *trial) []byte { return tr.data[:len(tr.data)*2/3] })
		})
	}
}

// A stream whose gradient saturates must not be left in the loop that it shared with others, where that wraps.
func TestWideSamplesLeaveTheLanes(t *testing.T) {
	rng, size := rand.New(rand.NewPCG(5, 6)), image.Pt(40, 20)
	wide := kindsOfTree[1].stream(rng, size, math.MaxInt32)
	wide.Tree = treeMaker{rng, []Property{gradient}, []Predictor{Gradient}, false}.tree(20)
	trials := []*trial{encode(t, wide), encode(t, kindsOfTree[3].stream(rng, size, 9))}
	compareWays(t, trials, func(tr *trial) []byte { return slices.Repeat(tr.data, 2) })
}

func TestLanesTakeOrdinaryStreamsToTheirEnd(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, k := range kindsOfTree {
			tr, a := encode(t, k.stream(rand.New(rand.NewPCG(1, 2)), image.Pt(40, 20), 1<<15)), budget.Unlimited()
			var attempts []*attempt
			for range MaxLanes {
				attempts = append(attempts, newAttempt(t, a, tr, tr.data))
			}
			l := NewLanes(a)
			decodeAll(attempts, l.Run)
			for i, at := range attempts {
				if last := at.planes[1].Pix; l.state == nil || l.north[margin].samples[i] != last[len(last)-2*40] {
					t.Fatalf("%s: lane %d did not reach the last row", k.name, i)
				}
			}
		}
	})
}

func TestLanesStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	tr := encode(t, kindsOfTree[0].stream(rand.New(rand.NewPCG(1, 2)), image.Pt(40, 20), 9))
	at := newAttempt(t, budget.Unlimited(), tr, tr.data)
	decodeAll([]*attempt{at}, inLanes(t, budget.New(ctx, 1<<30)))
	if !errors.Is(at.job.Err, context.Canceled) || at.job.Rows > 2 {
		t.Errorf("%d rows, %v", at.job.Rows, at.job.Err)
	}
}

// FuzzLoops compares the assembly loops and their twins with the definition. The seed chooses trees and codes, and
// the noise is laid over their streams.
func FuzzLoops(f *testing.F) {
	for seed := range uint8(len(kindsOfTree)) {
		f.Add(seed, 40*uint16(seed), []byte{1, 2, 3})
	}
	var encoded [256][]*trial
	f.Fuzz(func(t *testing.T, seed uint8, offset uint16, noise []byte) {
		if encoded[seed] == nil {
			encoded[seed] = mixedTrials(t, uint64(seed))
		}
		compareWays(t, encoded[seed], func(tr *trial) []byte {
			start := min(int(offset), len(tr.data))
			return slices.Concat(tr.data[:start], noise, tr.data[start:])
		})
	})
}

func BenchmarkShapes(b *testing.B) {
	const side = 256
	for _, k := range kindsOfTree {
		rng := rand.New(rand.NewPCG(1, 2))
		photo := jxltest.NewChannel(image.Pt(side, side), func(x, y int) int32 { return int32(x+y)/16 + rng.Int32N(5) })
		tree := treeMaker{rng, k.properties, k.predictors, false}.tree(120)
		tr, a := encode(b, &jxltest.Modular{Tree: tree, Channels: []jxltest.Channel{photo}}), budget.Unlimited()
		var attempts []*attempt
		for range MaxLanes {
			attempts = append(attempts, newAttempt(b, a, tr, tr.data))
		}
		state, position := attempts[0].in.State, attempts[0].in.Bits().Pos
		for i, way := range []func([]*Job){oneByOne, NewLanes(a).Run, byDefinition} {
			b.Run(k.name+"/"+[]string{"rows", "lanes", "general"}[i], func(b *testing.B) {
				for range b.N {
					for _, at := range attempts {
						at.in.State, at.in.Bits().Pos = state, position
					}
					decodeAll(attempts, way)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/(MaxLanes*side*side), "ns/sample")
			})
		}
	}
}
