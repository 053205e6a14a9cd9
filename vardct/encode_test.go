package vardct

// This encoder turns a model into sections. It is written for clarity alone.

import (
	"image"
	"slices"
	"testing"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
)

func (m *model) lfGlobal() *jxltest.Writer {
	w := new(jxltest.Writer)
	w.U32(modelGlobalScale, field(11, 1), field(11, 2049), field(12, 4097), field(16, 8193))
	w.Bits(2, 0) // modelQuantLF
	if !w.Bool(!m.thresholds) {
		for _, list := range modelLFThresholds {
			w.Bits(4, uint64(len(list)))
			for _, t := range list {
				w.U32(jxltest.Unsigned(t), field(4, 0), field(8, 16), field(16, 272), field(32, 65808))
			}
		}
		w.Bits(4, 1)
		w.U32(uint32(modelHfMulThresholds[0]-1), field(2, 0), field(3, 4), field(5, 12), field(8, 44))
		w.ContextMap(m.contexts)
	}
	if !w.Bool(!m.jpeg) {
		w.Bits(2, 0)
		w.F16(0, 0)
		w.Bits(16, 0x8080)
	}
	return w
}

func (m *model) lfGroup(i int) *bitio.Reader {
	var w jxltest.Writer
	w.Bits(2, modelPrecision)
	area := m.lfGroups().Rect(i)
	w.Bits(ceilLog2(area.Dx()*area.Dy()), uint64(len(m.within(area))-1))
	return w.Reader()
}

func (m *model) blockContext(v *modelVarblock, c int) int {
	i := []int{1, 0, 2}[c]*13 + int(kinds[v.transform].order)
	narrow := func(value int32, limits []int32) {
		i *= len(limits) + 1
		for _, limit := range limits {
			if value > limit {
				i++
			}
		}
	}
	if m.thresholds {
		narrow(v.hfMul, modelHfMulThresholds)
		for _, c := range []int{0, 2, 1} {
			at, _ := v.in(m, c)
			narrow(m.lf[c].At(at.X, at.Y), modelLFThresholds[c])
		}
	}
	return int(m.contexts[i])
}

func (m *model) blockContextCount() int { return int(slices.Max(m.contexts)) + 1 }

func expectedDensity(density map[image.Point]int, at image.Point) int {
	left, hasLeft := density[at.Sub(image.Pt(1, 0))]
	above, hasAbove := density[at.Sub(image.Pt(0, 1))]
	switch {
	case hasLeft && hasAbove:
		return (left + above + 1) / 2
	case hasLeft || hasAbove:
		return left + above
	}
	return 32
}

func (m *model) groupTokens(group, pass int) (tokens []jxltest.Token) {
	n := m.blockContextCount()
	emit := func(context int, value uint32) {
		tokens = append(tokens, jxltest.Token{Context: group%m.presets*n*495 + context, Value: value})
	}
	density := [3]map[image.Point]int{{}, {}, {}}
	for _, v := range m.within(m.groups().Rect(group)) {
		for _, c := range []int{1, 0, 2} {
			at, ok := v.in(m, c)
			if !ok {
				continue
			}
			values, order := v.values[pass][c], int(kinds[v.transform].order)
			blocks, context := len(values)/64, m.blockContext(&v, c)
			left := len(slices.DeleteFunc(slices.Clone(values), func(v int32) bool { return v == 0 }))
			expected := expectedDensity(density[c], at)
			if expected >= 8 {
				expected = 4 + expected/2
			}
			emit(expected*n+context, uint32(left))
			eachPoint(v.rect().Add(at.Sub(v.at)), func(p image.Point) { density[c][p] = (left + blocks - 1) / blocks })

			previous, permutation := max(0, min(1, 4*blocks+1-left)), m.permutation(pass, order, c)
			for k := blocks; left > 0; k++ {
				value := jxltest.Unsigned(values[naturalOrder(order)[permutation[k]].position])
				shares := int(remainingContexts[(left+blocks-1)/blocks]) + int(progressContexts[k/blocks])
				emit(37*n+458*context+2*shares+previous, value)
				previous = int(min(value, 1))
				left -= previous
			}
		}
	}
	if m.copies {
		return withRuns(tokens)
	}
	return tokens
}

