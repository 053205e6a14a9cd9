package jpegrecon

// JPEG codes a coefficient as a symbol and some raw bits. The symbol's high half
// is the run of zeros before the coefficient, and its low half is the size, the
// number of raw bits. Symbols get consecutive codes, shortest first (T.81, annex C).

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A codeword is a symbol's code with room for the raw bits after it.
type codeword struct {
	bits   uint32 // the code, shifted left by the size
	length uint32 // of both; 0 if the table lacks the symbol
}

// A codebook is a Huffman table made ready for coding.
type codebook struct {
	words [17][16]codeword // by size and run; no symbol has size 16, but an int16 can
	small smallCodes
}

// smallCodes has the whole coding of the commonest coefficients, by run and by value
// plus 64. Each is its bits and then a byte with their number, or 0 if it has none.
type smallCodes [16][128]uint32

// Size 0 has no raw bits. With a run of 15 it stands for 16 zeros, and with any
// other for the end of the band.
const sixteenZeros = 15

func newCodebook(a *budget.Arena, t *HuffmanTable) (*codebook, error) {
	books, err := budget.Zeroed[codebook](a, 1)
	if err != nil {
		return nil, err
	}
	book, symbols, code := &books[0], t.Symbols, uint32(0)
	for i, count := range t.Counts {
		length := uint32(i + 1)
		for _, symbol := range symbols[:count] {
			size := uint32(symbol & 15)
			word := &book.words[size][symbol>>4]
			if word.length != 0 || code >= 1<<length {
				return nil, fault.Mismatch("a Huffman table of the JPEG repeats a symbol or has too many")
			}
			*word = codeword{code << size, length + size}
			book.small.add(symbol, *word)
			code++
		}
		symbols, code = symbols[count:], code<<1
	}
	return book, nil
}

// add enters the values that a symbol stands for. The raw bits of a negative one
// are those of its magnitude, inverted.
func (s *smallCodes) add(symbol byte, w codeword) {
	end := uint32(1) << (symbol & 15)
	for v := end / 2; v < end && v < 64; v++ {
		s[symbol>>4][64+v] = (w.bits|v)<<8 | w.length
		s[symbol>>4][64-v] = (w.bits|(end-1-v))<<8 | w.length
	}
}

// noCodes stands in for a table that was never defined.
var noCodes codebook
