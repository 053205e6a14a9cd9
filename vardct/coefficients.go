package vardct

// For each piece, a pass has the number of nonzero HF coefficients, and then the
// coefficients in their order up to the last nonzero.
//
// The loops here store every coefficient at the index of the nonzeros that remain. A
// zero is thus overwritten by the next one, and no branch depends on a value.

import "github.com/jxl/jxl/entropy"

// A clusterRun holds the clusters of a block context's coefficients. A varblock that
// claims more nonzeros than it has room for goes a little beyond coefficientContexts
// before it is found out, but stays within this.
type clusterRun [512]uint8

// readPiecesGo reads pieces until they end, one is malformed, or the list passes its limit.
func readPiecesGo(r *passReader) {
	for end := int(r.ends[r.next-1]); r.next < r.last && end <= r.limit; r.next++ {
		p := &r.codings[r.next]
		neighbours := r.densities[p.left] + r.densities[p.above]
		countCluster := r.clusters[int(r.contexts.forCounts[neighbours%128])+int(p.blockContext)]
		count, order := r.entropy.ReadCluster(countCluster), r.orders[p.order]
		if count > uint32(len(order)-len(order)/64) || r.bits.Overrun() {
			r.next = failed
			return
		}
		if count > 0 {
			first := r.contexts.firstForCoefficients + int(p.blockContext)*coefficientContexts
			if !r.readCoefficients(r.list[end:][:count], order, (*clusterRun)(r.clusters[first:])) {
				r.next = failed
				return
			}
		}
		end += int(count)
		r.ends[r.next], r.densities[r.next] = uint32(end), uint8(-(-int(count) >> (p.logBlocks % 16)))
	}
}

// readTwoGo stands in for a loop that also reads some of the second reader's pieces.
// Compiled Go has too few registers to gain by that.
func readTwoGo(first, _ *passReader) { readPiecesGo(first) }

// firstContext returns the context of a piece's first coefficient. In place of whether
// the one before was nonzero, it has whether the nonzeros are few.
func (o coefficientOrder) firstContext(count int) uint {
	if count > len(o)/16 {
		return 2 * uint(o[count].remaining)
	}
	return 2*uint(o[count].remaining) + 1
}

// readCoefficients fills the list, and reports whether it could.
func (r *passReader) readCoefficients(list []coefficient, order coefficientOrder, clusters *clusterRun) bool {
	if r.code.Plain() {
		return r.readPlain(list, order, clusters)
	}
	context, remaining := order.firstContext(len(list)), len(list)
	for _, entry := range order[len(order)/64:] {
		folded := r.entropy.ReadCluster(clusters[context])
		list[remaining-1] = coefficient{Position: entry.position, Folded: folded}
		isNonzero := min(folded, 1)
		if remaining -= int(isNonzero); remaining == 0 {
			return true
		}
		context = 2*uint(order[remaining].remaining) + uint(entry.nextProgress) + uint(isNonzero)
	}
	return false
}

// readPlain is readCoefficients for ANS without LZ77, which nearly all files use.
func (r *passReader) readPlain(list []coefficient, order coefficientOrder, clusters *clusterRun) bool {
	state, last, logBucket := r.entropy.State, len(list)-1, uint32(entropy.LogSlots-r.code.LogAlphabet)
	current := 2 * uint(order[len(list)].remaining)
	cluster := uint(clusters[order.firstContext(len(list))%512])
	for _, entry := range order[len(order)/64:] {
		// Both clusters that may follow are looked up before the token is known.
		progress, following := uint(entry.nextProgress), 2*uint(order[last].remaining)
		afterZero, afterNonzero := uint(clusters[(progress+current)%512]), uint(clusters[(progress+following+1)%512])

		table := r.code.Table(uint8(cluster))
		var value uint32
		value, state = table.Step(state, logBucket)
		if state < 1<<16 {
			state = state<<16 | r.bits.Bits(16)
		}
		if value >= table.Hybrid.Split {
			var used uint32
			value, used = table.Hybrid.Expand(value, r.bits.Peek())
			r.bits.Skip(uint(used))
		}
		list[last] = coefficient{Position: entry.position, Folded: value}

		isNonzero := uint(-int64(value) >> 63)
		cluster = afterZero ^ (afterZero^afterNonzero)&isNonzero
		current ^= (current ^ following) & isNonzero
		if last += int(isNonzero); last < 0 {
			r.entropy.State = state
			return true
		}
	}
	return false
}
