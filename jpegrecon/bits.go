package jpegrecon

// Coded data is packed most significant bit first. Adding bits takes no branch:
// they are shifted into a word, which is stored whole every time, and the position
// moves on by as many bytes as were completed. The next store overwrites the rest.

import (
	"encoding/binary"
	"math/bits"

	"github.com/jxl/jxl/internal/budget"
)

const (
	// smallRoom is more than putSmall can store: 64 codewords of 22 bits, and the word
	// that is stored past their end.
	smallRoom = 256 + 8
	// blockRoom is enough for all of a block's codewords, of at most 32 bits, and still
	// leaves smallRoom.
	blockRoom = 320 + smallRoom
)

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

// putSmall codes the nonzero coefficients of a block, counting zeros from position
// next, up to one that codes lacks. It returns the position after the last it coded.
func (b *bitBuffer) putSmall(codes *smallCodes, from *block, nonzero uint64, next int) int {
	_ = b.bytes[:len(b.bytes)+smallRoom]
	return putSmallCodes(b, codes, from, nonzero, next)
}

// putSmallCodesGo is where the time goes, so it is put with its state in locals.
func putSmallCodesGo(out *bitBuffer, codes *smallCodes, from *block, nonzero uint64, next int) int {
	room := (*[smallRoom]byte)(out.bytes[len(out.bytes):cap(out.bytes)])
	word, count := out.word, uint(out.pending) // count is the number of bits in room
	_, _ = codes[0][0], from[0]                // nil checks, once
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
	out.bytes, out.word, out.pending = out.bytes[:len(out.bytes)+int(count>>3)], word, uint32(count&7)
	return next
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
