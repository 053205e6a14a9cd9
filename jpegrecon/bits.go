package jpegrecon

// Coded data is packed most significant bit first. Adding bits takes no branch:
// they are shifted into a word, which is stored whole every time, at the first byte
// that is not complete. The next store overwrites the rest.

import (
	"encoding/binary"

	"github.com/jxl/jxl/internal/budget"
)

// blockRoom is more bytes than a block can take: 64 codewords of 32 bits, and the
// end of a run of bands.
const blockRoom = 256 + 8

// A bitBuffer collects bits. Its owner reserves room for them first.
type bitBuffer struct {
	room  []byte
	word  uint64 // ends with the last bits
	count uint64 // of bits
}

// bytes returns the complete bytes.
func (b *bitBuffer) bytes() []byte { return b.room[:b.count/8] }

// reserve makes room for n more bytes, and for the word that is stored after them.
func (b *bitBuffer) reserve(a *budget.Arena, n int) error {
	room, err := budget.Grow(a, b.room[:(b.count+7)/8], n+8)
	if err == nil {
		b.room = room[:cap(room)]
	}
	return err
}

// put adds the n bits of v, at most 56.
func (b *bitBuffer) put(v uint64, n uint32) {
	b.word = b.word<<(n&63) | v
	binary.BigEndian.PutUint64(b.room[b.count/8:], b.word<<(-(b.count%8+uint64(n))&63))
	b.count += uint64(n)
}

// putLong is put for up to 64 bits.
func (b *bitBuffer) putLong(v uint64, n uint32) {
	if n > 56 {
		b.put(v>>32, n-32)
		v, n = v&(1<<32-1), 32
	}
	b.put(v, n)
}

// drain adds all bits of from, and empties it.
func (b *bitBuffer) drain(from *bitBuffer) {
	rest, n := from.room, from.count
	for ; n > 56; rest, n = rest[7:], n-56 {
		b.put(binary.BigEndian.Uint64(rest)>>8, 56)
	}
	b.put(from.word&(1<<n-1), uint32(n))
	from.count = 0
}
