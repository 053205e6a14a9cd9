package vardct

// For each piece, a stream has the number of nonzero HF coefficients, and then
// the coefficients in scan order up to the last nonzero.
//
// The readers here store every coefficient at the index of the nonzeros that
// remain. A zero is thus overwritten by the next one, and no branch depends on a
// value. They take the context of the number and the first one of the
// coefficients, and return the number, or failed if it is not met.

import (
	"encoding/binary"

	"github.com/jxl/jxl/entropy"
)

const failed = -1

// firstPrevious stands for whether there was a nonzero before the first.
func firstPrevious(count int, s scan) int {
	if count > len(s)/16 {
		return 0
	}
	return 1
}

// readGeneral reads with any code.
func readGeneral(d *entropy.Decoder, list []coefficient, s scan, countContext, first int) int {
	hf, count := s[len(s)/64:], d.Read(countContext)
	if count > uint32(len(hf)) {
		return failed
	}
	remaining, progress := int(count), 0
	previous := firstPrevious(remaining, s)
	for i := 0; remaining > 0; i++ {
		if remaining > len(hf)-i {
			return failed
		}
		folded := d.Read(first + 2*(int(s[remaining].remaining)+progress) + previous)
		list[remaining-1] = coefficient{Position: hf[i].position, Folded: folded}
		previous, progress = int(min(folded, 1)), int(hf[i].nextProgress)
		remaining -= previous
	}
	return int(count)
}

// A cursor is a place in a stream with a fastCode. It stands in for the bit
// reader and the entropy decoder.
type cursor struct {
	fastCode
	data     []byte
	pos, end uint64
	state    uint32
}

func (c *cursor) isUsed() bool { return c.tables != nil }

// read reads with a fastCode.
func (c *cursor) read(list []coefficient, s scan, countContext, first int) int {
	table := uint(c.tables[countContext])
	b, index := c.find(table, c.state)
	count, state := b.step(index, c.state, c.state&c.positionMask)
	if c.state = c.refill(state); count >= hybridIn(&c.buckets[table]).Split {
		count = c.expand(table, count)
	}
	hf := s[len(s)/64:]
	if count > uint32(len(hf)) || c.pos > c.end {
		return failed
	}
	if count > 0 && !c.readCoefficients(list[:count], s, (*tableRun)(c.tables[first:])) {
		return failed
	}
	return int(count)
}

// readCoefficients fills the list, and reports whether it could.
func (c *cursor) readCoefficients(list []coefficient, s scan, tables *tableRun) bool {
	state, last, hf := c.state, len(list)-1, s[len(s)/64:]
	current := 2 * uint(s[len(list)].remaining)
	table := uint(tables[(current+uint(firstPrevious(len(list), s)))%512])
	for i := range hf {
		// Both tables that may follow are looked up before the token is known.
		progress, following := 2*uint(hf[i].nextProgress), 2*uint(s[last].remaining)
		afterZero, afterNonzero := uint(tables[(progress+current)%512]), uint(tables[(progress+following+1)%512])

		b, index := c.find(table, state)
		value, next := b.step(index, state, state&c.positionMask)
		if state = c.refill(next); value >= hybridIn(&c.buckets[table]).Split {
			value = c.expand(table, value)
		}
		list[last] = coefficient{Position: hf[i].position, Folded: value}

		isNonzero := uint(-int64(value) >> 63)
		table = afterZero ^ (afterZero^afterNonzero)&isNonzero
		current ^= (current ^ following) & isNonzero
		if last += int(isNonzero); last < 0 {
			c.state = state
			return true
		}
	}
	return false
}

// find returns the bucket that a state falls in, and its index.
func (c *cursor) find(table uint, state uint32) (*bucket, uint32) {
	index := state % (1 << entropy.LogSlots) >> (c.logBucket % 8)
	return &c.buckets[table+1+uint(index)], index
}

// step returns a token, and the state after it. It has no branch.
func (b *bucket) step(index, state, position uint32) (token, next uint32) {
	isAlias := uint32(int32(uint32(b.cutoff)-1-position) >> 31)
	frequency := uint32(b.frequency) ^ uint32(b.frequency^b.aliasFrequency)&isAlias
	return index ^ (index^uint32(b.alias))&isAlias, frequency*(state>>entropy.LogSlots) + (position + uint32(b.aliasOffset)&isAlias)
}

func (c *cursor) refill(state uint32) uint32 {
	if state < 1<<16 {
		state = state<<16 | uint32(uint16(c.peek()))
		c.pos += 16
	}
	return state
}

func (c *cursor) expand(table uint, token uint32) uint32 {
	value, used := hybridIn(&c.buckets[table]).Expand(token, c.peek())
	c.pos += uint64(used)
	return value
}

func (c *cursor) peek() uint64 {
	return binary.LittleEndian.Uint64(c.data[min(c.pos, c.end)/8:]) >> (c.pos % 8)
}
