package modular

import (
	"context"
	"errors"
	"image"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// A testFrame is a Modular frame of one pass, with groups of 128.
type testFrame struct {
	img              *headers.Image
	header           *headers.Frame
	global           []byte
	lfGroups, groups [][]byte
}

func newTestFrame(size image.Point, extraShifts ...int) *testFrame {
	img := headers.DefaultImage(size)
	img.XYB = false
	for _, shift := range extraShifts {
		img.Extra = append(img.Extra, headers.ExtraChannel{Shift: shift})
	}
	fh := headers.DefaultFrame(img)
	fh.Modular, fh.GroupShift = true, 7
	return &testFrame{img: img, header: fh}
}

// encode spreads m over the sections, with a global tree.
func (f *testFrame) encode(m *jxltest.Modular) {
	if m.Tree == nil {
		m.Tree = referenceTree
	}
	count := slices.IndexFunc(m.Channels, func(c jxltest.Channel) bool {
		return c.Shift.X >= 0 && max(c.Size.X, c.Size.Y) > 128
	})
	if count < 0 {
		count = len(m.Channels)
	}
	streams := []*jxltest.Modular{{Channels: m.Channels[:count], Tree: m.Tree}}
	cut := func(grid headers.Grid, index, id int, coarse bool) {
		s := &jxltest.Modular{Tree: m.Tree, ID: id}
		corner := grid.Rect(index).Min
		cell := image.Rectangle{corner, corner.Add(plane.Both(1 << grid.Shift))}
		for _, c := range m.Channels[count:] {
			tile := c.Crop(plane.Shrink(cell, c.Shift))
			if len(tile.Pix) > 0 && coarse == (min(c.Shift.X, c.Shift.Y) >= 3) {
				s.Channels = append(s.Channels, tile)
			}
		}
		streams = append(streams, s)
	}
	lfGroups := f.header.LFGroups().Count()
	for i := range lfGroups {
		cut(f.header.LFGroups(), i, f.header.LFGroupStream(i), true)
	}
	for i := range f.header.Groups().Count() {
		cut(f.header.Groups(), i, f.header.GroupStream(i, 0), false)
	}
	sections := writeSections(m, streams)
	f.global, f.lfGroups, f.groups = sections[0], sections[1:1+lfGroups], sections[1+lfGroups:]
}

func writeSections(m *jxltest.Modular, streams []*jxltest.Modular) (sections [][]byte) {
	var tokens [][]jxltest.Token
	for _, s := range streams {
		tokens = append(tokens, s.Tokens())
	}
	code := jxltest.NewCode(jxltest.Coding{Contexts: len(m.Tree.Leaves())}, tokens...)
	for i, s := range streams {
		var w jxltest.Writer
		if i == 0 {
			w.Bool(true)
			w.Tree(m.Tree)
			code.Write(&w)
			w.ModularHeader(m, true)
		} else if len(s.Channels) > 0 {
			w.ModularHeader(s, true)
		}
		if len(tokens[i]) > 0 {
			code.WriteTokens(&w, tokens[i])
		}
		sections = append(sections, w.Bytes())
	}
	return sections
}

func concurrently(n int, task func(i int) error) error {
	var wg sync.WaitGroup
	errs := make([]error, n)
	for i := range n {
		wg.Add(1)
		go func() {
			defer wg.Done()
			errs[i] = task(i)
		}()
	}
	wg.Wait()
	return errors.Join(errs...)
}

// decode returns the planes of each group. A nil section is left out.
func (f *testFrame) decode(a *budget.Arena, shrink int, allowCut bool) (m *Frame, groups [][]plane.Int, err error) {
	newDecoder := func() *Decoder {
		d := NewDecoder(a)
		d.AllowCut = allowCut
		return d
	}
	if m, err = ReadFrame(bitio.Copy(f.global), a, newDecoder(), f.img, f.header); err != nil {
		return nil, nil, err
	}
	groups = make([][]plane.Int, len(f.groups))
	if m.NeedsWhole() {
		shrink = min(shrink, m.MaxShrink())
		channels, err := f.decodeWhole(a, m, shrink, newDecoder)
		for i := range groups {
			for c, p := range channels {
				shift := m.results[c].shift.Add(plane.Both(shrink))
				groups[i] = append(groups[i], p.Sub(plane.Shrink(f.header.Groups().Rect(i), shift)))
			}
		}
		return m, groups, err
	}
	return m, groups, concurrently(len(groups), func(i int) (err error) {
		var passes []*bitio.Reader
		if f.groups[i] != nil {
			passes = append(passes, bitio.Copy(f.groups[i]))
		}
		groups[i], err = m.DecodeGroup(newDecoder(), i, passes)
		return err
	})
}

func (f *testFrame) decodeWhole(a *budget.Arena, m *Frame, shrink int, fresh func() *Decoder) ([]plane.Int, error) {
	w, err := m.NewWhole(a, shrink)
	if err != nil {
		return nil, err
	}
	err = concurrently(len(f.groups)+len(f.lfGroups), func(i int) error {
		switch lf := i - len(f.groups); {
		case lf >= 0:
			return w.DecodeLFGroup(fresh(), bitio.Copy(f.lfGroups[lf]), lf)
		case f.groups[i] != nil:
			return addGroup(w, fresh(), i, f.groups[i])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return w.Finish(concurrently)
}

func addGroup(w *Whole, d *Decoder, index int, section []byte) error {
	groups := []Group{{Index: index, Passes: []*bitio.Reader{bitio.Copy(section)}}}
	w.DecodeGroups(d, groups)
	return groups[0].Err
}

func (f *testFrame) check(t *testing.T, shrink int, allowCut bool, want []jxltest.Channel) *Frame {
	t.Helper()
	budget.Poison.Store(true)
	defer budget.Poison.Store(false)
	m, groups, err := f.decode(budget.Unlimited(), shrink, allowCut)
	if err != nil {
		t.Fatal(err)
	}
	for i, planes := range groups {
		var tiles []jxltest.Channel
		for c, whole := range want {
			rect := plane.Shrink(f.header.Groups().Rect(i), whole.Shift)
			tiles = append(tiles, whole.Crop(rect))
			if planes[c].Rect != rect {
				t.Fatalf("group %d: channel %d covers %v, want %v", i, c, planes[c].Rect, rect)
			}
		}
		checkPlanes(t, planes, tiles)
	}
	return m
}

// defaultSqueeze is for three channels, and lists the directions after chroma's.
func defaultSqueeze(m *jxltest.Modular, directions string) {
	squeezes := []jxltest.Squeeze{{Across: true, First: 1, Count: 2}, {First: 1, Count: 2}}
	for _, direction := range directions {
		squeezes = append(squeezes, jxltest.Squeeze{Across: direction == '-', InPlace: true, Count: 3})
	}
	m.Squeeze(true, squeezes...)
}

func TestFrames(t *testing.T) {
	squeeze := func(directions string) func(*jxltest.Modular) {
		return func(m *jxltest.Modular) { defaultSqueeze(m, directions) }
	}
	for name, c := range map[string]struct {
		size        image.Point
		extraShifts []int
		transform   func(m *jxltest.Modular)
		whole       bool
	}{
		"plain": {image.Pt(130, 129), nil, func(*jxltest.Modular) {}, false},
		"RCT and palettes": {image.Pt(140, 20), []int{0}, func(m *jxltest.Modular) {
			m.RCT(0, 20)
			m.Palette(1, 3)
			m.Palette(0, 1)
		}, false},
		"squeezed palette": {image.Pt(140, 9), nil, func(m *jxltest.Modular) {
			m.Palette(0, 3)
			m.Squeeze(false, jxltest.Squeeze{Across: true, InPlace: true, Count: 1})
		}, false},
		"subsampled extra":   {image.Pt(259, 9), []int{1, 2}, func(m *jxltest.Modular) { m.RCT(0, 6) }, false},
		"extra in LF groups": {image.Pt(1030, 3), []int{3}, func(*jxltest.Modular) {}, true},
		"one group":          {image.Pt(17, 17), nil, squeeze("|-|-"), false},
		"tiles of one row":   {image.Pt(20, 257), nil, squeeze("|-|-||||"), true},
		"empty residuals":    {image.Pt(2100, 1), nil, squeeze("---------"), true},
		"squeezed LF groups": {image.Pt(2060, 17), nil, squeeze("-|-|-------"), true},
	} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(1, 2))
			want := hills(rng, c.size, 3)
			for _, shift := range c.extraShifts {
				extra := hills(rng, plane.Shrink(image.Rectangle{Max: c.size}, plane.Both(shift)).Max, 1)[0]
				extra.Shift = plane.Both(shift)
				want = append(want, extra)
			}
			f, m := newTestFrame(c.size, c.extraShifts...), &jxltest.Modular{Channels: want}
			c.transform(m)
			f.encode(m)
			if got := f.check(t, 0, false, want); got.NeedsWhole() != c.whole {
				t.Errorf("Whole is %v", got.NeedsWhole())
			}
		})
	}
}

