package entropy

// An alias table is made by evening out the buckets. Each starts with all the slots of its own token. Those with too
// many then fill up those with too few, in an order that the format fixes: both from the last token down.

import (
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// allocateTables leaves room after the last table, so that all of a [Table] lies within the buckets.
func (c *Code) allocateTables(a *budget.Arena) (err error) {
	c.Buckets, err = budget.Dirty[Bucket](a, c.TableIndex(uint8(len(c.Hybrids)-1))+1+maxANSAlphabet)
	return err
}

func (c *Code) readAliasTables(r *bitio.Reader, a *budget.Arena) error {
	if err := c.allocateTables(a); err != nil {
		return err
	}
	var h histogram
	for cluster := range c.Hybrids {
		if err := h.read(r); err != nil {
			return err
		}
		if h.size > 1<<c.LogAlphabet {
			return malformed(r, "ANS distribution is larger than its alphabet")
		}
		c.fillTable(uint8(cluster), h.counts[:h.size])
	}
	return nil
}

// fillTable takes frequencies that sum to 4096.
func (c *Code) fillTable(cluster uint8, frequencies []uint16) {
	table, highest := c.Table(cluster), slices.Max(frequencies)
	token := slices.Index(frequencies, highest)
	table.Hybrid, c.likeliest[cluster] = c.Hybrids[cluster], likeliest{uint16(token), highest}
	buckets := table.Buckets[:1<<c.LogAlphabet]
	if highest < slots {
		evenOut(buckets, frequencies)
		return
	}
	for i := range buckets { // The state must pass through unchanged.
		buckets[i] = Bucket{AliasFrequency: slots, AliasOffset: uint16(i * slots >> c.LogAlphabet), Alias: uint8(token)}
	}
	buckets[token].Frequency = slots
}

func evenOut(buckets []Bucket, frequencies []uint16) {
	size := uint16(slots / len(buckets))
	var over, under tokenStack
	for token, frequency := range frequencies {
		buckets[token] = Bucket{Frequency: frequency, Cutoff: uint8(frequency)}
		over.pushIf(token, frequency >= size)
		under.pushIf(token, frequency < size)
	}
	// The buckets after the last token are empty. They count as the top of the stack, but for a donor that has
	// been left with too few.
	empty, spent := buckets[len(frequencies):], false
	for over.size > 0 {
		donor := over.pop()
		frequency := frequencies[donor]
		left := frequency
		for ; left > size; spent = false {
			if len(empty) == 0 || spent {
				b := &buckets[under.pop()]
				left -= size - uint16(b.Cutoff)
				b.AliasFrequency, b.AliasOffset, b.Alias = frequency, left-uint16(b.Cutoff), donor
				continue
			}
			for last := len(empty) - 1; last >= 0 && left > size; last-- {
				left -= size
				empty[last], empty = Bucket{AliasFrequency: frequency, AliasOffset: left, Alias: donor}, empty[:last]
			}
		}
		if left == size {
			buckets[donor] = Bucket{Frequency: frequency, AliasFrequency: frequency, Alias: donor}
			continue
		}
		buckets[donor].Cutoff, spent = uint8(left), true
		under.pushIf(int(donor), true)
	}
}

type tokenStack struct {
	tokens [maxANSAlphabet]uint8
	size   int
}

func (s *tokenStack) pushIf(token int, wanted bool) {
	size := s.size
	s.tokens[uint8(size)] = uint8(token)
	if wanted {
		size++
	}
	s.size = size
}

func (s *tokenStack) pop() uint8 {
	s.size--
	return s.tokens[uint8(s.size)]
}

// tableCertainTokens turns a prefix code in which every cluster has only one token into ANS, which has faster loops.
// Neither reads a bit for such a token. Pictures that are drawn by an MA tree alone have these codes.
func (c *Code) tableCertainTokens(a *budget.Arena) error {
	for _, l := range c.likeliest {
		if !l.isCertain() || l.token >= 1<<minLogAlphabet {
			return nil
		}
	}
	c.LogAlphabet, c.prefixes, c.batches = minLogAlphabet, nil, nil
	if err := c.allocateTables(a); err != nil {
		return err
	}
	for cluster, l := range c.likeliest {
		var frequencies [1 << minLogAlphabet]uint16
		frequencies[l.token] = slots
		c.fillTable(uint8(cluster), frequencies[:])
	}
	return nil
}
