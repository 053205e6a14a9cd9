package jpegrecon

// The first scan of a band codes each nonzero coefficient with the run of zeros
// before it, and then the end of the band (T.81, sections F.1.2 and G.1.2). A
// sequential scan is the case of one band that holds every bit of everything.
//
// Most coefficients are zero, so they are never looked at: the loops go from one
// set bit of the block's mask to the next.

import "math/bits"

// A block holds coefficients in zigzag order.
type block [64]int16

// Magnitude returns |v| without a branch, which no processor could predict.
func Magnitude(v int16) uint32 {
	sign := int32(v) >> 31
	return uint32(int32(v) ^ sign - sign)
}

const uncodable = "a coefficient has no code in the JPEG's Huffman tables"

// encodeOrdinary is a shortcut of encodeBlock for a sequential scan without quirks.
func (s *scanWriter) encodeOrdinary(c *scanComponent, b *block, nonzero uint64) {
	difference := uint32(int32(b[0]) - c.lastDC + 64)
	dc, end := c.dc.small[0][difference%128], c.ac.small[0][64]
	if difference >= 128 || dc == 0 || end == 0 || cap(s.out.bytes)-len(s.out.bytes) < blockRoom {
		s.encodeBlock(c, b, nonzero)
		return
	}
	c.lastDC = int32(b[0])
	s.out.put(uint64(dc>>8), dc&0xFF)
	next := s.out.putSmall(&c.ac.small, b, nonzero&^1, 1)
	if next == len(b) {
		return
	}
	if rest := nonzero & (^uint64(0) << (next & 63)); rest != 0 {
		s.encodeBand(c.ac, b, rest, next)
	} else {
		s.out.put(uint64(end>>8), end&0xFF)
	}
}

func (s *scanWriter) encodeBlock(c *scanComponent, b *block, nonzero uint64) {
	if !s.reserve() {
		return
	}
	if len(s.runBreaks) > 0 && s.runBreaks[0] == s.blocksDone {
		s.runBreaks = s.runBreaks[1:]
		s.endRun()
	}
	if s.band&1 != 0 {
		s.encodeDC(c, int32(b[0])>>(s.low&31))
	}
	switch nonzero &= s.band &^ 1; {
	case s.start > s.end:
	case nonzero == 0 && len(s.zeroRuns) == 0:
		s.endBand(c.ac)
	case s.refines:
		s.refineBand(c.ac, b, nonzero)
	case s.low != 0:
		var coarse block
		s.encodeBand(c.ac, &coarse, coarse.dropBits(b, nonzero, s.low), s.start)
	default:
		s.encodeBand(c.ac, b, nonzero, s.start)
	}
	s.blocksDone++
}

// dropBits sets the coefficients of b in mask to those of from, divided by 2^n
// towards zero. It returns the mask of those that are still not zero.
func (b *block) dropBits(from *block, mask uint64, n uint) (nonzero uint64) {
	for ; mask != 0; mask &= mask - 1 {
		k := bits.TrailingZeros64(mask) & 63
		magnitude := Magnitude(from[k]) >> (n & 31)
		b[k] = int16(magnitude) * (from[k]>>15 | 1)
		nonzero |= uint64(-magnitude>>31) << k
	}
	return nonzero
}

func (s *scanWriter) encodeDC(c *scanComponent, dc int32) {
	difference := dc - c.lastDC
	c.lastDC = dc
	if s.refines {
		s.out.put(uint64(dc&1), 1)
	} else {
		s.putValue(c.dc, 0, difference)
	}
}

// putValue codes v after a run of at most 15 zeros. Its raw bits are the low ones of
// v, or of v-1 if it is negative.
func (s *scanWriter) putValue(book *codebook, run int, v int32) {
	sign := v >> 31
	size := bits.Len32(uint32((v + sign) ^ sign))
	w := book.words[size][run&15]
	if w.length == 0 {
		s.fail(uncodable)
	}
	s.out.put(uint64(w.bits|uint32(v+sign)&(1<<(size&31)-1)), w.length)
}

// encodeBand codes the band from position next on.
func (s *scanWriter) encodeBand(book *codebook, b *block, nonzero uint64, next int) {
	if nonzero != 0 && s.run != 0 {
		s.endRun()
	}
	for nonzero != 0 {
		next = s.out.putSmall(&book.small, b, nonzero, next)
		if nonzero &= ^uint64(0) << uint(next); nonzero == 0 {
			break
		}
		k := bits.TrailingZeros64(nonzero)
		for ; k-next > sixteenZeros; next += 16 {
			s.putValue(book, sixteenZeros, 0)
		}
		s.putValue(book, k-next, int32(b[k]))
		nonzero, next = nonzero&(nonzero-1), k+1
	}
	for len(s.zeroRuns) > 0 && s.zeroRuns[0] == s.blocksDone {
		if next > s.end {
			s.fail("the JPEG codes a run of zeros where the image has none")
			return
		}
		s.endRun()
		s.putValue(book, sixteenZeros, 0)
		s.zeroRuns, next = s.zeroRuns[1:], next+16
	}
	if next <= s.end {
		s.endBand(book)
	}
}

// endBand notes that the rest of a band needs no symbols.
func (s *scanWriter) endBand(book *codebook) {
	if s.run == 0 {
		s.runBook = book
	}
	if s.run++; s.run == s.maxRun {
		s.endRun()
	}
}

// endRun codes the pending ends of bands. Their number has 1+n bits: n takes the
// place of the symbol's run, and all bits but the first follow it.
func (s *scanWriter) endRun() {
	if s.run == 0 {
		return
	}
	n := uint32(bits.Len32(s.run)-1) & 15
	w := s.runBook.words[0][n]
	if w.length == 0 {
		s.fail(uncodable)
	}
	s.out.put(uint64(w.bits<<n|s.run&^(1<<n)), w.length+n)
	s.run = 0
	if s.refines {
		s.out.drain(&s.held)
	}
}
