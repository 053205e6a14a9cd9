package entropy

// Prefix codes are canonical: shorter words come first, and words of one length
// are in the order of their tokens, so the lengths alone define the code. A
// table resolves short words in one look-up. Long words are rare by
// construction, and are found by counting through the lengths.

import (
	"math/bits"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const (
	maxPrefixLength = 15
	shortWordBits   = 8
)

type prefixCode struct {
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
	largest := 0
	for cluster := range c.lone {
		alphabets[cluster] = readVarUint(r, 4) + 1
		largest = max(largest, alphabets[cluster])
	}
	if largest > 1<<maxPrefixLength {
		return malformed(r, "prefix code's alphabet is too large")
	}
	if c.prefixes, err = budget.Dirty[prefixCode](a, len(c.lone)); err != nil {
		return err
	}
	c.sorted = make([][]uint16, len(c.lone))
	scratch, err := budget.Dirty[uint8](a, largest)
	if err != nil {
		return err
	}
	for cluster := range c.lone {
		if err := c.readPrefixCode(r, a, cluster, scratch[:alphabets[cluster]]); err != nil {
			return err
		}
	}
	return a.Err()
}

func (c *Code) readPrefixCode(r *bitio.Reader, a *budget.Arena, cluster int, lengths []uint8) (err error) {
	p := &c.prefixes[cluster]
	if c.lone[cluster], err = readWordLengths(r, lengths); err != nil {
		return err
	}
	if token := c.lone[cluster]; token != severalTokens {
		p.fillLone(token)
		return nil
	}
	if p.fill(lengths) {
		return nil
	}
	if c.sorted[cluster], err = budget.Dirty[uint16](a, len(lengths)); err != nil {
		return err
	}
	p.sortTokens(c.sorted[cluster], lengths)
	return nil
}

// fillLone makes the code whose only word is empty.
func (p *prefixCode) fillLone(token int32) {
	for i := range p.short {
		p.short[i] = prefixWord{token: uint16(token)}
	}
}

// fill makes a complete code from its word lengths, and reports whether all
// words are short.
func (p *prefixCode) fill(lengths []uint8) (allShort bool) {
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
func (p *prefixCode) sortTokens(sorted []uint16, lengths []uint8) {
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

// word returns the word with which the following bits begin.
func (c *Code) word(cluster uint8, following uint64) prefixWord {
	w := c.prefixes[cluster].short[uint8(following)]
	if w.length > shortWordBits {
		return c.longWord(cluster, following)
	}
	return w
}

func (c *Code) longWord(cluster uint8, following uint64) prefixWord {
	perLength := &c.prefixes[cluster].perLength
	rank, shorter := 0, 0 // among the words of this length; words before those
	for length := uint16(1); ; length++ {
		rank = rank<<1 | int(following&1)
		count := int(perLength[length])
		if rank < count {
			return prefixWord{c.sorted[cluster][shorter+rank], length}
		}
		rank, shorter, following = rank-count, shorter+count, following>>1
	}
}
