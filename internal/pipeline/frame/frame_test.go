package frame

import (
	"bytes"
	"errors"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest/synth"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/internal/plane"
)

func TestSectionsAreFoundInAnyOrder(t *testing.T) {
	a := budget.Unlimited()
	file, err := container.Open(a, bytes.NewBufferString("\xff\x0aaabbbcdddd"), false)
	if err != nil {
		t.Fatal(err)
	}
	contents := &toc{offsets: []int64{0, 2, 4, 7, 7, 8, 12, 13}, place: []int32{1, 4, 0, 6, 2, 3, 5}}
	frames := &Sequence{file: file, request: Request{AllowPartial: true}}
	r := &record{header: &headers.Frame{}, toc: contents, arena: a}
	err = frames.openSections(r)
	s := r.sections
	s.wantUpTo(contents.position(lfGlobalSection))
	for _, section := range []int{1, 3, 5, 6} {
		s.want(section)
	}
	if err := errors.Join(err, s.load(nil)); err != nil || !s.truncated {
		t.Fatalf("error %v, truncated %v", err, s.truncated)
	}
	var got []string
	for section := range 7 {
		got = append(got, "none")
		if r, _ := s.open(section); r != nil {
			got[section] = string(r.Data[:r.End/8])
		}
	}
	if want := []string{"aa", "c", "\xff\x0a", "none", "none", "", "dddd"}; !slices.Equal(got, want) {
		t.Errorf("sections %q, want %q", got, want)
	}
}

func TestOverrunningAWholeSectionIsMalformed(t *testing.T) {
	r := bitio.Copy(nil)
	r.Skip(1)
	var s sections
	if err := s.verdict(nil, r); !errors.Is(err, fault.ErrMalformed) {
		t.Errorf("error %v", err)
	}
}

func TestTOCNeedsItsBitsBeforeItsMemory(t *testing.T) {
	a := budget.Unlimited()
	before := a.Remaining()
	for side, want := range map[int]error{1 << 19: fault.ErrTruncated, 1 << 30: fault.ErrLimit} {
		_, err := readTOC(bitio.Copy(make([]byte, 99)), a, headers.DefaultFrame(synth.Image(side, side)))
		if !errors.Is(err, want) || a.Remaining() != before {
			t.Errorf("a side of %d: error %v, %d bytes taken", side, err, before-a.Remaining())
		}
	}
}

func TestWidenFloatAgainstItsDefinition(t *testing.T) {
	for _, depth := range []headers.BitDepth{
		{Bits: 16, ExponentBits: 5}, {Bits: 16, ExponentBits: 8},
		{Bits: 5, ExponentBits: 2}, {Bits: 12, ExponentBits: 7},
	} {
		m := depth.Bits - depth.ExponentBits - 1
		for bits := range (1<<depth.ExponentBits - 1) << m {
			exponent, mantissa := bits>>m, bits&(1<<m-1)
			if exponent > 0 {
				mantissa += 1 << m
			}
			want := -math.Ldexp(float64(mantissa), max(exponent, 1)-(1<<(depth.ExponentBits-1)-1)-m)
			if got := widenFloat(uint32(bits|1<<(depth.Bits-1)), depth); got != math.Float32bits(float32(want)) {
				t.Fatalf("%v: %#x gives %#x, want %v", depth, bits, got, want)
			}
		}
	}
}

func TestStretchInterpolatesBetweenCentres(t *testing.T) {
	src := plane.Float{Pix: []float32{0, 4}, Stride: 2, Rect: image.Rect(5, 1, 7, 2)}
	dst := plane.Float{Pix: make([]float32, 4, plane.Slack), Stride: 4, Rect: image.Rect(10, 2, 14, 3)}
	stretch(dst, src, 1)
	if !slices.Equal(dst.Pix, []float32{0, 1, 3, 4}) {
		t.Errorf("stretched to %v", dst.Pix)
	}
}
