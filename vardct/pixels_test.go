package vardct

import (
	"context"
	"errors"
	"image"
	"math"
	"os"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

func TestMain(m *testing.M) {
	budget.Poison.Store(true)
	os.Exit(m.Run())
}

func transformsUpTo(logBlocks uint) (list []dct.Transform) {
	for t := range dct.Transform(dct.Transforms) {
		if t.LogBlocks() <= logBlocks {
			list = append(list, t)
		}
	}
	return list
}

var (
	small = transformsUpTo(4)

	sampling420 = [3]image.Point{luma: {1, 1}}
	sampling422 = [3]image.Point{luma: {1, 0}}
	samplingOdd = [3]image.Point{{1, 1}, {0, 1}, {1, 0}} // luma is subsampled too
)

// planes returns dirty planes for all blocks of each channel, at scale samples
// a block.
func planes[T plane.Sample](m *model, scale image.Point) (p [3]plane.Plane[T]) {
	for c := range p {
		r := m.lf[c].Rect
		p[c] = must(plane.New[T](budget.Unlimited(), image.Rect(0, 0, r.Dx()*scale.X, r.Dy()*scale.Y)))
	}
	return p
}

// sum returns a coefficient of the first passes.
func (m *model) sum(v *modelVarblock, passes, c, position int) (sum int32) {
	for pass, values := range v.values[:passes] {
		if values[c] != nil {
			sum += values[c][position] << m.fh.Passes.Shift[pass]
		}
	}
	return sum
}

// slowPixels paints each channel of each varblock by itself, and applies chroma
// from luma by painting luma's coefficients again over an LF of zeros.
func (m *model) slowPixels(f *Frame, passes int) [3]plane.Float {
	lf, zeros := m.slowLF(), planes[float32](m, image.Pt(1, 1))[luma]
	zeros.Fill(0)
	result, lumaHF := planes[float32](m, image.Pt(8, 8)), planes[float32](m, image.Pt(8, 8))[luma]
	var painter dct.Painter
	paint := func(dst, lf plane.Float, v *modelVarblock, c int, at image.Point) {
		var levels dct.Levels
		levels.Init(m.img.Opsin.QuantBias[c], 0.145)
		var list []dct.Coefficient
		for i := range v.values[0][c] {
			list = append(list, dct.Coefficient{Position: uint16(i), Folded: jxltest.Unsigned(m.sum(v, passes, c, i))})
		}
		scale := 65536. / modelGlobalScale / float32(v.hfMul)
		if c == 0 && !m.jpeg {
			scale *= 0.8
		}
		ch := dct.Channel{Levels: &levels, LF: samples(lf, at), Dst: samples(dst, at.Mul(8)), Size: v.rect().Size()}
		ch.Tables[v.transform] = &must(f.hf.weights.stepsOf(v.transform))[c]
		painter.Channels = [3]dct.Channel{ch, ch, ch}
		must(0, painter.Reserve(f.arena, v.transform.LogBlocks()))
		list = slices.DeleteFunc(list, func(c dct.Coefficient) bool { return c.Folded == 0 })
		painter.Paint([]dct.Piece{{Transform: v.transform, Scale: scale}}, list, []uint32{uint32(len(list))})
	}
	for _, v := range m.varblocks {
		lumaAt, hasLuma := v.in(m, luma)
		if hasLuma {
			paint(lumaHF, zeros, &v, luma, lumaAt)
		}
		for c, dst := range result {
			at, ok := v.in(m, c)
			if !ok {
				continue
			}
			paint(dst, lf[c], &v, c, at)
			factor := float32(m.tiles[c].At(v.at.X/8, v.at.Y/8)) / 84
			if c == 2 && !m.jpeg {
				factor++
			}
			for y := 0; hasLuma && y < 8*v.rect().Dy(); y++ {
				for x := range 8 * v.rect().Dx() {
					dst.Pix[dst.Offset(8*at.X+x, 8*at.Y+y)] += factor * lumaHF.At(8*lumaAt.X+x, 8*lumaAt.Y+y)
				}
			}
		}
	}
	return result
}

// compare allows an error in proportion to the largest sample.
func compare(t *testing.T, got, want [3]plane.Float, tolerance float64) {
	t.Helper()
	largest := 1.0
	for _, p := range want {
		eachPoint(p.Rect, func(at image.Point) { largest = max(largest, math.Abs(float64(p.At(at.X, at.Y)))) })
	}
	for c := range got {
		eachPoint(got[c].Rect, func(at image.Point) {
			g, w := got[c].At(at.X, at.Y), want[c].At(at.X, at.Y)
			if near := math.Abs(float64(g-w)) <= tolerance*largest; !near {
				t.Fatalf("channel %d at %v is %g, want %g", c, at, g, w)
			}
		})
	}
}

func TestDecodeGroup(t *testing.T) {
	for name, d := range map[string]design{
		"one pixel":     {size: image.Pt(1, 1)},
		"unaligned":     {size: image.Pt(300, 130), transforms: transformsUpTo(6)},
		"two LF groups": {size: image.Pt(2100, 16), transforms: small, thresholds: true},
		"128": {size: image.Pt(768, 128),
			transforms: []dct.Transform{dct.DCT128x128, dct.DCT128x64, dct.DCT64x128}},
		"256x256":         {size: image.Pt(256, 256), transforms: []dct.Transform{dct.DCT256x256}},
		"256x128":         {size: image.Pt(128, 256), transforms: []dct.Transform{dct.DCT256x128}},
		"128x256":         {size: image.Pt(256, 128), transforms: []dct.Transform{dct.DCT128x256}},
		"orders, presets": {size: image.Pt(600, 40), transforms: small, permuted: true, presets: 3},
		"shifted passes":  {size: image.Pt(99, 70), transforms: small, permuted: true, shifts: []int{3, 1}},
		"large values":    {size: image.Pt(64, 64), transforms: small, magnitude: 1 << 30},
		"other hybrids": {size: image.Pt(64, 64), transforms: small, magnitude: 900,
			coding: jxltest.Coding{Hybrid: &jxltest.Hybrid{Exponent: 3, High: 1, Low: 2}}},
		"only zero direct": {size: image.Pt(64, 64), transforms: small, magnitude: 90,
			coding: jxltest.Coding{Hybrid: &jxltest.Hybrid{}}},
		"prefix codes": {size: image.Pt(64, 64), transforms: small, magnitude: 90,
			coding: jxltest.Coding{Prefix: true}},
		"LZ77":            {size: image.Pt(300, 32), transforms: small, copies: true},
		"4:4:4":           {size: image.Pt(90, 20), jpeg: true},
		"4:2:0":           {size: image.Pt(2049, 17), jpeg: true, sampling: sampling420, thresholds: true},
		"4:2:2":           {size: image.Pt(33, 260), jpeg: true, sampling: sampling422},
		"subsampled luma": {size: image.Pt(50, 50), jpeg: true, sampling: samplingOdd},
	} {
		t.Run(name, func(t *testing.T) {
			m := newModel(d)
			f, groups := m.open(t)
			for passes := 1; passes <= m.fh.Passes.Count; passes++ {
				want := m.slowPixels(f, passes)
				jxltest.EachLevel(t, func(t *testing.T) {
					compare(t, decodeGroups(t, m, f, groups, passes), want, 4e-6)
				})
			}
		})
	}
}

func decodeGroups(t *testing.T, m *model, f *Frame, groups [][][]byte, passes int) [3]plane.Float {
	d, skipper := NewDecoder(budget.Unlimited()), NewDecoder(budget.Unlimited())
	dst := planes[float32](m, image.Pt(8, 8))
	for group, sections := range groups {
		decoded, skipped := readers(sections[:passes]), readers(sections[:passes])
		if next := group + 1; next < len(groups) {
			d.Expect(next, readers(groups[next][:passes]))
		}
		err := errors.Join(f.DecodeGroup(d, group, decoded, Target{Planes: dst}), f.SkipGroup(skipper, group, skipped))
		if err != nil {
			t.Fatal(err)
		}
		for _, r := range append(decoded, skipped...) {
			if r.Bits(10) != sentinel {
				t.Fatalf("group %d: a reader is not at the end of the coefficients", group)
			}
		}
	}
	return dst
}

func TestCancelledGroup(t *testing.T) {
	m := newModel(design{size: image.Pt(64, 64)})
	f, groups := m.open(t)
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	err := f.SkipGroup(NewDecoder(budget.New(ctx, 1<<20)), 0, readers(groups[0]))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkDecodeGroup(b *testing.B) {
	budget.Poison.Store(false)
	m := newModel(design{size: image.Pt(256, 256), transforms: small})
	f, groups := m.open(b)
	d, dst, passes := NewDecoder(f.arena), planes[float32](m, image.Pt(8, 8)), readers(groups[0])
	for name, decode := range map[string]func() error{
		"skip":   func() error { return f.SkipGroup(d, 0, passes) },
		"pixels": func() error { return f.DecodeGroup(d, 0, passes, Target{Planes: dst}) },
	} {
		b.Run(name, func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) {
				b.SetBytes(256 * 256)
				b.ReportAllocs()
				for range b.N {
					passes[0].Pos = 0
					if err := decode(); err != nil {
						b.Fatal(err)
					}
				}
			})
		})
	}
}
