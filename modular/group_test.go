package modular

import (
	"errors"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

func TestGroupsSideBySide(t *testing.T) {
	const maxError, weighted, cut, missing = 15, 6, 3, 5
	budget.Poison.Store(true)
	defer budget.Poison.Store(false)
	size := image.Pt(10*128+70, 34)
	want := hills(rand.New(rand.NewPCG(1, 2)), size, 3)
	for _, squeezed := range []bool{false, true} {
		tree := &jxltest.Tree{Property: maxError, Greater: &jxltest.Tree{Predictor: weighted}, Other: chain(9, 5)}
		f, m := newTestFrame(size), &jxltest.Modular{Channels: slices.Clone(want), Tree: tree}
		m.RCT(0, 6)
		if squeezed {
			m.Squeeze(false, jxltest.Squeeze{InPlace: true, Count: 3})
		}
		f.encode(m)
		f.groups[cut] = f.groups[cut][:len(f.groups[cut])/2]
		jxltest.EachLevel(t, func(t *testing.T) {
			a := budget.Unlimited()
			d := NewDecoder(a)
			frame := must(ReadFrame(bitio.Copy(f.global), a, d, f.img, f.header))
			var groups []Group
			for i, section := range f.groups {
				groups = append(groups, Group{Index: i, Passes: []*bitio.Reader{bitio.Copy(section)}})
			}
			groups[missing].Passes[0] = nil
			var whole []plane.Int
			if squeezed {
				w := must(frame.NewWhole(a, 0))
				w.DecodeGroups(d, groups)
				whole = must(w.Finish(nil))
			} else {
				frame.DecodeGroups(d, groups)
			}
			for i, g := range groups {
				if errors.Is(g.Err, fault.ErrTruncated) != (i == cut) || g.Err != nil && i != cut {
					t.Fatalf("group %d: %v", i, g.Err)
				}
				for c := 0; c < len(want) && i != cut; c++ {
					rect := f.header.Groups().Rect(i)
					tile := want[c].Crop(rect)
					if i == missing {
						clear(tile.Pix)
					}
					if squeezed {
						g.Channels = append(g.Channels, whole[c].Sub(rect))
					}
					checkPlanes(t, g.Channels[c:c+1], []jxltest.Channel{tile})
				}
			}
		})
	}
}

// The fourth sample's gradient, W+N-NW, is 3<<30: positive in 64 bits, and negative in 32. Its residual is in the
// code of only one of the two leaves.
func TestGradientSaturatesWhereLibjxlDoes(t *testing.T) {
	const gradient, predictor, big = 9, 5, 1 << 30
	leaf := func() *jxltest.Tree { return &jxltest.Tree{Predictor: predictor} }
	onGradient := func(threshold int32) *jxltest.Tree {
		return &jxltest.Tree{Property: gradient, Threshold: threshold, Greater: leaf(), Other: leaf()}
	}
	offset := onGradient(0)
	offset.Greater.Offset = 1
	for name, c := range map[string]struct {
		tree      *jxltest.Tree
		saturates bool
	}{
		"only the gradient":  {onGradient(0), true},
		"highest threshold":  {onGradient(8190), true},
		"a higher one":       {onGradient(8191), false},
		"a lower one":        {onGradient(-8194), false},
		"an offset":          {offset, false},
		"after pruning":      {&jxltest.Tree{Property: 0, Greater: chain(7, 2), Other: onGradient(0)}, true},
		"an unused property": {&jxltest.Tree{Property: 2, Threshold: 99, Greater: leaf(), Other: onGradient(0)}, false},
	} {
		for _, height := range []int{2, 40} { // The smaller is not worth a fast loop.
			samples := jxltest.NewChannel(image.Pt(2, height), func(x, y int) int32 {
				return [2][2]int32{{-big, big}, {big, math.MaxInt32}}[min(y, 1)][x]
			})
			m := &jxltest.Modular{Channels: []jxltest.Channel{samples}, Tree: c.tree}
			tokens, leaves := m.Tokens(), c.tree.Leaves()
			if c.saturates { // The test encoder wraps.
				tokens[3].Context--
			}
			var w jxltest.Writer
			w.ModularHeader(m, false)
			w.Tree(c.tree)
			w.Stream(len(leaves), tokens)
			jxltest.EachLevel(t, func(t *testing.T) {
				planes, err := decodeStream(t, w.Reader(), 0, m.Channels)
				if err != nil || !slices.Equal(planes[0].Pix, samples.Pix) {
					t.Errorf("%s, %d rows: got %v, %v", name, height, planes[0].Pix[:4], err)
				}
			})
		}
	}
}
