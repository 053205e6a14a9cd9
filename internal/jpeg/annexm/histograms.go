package annexm

// The histogram section (M.4.8) holds the distributions of the coefficients' sizes,
// and a map that gives each context one of them. Contexts come in runs of nine, one
// for each expected size. First comes a run for each component's DC. Then each
// component has as many runs for AC as its scheme tells cases apart.

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	sizeContexts = 9
	alphabetSize = 18
	ansBits      = 10
	ansTotal     = 1 << ansBits
)

type histograms struct {
	schemes       []*scheme // by component
	contextMap    []uint8
	distributions []distribution
}

// A distribution gives each symbol as many consecutive slots as its count.
type distribution struct {
	symbols        [ansTotal]uint8
	counts, starts [alphabetSize]uint16
}

func (s *Stream) readHistograms(r *bitio.Reader, a *budget.Arena) (err error) {
	h := new(histograms)
	runs := len(s.JPEG.Components)
	for range s.JPEG.Components {
		index := r.Int(3)
		if index >= len(schemes) {
			return r.Fail(fault.Malformed("an Annex M stream has context scheme %d", index))
		}
		h.schemes = append(h.schemes, &schemes[index])
		runs += schemes[index].runs
	}
	var count int
	if h.contextMap, count, err = readContextMap(r, a, runs*sizeContexts); err != nil {
		return err
	}
	if h.distributions, err = budget.Zeroed[distribution](a, count); err != nil {
		return err
	}
	for i := range h.distributions {
		if err := h.distributions[i].read(r); err != nil {
			return err
		}
	}
	s.histograms = h
	return nil
}

func (d *distribution) read(r *bitio.Reader) error {
	var ok bool
	if r.Bool() {
		ok = d.readFewCounts(r)
	} else {
		ok = d.readCounts(r)
	}
	if !ok {
		return r.Fail(fault.Malformed("the counts of an Annex M histogram do not add up"))
	}
	slot := uint16(0)
	for symbol, count := range d.counts {
		d.starts[symbol] = slot
		for range count {
			d.symbols[slot] = uint8(symbol)
			slot++
		}
	}
	return r.Err()
}

// readFewCounts reads the counts of a distribution with one or two symbols.
func (d *distribution) readFewCounts(r *bitio.Reader) bool {
	two, first := r.Bool(), r.Bits(5)%alphabetSize
	if !two {
		d.counts[first] = ansTotal
		return true
	}
	second, count := r.Bits(5)%alphabetSize, uint16(r.Bits(ansBits))
	d.counts[first], d.counts[second] = count, ansTotal-count
	return first != second
}

// readCounts reads the bit length of each count, and then the upper half of the
// other bits. The first of the longest counts is whatever the others leave.
func (d *distribution) readCounts(r *bitio.Reader) bool {
	const minSymbols = 3
	lengths := make([]uint, minSymbols+readWord(r, symbolCountWords[:]))
	implied := 0
	for i := range lengths {
		lengths[i] = readWord(r, countLengthWords[:])
		if lengths[i] > lengths[implied] {
			implied = i
		}
	}
	left := ansTotal
	for i, length := range lengths {
		if i != implied && length != 0 {
			coded := length / 2
			d.counts[i] = uint16(1<<coded|r.Bits(coded)) << (length - 1 - coded)
			left -= int(d.counts[i])
		}
	}
	d.counts[implied] = uint16(left)
	return left > 0
}

// readWord reads one word of a complete prefix code, and returns its index.
func readWord(r *bitio.Reader, words []string) uint {
	for read := make([]byte, 0, 8); ; {
		read = append(read, '0'+byte(r.Bits(1)))
		for i, word := range words {
			if word == string(read) {
				return uint(i)
			}
		}
	}
}
