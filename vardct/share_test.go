package vardct

import (
	"image"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// Forks paint from the sections that another decoded, and none of them adds to the
// shared memory, even for custom weights.
func TestForksShareSections(t *testing.T) {
	m := newModel(design{size: image.Pt(300, 40), jpeg: true})
	first, groups := m.open(t)
	other, _ := m.open(t)
	size, want := first.arena.Size(), m.slowPixels(other, 1)
	for range 3 {
		t.Run("", func(t *testing.T) {
			t.Parallel()
			f := must(first.Fork(budget.Unlimited()))
			if err := f.SkipGroup(NewDecoder(f.arena), 0, readers(groups[0])); err == nil {
				t.Error("a fork starts with sections")
			}
			f.SetLFGroup(0, first.lfGroups[0])
			f.SetHFGlobal(first.hf)
			compare(t, decodeGroups(t, m, f, groups, 1), want, 4e-6)
			if first.arena.Size() != size {
				t.Error("the shared memory grew")
			}
		})
	}
}

func TestKeptPassesPaintTheSameSamples(t *testing.T) {
	m := newModel(design{size: image.Pt(300, 70), transforms: small, permuted: true, shifts: []int{2, 0}})
	f, groups := m.open(t)
	d, got := NewDecoder(f.arena), planes[float32](m, image.Pt(8, 8))
	kept := make([][]GroupPass, len(groups))
	for pass := range m.fh.Passes.Count {
		for g := range groups {
			if g+1 < len(groups) {
				d.Expect(g+1, readers(groups[g+1][pass:pass+1]))
			}
			kept[g] = append(kept[g], must(f.ReadPass(d, f.arena, g, pass, bitio.Copy(groups[g][pass]))))
		}
		for g := range groups {
			must(0, f.PaintGroup(d, g, kept[g], Target{Planes: got}))
		}
		compare(t, got, decodeGroups(t, m, f, groups, pass+1), 0)
	}
}
