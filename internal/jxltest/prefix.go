package jxltest

import (
	"fmt"
	"math/bits"
	"slices"
)

// wordLengths returns the lengths of a complete code of at most 15 bits, by
// splitting the used tokens where the counts balance best.
func wordLengths(counts []int) []int {
	lengths := make([]int, len(counts))
	var split func(tokens []int, depth int)
	split = func(tokens []int, depth int) {
		if len(tokens) == 1 {
			lengths[tokens[0]] = depth
			return
		}
		excess := 0
		for _, token := range tokens {
			excess += counts[token]
		}
		cut := 0
		for ; excess > 0; cut++ {
			excess -= 2 * counts[tokens[cut]]
		}
		room := 1 << (14 - depth)
		cut = max(min(cut, len(tokens)-1, room), len(tokens)-room)
		split(tokens[:cut], depth+1)
		split(tokens[cut:], depth+1)
	}
	used := usedTokens(counts)
	slices.SortStableFunc(used, func(a, b int) int { return counts[b] - counts[a] })
	split(used, 0)
	return lengths
}

// canonicalWords returns each token's word as a string of digits.
func canonicalWords(lengths []int) []string {
	words := make([]string, len(lengths))
	next := 0
	for length := 1; length <= 15; length++ {
		for token := range lengths {
			if lengths[token] == length {
				words[token] = fmt.Sprintf("%0*b", length, next)
				next++
			}
		}
		next *= 2
	}
	return words
}

func (c *Code) writePrefixCodes(w *Writer) {
	for _, counts := range c.counts {
		w.varUint(4, len(counts)-1)
	}
	for _, counts := range c.counts {
		if len(counts) > 1 {
			writeWordLengths(w, wordLengths(counts), usedTokens(counts))
		}
	}
}

func writeWordLengths(w *Writer, lengths, used []int) {
	if len(used) <= 4 {
		w.Bits(2, 1)
		w.Bits(2, uint64(len(used)-1))
		slices.SortStableFunc(used, func(a, b int) int { return lengths[a] - lengths[b] })
		for _, token := range used {
			w.Bits(uint(bits.Len(uint(len(lengths)-1))), uint64(token))
		}
		if len(used) == 4 {
			w.Bool(lengths[used[0]] == 1)
		}
		return
	}
	// The length code gives four bits to each length, and has no runs.
	w.Bits(2, 0)
	for position := range 18 {
		if isRun := position == 6 || position == 8; isRun {
			w.word("00")
		} else {
			w.word("10")
		}
	}
	for _, length := range lengths {
		w.word(fmt.Sprintf("%04b", length))
	}
}

func (c *Code) writeWords(w *Writer, symbols []symbol) {
	words := make([][]string, len(c.counts))
	for cluster, counts := range c.counts {
		words[cluster] = canonicalWords(wordLengths(counts))
	}
	for _, s := range symbols {
		w.word(words[s.cluster][s.token])
		w.Bits(s.rawCount, s.raw)
	}
}
