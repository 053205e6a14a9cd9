package modular

import (
	"image"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// squeezedFrame returns a frame of three channels that are squeezed in the given directions.
func squeezedFrame(rng *rand.Rand, size image.Point, directions []bool) (*testFrame, []jxltest.Channel) {
	f, want := newTestFrame(size), hills(rng, size, 3)
	m := &jxltest.Modular{Channels: slices.Clone(want)}
	var squeezes []jxltest.Squeeze
	for _, across := range directions {
		squeezes = append(squeezes, jxltest.Squeeze{Across: across, InPlace: rng.IntN(4) > 0, Count: 3})
	}
	m.Squeeze(false, squeezes...)
	f.encode(m)
	return f, want
}

func TestEveryShrinkGivesTheAverages(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 24 {
		size := image.Pt(257+rng.IntN(60), 1+rng.IntN(1<<rng.IntN(6)))
		if rng.IntN(2) == 0 {
			size = image.Pt(size.Y, size.X)
		}
		var directions []bool
		for range 1 + rng.IntN(4) {
			across := rng.IntN(2) == 0
			directions = append(directions, across, !across)
		}
		f, want := squeezedFrame(rng, size, directions)
		for shrink := 1; shrink <= min(3, len(directions)/2); shrink++ {
			for i := range want {
				want[i], _ = want[i].Squeeze(directions[2*shrink-2])
				want[i], _ = want[i].Squeeze(directions[2*shrink-1])
			}
			f.check(t, shrink, false, want)
		}
	}
}

func TestSmallerWholesNeedFewerPassesAndLessMemory(t *testing.T) {
	directions := slices.Repeat([]bool{true, false}, 3)
	f, _ := squeezedFrame(rand.New(rand.NewPCG(3, 4)), image.Pt(512, 256), directions)
	a := budget.Unlimited()
	m, err := ReadFrame(bitio.Copy(f.global), a, NewDecoder(a), f.img, f.header)
	if err != nil {
		t.Fatal(err)
	}
	for shrink, passes := range []int{1, 1, 0, 0} {
		before := a.Remaining()
		w, err := m.NewWhole(a, shrink)
		if err != nil {
			t.Fatal(err)
		}
		if used, full := before-a.Remaining(), int64(3*4*512*256); w.Passes() != passes || used > 2*full>>(2*shrink) {
			t.Errorf("shrink %d: %d passes and %d bytes", shrink, w.Passes(), used)
		}
	}
}

func TestFinishingACopyLeavesTheWholeToGoOn(t *testing.T) {
	budget.Poison.Store(true)
	defer budget.Poison.Store(false)
	f, want := squeezedFrame(rand.New(rand.NewPCG(5, 6)), image.Pt(300, 20), []bool{true, false, true})
	a := budget.Unlimited()
	d := NewDecoder(a)
	m := must(ReadFrame(bitio.Copy(f.global), a, d, f.img, f.header))
	w := must(m.NewWhole(a, 0))
	for i, section := range f.groups {
		soFar := *f
		soFar.groups = append(slices.Clone(f.groups[:i]), make([][]byte, len(f.groups)-i)...)
		afresh := must(soFar.decodeWhole(a, m, 0, func() *Decoder { return NewDecoder(a) }))
		shown := must(must(w.Copy(a)).Finish(nil))
		if !slices.EqualFunc(shown, afresh, func(p, q plane.Int) bool {
			return slices.Equal(samplesOf(p).Pix, samplesOf(q).Pix)
		}) {
			t.Errorf("after %d groups, the copy differs from a fresh decode", i)
		}
		if err := addGroup(w, d, i, section); err != nil {
			t.Fatal(err)
		}
	}
	checkPlanes(t, must(w.Finish(nil)), want)
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
