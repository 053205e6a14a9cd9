package entropy

// An ANS distribution is stored in one of three forms: one or two tokens, a flat
// distribution, or a list of counts. The list first gives every count's length
// in bits, with runs for repeated counts, and then as many of each count's
// leading bits as a stated precision asks for. The first of the longest counts
// is left out: it is whatever brings the sum to 4096.

import (
	"sync"

	"github.com/jxl/jxl/internal/bitio"
)

// A histogram holds the frequencies of size tokens, which sum to 4096.
type histogram struct {
	counts [maxANSAlphabet + 2]uint16 // a list can claim two tokens too many
	size   int
}

// repeatedCount stands in place of a length for a count equal to the one before.
const repeatedCount = LogSlots + 1

func (h *histogram) read(r *bitio.Reader) error {
	if hasFew := r.Bool(); hasFew {
		return h.readFew(r)
	}
	if isFlat := r.Bool(); !isFlat {
		return h.readList(r)
	}
	h.size = readVarUint(r, 3) + 1
	for token := range h.size {
		h.counts[token] = uint16((slots + h.size - 1 - token) / h.size)
	}
	return nil
}

func (h *histogram) readFew(r *bitio.Reader) error {
	two := r.Bool()
	first := readVarUint(r, 3)
	h.counts = [len(h.counts)]uint16{}
	h.size, h.counts[first] = first+1, slots
	if !two {
		return nil
	}
	second := readVarUint(r, 3)
	if first == second {
		return malformed(r, "ANS distribution lists a token twice")
	}
	h.size = max(first, second) + 1
	h.counts[first] = uint16(r.Bits(LogSlots))
	h.counts[second] = slots - h.counts[first]
	return nil
}

func (h *histogram) readList(r *bitio.Reader) error {
	precision := readPrecision(r)
	h.size = readVarUint(r, 3) + 3
	var storage [len(h.counts)]uint8
	lengths := storage[:h.size]
	omitted := readCountLengths(r, lengths)
	if precision > LogSlots+1 || omitted < 0 || omitted+1 < h.size && lengths[omitted+1] == repeatedCount {
		return malformed(r, "invalid ANS distribution")
	}
	count, total := 0, 0
	for token, length := range lengths {
		switch {
		case length == repeatedCount:
		case length == 0 || token == omitted:
			count = 0
		default:
			log := int(length) - 1
			stored := max(0, min(log, precision-(LogSlots-log)>>1))
			count = 1<<log + r.Int(uint(stored))<<(log-stored)
		}
		h.counts[token] = uint16(count)
		total += count
	}
	if total >= slots {
		return malformed(r, "ANS frequencies sum to more than 4096")
	}
	h.counts[omitted] = uint16(slots - total)
	return nil
}

func readPrecision(r *bitio.Reader) int {
	var length uint
	for length < 3 && r.Bool() {
		length++
	}
	return 1<<length + r.Int(length) - 1
}

// readCountLengths returns the first token of the greatest length, or -1 if
// there are only repeats.
func readCountLengths(r *bitio.Reader, lengths []uint8) (longest int) {
	longest = -1
	words := countLengthWords()
	for token := 0; token < len(lengths); {
		word := words[r.Peek()%uint64(len(words))]
		r.Skip(uint(word.length))
		length := word.value
		run := 1
		if length == repeatedCount {
			run = readVarUint(r, 3) + 4
		} else if longest < 0 || length > lengths[longest] {
			longest = token
		}
		for end := min(token+run, len(lengths)); token < end; token++ {
			lengths[token] = length
		}
	}
	return longest
}

// readVarUint reads 0, or a length in lengthBits bits and then the bits after
// an integer's leading one.
func readVarUint(r *bitio.Reader, lengthBits uint) int {
	if !r.Bool() {
		return 0
	}
	length := uint(r.Bits(lengthBits))
	return 1<<length + r.Int(length)
}

// A fixedWord is one word of a complete prefix code that the format fixes.
type fixedWord struct {
	bits, length uint8 // the first bit in the stream is the lowest
	value        uint8
}

func readFixedCode(r *bitio.Reader, code []fixedWord) uint8 {
	following := uint8(r.Peek())
	for following&(1<<code[0].length-1) != code[0].bits {
		code = code[1:]
	}
	r.Skip(uint(code[0].length))
	return code[0].value
}

// countLengthWords has the word of countLengthCode with which any 7 bits begin.
var countLengthWords = sync.OnceValue(func() *[1 << 7]fixedWord {
	var words [1 << 7]fixedWord
	for _, word := range countLengthCode {
		for i := int(word.bits); i < len(words); i += 1 << word.length {
			words[i] = word
		}
	}
	return &words
})
