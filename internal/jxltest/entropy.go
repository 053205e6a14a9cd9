package jxltest

// The entropy encoder shares no code with the decoder, and is written for
// clarity alone.

import (
	"math/bits"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
)

// A Token is one integer of a stream or, if Length is not 0, an LZ77 copy.
type Token struct {
	Context int
	Value   uint32
	// Length is at least MinCopy. Distance is as coded: one less than the
	// distance, unless the stream has a distance multiplier.
	Length, Distance uint32
}

// MinCopy is the length of the shortest LZ77 copy.
const MinCopy = 3

// firstCopyToken is above every token of a 32-bit integer, with the hybrid
// integers that tests use.
const firstCopyToken = 224

// Unsigned folds a signed integer, as the inverse of entropy.Signed.
func Unsigned(v int32) uint32 { return uint32(v<<1) ^ uint32(v>>31) }

// A Hybrid splits integers into a token and raw bits.
type Hybrid struct{ Exponent, High, Low uint }

// A Coding holds an encoder's choices. Only Contexts is needed.
type Coding struct {
	Contexts int
	// Clusters has each context's cluster, numbered from 0 without gaps. By
	// default the contexts take turns over up to 32 clusters.
	Clusters []uint8
	Prefix   bool    // prefix codes in place of ANS
	Hybrid   *Hybrid // by default 4, 2, 0
}

// A Code is a Coding with distributions that fit some streams.
type Code struct {
	coding      Coding
	copies      bool
	logAlphabet uint
	counts      [][]int // by cluster and token
}

// A symbol is what is written for one integer.
type symbol struct {
	cluster  uint8
	token    int
	rawCount uint
	raw      uint64
}

// Stream writes an ANS code for the tokens, and then the tokens.
func (w *Writer) Stream(contexts int, tokens []Token) {
	w.StreamWith(Coding{Contexts: contexts}, tokens)
}

// StreamWith is Stream with other choices.
func (w *Writer) StreamWith(coding Coding, tokens []Token) {
	code := NewCode(coding, tokens)
	code.Write(w)
	code.WriteTokens(w, tokens)
}

// NewCode returns a code that can write each of the streams. It uses LZ77 if
// they hold a copy.
func NewCode(coding Coding, streams ...[]Token) *Code {
	c := &Code{coding: coding, logAlphabet: 5}
	if c.coding.Hybrid == nil {
		c.coding.Hybrid = &Hybrid{4, 2, 0}
	}
	c.coding.Clusters = slices.Clone(c.coding.Clusters)
	for context := len(c.coding.Clusters); context < c.coding.Contexts; context++ {
		c.coding.Clusters = append(c.coding.Clusters, uint8(context%32))
	}
	all := slices.Concat(streams...)
	c.copies = slices.ContainsFunc(all, func(t Token) bool { return t.Length != 0 })
	if c.copies {
		c.coding.Clusters = append(c.coding.Clusters, min(slices.Max(c.coding.Clusters), 254)+1)
	}
	c.counts = make([][]int, int(slices.Max(c.coding.Clusters))+1)
	for _, s := range c.symbols(all) {
		counts := &c.counts[s.cluster]
		for len(*counts) <= s.token {
			*counts = append(*counts, 0)
		}
		(*counts)[s.token]++
		c.logAlphabet = max(c.logAlphabet, uint(bits.Len(uint(s.token))))
	}
	c.logAlphabet = max(c.logAlphabet, c.coding.Hybrid.Exponent+1)
	if c.coding.Prefix {
		c.logAlphabet = 15
	}
	for cluster, counts := range c.counts {
		if counts == nil {
			c.counts[cluster] = []int{1}
		}
	}
	return c
}

// lengthHybrid gives the longest copy a token that ANS can still code.
var lengthHybrid = Hybrid{0, 0, 0}

func (c *Code) symbols(tokens []Token) []symbol {
	symbols := make([]symbol, 0, len(tokens))
	for _, t := range tokens {
		if t.Length == 0 {
			symbols = append(symbols, c.coding.Hybrid.split(c.coding.Clusters[t.Context], t.Value))
			continue
		}
		length := lengthHybrid.split(c.coding.Clusters[t.Context], t.Length-MinCopy)
		length.token += firstCopyToken
		symbols = append(symbols, length, c.coding.Hybrid.split(c.coding.Clusters[c.coding.Contexts], t.Distance))
	}
	return symbols
}

