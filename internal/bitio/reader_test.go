package bitio_test

import (
	"errors"
	"math/rand/v2"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
)

func TestFieldsRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	a, b, c, d := bitio.Val(7), bitio.Bits(3, 0), bitio.Bits(9, 8), bitio.Bits(32, 0)
	for range 1000 {
		v, n := rng.Uint64()>>rng.IntN(64), uint(rng.IntN(33))
		var w jxltest.Writer
		w.Bits(n, v)
		w.U64(v)
		w.U32(uint32(v), a, b, c, d)
		w.Align()
		w.Enum(uint32(v % 82))
		r := w.Reader()
		ok := uint64(r.Bits(n)) == v&(1<<n-1) && r.U64() == v && r.U32(a, b, c, d) == uint32(v)
		r.Align()
		if !ok || r.Enum() != uint32(v%82) || r.Pos != uint64(w.Len()) || r.Err() != nil {
			t.Fatalf("%#x after %d bits came back wrong", v, n)
		}
	}
}

func TestF16(t *testing.T) {
	values := map[uint16]float32{0: 0, 1: 0x1p-24, 0x83ff: -0x3ffp-24, 0x3c00: 1, 0xc100: -2.5, 0x7bff: 65504}
	for bits, want := range values {
		if got := bitio.Copy([]byte{byte(bits), byte(bits >> 8)}).F16(); got != want {
			t.Errorf("%#x is %v, want %v", bits, got, want)
		}
	}
	r := bitio.Copy([]byte{0, 0x7c})
	r.F16()
	if !errors.Is(r.Err(), fault.ErrMalformed) {
		t.Errorf("infinity: error %v", r.Err())
	}
}

func TestFirstFailureStands(t *testing.T) {
	r := bitio.Copy([]byte{2})
	r.Skip(1)
	r.Align()
	r.Bits(32)
	if !errors.Is(r.Err(), fault.ErrMalformed) {
		t.Errorf("bad padding, then an overrun: error %v", r.Err())
	}
	r = bitio.Copy(nil)
	r.Skip(1 << 30)
	r.Bits(32)
	if !errors.Is(r.Fail(fault.Malformed("junk")), fault.ErrTruncated) {
		t.Errorf("an overrun, then junk: error %v", r.Err())
	}
}
