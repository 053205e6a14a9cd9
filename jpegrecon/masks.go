package jpegrecon

// Most coefficients are zero, so they are never looked at: each block gets a mask
// of the others, and the loops go from one set bit to the next. A progressive scan
// sees a coefficient without its lowest bits, and so needs a mask of its own.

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

func (r *blockRow) findMasks() {
	for shift, masks := range &r.masks {
		if shift == maxShift {
			clear(masks) // no int16 has so many bits
		} else if masks != nil {
			nonzeroMasks(masks, r.coefficients[:64*len(masks)], shift)
		}
	}
}

// Magnitude returns |v| without a branch, which no processor could predict.
func Magnitude(v int16) uint32 {
	sign := int32(v) >> 31
	return uint32(int32(v) ^ sign - sign)
}

// nonzeroMasksGo takes no branch for a coefficient. Four are tested at once, in the
// 16-bit lanes of a word, and leave their results in the lanes' top bits.
func nonzeroMasksGo(masks []uint64, coefficients []int16, shift int) {
	bias := (0x8000 - uint64(1)<<shift) * lanes // brings the least magnitude that counts to the top bit
	for i := range masks {
		var mask uint64
		for k := 48; k >= 0; k -= 16 {
			c := (*[16]int16)(coefficients[64*i+k:])
			w0, w1, w2, w3 := word(c[0:]), word(c[4:]), word(c[8:]), word(c[12:])
			if shift == 0 {
				w0, w1, w2, w3 = anyBit(w0), anyBit(w1), anyBit(w2), anyBit(w3)
			} else {
				w0, w1, w2, w3 = magnitudes(w0)+bias, magnitudes(w1)+bias, magnitudes(w2)+bias, magnitudes(w3)+bias
			}
			// Coefficient 4i+j becomes bit 16j+4i, and the product moves that to bit 48+4i+j.
			spread := w0&topBits>>15 | w1&topBits>>11 | w2&topBits>>7 | w3&topBits>>3
			mask = mask<<16 | spread*(1<<48|1<<33|1<<18|1<<3)>>48
		}
		masks[i] = mask
	}
}

const (
	lanes   = 0x0001_0001_0001_0001
	topBits = 0x8000 * lanes
)

func word(c []int16) uint64 {
	return uint64(uint16(c[0])) | uint64(uint16(c[1]))<<16 | uint64(uint16(c[2]))<<32 | uint64(uint16(c[3]))<<48
}

// anyBit sets the top bit of each lane that is not zero.
func anyBit(w uint64) uint64 { return w&^topBits + 0x7FFF*lanes | w }

// magnitudes is [Magnitude] for each lane.
func magnitudes(w uint64) uint64 {
	negative := w >> 15 & lanes
	return w ^ negative*0xFFFF + negative
}
