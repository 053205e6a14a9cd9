package vardct

import (
	"errors"
	"image"
	"slices"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// jpegZigzag lists the (u, v) of a JPEG block's coefficients in coded order.
func jpegZigzag() (list []image.Point) {
	eachPoint(image.Rect(0, 0, 8, 8), func(p image.Point) { list = append(list, p) })
	rank := func(p image.Point) int { return (p.X+p.Y)*8 + []int{p.X, p.Y}[(p.X+p.Y)%2] }
	slices.SortFunc(list, func(p, q image.Point) int { return rank(p) - rank(q) })
	return list
}

func (m *model) slowJPEGBlock(v *modelVarblock, c int) (block []int16) {
	for _, p := range jpegZigzag() {
		value := m.sum(v, len(v.values), c, 8*p.X+p.Y)
		if !m.fh.IsSubsampled() {
			ratio := 2048 * m.steps[luma].At(p.Y, p.X) / m.steps[c].At(p.Y, p.X)
			scale := (ratio*(m.tiles[c].At(v.at.X/8, v.at.Y/8)*2048/84) + 1024) >> 11
			value += (m.sum(v, len(v.values), luma, 8*p.X+p.Y)*scale + 1024) >> 11
		}
		block = append(block, int16(value))
	}
	at, _ := v.in(m, c)
	dc := m.lf[c].At(at.X, at.Y)
	if m.fh.Transform == headers.NoTransform {
		dc -= 1024 / m.steps[c].At(0, 0) << modelPrecision
	}
	block[0] = int16(dc / (1 << modelPrecision))
	return block
}

func decodeJPEG(f *Frame, groups [][][]byte, dst [3]plane.Plane[int16]) error {
	d := NewDecoder(budget.Unlimited())
	for group, sections := range groups {
		if err := f.DecodeJPEGGroup(d, group, readers(sections), dst); err != nil {
			return err
		}
	}
	return nil
}

func TestDecodeJPEGGroup(t *testing.T) {
	for name, d := range map[string]design{
		"4:4:4":           {size: image.Pt(270, 20), magnitude: 900, permuted: true},
		"4:2:0":           {size: image.Pt(270, 40), sampling: sampling420, magnitude: 32767, thresholds: true},
		"subsampled luma": {size: image.Pt(20, 270), sampling: samplingOdd},
		"two passes":      {size: image.Pt(40, 40), shifts: []int{1}},
		"RGB":             {size: image.Pt(30, 30)},
		"no luma":         {size: image.Pt(31, 31)},
	} {
		t.Run(name, func(t *testing.T) {
			d.jpeg = true
			m := newModel(d)
			if name == "RGB" {
				m.fh.Transform = headers.NoTransform
			}
			m.lf[0].Set(1, 1, 9000) // beyond what JPEG allows, but files have such values
			f, groups := m.open(t)
			jxltest.EachLevel(t, func(t *testing.T) {
				dst := planes[int16](m, image.Pt(64, 1))
				if name == "no luma" {
					dst[luma].Pix = nil
				}
				if err := decodeJPEG(f, groups, dst); err != nil {
					t.Fatal(err)
				}
				m.compareJPEG(t, dst)
			})
		})
	}
}

func (m *model) compareJPEG(t *testing.T, dst [3]plane.Plane[int16]) {
	for _, v := range m.varblocks {
		for c, p := range dst {
			if at, ok := v.in(m, c); ok && p.Pix != nil {
				if got, want := p.Span(64*at.X, 64*at.X+64, at.Y), m.slowJPEGBlock(&v, c); !slices.Equal(got, want) {
					t.Fatalf("channel %d, block %v is\n%v, want\n%v", c, at, got, want)
				}
			}
		}
	}
}

func TestJPEGTablesAreTransposed(t *testing.T) {
	m := newModel(design{size: image.Pt(8, 8), jpeg: true})
	m.steps[2].Set(5, 1, 77)
	f, _ := m.open(t)
	if got := must(f.JPEGTables())[2][5*8+1]; got != 77 {
		t.Errorf("row 5, column 1 is %d", got)
	}
}

func TestNotAJPEG(t *testing.T) {
	jpeg := design{size: image.Pt(8, 8), jpeg: true}
	for name, c := range map[string]struct {
		design
		spoil func(*model)
	}{
		"default weights":   {design{size: image.Pt(8, 8)}, func(*model) {}},
		"large step":        {jpeg, func(m *model) { m.steps[0].Set(1, 1, 65536) }},
		"other transform":   {jpeg, func(m *model) { m.varblocks[0].transform = dct.AFV0 }},
		"large coefficient": {jpeg, func(m *model) { m.varblocks[0].values[0][luma][9] = 32768 }},
		"large DC":          {jpeg, func(m *model) { m.lf[0].Fill(32768 << modelPrecision) }},
		"large sum": {jpeg, func(m *model) {
			m.tiles[0].Fill(84)
			m.steps[0] = m.steps[luma]
			m.varblocks[0].values[0][luma][9], m.varblocks[0].values[0][0][9] = 20000, 20000
		}},
	} {
		m := newModel(c.design)
		c.spoil(m)
		f, groups := m.open(t)
		if err := decodeJPEG(f, groups, planes[int16](m, image.Pt(64, 1))); !errors.Is(err, fault.ErrMismatch) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func BenchmarkDecodeJPEGGroup(b *testing.B) {
	budget.Poison.Store(false)
	m := newModel(design{size: image.Pt(256, 256), jpeg: true, sampling: sampling420})
	f, groups := m.open(b)
	d, dst, passes := NewDecoder(f.arena), planes[int16](m, image.Pt(64, 1)), readers(groups[0])
	jxltest.EachLevel(b, func(b *testing.B) {
		b.SetBytes(256 * 256)
		b.ReportAllocs()
		for range b.N {
			passes[0].Pos = 0
			if err := f.DecodeJPEGGroup(d, 0, passes, dst); err != nil {
				b.Fatal(err)
			}
		}
	})
}
