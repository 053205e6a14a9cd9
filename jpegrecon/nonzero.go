package jpegrecon

// Finding the nonzero coefficients takes no branch for each. Four are tested at
// once in a 64-bit word, and a multiplication gathers the results of four words.

// findNonzero sets bit k of masks[i] if coefficient k of block i is not zero.
func findNonzero(masks []uint64, coefficients []int16) {
	nonzeroMasks(masks, coefficients[:64*len(masks)])
}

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
