package jxltest

import (
	"math/bits"
	"slices"
)

const ansSlots = 4096

// frequencies scales counts to a sum of 4096, keeping every used token.
func frequencies(counts []int) []int {
	total := int64(0)
	for _, count := range counts {
		total += int64(count)
	}
	scaled, left := make([]int, len(counts)), ansSlots
	for _, token := range usedTokens(counts) {
		scaled[token] = 1 + int(int64(counts[token])*int64(ansSlots-len(counts))/total)
		left -= scaled[token]
	}
	scaled[slices.Index(scaled, slices.Max(scaled))] += left
	return scaled
}

// countLengthWords codes the length in bits of a frequency.
var countLengthWords = [...]string{
	"10001", "1101", "1111", "1100", "1001", "1110", "001", "010", "101", "011", "000", "100001", "1000000",
}

func writeFrequencies(w *Writer, frequencies []int) {
	if used := usedTokens(frequencies); w.Bool(len(used) <= 2) {
		w.Bool(len(used) == 2)
		for _, token := range used {
			w.varUint(3, token)
		}
		if len(used) == 2 {
			w.Bits(12, uint64(frequencies[used[0]]))
		}
		return
	}
	w.word("0" + "111011") // not flat; full precision
	w.varUint(3, len(frequencies)-3)
	lengths := make([]int, len(frequencies))
	for token, frequency := range frequencies {
		lengths[token] = bits.Len(uint(frequency))
		w.word(countLengthWords[lengths[token]])
	}
	omitted := slices.Index(lengths, slices.Max(lengths))
	for token, frequency := range frequencies {
		if frequency != 0 && token != omitted {
			w.Bits(uint(lengths[token]-1), uint64(frequency))
		}
	}
}

// aliasSlots returns each token's slots in the order of their ranks.
func aliasSlots(frequencies []int, logAlphabet uint) [][]int {
	size := ansSlots >> logAlphabet
	slots := make([][]int, 1<<logAlphabet)
	kept := make([]int, len(slots))
	copy(kept, frequencies)
	if lone := slices.Index(kept, ansSlots); lone >= 0 {
		slots[lone] = span(0, ansSlots)
		return slots
	}
	var over, under []int
	classify := func(token int) {
		if kept[token] > size {
			over = append(over, token)
		} else if kept[token] < size {
			under = append(under, token)
		}
	}
	for token := range kept {
		classify(token)
	}
	for len(over) > 0 {
		donor, owner := over[len(over)-1], under[len(under)-1]
		over, under = over[:len(over)-1], under[:len(under)-1]
		slots[donor] = append(span(owner*size+kept[owner], (owner+1)*size), slots[donor]...)
		kept[donor] -= size - kept[owner]
		classify(donor)
	}
	for token := range slots {
		slots[token] = append(span(token*size, token*size+kept[token]), slots[token]...)
	}
	return slots
}

func span(from, to int) (integers []int) {
	for i := from; i < to; i++ {
		integers = append(integers, i)
	}
	return integers
}

// writeANS encodes from the last symbol to the first, since the decoder undoes
// the steps in reverse.
func (c *Code) writeANS(w *Writer, symbols []symbol) {
	slots := make([][][]int, len(c.counts))
	for cluster, counts := range c.counts {
		slots[cluster] = aliasSlots(frequencies(counts), c.logAlphabet)
	}
	state := uint64(0x130000)
	refills := make([]symbol, len(symbols))
	for i, s := range slices.Backward(symbols) {
		own := slots[s.cluster][s.token]
		frequency := uint64(len(own))
		if state>>20 >= frequency {
			refills[i], state = symbol{rawCount: 16, raw: state}, state>>16
		}
		state = state/frequency*ansSlots + uint64(own[state%frequency])
	}
	w.Bits(32, state)
	for i, s := range symbols {
		w.Bits(refills[i].rawCount, refills[i].raw)
		w.Bits(s.rawCount, s.raw)
	}
}