func (h Hybrid) split(cluster uint8, v uint32) symbol {
	if v>>h.Exponent == 0 {
		return symbol{cluster: cluster, token: int(v)}
	}
	log := uint(bits.Len32(v)) - 1
	high, low := v>>(log-h.High)&(1<<h.High-1), v&(1<<h.Low-1)
	token := 1<<h.Exponent + (uint32(log-h.Exponent)<<h.High|high)<<h.Low + low
	return symbol{cluster, int(token), log - h.High - h.Low, uint64(v >> h.Low)}
}

func (h Hybrid) write(w *Writer, logAlphabet uint) {
	upTo := func(limit, v uint) { w.Bits(uint(bits.Len(limit)), uint64(v)) }
	upTo(logAlphabet, h.Exponent)
	upTo(h.Exponent, h.High)
	upTo(h.Exponent-h.High, h.Low)
}

// Write writes what entropy.ReadCode reads.
func (c *Code) Write(w *Writer) {
	if w.Bool(c.copies) {
		w.U32(firstCopyToken, bitio.Val(224), bitio.Val(512), bitio.Val(4096), bitio.Bits(15, 8))
		w.U32(MinCopy, bitio.Val(3), bitio.Val(4), bitio.Bits(2, 5), bitio.Bits(8, 9))
		lengthHybrid.write(w, 8)
	}
	if len(c.coding.Clusters) > 1 {
		w.ContextMap(c.coding.Clusters)
	}
	if !w.Bool(c.coding.Prefix) {
		w.Bits(2, uint64(c.logAlphabet-5))
	}
	for range c.counts {
		c.coding.Hybrid.write(w, c.logAlphabet)
	}
	if c.coding.Prefix {
		c.writePrefixCodes(w)
		return
	}
	for _, counts := range c.counts {
		writeFrequencies(w, frequencies(counts))
	}
}

// WriteTokens writes one of the streams that the code was made for.
func (c *Code) WriteTokens(w *Writer, tokens []Token) {
	if c.coding.Prefix {
		c.writeWords(w, c.symbols(tokens))
	} else {
		c.writeANS(w, c.symbols(tokens))
	}
}

// ContextMap writes what entropy.ReadContextMap reads.
func (w *Writer) ContextMap(clusters []uint8) {
	width := uint(bits.Len8(slices.Max(clusters)))
	if w.Bool(width <= 3) {
		w.Bits(2, uint64(width))
		for _, cluster := range clusters {
			w.Bits(width, uint64(cluster))
		}
		return
	}
	w.Bool(true) // move to front
	recent := make([]uint8, 256)
	for i := range recent {
		recent[i] = uint8(i)
	}
	var ranks []Token
	for _, cluster := range clusters {
		rank := slices.Index(recent, cluster)
		recent = slices.Insert(slices.Delete(recent, rank, rank+1), 0, cluster)
		ranks = append(ranks, Token{Value: uint32(rank)})
	}
	w.Stream(1, ranks)
}

// PermutationTokens returns what entropy.Decoder.ReadPermutation reads, for a
// code of 8 contexts.
func PermutationTokens(perm []int32, skip int) []Token {
	unused := slices.Sorted(slices.Values(perm[skip:]))
	var ranks []uint32
	coded := 0
	for i, v := range perm[skip:] {
		rank, _ := slices.BinarySearch(unused, v)
		ranks = append(ranks, uint32(rank))
		if rank == 0 {
			unused = unused[1:]
		} else {
			unused, coded = slices.Delete(unused, rank, rank+1), i+1
		}
	}
	context := func(previous uint32) int { return min(bits.Len32(previous), 7) }
	tokens := []Token{{Context: context(uint32(len(perm))), Value: uint32(coded)}}
	previous := uint32(0)
	for _, rank := range ranks[:coded] {
		tokens, previous = append(tokens, Token{Context: context(previous), Value: rank}), rank
	}
	return tokens
}

// varUint writes 0, or an integer's length in lengthBits bits and then the bits
// after its leading one.
func (w *Writer) varUint(lengthBits uint, v int) {
	if w.Bool(v != 0) {
		log := uint(bits.Len(uint(v))) - 1
		w.Bits(lengthBits, uint64(log))
		w.Bits(log, uint64(v))
	}
}

// word writes a string of the digits 0 and 1.
func (w *Writer) word(digits string) {
	for _, digit := range digits {
		w.Bool(digit == '1')
	}
}

// usedTokens returns the tokens whose count is not 0.
func usedTokens(counts []int) (tokens []int) {
	for token, count := range counts {
		if count != 0 {
			tokens = append(tokens, token)
		}
	}
	return tokens
}
