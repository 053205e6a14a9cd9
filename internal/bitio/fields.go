package bitio

import (
	"math"

	"github.com/jxl/jxl/internal/fault"
)

// A Choice is one of the four ways in which a U32 field can be coded: an offset
// plus an integer of some bits.
type Choice struct {
	Offset uint32
	Bits   uint8
}

// Val is the choice that stands for v alone.
func Val(v uint32) Choice { return Choice{Offset: v} }

// Bits is the choice of an n-bit integer plus offset.
func Bits(n uint8, offset uint32) Choice { return Choice{offset, n} }

// U32 reads two bits that select a choice, and then that choice's value.
func (r *Reader) U32(a, b, c, d Choice) uint32 {
	choice := [4]Choice{a, b, c, d}[r.Bits(2)&3]
	return choice.Offset + r.Bits(uint(choice.Bits))
}

// U64 reads a variable-length integer.
func (r *Reader) U64() uint64 {
	switch r.Bits(2) {
	case 0:
		return 0
	case 1:
		return 1 + uint64(r.Bits(4))
	case 2:
		return 17 + uint64(r.Bits(8))
	}
	v := uint64(r.Bits(12))
	for shift := uint(12); shift < 64 && r.Bool(); shift += 8 {
		v |= uint64(r.Bits(min(8, 64-shift))) << shift
	}
	return v
}

// Enum reads the value of an enumeration. The caller checks that it exists.
func (r *Reader) Enum() uint32 { return r.U32(Val(0), Val(1), Bits(4, 2), Bits(6, 18)) }

// F16 reads a half-precision float, which must be finite.
func (r *Reader) F16() float32 {
	bits := r.Bits(16)
	sign, magnitude := bits>>15<<31, bits&0x7fff
	switch magnitude >> 10 {
	case 0:
		return math.Float32frombits(sign | math.Float32bits(float32(magnitude)/(1<<24)))
	case 31:
		r.Fail(fault.Malformed("a header field is infinite or NaN"))
		return 0
	}
	return math.Float32frombits(sign | (magnitude<<13 + (127-15)<<23))
}

// F16s fills dst with half-precision floats.
func (r *Reader) F16s(dst []float32) {
	for i := range dst {
		dst[i] = r.F16()
	}
}
