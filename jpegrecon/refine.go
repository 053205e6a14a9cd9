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
	zeros := s.acBand &^ (old | fresh)
	corrections, left := b.bitsOf(old, s.low)
	if fresh != 0 {
		s.endRun()
	}
	endsFresh := fresh>>(s.end&63) != 0
	for fresh != 0 {
		// The next symbol is for the next fresh coefficient, or for 16 zeros before it.
		k := bits.TrailingZeros64(fresh) & 63
		passed := fresh ^ (fresh - 1)
		run := bits.OnesCount64(zeros & passed)
		w, sign := book[1][run&15], uint32(^b[k]>>15&1)
		if run > sixteenZeros {
			passed = throughSixteenth(zeros)
			w, sign = book[0][sixteenZeros], 0
		}
		if w.length == 0 {
			s.uncodable = true
		}
		n := uint32(bits.OnesCount64(old & passed))
		left -= n
		taken := corrections >> (left & 63)
		corrections ^= taken << (left & 63)
		if n <= 32 {
			s.out.put(uint64(w.bits|sign)<<n|taken, w.length+n)
		} else {
			s.out.put(uint64(w.bits|sign), w.length)
			s.out.putLong(taken, n)
		}
		zeros, old, fresh = zeros&^passed, old&^passed, fresh&^passed
	}
	if !endsFresh {
		s.held.putLong(corrections, left)
		s.endBand(book)
	}
}

// bitsOf returns one bit of the magnitude of each coefficient in mask, the first one's
// highest, and their number.
func (b *block) bitsOf(mask uint64, bit uint) (v uint64, n uint32) {
	for ; mask != 0; mask &= mask - 1 {
		v, n = v<<1|uint64(Magnitude(b[bits.TrailingZeros64(mask)&63])>>(bit&31)&1), n+1
	}
	return v, n
}

// throughSixteenth returns all bits up to and with the 16th set one of mask.
func throughSixteenth(mask uint64) uint64 {
	for range 15 {
		mask &= mask - 1
	}
	return mask ^ (mask - 1)
}
