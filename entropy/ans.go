package entropy

// ANS keeps a 32-bit state. Its low 12 bits name one of 4096 slots, and each
// token owns as many slots as its frequency. Decoding finds the slot's token and
// the slot's rank among that token's, and sets
//
//	state = frequency*(state>>12) + rank
//
// When that leaves fewer than 16 bits, 16 more are shifted in from the stream.
//
// Slots are laid out by the alias method: they are cut into as many equal
// buckets as the alphabet has tokens, and a bucket holds at most two tokens,
// first its own and then one other. So one table entry resolves any slot.

import (
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const (
	// LogSlots is the precision of ANS frequencies, in bits.
	LogSlots = 12
	slots    = 1 << LogSlots

	maxANSAlphabet = 256
	// finalState is where the encoder began, and so where a sound stream ends.
	finalState = 0x130000
)

// An AliasEntry describes one bucket. The high 32 bits serve the positions in
// the bucket below a cutoff, and the low 32 bits the rest. Each half holds
//
//	bits  0-7   the token
//	bits  8-19  the rank that the position at the cutoff has, or would have
//	bits 20-31  the token's frequency, less one
//
// A bucket's own token starts from rank 0, so its rank field is the cutoff.
type AliasEntry uint64

// Step decodes the token at the given position in the bucket, and returns the
// state that follows before it is refilled. It has no branch.
func (e AliasEntry) Step(state, position uint32) (token, next uint32) {
	beyond := position - uint32(uint8(e>>40))
	half := uint32(e >> (beyond >> 26 & 32))
	return half & 0xff, advance(state, half, beyond)
}

// advance returns the next state for a position that is beyond the cutoff by the
// given amount, which may be negative.
func advance(state, half, beyond uint32) uint32 {
	return state>>LogSlots*(half>>20+1) + (beyond + half>>8&(slots-1))
}

// Refill shifts 16 of the following bits into a state that needs them, and
// returns how many it used. It has no branch.
func Refill(state uint32, following uint64) (next, used uint32) {
	used = uint32((uint64(state)-1<<16)>>59) & 16
	return uint32((uint64(state)<<16 | following&0xffff) >> (used ^ 16)), used
}

func aliasHalf(token, rank, frequency int) AliasEntry {
	return AliasEntry(token) | AliasEntry(rank)<<8 | AliasEntry(max(frequency, 1)-1)<<20
}

func (c *Code) readAliasTables(r *bitio.Reader, a *budget.Arena) (err error) {
	size := 1 << c.LogAlphabet
	if c.Alias, err = budget.Dirty[AliasEntry](a, len(c.lone)*size); err != nil {
		return err
	}
	for cluster := range c.lone {
		var h histogram
		if err := h.read(r); err != nil {
			return err
		}
		if h.size > size {
			return malformed(r, "ANS distribution is larger than its alphabet")
		}
		c.lone[cluster] = fillAliasTable(c.Alias[cluster*size:][:size], h.counts[:size])
	}
	if c.Buckets, err = budget.Dirty[Bucket](a, c.TableIndex(uint8(len(c.lone)-1))+1+maxANSAlphabet); err != nil {
		return err
	}
	for cluster, hybrid := range c.Hybrids {
		table := c.Table(uint8(cluster))
		table.Hybrid = hybrid
		for i, e := range c.Alias[cluster*size:][:size] {
			cutoff := uint8(e >> 40)
			table.Buckets[i] = Bucket{uint16(e>>52) + 1, uint16(uint32(e)>>20) + 1, uint16(e>>8&0xfff) - uint16(cutoff), cutoff, uint8(e)}
		}
	}
	return nil
}

// fillAliasTable lays out the slots for frequencies that sum to 4096. It returns
// the only token, or severalTokens.
func fillAliasTable(table []AliasEntry, frequencies []uint16) int32 {
	bucketSize := slots / len(table)
	if lone := slices.Index(frequencies, slots); lone >= 0 {
		for i := range table { // The state must pass through unchanged.
			table[i] = aliasHalf(lone, i*bucketSize, slots)
		}
		return int32(lone)
	}
	// Until a bucket is full, its entry has only the half for its own token, whose
	// cutoff counts the slots that no other bucket has taken.
	var over, under tokenStack
	for token, frequency := range frequencies {
		table[token] = aliasHalf(token, int(frequency), int(frequency)) << 32
		if int(frequency) < bucketSize {
			under.push(token)
		} else {
			over.push(token)
		}
	}
	for over.size > 0 {
		donor := over.pop()
		left := int(frequencies[donor])
		half := aliasHalf(donor, 0, left)
		for left > bucketSize {
			owner := &table[under.pop()]
			left -= bucketSize - int(uint8(*owner>>40))
			*owner |= half | AliasEntry(left)<<8
		}
		if table[donor] = half; left < bucketSize {
			table[donor] = (half | AliasEntry(left)<<8) << 32
			under.push(donor)
		}
	}
	return severalTokens
}

type tokenStack struct {
	tokens [maxANSAlphabet]uint8
	size   int
}

func (s *tokenStack) push(token int) {
	s.tokens[s.size] = uint8(token)
	s.size++
}

func (s *tokenStack) pop() int {
	s.size--
	return int(s.tokens[s.size])
}