func TestDeltaPaletteCrossesGroups(t *testing.T) {
	f := newTestFrame(image.Pt(131, 5))
	m, want := deltaPalette(rand.New(rand.NewPCG(3, 4)), f.img.Size, 6)
	f.encode(m)
	if got := f.check(t, 0, false, want); !got.NeedsWhole() || got.MaxShrink() != 0 {
		t.Errorf("Whole is %v and MaxShrink %d", got.NeedsWhole(), got.MaxShrink())
	}
}

func TestGreyHasOneChannel(t *testing.T) {
	f := newTestFrame(image.Pt(9, 9))
	f.img.Color.Model = headers.ModelGrey
	counts := map[headers.ColorTransform]int{headers.NoTransform: 1, headers.XYB: 3, headers.YCbCr: 3}
	for transform, count := range counts {
		want := hills(rand.New(rand.NewPCG(5, 6)), f.img.Size, count)
		f.header.Transform = transform
		f.encode(&jxltest.Modular{Channels: want})
		f.check(t, 0, false, want)
	}
}

func TestShrink(t *testing.T) {
	f := newTestFrame(image.Pt(261, 41))
	want := hills(rand.New(rand.NewPCG(7, 8)), f.img.Size, 3)
	m := &jxltest.Modular{Channels: slices.Clone(want)}
	m.RCT(0, 7) // a permutation, which commutes with rounding
	defaultSqueeze(m, "-|-|-|---")
	f.encode(m)
	for shrink := 1; shrink <= 3; shrink++ {
		for i := range want {
			want[i], _ = want[i].Squeeze(true)
			want[i], _ = want[i].Squeeze(false)
		}
		f.check(t, shrink, false, want)
	}
}

