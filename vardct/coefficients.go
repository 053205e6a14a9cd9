package vardct

// For each channel of a varblock, a stream has the number of nonzero HF
// coefficients, and then the coefficients in scan order up to the last nonzero.
//
// The readers here store every coefficient at the index of the nonzeros that
// remain. A zero is thus overwritten by the next one, and no branch depends on a
// value. They return the number of nonzeros, or badCount if it is not met.

import (
	"encoding/binary"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/dct"
)

type coefficient = dct.Coefficient

const badCount = -1

// firstPrevious stands for whether there was a nonzero before the first.
func firstPrevious(count int, s scan) int {
	if count > len(s)/16 {
		return 0
	}
	return 1
}

// readGeneral reads with any code. The contexts are that of the count and the
// first of the coefficients.
func readGeneral(d *entropy.Decoder, countContext, first int, s scan, list []coefficient) int {
	hf, count := s[len(s)/64:], d.Read(countContext)
	if count > uint32(len(hf)) {
		return badCount
	}
	remaining, progress := int(count), 0
	previous := firstPrevious(remaining, s)
	for i := 0; remaining > 0; i++ {
		if remaining > len(hf)-i {
			return badCount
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

// readFastGo reads with a fastCode. It gives up when it has overrun the data.
func readFastGo(c *cursor, countTable int, tables *tableRun, s scan, list []coefficient) int {
	hf, table := s[len(s)/64:], uint32(countTable)
	state, pos, buckets, logBucket := c.state, c.pos, c.buckets, c.logBucket&7
	count, remaining := badCount, 0
	for i := -1; i < len(hf) && pos <= c.end; i++ {
		index, position := state&(1<<entropy.LogSlots-1)>>logBucket, state&(1<<logBucket-1)
		b := &buckets[table+1+index]
		isAlias := uint32(int32(uint32(b.cutoff)-1-position) >> 31)
		value := index ^ (index^uint32(b.alias))&isAlias
		frequency := uint32(b.frequency) ^ uint32(b.frequency^b.aliasFrequency)&isAlias
		state = frequency*(state>>entropy.LogSlots) + (position + uint32(b.aliasOffset)&isAlias)
		if state < 1<<16 {
			state, pos = state<<16|uint32(uint16(c.peek(pos))), pos+16
		}
		if h := hybridIn(&buckets[table]); value >= h.Split {
			var used uint32
			value, used = h.Expand(value, c.peek(pos))
			pos += uint64(used)
		}
		if i < 0 {
			if value > uint32(len(hf)) {
				break
			}
			count, remaining = int(value), int(value)
			table = uint32(tables[(2*int(s[remaining].remaining)+firstPrevious(count, s))%512])
		} else {
			list[remaining-1] = coefficient{Position: hf[i].position, Folded: value}
			progress := uint(hf[i].nextProgress)
			afterZero := uint32(tables[2*(uint(s[remaining].remaining)+progress)%512])
			afterNonzero := uint32(tables[(2*(uint(s[remaining-1].remaining)+progress)+1)%512])
			isNonzero := -int64(value) >> 63
			table = afterZero ^ (afterZero^afterNonzero)&uint32(isNonzero)
			remaining += int(isNonzero)
		}
		if remaining == 0 {
			c.state, c.pos = state, pos
			return count
		}
	}
	c.state, c.pos = state, pos
	return badCount
}

func (c *cursor) peek(pos uint64) uint64 {
	return binary.LittleEndian.Uint64(c.data[pos>>3:]) >> (pos & 7)
}
