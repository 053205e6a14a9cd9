package vardct

import (
	"errors"
	"image"
	"math"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

func modelLFStep(c int) float64 {
	return 65536. / modelGlobalScale / modelQuantLF * float64(modelLFScale[c])
}

func (m *model) slowRoughLF(c int, at image.Point) float64 {
	v := float64(m.lf[c].At(at.X, at.Y)) * modelLFStep(c) / (1 << modelPrecision)
	if c == 2 && !m.jpeg {
		v += m.slowRoughLF(luma, at)
	}
	return v
}

func (m *model) slowBlur(c int, at image.Point) (sum float64) {
	eachPoint(image.Rect(-1, -1, 2, 2), func(d image.Point) {
		sum += []float64{centreWeight, sideWeight, cornerWeight}[d.X*d.X+d.Y*d.Y] * m.slowRoughLF(c, at.Add(d))
	})
	return sum
}

// slowLF computes the whole LF image, a sample at a time.
func (m *model) slowLF() [3]plane.Float {
	result := planes[float32](m, image.Pt(1, 1))
	for c, dst := range result {
		eachPoint(dst.Rect, func(at image.Point) {
			v := m.slowRoughLF(c, at)
			if !m.fh.Has(headers.SkipLFSmoothing) && at.In(dst.Rect.Inset(1)) {
				gap := 0.5
				for c := range 3 {
					gap = max(gap, math.Abs(m.slowBlur(c, at)-m.slowRoughLF(c, at))/modelLFStep(c))
				}
				v += max(0, 3-4*gap) * (m.slowBlur(c, at) - v)
			}
			dst.Set(at.X, at.Y, float32(v))
		})
	}
	return result
}

func lfOf(f *Frame, area image.Rectangle) (dst [3]plane.Float) {
	for c := range dst {
		dst[c] = must(plane.New[float32](budget.Unlimited(), area))
	}
	f.LF(dst)
	return dst
}

// Any rectangle, even one across LF groups, has exactly the samples that it has
// as a part of another.
func TestLFRectangles(t *testing.T) {
	for _, size := range []image.Point{{8, 8}, {16, 40}, {24, 24}, {2400, 40}, {40, 2400}} {
		m := newModel(design{size: size})
		f, want := must(m.decodeLF(budget.Unlimited())), m.slowLF()
		jxltest.EachLevel(t, func(t *testing.T) {
			for range 40 {
				corner := image.Pt(m.rng.IntN(size.X/8), m.rng.IntN(size.Y/8))
				area := image.Rectangle{corner, corner.Add(image.Pt(1+m.rng.IntN(62), 1+m.rng.IntN(62)))}
				got := lfOf(f, area.Intersect(m.fh.Blocks()))
				compare(t, got, want, 2e-7)
				compare(t, got, lfOf(f, area.Inset(-1).Intersect(m.fh.Blocks())), 0)
			}
		})
	}
}

func TestMissingLFGroup(t *testing.T) {
	m := newModel(design{size: image.Pt(2100, 24)})
	f, groups := m.open(t)
	f.lfGroups[1] = LFGroup{}
	for c := range m.lf {
		m.lf[c].Sub(f.lfGrid.Rect(1)).Fill(0)
	}
	compare(t, lfOf(f, image.Rect(250, 0, 263, 3)), m.slowLF(), 2e-7)
	if err := f.SkipGroup(NewDecoder(f.arena), 8, readers(groups[8])); !errors.Is(err, fault.ErrTruncated) {
		t.Errorf("a group of the missing LF group gives %v", err)
	}
}

func TestLFFrameIsNotSmoothed(t *testing.T) {
	m := newModel(design{size: image.Pt(64, 64)})
	m.fh.Flags = headers.SkipLFSmoothing
	lf := m.slowLF()
	m.fh.Flags = headers.UseLFFrame
	f := must(ReadFrame(m.lfGlobal().Reader(), budget.Unlimited(), m.img, m.fh, modelLFScale))
	f.UseLF(lf)
	compare(t, lfOf(f, image.Rect(1, 2, 7, 8)), lf, 0)
}

func TestReadLFScale(t *testing.T) {
	var w jxltest.Writer
	w.Bool(true)
	w.Bool(false)
	w.F16(1, 2, 4)
	w.Bool(false)
	w.F16(1, 0, 1)
	r := w.Reader()
	for _, want := range [][3]float32{modelLFScale, {1. / 128, 1. / 64, 1. / 32}} {
		if got, err := ReadLFScale(r); got != want || err != nil {
			t.Errorf("got %v, %v; want %v", got, err, want)
		}
	}
	if _, err := ReadLFScale(r); !errors.Is(err, fault.ErrMalformed) {
		t.Errorf("a scale of zero gives %v", err)
	}
}

func BenchmarkLF(b *testing.B) {
	f := must(newModel(design{size: image.Pt(400, 400)}).decodeLF(budget.Unlimited()))
	dst := lfOf(f, image.Rect(8, 8, 40, 40))
	jxltest.EachLevel(b, func(b *testing.B) {
		b.ReportAllocs()
		for range b.N {
			f.LF(dst)
		}
	})
}

// libjxl refuses such a frame, but jxl-rs and jxl-oxide read it.
func TestSubsampledFrameMayAskForSmoothing(t *testing.T) {
	m := newModel(design{size: image.Pt(96, 80), jpeg: true, sampling: sampling420})
	want, got := m.slowLF(), planes[float32](m, image.Pt(1, 1))
	m.fh.Flags &^= headers.SkipLFSmoothing
	must(m.decodeLF(budget.Unlimited())).LF(got)
	compare(t, got, want, 2e-7)
}
