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

// A codebook holds the codewords of a Huffman table by size and run. No symbol has
// size 16, but an int16 can.
type codebook [17][16]codeword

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
			word := &book[size][symbol>>4]
			if word.length != 0 || code >= 1<<length {
				return nil, fault.Mismatch("a Huffman table of the JPEG repeats a symbol or has too many")
			}
			*word = codeword{code << size, length + size}
			code++
		}
		symbols, code = symbols[count:], code<<1
	}
	return book, nil
}

// noCodes stands in for a table that was never defined.
var noCodes codebook
