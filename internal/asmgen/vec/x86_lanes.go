package vec

// AVX2 and AVX-512: the operations that take several instructions, or other ones on each level.
// AVX2 shuffles mostly stay inside groups of four lanes, and need a second step across them.
// AVX-512 can pick any lanes from two vectors at once.

import (
	"fmt"

	"github.com/jxl/jxl/internal/asmgen/machine"
)

func (x *x86) abs(a F32) F32 { return a.Bits().And(a.k.Int32(signBit - 1)).AsFloat() }

func (x *x86) absDiff(a, b F32) F32 { return a.Sub(b).Abs() }

func (x *x86) mulHigh(a, b I32) I32 {
	even := a.emit(whole("VPMULDQ"), b.vector)
	odd := a.Shr64(32).emit(whole("VPMULDQ"), b.Shr64(32).vector)
	pairs := even.apply(unzipOdd, odd) // lanes 0 2 1 3
	return I32{pairs.emit(unary("VPSHUFD $0xd8,"))}
}

func predicate() *machine.Value { return &machine.Value{Class: machine.Predicate, Bytes: 8} }

func (x *x86) compare(c comparison, a, b vector) Mask {
	if x.evex {
		return Mask{vector{a.k, x.pure(c.x86, predicate(), a.v, b.v)}}
	}
	return Mask{a.emit(c.x86, b)}
}

func (x *x86) either(a, b Mask) Mask {
	if x.evex {
		return Mask{vector{a.k, x.pure(text("KORW {1}, {0}, {d}"), predicate(), a.v, b.v)}}
	}
	return Mask{a.emit(or.x86, b.vector)}
}

func (x *x86) choose(m Mask, yes, no vector) vector {
	if x.evex {
		return yes.emit(broadcasting("VBLENDMPS {m0}, {1}, {2}, {d}"), no, m.vector)
	}
	return yes.emit(text("VBLENDVPS {2}, {m0}, {1}, {d}"), no, m.vector)
}

func (x *x86) lookup(table []vector, index I32) vector {
	k := index.k
	switch {
	case len(table) == 1 && k.Lanes == 4:
		return table[0].emit(ordered("VPERMILPS"), index.vector)
	case len(table) == 1:
		return index.emit(ordered("VPERMPS"), table[0])
	case len(table) == 2 && x.evex:
		return index.emit(broadcasting("VPERMI2PS {m2}, {1}, {t0}", "VPERMT2PS {m2}, {0}, {t1}"), table[0], table[1])
	}
	// The instructions above ignore an index's high bits, and each of those picks a half of the table.
	half := 1
	for 2*half < len(table) {
		half *= 2
	}
	low := index.And(k.Int32(half * k.Lanes)).Equal(k.Int32(0))
	return x.choose(low, x.lookup(table[:half], index), x.lookup(table[half:], index))
}

// pick returns the vector whose lane i is lane index(i) of a and b laid end to end.
func (x *x86) pick(a, b vector, index func(i int) int) vector {
	return x.lookup([]vector{a, b}, a.k.indices(index))
}

func (x *x86) interleave(a, b vector) (low, high vector) {
	n := a.k.Lanes
	if x.evex && n > 4 {
		alternate := func(i int) int { return i/2 + i%2*n }
		return x.pick(a, b, alternate), x.pick(a, b, func(i int) int { return n/2 + alternate(i) })
	}
	low, high = a.apply(zipLow, b), a.apply(zipHigh, b)
	if n == 4 {
		return low, high
	}
	return x.exchange(low, high, 4)
}

func (x *x86) deinterleave(a, b vector) (even, odd vector) {
	if x.evex && a.k.Lanes > 4 {
		return x.pick(a, b, func(i int) int { return 2 * i }), x.pick(a, b, func(i int) int { return 2*i + 1 })
	}
	even, odd = a.apply(unzipEven, b), a.apply(unzipOdd, b)
	if a.k.Lanes == 4 {
		return even, odd
	}
	inOrder := text("VPERMPD $0xd8, {m0}, {d}")
	return even.emit(inOrder), odd.emit(inOrder)
}

func (x *x86) slide(a, b vector, n int) vector {
	if x.evex {
		return b.emit(ordered(fmt.Sprintf("VALIGND $%d,", n)), a)
	}
	if a.k.Lanes == 8 {
		middle := a.emit(whole("VPERM2F128 $0x21,"), b)
		switch {
		case n < 4:
			b = middle
		case n > 4:
			a, n = middle, n-4
		default:
			return middle
		}
	}
	return b.emit(whole(fmt.Sprintf("VPALIGNR $%d,", 4*n)), a)
}

// exchange swaps the odd groups of lanes in a with the even ones in b.
func (x *x86) exchange(a, b vector, lanes int) (low, high vector) {
	n := a.k.Lanes
	switch {
	case !x.evex:
		return a.emit(text("VINSERTF128 $1, {1:X}, {0}, {d}"), b), a.emit(whole("VPERM2F128 $0x31,"), b)
	case n == 8:
		return a.emit(ordered("VSHUFF32X4 $0,"), b), a.emit(ordered("VSHUFF32X4 $3,"), b)
	case lanes == 8:
		return a.emit(ordered("VSHUFF32X4 $0x44,"), b), a.emit(ordered("VSHUFF32X4 $0xee,"), b)
	}
	even := func(i int) int { return i&^lanes + i/lanes%2*n }
	return x.pick(a, b, even), x.pick(a, b, func(i int) int { return even(i) + lanes })
}

func (x *x86) narrow(n narrowing, a, b vector) vector { return a.emit(whole(n.x86), b) }
