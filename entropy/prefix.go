package entropy

// Prefix codes are canonical: shorter words come first, and words of one length
// are in the order of their tokens, so the lengths alone define the code. A
// table resolves short words in one look-up. Long words are rare by
// construction, and are found by counting through the lengths.

import (
	"math/bits"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const (
	maxPrefixLength = 15
	shortWordBits   = 8
	// severalTokens stands for the only token of a code that has more.
	severalTokens = -1
)

// A PrefixCode is one distribution of tokens.
type PrefixCode struct {
	table *prefixTable
	// sorted lists the tokens in the order of their words, if any word is long.
	sorted []uint16
	lone   int32 // the only token, or severalTokens
}

type prefixTable struct {
	// short is indexed by the next bits of the stream.
	short [1 << shortWordBits]prefixWord
	// perLength counts the words of each length.
	perLength [maxPrefixLength + 1]uint16
}

// A prefixWord of a length above shortWordBits only says that the word is long.
type prefixWord struct {
	token, length uint16
}

func (c *Code) readPrefixCodes(r *bitio.Reader, a *budget.Arena) (err error) {
	var alphabets [maxClusters]int
	for cluster := range c.Hybrids {
		alphabets[cluster] = readVarUint(r, 4) + 1
		if alphabets[cluster] > 1<<maxPrefixLength {
			return malformed(r, "prefix code's alphabet is too large")
		}
	}
	c.prefixes, c.batches = make([]PrefixCode, len(c.Hybrids)), make([]lazyBatches, len(c.Hybrids))
	for cluster := range c.Hybrids {
		if c.prefixes[cluster], err = ReadPrefixCode(r, a, alphabets[cluster]); err != nil {
			return err
		}
		if lone := c.prefixes[cluster].lone; lone != severalTokens {
			c.likeliest[cluster] = likeliest{uint16(lone), slots}
		}
	}
	if err := c.tableCertainTokens(a); err != nil {
		return err
	}
	return a.Err()
}

// ReadPrefixCode reads a code for an alphabet of 1 to 2^15 tokens.
func ReadPrefixCode(r *bitio.Reader, a *budget.Arena, alphabet int) (p PrefixCode, err error) {
	tables, err := budget.Dirty[prefixTable](a, 1)
	if err != nil {
		return p, err
	}
	p.table = &tables[0]
	var small [512]uint8
	lengths := slices.Grow(small[:0], alphabet)[:alphabet]
	p.lone, err = readWordLengths(r, lengths)
	switch {
	case err != nil:
	case p.lone != severalTokens:
		p.table.fillLone(p.lone)
	case !p.table.fill(lengths):
		if p.sorted, err = budget.Dirty[uint16](a, alphabet); err == nil {
			p.table.sortTokens(p.sorted, lengths)
		}
	}
	return p, err
}

// fillLone makes the code whose only word is empty.
func (p *prefixTable) fillLone(token int32) {
	for i := range p.short {
		p.short[i] = prefixWord{token: uint16(token)}
	}
}

// fill makes a complete code from its word lengths, and reports whether all
// words are short.
func (p *prefixTable) fill(lengths []uint8) (allShort bool) {
	p.perLength = [len(p.perLength)]uint16{}
	for _, length := range lengths {
		p.perLength[length]++
	}
	var next [shortWordBits + 1]int // the next word of each length, aligned left
	covered := 0
	for length := 1; length <= shortWordBits; length++ {
		next[length] = covered
		covered += int(p.perLength[length]) << (shortWordBits - length)
	}
	for token, length := range lengths {
		if length == 0 || length > shortWordBits {
			continue
		}
		for i := int(bits.Reverse8(uint8(next[length]))); i < len(p.short); i += 1 << length {
			p.short[i] = prefixWord{uint16(token), uint16(length)}
		}
		next[length] += 1 << (shortWordBits - length)
	}
	for word := covered; word < len(p.short); word++ {
		p.short[bits.Reverse8(uint8(word))] = prefixWord{length: shortWordBits + 1}
	}
	return covered == len(p.short)
}

// sortTokens lists the tokens in the order of their words.
func (p *prefixTable) sortTokens(sorted []uint16, lengths []uint8) {
	var next [maxPrefixLength + 1]uint16
	for length := 1; length < maxPrefixLength; length++ {
		next[length+1] = next[length] + p.perLength[length]
	}
	for token, length := range lengths {
		if length != 0 {
			sorted[next[length]] = uint16(token)
			next[length]++
		}
	}
}

// Read returns the next token.
func (p *PrefixCode) Read(r *bitio.Reader) uint32 {
	word := p.word(r.Peek())
	r.Skip(uint(word.length))
	return uint32(word.token)
}

// word returns the word with which the following bits begin.
func (p *PrefixCode) word(following uint64) prefixWord {
	if w := p.table.short[uint8(following)]; w.length <= shortWordBits {
		return w
	}
	return p.longWord(following)
}

func (p *PrefixCode) longWord(following uint64) prefixWord {
	rank, shorter := 0, 0 // among the words of this length; words before those
	for length := uint16(1); ; length++ {
		rank = rank<<1 | int(following&1)
		count := int(p.table.perLength[length])
		if rank < count {
			return prefixWord{p.sorted[shorter+rank], length}
		}
		rank, shorter, following = rank-count, shorter+count, following>>1
	}
}
