package jpegrecon

// Coded data is packed most significant bit first. Adding bits takes no branch:
// they are shifted into a word, which is stored whole every time, and the position
// moves on by as many bytes as were completed. The next store overwrites the rest.

import (
	"encoding/binary"

	"github.com/jxl/jxl/internal/budget"
)

// blockRoom is more than coding one block can store: 64 codewords of at most 32
// bits, a few more for runs, and the word that is stored past their end.
const blockRoom = 512

// A bitBuffer collects bits. Its owner reserves room for them first.
type bitBuffer struct {
	bytes   []byte // the complete ones
	word    uint64 // ends with the pending bits
	pending uint32 // bits of the incomplete byte, 0 to 7
}

func (b *bitBuffer) reserve(a *budget.Arena, bytes int) (err error) {
	b.bytes, err = budget.Grow(a, b.bytes, bytes)
	return err
}

// put adds the n bits of v, at most 56.
func (b *bitBuffer) put(v uint64, n uint32) {
	b.word = b.word<<(n&63) | v
	n += b.pending
	at := len(b.bytes)
	binary.BigEndian.PutUint64(b.bytes[at:at+8], b.word<<(-n&63))
	b.bytes, b.pending = b.bytes[:at+int(n>>3)], n&7
}

// putLong is put for up to 64 bits.
func (b *bitBuffer) putLong(v uint64, n uint32) {
	if n > 32 {
		b.put(v>>32, n-32)
		n = 32
	}
	b.put(v&(1<<n-1), n)
}

// drain adds all bits of from, and empties it.
func (b *bitBuffer) drain(from *bitBuffer) {
	for _, v := range from.bytes {
		b.put(uint64(v), 8)
	}
	b.put(from.word&(1<<from.pending-1), from.pending)
	from.bytes, from.pending = from.bytes[:0], 0
}
