package entropy

// The word lengths of a prefix code are stored as in Brotli (RFC 7932, sections
// 3.4 and 3.5): either up to four tokens are listed, or all lengths are
// themselves prefix-coded, with runs.

import (
	"math/bits"

	"github.com/jxl/jxl/internal/bitio"
)

// Tokens of the length code that are not lengths.
const (
	repeatNonzero = 16
	repeatZero    = 17
)

// readWordLengths fills lengths, a zero for each token of the alphabet, with
// those of a complete code and returns severalTokens, or returns the only token.
func readWordLengths(r *bitio.Reader, lengths []uint8) (lone int32, err error) {
	if len(lengths) == 1 {
		return 0, nil
	}
	const listed = 1
	form := r.Int(2)
	if form == listed {
		return readListedTokens(r, lengths)
	}
	var lengthCode prefixTable
	if !lengthCode.readLengthCode(r, lengthCodeOrder[form:]) || !lengthCode.readLengths(r, lengths) {
		return 0, malformed(r, "prefix code is not complete")
	}
	return severalTokens, r.Err()
}

func readListedTokens(r *bitio.Reader, lengths []uint8) (lone int32, err error) {
	var storage [4]int
	tokens := storage[:r.Bits(2)+1]
	for i := range tokens {
		token := r.Int(uint(bits.Len(uint(len(lengths) - 1))))
		if token >= len(lengths) || lengths[token] != 0 {
			return 0, malformed(r, "prefix code lists an invalid token")
		}
		tokens[i], lengths[token] = token, 2
	}
	switch len(tokens) {
	case 1:
		return int32(tokens[0]), nil
	case 4:
		if !r.Bool() {
			return severalTokens, nil // all of length 2
		}
	}
	for i, token := range tokens {
		lengths[token] = uint8(min(i+1, len(tokens)-1))
	}
	return severalTokens, nil
}

// readLengthCode makes p the code for word lengths. Tokens that order leaves
// out are unused.
func (p *prefixTable) readLengthCode(r *bitio.Reader, order []uint8) (ok bool) {
	const full = 1 << 5
	var lengths [len(lengthCodeOrder)]uint8
	space, words, last := full, 0, 0
	for _, token := range order {
		if space <= 0 {
			break
		}
		lengths[token] = readFixedCode(r, lengthCodeLengthCode[:])
		if lengths[token] != 0 {
			space -= full >> lengths[token]
			words, last = words+1, int(token)
		}
	}
	if words == 1 {
		p.fillLone(int32(last))
		return true
	}
	return space == 0 && p.fill(lengths[:])
}

// readLengths uses the length code p to read lengths until they make a complete
// code. Consecutive repeat tokens are the digits of one run's length.
func (p *prefixTable) readLengths(r *bitio.Reader, lengths []uint8) (ok bool) {
	const full = 1 << maxPrefixLength
	space, nonzero := full, uint8(8)
	previous, run := uint16(0), 0
	for len(lengths) > 0 && space > 0 {
		word := p.short[uint8(r.Peek())]
		r.Skip(uint(word.length))
		length, count := uint8(word.token), 1
		if word.token >= repeatNonzero {
			if word.token != previous {
				run = 0
			}
			digitBits := uint(word.token - 14)
			count = max(run-2, 0)<<digitBits + r.Int(digitBits) + 3 - run
			run += count
			length = nonzero
			if word.token == repeatZero {
				length = 0
			}
		}
		if count > len(lengths) {
			return false
		}
		if length != 0 {
			nonzero, space = length, space-count*(full>>length)
			for i := range count {
				lengths[i] = length
			}
		}
		lengths, previous = lengths[count:], word.token
	}
	return space == 0
}
