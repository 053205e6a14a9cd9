package vardct

import (
	"context"
	"fmt"
	"image"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// FuzzSections mutates the sections of small frames. Besides not panicking, every level
// must give the same coefficients and end at the same bit, or fail alike, whether it reads
// a group alone or beside another.
func FuzzSections(f *testing.F) {
	size := image.Pt(64, 32)
	models := []*model{
		newModel(design{size: size, transforms: small, magnitude: 200}),
		newModel(design{size: size, transforms: small, permuted: true, shifts: []int{2}}),
		newModel(design{size: size, transforms: small, coding: jxltest.Coding{Prefix: true}, copies: true}),
		newModel(design{size: size, jpeg: true, thresholds: true}),
		newModel(design{size: size, jpeg: true, sampling: sampling420}),
		newModel(design{size: image.Pt(64, 64), transforms: []dct.Transform{dct.DCT64x64}}),
	}
	for i, m := range models {
		global, groups := m.encodeHF()
		f.Add(uint8(i), m.lfGlobal().Bytes(), []byte{}, global.Bytes(), groups[0][0], groups[0][len(groups[0])-1])
	}
	f.Fuzz(func(t *testing.T, index uint8, lfGlobal, edits, hfGlobal, first, second []byte) {
		m := models[int(index)%len(models)]
		a := budget.New(context.Background(), 32<<20)
		defer a.Release()
		frame := m.openMutated(a, lfGlobal, edits, hfGlobal)
		if frame == nil {
			return
		}
		sections := [][]byte{first, second}[:m.fh.Passes.Count]
		var want string
		for _, level := range simd.Available() {
			jxltest.AtLevel(level, func() {
				got := m.outcome(frame, sections)
				if level == simd.Plain {
					want = got
				}
				if got != want {
					t.Errorf("%v ends with %q, and plain Go with %q", level, got, want)
				}
				checkSideBySide(t, frame, [][][]byte{sections, [][]byte{second, first}[:len(sections)], sections})
			})
		}
	})
}

// openMutated returns nil if the sections are refused. Each four bytes of edits
// change a sample of a Modular sub-stream.
func (m *model) openMutated(a *budget.Arena, lfGlobal, edits, hfGlobal []byte) *Frame {
	streams := func(r *bitio.Reader, id int, channels []plane.Int) error {
		for _, p := range channels {
			p.Fill(1)
		}
		err := m.streams(r, min(id, m.fh.WeightStream(0)), channels)
		for e := edits; len(e) >= 4; e = e[4:] {
			if p := channels[int(e[0])%len(channels)]; int(e[0]>>4) == id {
				p.Pix[int(e[1])%len(p.Pix)] = int32(int8(e[2])) << (e[3] % 32)
			}
		}
		return err
	}
	f, err := ReadFrame(bitio.Copy(lfGlobal), a, m.img, m.fh, modelLFScale)
	if err != nil {
		return nil
	}
	if loadLFGroup(f, m.lfGroup(0), streams, 0) != nil || loadHFGlobal(f, bitio.Copy(hfGlobal), streams) != nil {
		return nil
	}
	return f
}

func (m *model) outcome(f *Frame, sections [][]byte) string {
	d, passes := NewDecoder(f.arena), readers(sections)
	if err := f.DecodeGroup(d, 0, passes, planes[float32](m, image.Pt(8, 8))); err != nil {
		return err.Error()
	}
	f.InverseSigma(planes[float32](m, image.Pt(1, 1))[luma])
	sum := checksum(d, passes)
	return fmt.Sprint(sum, f.DecodeJPEGGroup(d, 0, readers(sections), planes[int16](m, image.Pt(64, 1))))
}

// checksum covers the coefficients that d has just read, and where they ended.
func checksum(d *Decoder, passes []*bitio.Reader) (sum uint64) {
	for i, p := range d.passes {
		for _, c := range p.list {
			sum = sum*1000003 + uint64(c.Position)<<32 + uint64(c.Folded)
		}
		for _, end := range p.ends {
			sum = sum*1000003 + uint64(end)
		}
		sum = sum*1000003 + passes[i].Pos
	}
	return sum
}

// checkSideBySide reads each of the sections as group 0, while it expects the next.
func checkSideBySide(t *testing.T, f *Frame, turns [][][]byte) {
	read := func(d *Decoder, sections [][]byte) string {
		passes := readers(sections)
		if err := f.SkipGroup(d, 0, passes); err != nil {
			return fmt.Sprint(err, passes[0].Overrun())
		}
		return fmt.Sprint(checksum(d, passes))
	}
	paired, alone := NewDecoder(f.arena), NewDecoder(f.arena)
	for i, sections := range turns {
		if i+1 < len(turns) {
			paired.Expect(0, readers(turns[i+1]))
		}
		if got, want := read(paired, sections), read(alone, sections); got != want {
			t.Errorf("turn %d ends with %q, and alone with %q", i, got, want)
		}
	}
}
