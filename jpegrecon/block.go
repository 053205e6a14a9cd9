package jpegrecon

// The first scan of a band codes each nonzero coefficient with the run of zeros
// before it, and then the end of the band (T.81, sections F.1.2 and G.1.2). A
// sequential scan is the case of one band that holds every bit of everything.
//
// Most coefficients are zero, so they are never looked at: the loops go from one
// set bit of the block's mask to the next.

import (
	"encoding/binary"
	"math/bits"
)

// A block holds coefficients in zigzag order.
type block [64]int16

const uncodable = "a coefficient has no code in the JPEG's Huffman tables"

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
	if s.start <= s.end {
		nonzero &= s.band &^ 1
		if s.low != 0 && nonzero != 0 {
			var coarse block
			b, nonzero = &coarse, coarse.dropBits(b, nonzero, s.low)
		}
		if s.refines {
			s.refineBand(c.ac, b, nonzero)
		} else {
			s.encodeBand(c.ac, b, nonzero)
		}
	}
	s.blocksDone++
}

// dropBits sets the coefficients of b in mask to those of from, divided by 2^n
// towards zero. It returns the mask of those that are still not zero.
func (b *block) dropBits(from *block, mask uint64, n uint) (nonzero uint64) {
	for ; mask != 0; mask &= mask - 1 {
		k := bits.TrailingZeros64(mask) & 63
		sign := int32(from[k]) >> 31
		magnitude := (int32(from[k]) ^ sign - sign) >> (n & 31)
		b[k] = int16(magnitude ^ sign - sign)
		nonzero |= uint64(uint32(-magnitude)>>31) << k
	}
	return nonzero
}

// split returns the size of v and its raw bits, which are the low bits of v, or of
// v-1 if it is negative.
func split(v int32) (size, raw uint32) {
	sign := v >> 31
	v += sign
	size = uint32(bits.Len32(uint32(v ^ sign)))
	return size, uint32(v) & (1<<(size&31) - 1)
}

func (s *scanWriter) encodeDC(c *scanComponent, dc int32) {
	if s.refines {
		s.out.put(uint64(dc&1), 1)
		return
	}
	size, raw := split(dc - c.lastDC)
	c.lastDC = dc
	s.putWord(c.dc[size][0], raw)
}

func (s *scanWriter) putWord(w codeword, raw uint32) {
	if w.length == 0 {
		s.fail(uncodable)
	}
	s.out.put(uint64(w.bits|raw), w.length)
}

func (s *scanWriter) encodeBand(book *codebook, b *block, nonzero uint64) {
	next := s.start // the first position that is not coded yet
	if nonzero != 0 {
		if s.run != 0 {
			s.endRun()
		}
		if !s.out.putCoefficients(book, b, nonzero, next) {
			s.fail(uncodable)
		}
		next = bits.Len64(nonzero)
	}
	for len(s.zeroRuns) > 0 && s.zeroRuns[0] == s.blocksDone {
		if next > s.end {
			s.fail("the JPEG codes a run of zeros where the image has none")
			return
		}
		s.endRun()
		s.putWord(book[0][sixteenZeros], 0)
		s.zeroRuns, next = s.zeroRuns[1:], next+16
	}
	if next <= s.end {
		s.endBand(book)
	}
}

// putCoefficients codes the nonzero coefficients of b, counting zeros from
// position next. It reports whether book has a code for each.
//
// This is where the time goes, so it is bitBuffer.put with its state in locals.
func (o *bitBuffer) putCoefficients(book *codebook, b *block, nonzero uint64, next int) bool {
	room := (*[256 + 8]byte)(o.bytes[len(o.bytes):cap(o.bytes)]) // for 63 codewords of 31 bits
	word, count := o.word, o.pending                             // count is the number of bits in room
	for nonzero != 0 {
		k := bits.TrailingZeros64(nonzero) & 63
		run, size, raw := uint(k-next), uint32(0), uint32(0)
		if run <= sixteenZeros {
			size, raw = split(int32(b[k]))
			nonzero, next = nonzero&(nonzero-1), k+1
		} else {
			run, next = sixteenZeros, next+16
		}
		w := book[size][run]
		if w.length == 0 {
			return false
		}
		word = word<<(w.length&63) | uint64(w.bits|raw)
		binary.BigEndian.PutUint64(room[uint8(count>>3):], word<<(-(count&7+w.length)&63))
		count += w.length
	}
	o.bytes, o.word, o.pending = o.bytes[:len(o.bytes)+int(count>>3)], word, count&7
	return true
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
	w := s.runBook[0][n]
	if w.length == 0 {
		s.fail(uncodable)
	}
	s.out.put(uint64(w.bits<<n|s.run&^(1<<n)), w.length+n)
	s.run = 0
	if s.refines {
		s.out.drain(&s.held)
	}
}
