package entropy

// Many integers of one cluster can be read faster than one at a time: the state
// stays in registers, a copy is a copy, and one look-up resolves several short
// prefix words.

import "encoding/binary"

// ReadSigned fills dst with the next integers, all of one cluster and unfolded as
// by [Signed].
func (d *Decoder) ReadSigned(cluster uint8, dst []int32) {
	for len(dst) > 0 {
		if d.history.pending > 0 {
			dst = dst[d.history.copyInto(dst):]
			continue
		}
		n := d.readLiterals(cluster, dst)
		if d.code.lz77.enabled {
			d.history.rememberAll(dst[:n])
		}
		dst = dst[n:]
		if len(dst) > 0 {
			dst[0], dst = Signed(d.ReadCluster(cluster)), dst[1:]
		}
	}
}

// nearlyCertain is the frequency from which it is faster to expect a token than to decode it without a branch.
const nearlyCertain = slots - slots/32

// IsNearlyCertain reports whether a cluster is known to give one token almost always.
func (c *Code) IsNearlyCertain(cluster uint8) bool {
	return c.likeliest[cluster].frequency >= nearlyCertain
}

// IsSilent reports whether all integers from here on are 0 and take no bits, as in pictures that a tree draws.
func (d *Decoder) IsSilent() bool {
	return d.code.onlyZeros && !d.code.lz77.enabled && d.State >= 1<<16
}

// readLiterals reads as many integers as it easily can, but no copy, and returns
// their number.
func (d *Decoder) readLiterals(cluster uint8, dst []int32) int {
	c := d.code
	switch token := uint32(c.likeliest[cluster].token); {
	case c.IsNearlyCertain(cluster) && c.isLiteral(cluster, token):
		n := d.skipToken(cluster, token, len(dst))
		fill(dst[:n], Signed(token))
		return n
	case c.Plain():
		return readTable(dst, d, c.Table(cluster))
	case c.Buckets != nil:
		return readTableGo(dst, d, c.Table(cluster))
	default:
		return d.readPrefixLiterals(cluster, dst)
	}
}

// isLiteral reports whether a token is its own integer.
func (c *Code) isLiteral(cluster uint8, token uint32) bool {
	return token < min(c.Hybrids[cluster].Split, c.lz77.firstToken)
}

func fill[T int32 | uint32](dst []T, value T) {
	if value == 0 {
		clear(dst)
		return
	}
	for i := range dst {
		dst[i] = value
	}
}

// readTableGo reads with one table until dst, which is not empty, is full, a copy starts or the input ends.
func readTableGo(dst []int32, d *Decoder, t *Table) int {
	data, logBucket, firstCopy := d.r.Data, d.code.LogBucket(), d.code.lz77.firstToken
	simple := min(t.Hybrid.Split, firstCopy)
	state, pos, i := d.State, d.r.Pos, 0
	for ; i < len(dst) && pos <= d.r.End; i++ {
		following := binary.LittleEndian.Uint64(data[pos>>3:]) >> (pos & 7)
		value, next := t.Step(state, logBucket)
		next, used := Refill(next, following)
		if value >= simple {
			if value >= firstCopy {
				break
			}
			var raw uint32
			value, raw = t.Hybrid.Expand(value, following>>(used&31))
			used += raw
		}
		dst[i], state, pos = Signed(value), next, pos+uint64(used)
	}
	d.State, d.r.Pos = state, pos
	return i
}

// SkipRepeats consumes up to limit integers of one cluster for as long as they
// equal value, and returns their number. It may stop sooner.
func (d *Decoder) SkipRepeats(cluster uint8, value uint32, limit int) (n int) {
	switch {
	case d.history.pending > 0:
		n = d.history.countCopied(value, int(min(d.history.pending, uint64(limit))))
		d.history.pending -= uint64(n)
	case d.code.isLiteral(cluster, value):
		n = d.skipToken(cluster, value, limit)
	}
	if d.code.lz77.enabled {
		d.history.rememberRun(value, n)
	}
	return n
}

// skipToken consumes up to limit tokens for as long as they are the given one, and returns their number.
func (d *Decoder) skipToken(cluster uint8, token uint32, limit int) (n int) {
	c := d.code
	switch {
	// A stream can start in a state that even a certain token refills.
	case c.likeliest[cluster] == likeliest{uint16(token), slots} && d.State >= 1<<16:
		return limit
	case c.Buckets != nil && (limit == 0 || token>>c.LogAlphabet != 0):
		return 0
	case c.Buckets != nil:
		return skipRun(d, c.Table(cluster), token, limit)
	}
	for ; n < limit; n++ {
		word := c.prefixes[cluster].word(d.r.Peek())
		if uint32(word.token) != token {
			break
		}
		d.r.Skip(uint(word.length))
	}
	return n
}

// skipRunGo is skipToken for ANS, a token of the alphabet and a limit above 0. It expects that token, and so leaves
// to branch prediction what [Table.Step] computes. It also knows the frequency, and multiplies without waiting for
// the bucket.
func skipRunGo(d *Decoder, t *Table, token uint32, limit int) (n int) {
	logBucket, own := d.code.LogBucket(), &t.Buckets[uint8(token)]
	state, frequency, positionMask := d.State, uint32(own.Frequency), uint32(1)<<logBucket-1
	for ; n < limit; n++ {
		index, position := state&(slots-1)>>(logBucket&31), state&positionMask
		b, next := &t.Buckets[uint8(index)], state>>LogSlots*frequency+position
		if position >= uint32(b.Cutoff) {
			if uint32(b.Alias) != token {
				break
			}
			next += uint32(b.AliasOffset)
		} else if index != token {
			break
		}
		state = next
		if state < 1<<16 {
			state = state<<16 | d.r.Bits(16)
		}
	}
	d.State = state
	return n
}
