package jpegrecon

// The first scan of a band codes each nonzero coefficient with the run of zeros
// before it, and then the end of the band (T.81, sections F.1.2 and G.1.2). A
// sequential scan is the case of one band that holds every bit of everything.

import (
	"encoding/binary"
	"math/bits"
)

// putMCUsGo codes MCUs of a first scan that have no quirks.
func putMCUsGo(s *scanWriter, from, to int) {
	for x := from; x < to; x++ {
		for i := range s.slots {
			slot := &s.slots[i]
			if s.putBlock(slot, x*slot.step) <= s.end {
				s.endBand(slot.component.ac)
			}
		}
	}
}

// putBlock codes a slot's block up to its last nonzero coefficient, and returns the
// position after that.
func (s *scanWriter) putBlock(slot *slot, at int) (next int) {
	c, b := slot.component, (*block)(slot.coefficients[64*at:])
	if s.hasDC {
		dc := int32(b[0]) >> (s.low & 31)
		s.putValue(c.dc, 0, dc-c.lastDC)
		c.lastDC = dc
	}
	next = s.start
	for nonzero := slot.visible[at] & s.acBand; nonzero != 0; {
		if s.run != 0 {
			s.endRun()
		}
		nonzero, next = s.out.putSmall(c.small, b, nonzero, next)
		if nonzero == 0 {
			break
		}
		k := bits.TrailingZeros64(nonzero)
		for ; k-next > sixteenZeros; next += 16 {
			s.putValue(c.ac, sixteenZeros, 0)
		}
		s.putValue(c.ac, k-next, int32(Magnitude(b[k])>>s.low)*int32(b[k]>>15|1))
		nonzero, next = nonzero&(nonzero-1), k+1
	}
	return next
}

// putSmall codes the nonzero coefficients of a block, counting zeros from position
// next, up to one that codes lacks. It returns both arguments as they then stand. This
// is where the time goes, so it is put with its state in locals.
func (b *bitBuffer) putSmall(codes *smallCodes, from *block, nonzero uint64, next int) (uint64, int) {
	// Codes of up to 22 bits cannot take a block beyond the 256th byte.
	room := (*[256 + 8]byte)(b.room[b.count/8:])
	word, count := b.word, uint(b.count%8) // count is the number of bits in room
	_, _ = codes[0][0], from[0]            // nil checks, once
	for ; nonzero != 0; nonzero &= nonzero - 1 {
		k := bits.TrailingZeros64(nonzero)
		run, value := uint(k-next), uint(int(from[k&63])+64)
		if run >= 16 || value >= 128 || codes[run][value] == 0 {
			break
		}
		code := uint(codes[run][value])
		word = word<<(code&63) | uint64(code>>8)
		binary.BigEndian.PutUint64(room[uint8(count>>3):], word<<(-(count&7+code)&63))
		count, next = count+code&0xFF, k+1
	}
	b.word, b.count = word, b.count&^7+uint64(count)
	return nonzero, next
}

// putValue codes v after a run of at most 15 zeros. Its raw bits are the low ones of
// v, or of v-1 if it is negative.
func (s *scanWriter) putValue(book *codebook, run int, v int32) {
	sign := v >> 31
	size := bits.Len32(uint32((v + sign) ^ sign))
	w := book[size][run&15]
	if w.length == 0 {
		s.uncodable = true
	}
	s.out.put(uint64(w.bits|uint32(v+sign)&(1<<(size&31)-1)), w.length)
}

// endBand notes that the rest of a band needs no symbols.
func (s *scanWriter) endBand(book *codebook) {
	if s.run == 0 {
		s.runBook = book
	}
	s.run++
	if s.run == s.maxRun {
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
		s.uncodable = true
	}
	s.out.put(uint64(w.bits<<n|s.run&^(1<<n)), w.length+n)
	s.run = 0
	if s.refines {
		s.out.drain(&s.held)
	}
}
