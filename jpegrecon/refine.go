package jpegrecon

// A refining scan adds one bit to each coefficient of its band (T.81, section
// G.1.2.3). One that becomes nonzero gets a symbol of size 1, whose run counts
// only the coefficients that stay zero. One that was nonzero already gets a bare
// correction bit, which follows the next symbol, even if that symbol ends a run of
// bands many blocks later.

import "math/bits"

// refineBand takes coefficients whose lowest bit is the one to code.
func (s *scanWriter) refineBand(book *codebook, b *block, nonzero uint64) {
	lastNew := 0
	for mask := nonzero; mask != 0; mask &= mask - 1 {
		if k := bits.TrailingZeros64(mask) & 63; isNew(b[k]) {
			lastNew = k
		}
	}
	if lastNew != 0 {
		s.endRun()
	}
	var corrections uint64
	var count uint32
	next, run := s.start, 0
	for ; nonzero != 0; nonzero &= nonzero - 1 {
		k := bits.TrailingZeros64(nonzero) & 63
		next, run = k+1, run+k-next
		for ; run > sixteenZeros && k <= lastNew; run -= 16 {
			s.putWord(book[0][sixteenZeros], 0)
			s.out.putLong(corrections, count)
			corrections, count = 0, 0
		}
		if !isNew(b[k]) {
			corrections, count = corrections<<1|uint64(b[k]&1), count+1
			continue
		}
		s.putWord(book[1][run], uint32(b[k]+1)>>1)
		s.out.putLong(corrections, count)
		corrections, count, run = 0, 0, 0
	}
	if lastNew == s.end {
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

// isNew reports whether v, which is not zero, was zero without its lowest bit.
func isNew(v int16) bool { return uint16(v+1) <= 2 }
