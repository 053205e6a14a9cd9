package vardct

import (
	"context"
	"fmt"
	"image"
	"slices"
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
				turns := [][][]byte{sections, [][]byte{second, first}[:len(sections)], sections}
				paired, alone := readInTurn(NewDecoder(a), frame, turns, true),
					readInTurn(NewDecoder(a), frame, turns, false)
				if !slices.Equal(paired, alone) {
					t.Errorf("%v gives %q in pairs, and %q alone", level, paired, alone)
				}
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
			if int(e[0]>>4) == id {
				p := channels[int(e[0])%len(channels)]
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
	if err := f.DecodeGroup(d, 0, passes, Target{Planes: planes[float32](m, image.Pt(8, 8))}); err != nil {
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

// readInTurn reads each of the sections as group 0, and says how that ended. If paired, it
// expects the next each time.
func readInTurn(d *Decoder, f *Frame, turns [][][]byte, paired bool) (outcomes []string) {
	for i, sections := range turns {
		if paired && i+1 < len(turns) {
			d.Expect(0, readers(turns[i+1]))
		}
		passes := readers(sections)
		if err := f.SkipGroup(d, 0, passes); err != nil {
			outcomes = append(outcomes, fmt.Sprint(err, passes[0].Overrun()))
		} else {
			outcomes = append(outcomes, fmt.Sprint(checksum(d, passes)))
		}
	}
	return outcomes
}

// FuzzPasses mutates only the groups, and so tries the coefficient loops far more often.
func FuzzPasses(f *testing.F) {
	size := image.Pt(48, 32)
	var frames []*Frame
	for i, d := range []design{
		{size: size, transforms: small, magnitude: 200},
		{size: size, transforms: small, magnitude: 1 << 30, permuted: true, thresholds: true},
		{size: size, magnitude: 900, coding: jxltest.Coding{Hybrid: &jxltest.Hybrid{Exponent: 3, High: 1, Low: 2}}},
		{size: size, jpeg: true, sampling: sampling420},
	} {
		frame, groups := newModel(d).open(f)
		frames = append(frames, frame)
		f.Add(uint8(i), groups[0][0], groups[0][0])
	}
	plain, fast := NewDecoder(budget.Unlimited()), NewDecoder(budget.Unlimited())
	f.Fuzz(func(t *testing.T, index uint8, first, second []byte) {
		frame, turns := frames[int(index)%len(frames)], [][][]byte{{first}, {second}, {first}}
		var want []string
		jxltest.AtLevel(simd.Plain, func() { want = readInTurn(plain, frame, turns, false) })
		for _, paired := range []bool{false, true} {
			if got := readInTurn(fast, frame, turns, paired); !slices.Equal(got, want) {
				t.Errorf("paired %v: got %q, and in plain Go %q", paired, got, want)
			}
		}
	})
}