// withRuns replaces repeats of a value by LZ77 copies.
func withRuns(tokens []jxltest.Token) (result []jxltest.Token) {
	for i := 0; i < len(tokens); {
		run := 0
		for i > 0 && i+run < len(tokens) && tokens[i+run].Value == tokens[i-1].Value {
			run++
		}
		token := tokens[i]
		if run >= jxltest.MinCopy {
			token.Length = uint32(run)
		}
		result, i = append(result, token), i+max(1, int(token.Length))
	}
	return result
}

// sentinel follows the coefficients of every group.
const sentinel = 0x2a5

// encodeHF returns the HF global section, and the sections of each group's passes.
func (m *model) encodeHF() (global *jxltest.Writer, groups [][][]byte) {
	global, groups = new(jxltest.Writer), make([][][]byte, m.groups().Count())
	if !global.Bool(!m.jpeg) {
		global.Bits(3, uint64(byList))
		global.Bits(16, 0x1004) // jpegUnit
		global.Bits(3*16, 0)
	}
	global.Bits(ceilLog2(len(groups)), uint64(m.presets-1))
	for pass := range m.fh.Passes.Count {
		m.encodeOrders(global, pass)
		tokens := make([][]jxltest.Token, len(groups))
		for group := range tokens {
			tokens[group] = m.groupTokens(group, pass)
		}
		coding := m.coding
		coding.Contexts = m.presets * m.blockContextCount() * 495
		for context := range coding.Contexts {
			coding.Clusters = append(coding.Clusters, uint8(context%41))
		}
		code := jxltest.NewCode(coding, tokens...)
		code.Write(global)
		for group := range groups {
			var w jxltest.Writer
			w.Bits(ceilLog2(m.presets), uint64(group%m.presets))
			code.WriteTokens(&w, tokens[group])
			w.Bits(10, sentinel)
			groups[group] = append(groups[group], w.Bytes())
		}
	}
	return global, groups
}

func (m *model) encodeOrders(w *jxltest.Writer, pass int) {
	if !m.permuted {
		w.Bits(2, 2)
		return
	}
	w.Bits(2, 0)
	var tokens []jxltest.Token
	for _, order := range []int{0, 1, 2, 3, 4, 6} {
		for c := range 3 {
			p := m.permutation(pass, order, c)
			tokens = append(tokens, jxltest.PermutationTokens(p, len(p)/64)...)
		}
	}
	w.Stream(entropy.PermutationContexts, tokens)
}

var modelLFScale = [3]float32{1. / 4096, 1. / 512, 1. / 256}

// decodeLF decodes the sections that come before HF global.
func (m *model) decodeLF(a *budget.Arena) (*Frame, error) {
	f, err := ReadFrame(m.lfGlobal().Reader(), a, m.img, m.fh, modelLFScale)
	if err != nil {
		return nil, err
	}
	for i := range f.lfGroups {
		if err := loadLFGroup(f, m.lfGroup(i), m.streams, i); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func loadLFGroup(f *Frame, r *bitio.Reader, streams Streams, i int) (err error) {
	var g LFGroup
	if g.LF, err = f.DecodeLF(f.arena, r, streams, i); err == nil {
		g.HFMetadata, err = f.DecodeHFMetadata(f.arena, r, streams, i)
	}
	f.SetLFGroup(i, g)
	return err
}

func loadHFGlobal(f *Frame, r *bitio.Reader, streams Streams) error {
	hf, err := f.DecodeHFGlobal(f.arena, r, streams)
	f.SetHFGlobal(hf)
	return err
}

// open returns a frame that is ready for its groups, and their sections.
func (m *model) open(t testing.TB) (*Frame, [][][]byte) {
	t.Helper()
	f, err := m.decodeLF(budget.Unlimited())
	if err != nil {
		t.Fatal(err)
	}
	global, groups := m.encodeHF()
	if err := loadHFGlobal(f, global.Reader(), m.streams); err != nil {
		t.Fatal(err)
	}
	return f, groups
}

func readers(sections [][]byte) (passes []*bitio.Reader) {
	for _, data := range sections {
		passes = append(passes, bitio.Copy(data))
	}
	return passes
}
