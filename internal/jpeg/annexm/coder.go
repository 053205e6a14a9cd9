package annexm

// The DC and AC sections each interleave three decoders, which take 16-bit words
// from one stream whenever they run low: an adaptive binary arithmetic decoder for
// flags and signs, ANS for sizes, and plain bits for the rest.

import (
	"encoding/binary"

	"github.com/jxl/jxl/internal/fault"
)

const (
	ansFinalState = 0x13 << 16
	directSymbols = 8 // stand for the magnitudes 1 to 8
	extraLengths  = alphabetSize - directSymbols
)

// A coder decodes one section. Past its end it reads zeros, so callers check for an
// overrun once a row.
type coder struct {
	data []byte
	next int // the offset of the next word

	low, high, value uint32 // the arithmetic decoder's range, and the point in it
	state            uint32 // of ANS
	bits, bitCount   uint32 // the plain bits not used yet
}

func newCoder(data []byte) *coder {
	c := &coder{data: data, high: 1<<32 - 1}
	c.state = c.word()<<16 | c.word()
	c.bits, c.bitCount = c.word(), 16
	c.value = c.word()<<16 | c.word()
	return c
}

func (c *coder) word() uint32 {
	c.next += 2
	if c.overrun() {
		return 0
	}
	return uint32(binary.LittleEndian.Uint16(c.data[c.next-2:]))
}

func (c *coder) overrun() bool { return c.next > len(c.data) }

// finish checks that the section ended as its encoder began it.
func (c *coder) finish() error {
	if c.next != len(c.data) || c.state != ansFinalState || c.bits != 0 {
		return errDamaged()
	}
	return nil
}

func errDamaged() error { return fault.Malformed("the coefficients of an Annex M stream are damaged") }

// plain reads n plain bits, at most 16.
func (c *coder) plain(n uint32) uint32 {
	if n > c.bitCount {
		c.bits |= c.word() << c.bitCount
		c.bitCount += 16
	}
	v := c.bits & (1<<n - 1)
	c.bits, c.bitCount = c.bits>>n, c.bitCount-n
	return v
}

// A tracker estimates the chance that a bit is zero from those before it (M.2.8).
type tracker struct {
	chance uint8 // in 256ths
	seen   uint8
	sum    uint16 // of 256 for each zero seen and 1 for each one
}

// newTracker returns a tracker that has seen three bits with the given chance.
func newTracker(chance uint8) tracker { return tracker{chance, 3, 3 * uint16(chance)} }

func resetTrackers(trackers []tracker, chance uint8) {
	for i := range trackers {
		trackers[i] = newTracker(chance)
	}
}

// bit reads a bit with the arithmetic decoder, and shows it to t.
func (c *coder) bit(t *tracker) (bit uint32) {
	split := c.low + uint32(uint64(c.high-c.low)*uint64(t.chance)>>8)
	if c.value > split {
		bit = 1
	}
	one := -bit // a mask, since a branch could not be predicted
	c.low, c.high = c.low&^one|(split+1)&one, split&^one|c.high&one
	if (c.low^c.high)>>16 == 0 {
		c.low, c.high, c.value = c.low<<16, c.high<<16|0xFFFF, c.value<<16|c.word()
	}
	t.update(bit)
	return bit
}

func (t *tracker) update(bit uint32) {
	const halveAt = 254
	t.seen++
	t.sum += uint16(256 - 255*bit)
	t.chance = uint8(uint32(t.sum) * (1 << 17 / uint32(t.seen)) >> 17)
	if t.seen == halveAt {
		t.seen, t.sum = halveAt/2, t.sum/2
	}
}

// magnitude reads a number from 1 to 2054. Larger ones have a symbol for each power
// of two, then an adaptive bit, and then plain bits.
func (c *coder) magnitude(d *distribution, firstExtra *[extraLengths]tracker) int32 {
	slot := c.state % ansTotal
	symbol := uint32(d.symbols[slot])
	c.state = uint32(d.counts[symbol])*(c.state>>ansBits) + slot - uint32(d.starts[symbol])
	if c.state < 1<<16 {
		c.state = c.state<<16 | c.word()
	}
	if symbol < directSymbols {
		return int32(symbol + 1)
	}
	n := symbol - directSymbols
	return int32(directSymbols - 1 + (2|c.bit(&firstExtra[n]))<<n + c.plain(n))
}
