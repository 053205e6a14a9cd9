package vardct

// For each piece, a pass has the number of nonzero HF coefficients, and then the
// coefficients in their order up to the last nonzero.
//
// The loops store every coefficient at the index of the nonzeros that remain. A
// zero is thus overwritten by the next one, and no branch depends on a value.

import "github.com/jxl/jxl/entropy"

// A clusterRun holds the clusters of a block context's coefficients. A varblock that
// claims more nonzeros than it has room for goes a little beyond coefficientContexts
// before it is found out, but stays within this.
type clusterRun [512]uint8

// firstContext returns the context of a piece's first coefficient. In place of whether
// the one before was nonzero, it has whether the nonzeros are few.
func (o coefficientOrder) firstContext(count int) int {
	if count > len(o)/16 {
		return 2 * int(o[count].remaining)
	}
	return 2*int(o[count].remaining) + 1
}

// readPiecesGo reads pieces until they end, one is malformed, or the list passes its limit.
func readPiecesGo(r *passReader) {
	for end := int(r.ends[r.next-1]); r.next < r.last && end <= r.limit; r.next++ {
		p := &r.codings[r.next]
		neighbours, logBlocks := r.densities[p.left]+r.densities[p.above], p.logBlocks%16
		count := r.entropy.ReadCluster(r.clusters[int(r.contexts.forCounts[neighbours%128])+int(p.blockContext)])
		if count > 63<<logBlocks || r.bits.Overrun() || count > 0 && !r.readCoefficients(p, r.list[end:][:count]) {
			r.next = failed
			return
		}
		end += int(count)
		r.ends[r.next], r.densities[r.next] = uint32(end), uint8(-(-int(count) >> logBlocks))
	}
}

// readTwoGo stands in for a loop that also reads some of the second reader's pieces.
// Compiled Go takes too many instructions for a token to gain by that.
func readTwoGo(first, _ *passReader) { readPiecesGo(first) }

// readCoefficients fills the list, and reports whether it could.
func (r *passReader) readCoefficients(p *pieceCoding, list []coefficient) bool {
	first := r.contexts.firstForCoefficients + int(p.blockContext)*coefficientContexts
	order, clusters := r.orders[p.order], (*clusterRun)(r.clusters[first:])
	if r.code.Plain() {
		return r.readPlain(list, order, clusters)
	}
	context, remaining := order.firstContext(len(list)), len(list)
	for _, entry := range order[len(order)/64:] {
		folded := r.entropy.ReadCluster(clusters[context])
		list[remaining-1] = coefficient{Position: entry.position, Folded: folded}
		isNonzero := int(min(folded, 1))
		remaining -= isNonzero
		if remaining == 0 {
			return true
		}
		context = 2*int(order[remaining].remaining) + int(entry.nextProgress) + isNonzero
	}
	return false
}

// readPlain is readCoefficients for ANS without LZ77, which nearly all files use. It has its
// own form of entropy.Table.Step, with branches: coefficients use few of their alphabet's
// tokens, so most buckets hold only an alias, and the processor guesses right.
func (r *passReader) readPlain(list []coefficient, order coefficientOrder, clusters *clusterRun) bool {
	state, last := r.entropy.State, len(list)-1
	buckets, tableSize, logBucket := r.code.Buckets, uint(r.code.TableIndex(1)), r.code.LogBucket()
	positionMask := uint32(1)<<logBucket - 1
	current := 2 * uint(order[len(list)].remaining)
	tableIndex := uint(clusters[order.firstContext(len(list))%512]) * tableSize
	for _, entry := range order[len(order)/64:] {
		// Both tables that may follow are looked up before the token is known.
		progress, following := uint(entry.nextProgress), 2*uint(order[last].remaining)
		afterZero := uint(clusters[(progress+current)%512]) * tableSize
		afterNonzero := uint(clusters[(progress+following+1)%512]) * tableSize

		table := entropy.TableAt(&buckets[tableIndex])
		value, position := state%(1<<entropy.LogSlots)>>(logBucket%32), state&positionMask
		state >>= entropy.LogSlots
		if b := &table.Buckets[uint8(value)]; position >= uint32(b.Cutoff) {
			value, state = uint32(b.Alias), state*uint32(b.AliasFrequency)+(position+uint32(b.AliasOffset))
		} else {
			state = state*uint32(b.Frequency) + position
		}
		if state < 1<<16 {
			state = state<<16 | r.bits.Bits(16)
		}
		if value >= table.Hybrid.Split {
			value = r.expand(&table.Hybrid, value)
		}
		list[last].Position, list[last].Folded = entry.position, value

		isNonzero := uint(-int64(value) >> 63)
		tableIndex = afterZero ^ (afterZero^afterNonzero)&isNonzero
		current ^= (current ^ following) & isNonzero
		last += int(isNonzero)
		if last < 0 {
			r.entropy.State = state
			return true
		}
	}
	return false
}

func (r *passReader) expand(h *entropy.Hybrid, token uint32) uint32 {
	value, used := h.Expand(token, r.bits.Peek())
	r.bits.Skip(uint(used))
	return value
}
