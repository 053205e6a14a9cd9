package vardct

import (
	"errors"
	"image"
	"math"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/vardct/internal/dct"
)

func TestBadHFMetadata(t *testing.T) {
	set := func(i int, transform dct.Transform) func(*model) {
		return func(m *model) { m.varblocks[i].transform = transform }
	}
	plain := design{size: image.Pt(8*40, 8*3)}
	for _, c := range []struct {
		design
		spoil func(*model)
		want  string
	}{
		{plain, set(31, dct.DCT8x16), "leaves its group"},
		{plain, set(39, dct.DCT8x16), "leaves its group"},
		{plain, set(0, dct.DCT32x8), "leaves its group"},
		{plain, func(m *model) { set(1, dct.DCT16x8)(m); set(40, dct.DCT8x16)(m) }, "overlaps"},
		{plain, set(5, dct.Transforms), "unknown transform"},
		{plain, func(m *model) { m.varblocks = m.varblocks[1:] }, "do not cover"},
		{plain, func(m *model) { m.sharpness.Set(3, 1, 8) }, "sharpness"},
		{plain, func(m *model) { m.sharpness.Set(3, 1, -1) }, "sharpness"},
		{design{size: image.Pt(32, 32), jpeg: true, sampling: sampling420}, set(0, dct.DCT16x16), "larger than 8x8"},
	} {
		m := newModel(c.design)
		c.spoil(m)
		_, err := m.decodeLF(budget.Unlimited())
		if !errors.Is(err, fault.ErrMalformed) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error about %q", err, c.want)
		}
	}
}

func TestHFMetadataValuesAreClamped(t *testing.T) {
	m := newModel(design{size: image.Pt(16, 8)})
	m.varblocks[0].hfMul, m.varblocks[1].hfMul = -5, 1000
	m.tiles[0].Fill(-300)
	m.tiles[2].Fill(300)
	l := must(m.decodeLF(budget.Unlimited())).lfGroups[0].HFMetadata
	if l.blocks[0].hfMul() != 1 || l.blocks[1].hfMul() != 256 || l.colorTiles[0] != (offsets{-128, 0, 127}) {
		t.Errorf("got %+v", l)
	}
}

func TestInverseSigma(t *testing.T) {
	m := newModel(design{size: image.Pt(2200, 40), transforms: small})
	dst := planes[float32](m, image.Pt(1, 1))[0].Sub(image.Rect(240, 1, 270, 5))
	must(m.decodeLF(budget.Unlimited())).InverseSigma(dst)
	for _, v := range m.varblocks {
		eachPoint(v.rect().Intersect(dst.Rect), func(at image.Point) {
			sigma := 0.46 * 65536 / modelGlobalScale / float64(v.hfMul) * float64(m.sharpness.At(at.X, at.Y)) / 7
			want := 1 / min(-1e-4, sigma/-1.1715728752538099)
			if got := float64(dst.At(at.X, at.Y)); !(math.Abs(got/want-1) < 1e-6) {
				t.Fatalf("block %v has %g, want %g", at, got, want)
			}
		})
	}
}
