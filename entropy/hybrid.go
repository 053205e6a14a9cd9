package entropy

import (
	"math/bits"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
)

// A Hybrid turns tokens into integers. A token below Split is the integer
// itself. A larger one works like a floating-point number: it gives the
// integer's length, the High bits after its leading one and its Low last bits.
// The bits between those follow the token, uncoded.
type Hybrid struct {
	Split     uint32 // 1<<Exponent
	Exponent  uint8
	High, Low uint8 // their sum is at most Exponent
}

func readHybrid(r *bitio.Reader, logAlphabet uint) Hybrid {
	upTo := func(limit uint) uint { return uint(r.Bits(uint(bits.Len(limit)))) }
	exponent := upTo(logAlphabet)
	var high, low uint
	if exponent != logAlphabet {
		high = upTo(exponent)
		if high <= exponent {
			low = upTo(exponent - high)
		}
	}
	if high+low > exponent {
		r.Fail(fault.Malformed("hybrid integer has more bits in its token than its exponent allows"))
		return Hybrid{Split: 1}
	}
	return Hybrid{Split: 1 << exponent, Exponent: uint8(exponent), High: uint8(high), Low: uint8(low)}
}

// Expand returns the integer for a token of at least Split, given the bits that
// follow it, and how many of those it used: at most 31. Integers too long for
// 32 bits wrap.
func (h Hybrid) Expand(token uint32, following uint64) (value, used uint32) {
	low, high := h.Low&15, h.High&15
	used = (uint32(h.Exponent-high-low) + (token-h.Split)>>((high+low)&15)) & 31
	top := token>>low&(1<<high-1) | 1<<high
	return (top<<used|uint32(following)&(1<<used-1))<<low | token&(1<<low-1), used
}
