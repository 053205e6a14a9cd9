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

// A codebook is a Huffman table made ready for coding, by size and run. No symbol has
// size 16, but an int16 can.
type codebook [17][16]codeword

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

// newSmallCodes returns the codes of a scan that drops the low bits of each value. The
// raw bits of a negative one are those of its magnitude, inverted.
func newSmallCodes(a *budget.Arena, book *codebook, low uint) (*smallCodes, error) {
	tables, err := budget.Zeroed[smallCodes](a, 1)
	if err != nil {
		return nil, err
	}
	for size := uint(1); size+low <= 6; size++ {
		for run, w := range &book[size] {
			if w.length == 0 {
				continue
			}
			codes, inverse := &tables[0][run], uint32(1)<<size-1
			for v := uint32(1) << (size + low - 1); v < 1<<(size+low); v++ {
				codes[64+v] = (w.bits|v>>low)<<8 | w.length
				codes[64-v] = codes[64+v] ^ inverse<<8
			}
		}
	}
	return &tables[0], nil
}

// noCodes stands in for a table that was never defined.
var noCodes codebook
