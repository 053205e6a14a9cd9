package jpegrecon

// Most coefficients are zero, so they are never looked at: each block gets a mask
// of the others, and the loops go from one set bit to the next. A progressive scan
// sees a coefficient without its lowest bits, and so needs a mask of its own.

import "math/bits"

// maxShift is the most low bits that a mask may have to ignore.
const maxShift = 16

// A block holds coefficients in zigzag order.
type block [64]int16

// A blockRow is one row of a component's blocks.
type blockRow struct {
	coefficients []int16
	// Bit k of masks[n][x] is set if coefficient k of block x is not zero without its
	// n lowest bits. Only the lists that some scan needs exist.
	masks [maxShift + 1][]uint64
}

// findMasks fills in the masks. Those for a shift of 0 must exist.
func (r *blockRow) findMasks() {
	finer := r.masks[0]
	coefficients := r.coefficients[:64*len(finer)]
	nonzeroMasks(finer, coefficients)
	for shift := 1; shift <= maxShift; shift++ {
		if masks := r.masks[shift]; masks != nil {
			coarseMasks(masks, finer, coefficients, shift)
			finer = masks
		}
	}
}

// Magnitude returns |v| without a branch, which no processor could predict.
func Magnitude(v int16) uint32 {
	sign := int32(v) >> 31
	return uint32(int32(v) ^ sign - sign)
}

// coarseMasksGo need look only at the coefficients that a smaller shift left.
func coarseMasksGo(masks, finer []uint64, coefficients []int16, shift int) {
	for i, rest := range finer[:len(masks)] {
		b, mask := (*block)(coefficients[64*i:]), uint64(0)
		largestHidden := int64(1)<<(shift&31) - 1
		for ; rest != 0; rest &= rest - 1 {
			shows := (largestHidden - int64(Magnitude(b[bits.TrailingZeros64(rest)&63]))) >> 63
			mask |= rest & -rest & uint64(shows)
		}
		masks[i] = mask
	}
}

// nonzeroMasksGo takes no branch for a coefficient. Four are tested at once in a
// 64-bit word, and a multiplication gathers the results of four words.
func nonzeroMasksGo(masks []uint64, coefficients []int16) {
	for i := range masks {
		b := (*block)(coefficients[64*i:])
		masks[i] = nonzero16(b[0:16]) | nonzero16(b[16:32])<<16 | nonzero16(b[32:48])<<32 | nonzero16(b[48:64])<<48
	}
}

func nonzero16(c []int16) uint64 {
	_ = c[15]
	// Coefficient 4i+j is now bit 16j+4i, and the product moves it to bit 48+4i+j.
	spread := nonzero4(c[0:])>>15 | nonzero4(c[4:])>>11 | nonzero4(c[8:])>>7 | nonzero4(c[12:])>>3
	return spread * (1<<48 | 1<<33 | 1<<18 | 1<<3) >> 48
}

// nonzero4 sets the top bit of each 16-bit lane whose coefficient is not zero.
func nonzero4(c []int16) uint64 {
	const low = 0x7FFF_7FFF_7FFF_7FFF
	w := uint64(uint16(c[0])) | uint64(uint16(c[1]))<<16 | uint64(uint16(c[2]))<<32 | uint64(uint16(c[3]))<<48
	return (w&low + low | w) &^ low
}
