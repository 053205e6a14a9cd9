package vardct

import (
	"errors"
	"image"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// constantStream returns a frame of one varblock, whose code gives count for
// every number of nonzeros and value for every coefficient, without using a bit.
func constantStream(t *testing.T, coding jxltest.Coding, count, value uint32) (*Frame, []*bitio.Reader) {
	m := newModel(design{size: image.Pt(16, 16), transforms: []dct.Transform{dct.DCT16x16}})
	coding.Contexts, coding.Hybrid = 15*495, &jxltest.Hybrid{Exponent: 7, High: 7}
	coding.Clusters = make([]uint8, coding.Contexts)
	for context := 15 * 37; context < coding.Contexts; context++ {
		coding.Clusters[context] = 1
	}
	code := jxltest.NewCode(coding, []jxltest.Token{{Value: count}, {Context: 15 * 37, Value: value}})
	var global, group jxltest.Writer
	global.Bits(3, 0b101) // default weights, natural orders
	code.Write(&global)
	code.WriteTokens(&group, nil)
	f := must(m.decodeLF(budget.Unlimited()))
	if err := loadHFGlobal(f, global.Reader(), nil); err != nil {
		t.Fatal(err)
	}
	return f, []*bitio.Reader{group.Reader()}
}

func TestCountsAreChecked(t *testing.T) {
	for _, c := range []struct {
		count, value uint32
		valid        bool
	}{{0, 0, true}, {252, 1, true}, {253, 1, false}, {1, 0, false}, {252, 0, false}} {
		for _, prefix := range []bool{false, true} {
			jxltest.EachLevel(t, func(t *testing.T) {
				f, passes := constantStream(t, jxltest.Coding{Prefix: prefix}, c.count, c.value)
				err := f.SkipGroup(NewDecoder(f.arena), 0, passes)
				if c.valid != (err == nil) || err != nil && !strings.Contains(err.Error(), "than it claims") {
					t.Errorf("%+v, prefix %v: got %v", c, prefix, err)
				}
			})
		}
	}
}

// A section that is cut short is never read beyond its padding.
func TestTruncatedGroup(t *testing.T) {
	m := newModel(design{size: image.Pt(64, 64), transforms: small, magnitude: 1 << 30})
	f, groups := m.open(t)
	data := groups[0][0]
	memory := jxltest.Guarded[byte](t, len(data)+bitio.Padding)
	jxltest.EachLevel(t, func(t *testing.T) {
		d := NewDecoder(f.arena)
		for n := 0; n < len(data)-2; n += 1 + n/20 {
			cut := memory[len(data)-n:]
			copy(cut, data)
			r := bitio.New(cut)
			d.Expect(0, []*bitio.Reader{bitio.New(cut)})
			if err := f.SkipGroup(d, 0, []*bitio.Reader{r}); !errors.Is(err, fault.ErrTruncated) || !r.Overrun() {
				t.Fatalf("%d of %d bytes: %v", n, len(data), err)
			}
		}
	})
}

func TestPresetIsChecked(t *testing.T) {
	f, groups := newModel(design{size: image.Pt(600, 8), presets: 3}).open(t)
	groups[0][0][0] |= 3
	err := f.SkipGroup(NewDecoder(f.arena), 0, readers(groups[0]))
	if err == nil || !strings.Contains(err.Error(), "set of contexts") {
		t.Errorf("got %v", err)
	}
}

// A few bytes of HF global can ask for large tables, whatever the frame's size.
func TestTablesCountAsWork(t *testing.T) {
	m := newModel(design{size: image.Pt(8, 8), permuted: true})
	global, _ := m.encodeHF()
	f, tired := must(m.decodeLF(budget.Unlimited())), errors.New("too much work")
	f.arena.AllowWork(10000, tired)
	if err := loadHFGlobal(f, global.Reader(), nil); !errors.Is(err, tired) {
		t.Errorf("got %v", err)
	}
}

// A group that was expected is finished from the bytes that its own turn brings.
func TestExpectedBytesMayBeReused(t *testing.T) {
	m := newModel(design{size: image.Pt(264, 256), transforms: small})
	f, groups := m.open(t)
	jxltest.EachLevel(t, func(t *testing.T) {
		d, expected, passes := NewDecoder(f.arena), readers(groups[0]), readers(groups[0])
		d.Expect(0, expected)
		must(0, f.SkipGroup(d, 1, readers(groups[1]))) // far smaller
		clear(expected[0].Data)
		if err := f.SkipGroup(d, 0, passes); err != nil || passes[0].Bits(10) != sentinel || expected[0].Pos != 0 {
			t.Errorf("got %v, with the readers at %d and %d", err, passes[0].Pos, expected[0].Pos)
		}
	})
}
