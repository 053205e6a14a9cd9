package jpegrecon

// A refining scan adds one bit to each coefficient of its band (T.81, section
// G.1.2.3). One that becomes nonzero gets a symbol of size 1, whose run counts
// only the coefficients that stay zero. One that was nonzero already gets a bare
// correction bit, which follows the next symbol, even if that symbol ends a run of
// bands many blocks later.

import "math/bits"

func (s *scanWriter) refineBand(book *codebook, b *block, nonzero uint64) {
	// Sort the coefficients by their bits from s.low up.
	var old, odd uint64
	for mask := nonzero; mask != 0; mask &= mask - 1 {
		k := bits.TrailingZeros64(mask) & 63
		magnitude := Magnitude(b[k]) >> (s.low & 31)
		old |= uint64((1-magnitude)>>31) << k
		odd |= uint64(magnitude&1) << k
	}
	fresh := odd &^ old
	if fresh != 0 {
		s.endRun()
	}
	lastFresh := bits.Len64(fresh) - 1
	var corrections uint64
	var count uint32
	next, run := s.start, 0
	for mask := old | fresh; mask != 0; mask &= mask - 1 {
		k := bits.TrailingZeros64(mask) & 63
		next, run = k+1, run+k-next
		for ; run > sixteenZeros && k <= lastFresh; run -= 16 {
			s.putValue(book, sixteenZeros, 0)
			s.out.putLong(corrections, count)
			corrections, count = 0, 0
		}
		if old>>k&1 != 0 {
			corrections, count = corrections<<1|odd>>k&1, count+1
			continue
		}
		s.putValue(book, run, int32(b[k])>>31|1)
		s.out.putLong(corrections, count)
		corrections, count, run = 0, 0, 0
	}
	if lastFresh == s.end {
		return
	}
	if count != 0 {
		if !s.grow(&s.held, 16) {
			return
		}
		s.held.putLong(corrections, count)
	}
	s.endBand(book)
}