func TestMissingAndCutGroupsAreZero(t *testing.T) {
	f := newTestFrame(image.Pt(4*128, 6))
	want := hills(rand.New(rand.NewPCG(9, 10)), f.img.Size, 3)
	f.encode(&jxltest.Modular{Channels: want})
	f.groups[1], f.groups[2], f.groups[3] = nil, []byte{}, f.groups[3][:len(f.groups[3])-3]
	if _, _, err := f.decode(budget.Unlimited(), 0, false); !errors.Is(err, fault.ErrTruncated) {
		t.Errorf("without AllowCut: %v", err)
	}
	for _, c := range want {
		for y := range c.Size.Y {
			clear(c.Pix[y*c.Size.X:][128 : 3*128])
		}
	}
	clear(want[2].Pix[len(want[2].Pix)-128:])
	f.check(t, 0, true, want)
}

func TestGlobalTreeLimit(t *testing.T) {
	for depth, valid := range map[int]bool{700: true, 1100: false} {
		f := newTestFrame(image.Pt(8, 8))
		f.encode(&jxltest.Modular{Channels: hills(rand.New(rand.NewPCG(11, 12)), f.img.Size, 3), Tree: chain(7, depth)})
		if _, _, err := f.decode(budget.Unlimited(), 0, false); valid != (err == nil) {
			t.Errorf("depth %d: %v", depth, err)
		}
	}
}

func TestMemoryLimit(t *testing.T) {
	f := newTestFrame(image.Pt(20, 257))
	m := &jxltest.Modular{Channels: hills(rand.New(rand.NewPCG(13, 14)), f.img.Size, 3)}
	defaultSqueeze(m, "|-|-||||")
	f.encode(m)
	for limit := int64(1 << 10); ; limit += limit / 4 {
		if _, _, err := f.decode(budget.New(context.Background(), limit), 0, false); err == nil {
			break
		} else if !errors.Is(err, fault.ErrLimit) {
			t.Fatalf("limit %d: %v", limit, err)
		}
	}
}
