package jpegrecon

// A refining scan adds one bit to each coefficient of its band (T.81, section
// G.1.2.3). A fresh one, which becomes nonzero, gets a symbol of size 1 whose run
// counts only the coefficients that stay zero. An old one, which was nonzero already,
// gets a bare correction bit. That follows the next symbol, even if the symbol ends a
// run of bands many blocks later.

import "math/bits"

// refineMCUsGo codes MCUs of a refining scan that have no quirks.
func refineMCUsGo(s *scanWriter, from, to int) {
	for x := from; x < to; x++ {
		for i := range s.slots {
			s.refineBlock(&s.slots[i], x*s.slots[i].step)
		}
	}
}

func (s *scanWriter) refineBlock(slot *slot, at int) {
	book, b := slot.component.ac, (*block)(slot.coefficients[64*at:])
	if s.hasDC {
		s.out.put(uint64(b[0]>>(s.low&15)&1), 1)
	}
	if s.acBand == 0 {
		return
	}
	old := slot.known[at] & s.acBand
	fresh := slot.visible[at] & s.acBand &^ old
	corrections := b.bitsOf(old, s.low)
	if fresh != 0 {
		s.endRun()
		old = s.putFresh(book, b, fresh, old, corrections)
	}
	if fresh>>(s.end&63) == 0 { // else the last symbol ended the band
		s.held.putLong(lowBits(corrections, bits.OnesCount64(old)))
		s.endBand(book)
	}
}

// putFresh codes a symbol for each fresh coefficient, and for each 16 zeros on the way.
// After each come the corrections of the old coefficients that it passed. It returns
// the old ones that are left.
func (s *scanWriter) putFresh(book *codebook, b *block, fresh, old, corrections uint64) uint64 {
	zeros, left := s.acBand&^(old|fresh), bits.OnesCount64(old)
	for fresh != 0 {
		passed := fresh ^ (fresh - 1)
		run := bits.OnesCount64(zeros & passed)
		w := book[1][run&15]
		w.bits |= uint32(^b[bits.TrailingZeros64(fresh)&63] >> 15 & 1) // the sign
		if run > sixteenZeros {
			w, passed = book[0][sixteenZeros], throughSixteenth(zeros)
		}
		if w.length == 0 {
			s.uncodable = true
		}
		count := bits.OnesCount64(old & passed)
		left -= count
		if taken, n := lowBits(corrections>>(left&63), count); n <= 32 {
			s.out.put(uint64(w.bits)<<(n&63)|taken, w.length+n)
		} else {
			s.out.put(uint64(w.bits), w.length)
			s.out.putLong(taken, n)
		}
		zeros, old, fresh = zeros&^passed, old&^passed, fresh&^passed
	}
	return old
}

// lowBits returns the n lowest bits of v, fewer than 64, as [bitBuffer.put] takes them.
func lowBits(v uint64, n int) (uint64, uint32) { return v & (1<<(n&63) - 1), uint32(n) }

// bitsOf returns one bit of the magnitude of each coefficient in mask, the first one's
// highest.
func (b *block) bitsOf(mask uint64, bit uint) (v uint64) {
	for ; mask != 0; mask &= mask - 1 {
		v = v<<1 | uint64(Magnitude(b[bits.TrailingZeros64(mask)&63])>>(bit&31)&1)
	}
	return v
}

// throughSixteenth returns all bits up to and with the 16th set one of mask.
func throughSixteenth(mask uint64) uint64 {
	for range 15 {
		mask &= mask - 1
	}
	return mask ^ (mask - 1)
}
