package entropy

// Many integers of one cluster can be read faster than one at a time: the state
// stays in registers, a copy is a copy, and one look-up resolves several short
// prefix words.

import "encoding/binary"

// ReadSigned fills dst with the next integers, all of one cluster and unfolded as
// by [Signed].
func (d *Decoder) ReadSigned(cluster uint8, dst []int32) {
	for len(dst) > 0 {
		if d.pending > 0 {
			dst = dst[d.copyInto(dst):]
			continue
		}
		n := d.readLiterals(cluster, dst)
		if d.code.lz77.enabled {
			d.rememberAll(dst[:n])
		}
		if dst = dst[n:]; len(dst) > 0 {
			dst[0], dst = Signed(d.ReadCluster(cluster)), dst[1:]
		}
	}
}

// readLiterals reads as many integers as it easily can, but no copy, and returns
// their number.
func (d *Decoder) readLiterals(cluster uint8, dst []int32) int {
	c := d.code
	switch token := uint32(c.lone[cluster]); {
	case c.isLiteral(cluster, token) && d.isCertain(cluster, token):
		fill(dst, Signed(token))
		return len(dst)
	case c.Plain():
		return readLiterals(dst, d, c.Table(cluster))
	case c.Alias != nil:
		return d.readANSLiterals(cluster, dst)
	default:
		return d.readPrefixLiterals(cluster, dst)
	}
}

// isLiteral reports whether a token is its own integer.
func (c *Code) isLiteral(cluster uint8, token uint32) bool {
	return token < min(c.Hybrids[cluster].Split, c.lz77.firstToken)
}

// isCertain reports whether a cluster gives the token without changing the state.
// A stream can start in a state that any token refills.
func (d *Decoder) isCertain(cluster uint8, token uint32) bool {
	return uint32(d.code.lone[cluster]) == token && d.State >= 1<<16
}

func fill(dst []int32, value int32) {
	if value == 0 {
		clear(dst)
		return
	}
	for i := range dst {
		dst[i] = value
	}
}

func (d *Decoder) readANSLiterals(cluster uint8, dst []int32) int {
	c, data := d.code, d.r.Data
	table, h := c.Alias[int(cluster)<<c.LogAlphabet:], c.Hybrids[cluster]
	logBucket, simple := (LogSlots-c.LogAlphabet)&31, min(h.Split, c.lz77.firstToken)
	state, pos, i := d.State, d.r.Pos, 0
	for ; i < len(dst) && pos <= d.r.End; i++ {
		following := binary.LittleEndian.Uint64(data[pos>>3:]) >> (pos & 7)
		value, next := table[state&(slots-1)>>logBucket].Step(state, state&(1<<logBucket-1))
		next, used := Refill(next, following)
		if value >= simple {
			if value >= c.lz77.firstToken {
				break
			}
			var raw uint32
			value, raw = h.Expand(value, following>>(used&31))
			used += raw
		}
		dst[i], state, pos = Signed(value), next, pos+uint64(used)
	}
	d.State, d.r.Pos = state, pos
	return i
}

// SkipRepeats consumes up to limit integers of one cluster for as long as they
// equal value, and returns their number. It may stop sooner.
func (d *Decoder) SkipRepeats(cluster uint8, value uint32, limit int) int {
	c, n := d.code, 0
	switch {
	case d.pending > 0:
		for ; n < limit && d.pending > 0 && d.copied() == value; n++ {
			d.pending--
			d.remember(value)
		}
		return n
	case !c.isLiteral(cluster, value):
	case d.isCertain(cluster, value):
		n = limit
	case c.Alias != nil:
		n = d.skipANSRepeats(cluster, value, limit)
	default:
		for ; n < limit; n++ {
			word := c.prefixes[cluster].word(d.r.Peek())
			if uint32(word.token) != value {
				break
			}
			d.r.Skip(uint(word.length))
		}
	}
	for i := 0; c.lz77.enabled && i < n; i++ {
		d.remember(value)
	}
	return n
}

// skipANSRepeats expects a likely token, and so leaves to branch prediction what
// other loops compute.
func (d *Decoder) skipANSRepeats(cluster uint8, token uint32, limit int) int {
	table := d.code.Alias[int(cluster)<<d.code.LogAlphabet:]
	logBucket := (LogSlots - d.code.LogAlphabet) & 31
	state, n := d.State, 0
	for ; n < limit; n++ {
		entry, position := table[state&(slots-1)>>logBucket], state&(1<<logBucket-1)
		half, beyond := uint32(entry), position-uint32(uint8(entry>>40))
		if int32(beyond) < 0 {
			half = uint32(entry >> 32)
		}
		if half&0xff != token {
			break
		}
		if state = advance(state, half, beyond); state < 1<<16 {
			state = state<<16 | d.r.Bits(16)
		}
	}
	d.State = state
	return n
}

// readLiteralsGo fills dst, which is not empty, from a Plain code. It stops early at the input's end.
func readLiteralsGo(dst []int32, d *Decoder, t *Table) int {
	logBucket := uint32(LogSlots - d.code.LogAlphabet)
	for i := range dst {
		if d.r.Overrun() {
			return i
		}
		token, state := t.Step(d.State, logBucket)
		state, used := Refill(state, d.r.Peek())
		d.State = state
		d.r.Skip(uint(used))
		dst[i] = Signed(d.expand(t.Hybrid, token))
	}
	return len(dst)
}
