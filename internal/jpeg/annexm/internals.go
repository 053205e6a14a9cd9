package annexm

// The internals section (M.4.6) describes the JPEG's segments in bit fields, and
// ends with the bytes that lay between them.

import (
	"math/bits"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/jpegrecon"
)

const (
	maxHuffmanTables = 512
	maxBlockIndex    = 1 << 30
)

func (s *Stream) readInternals(r *bitio.Reader, a *budget.Arena) error {
	j := s.JPEG
	if err := j.ReadMarkers(r, a); err != nil {
		return err
	}
	if j.Count(jpegrecon.DRI) > 0 {
		j.RestartInterval = r.Int(16)
	}
	for final := false; !final; {
		if len(j.Huffman) == maxHuffmanTables {
			return r.Fail(fault.Malformed("an Annex M stream has more than %d Huffman tables", maxHuffmanTables))
		}
		final = r.Bool()
		j.Huffman = append(j.Huffman, readHuffmanTable(r, final))
	}
	for i := range j.Scans {
		readScan(r, a, &j.Scans[i])
	}
	j.Quant = make([]jpegrecon.QuantTable, 1+r.Int(2))
	for i := range j.Quant {
		readQuantHeader(r, &j.Quant[i], i == len(j.Quant)-1)
	}
	readComponentIDs(r, j.Components)
	if err := j.ReadPadding(r, a, readChunks(r, 8, 4)); err != nil {
		return err
	}
	r.Align()
	if r.Err() != nil {
		return r.Err()
	}
	return readGaps(r, j)
}

// readChunks reads a number in up to limit chunks of the given size, lowest first.
// A set bit announces each.
func readChunks(r *bitio.Reader, size, limit uint) (v uint32) {
	for i := uint(0); i < limit && r.Bool(); i++ {
		v |= r.Bits(size) << (i * size)
	}
	return v
}

// readUnary reads a number of up to limit bits, lowest first. A set bit announces
// each but the last possible one.
func readUnary(r *bitio.Reader, limit uint) (v uint32) {
	for i := uint(0); i == limit-1 || i < limit && r.Bool(); i++ {
		v |= r.Bits(1) << i
	}
	return v
}

func readHuffmanTable(r *bitio.Reader, final bool) (t jpegrecon.HuffmanTable) {
	t.Slot, t.AC, t.Last = byte(r.Bits(2)), r.Bool(), final || r.Bool()
	class := &dcHuffman
	if t.AC {
		class = &acHuffman
	}
	if r.Bool() {
		stock := class.stock[r.Bits(1)]
		t.Counts, t.Symbols = stock.counts, []byte(stock.symbols)
		return t
	}
	// A count takes as many bits as the largest that would leave the code valid,
	// with one longest code kept back.
	longest := 1 + r.Int(4)
	total, space := 0, 1<<16-1<<(16-longest)
	for i := range longest {
		share := 1 << (15 - i)
		limit := min(class.maxSymbols-total, space/share)
		count := r.Int(uint(bits.Len(uint(limit))))
		if count > min(limit, 255) {
			r.Fail(fault.Malformed("a Huffman table in an Annex M stream has too many codes"))
			return t
		}
		t.Counts[i], total, space = byte(count), total+count, space-count*share
	}
	// A symbol is coded as its rank among those not used yet.
	unused := []byte(class.byRank)
	for range total {
		rank := int(readChunks(r, 2, uint(bits.Len(uint(len(unused)-1))+1)/2))
		if rank >= len(unused) {
			r.Fail(fault.Malformed("a Huffman table in an Annex M stream has an impossible symbol"))
			return t
		}
		t.Symbols = append(t.Symbols, unused[rank])
		unused = slices.Delete(unused, rank, rank+1)
	}
	return t
}

func readScan(r *bitio.Reader, a *budget.Arena, s *jpegrecon.Scan) {
	s.Start, s.End, s.High, s.Low = byte(r.Bits(6)), byte(r.Bits(6)), byte(r.Bits(4)), byte(r.Bits(4))
	s.Components = make([]jpegrecon.ScanComponent, 1+r.Int(2))
	for i := range s.Components {
		s.Components[i] = jpegrecon.ScanComponent{Index: r.Int(2), DCSlot: byte(r.Bits(2)), ACSlot: byte(r.Bits(2))}
	}
	s.RunBreaks = readBlockList(r, a, 1)
	s.ZeroRuns = readBlockList(r, a, 0)
}

// readBlockList reads block indexes that ascend by minStep or more.
func readBlockList(r *bitio.Reader, a *budget.Arena, minStep uint32) (list []uint32) {
	for next := uint32(0); r.Err() == nil && r.Bool(); {
		block := next + readUnary(r, 28)
		if block > maxBlockIndex {
			r.Fail(fault.Malformed("a scan in an Annex M stream lists an impossible block"))
		}
		var err error
		if list, err = budget.Grow(a, list, 1); err != nil {
			r.Fail(err)
		}
		list, next = append(list, block), block+minStep
	}
	return list
}

func readQuantHeader(r *bitio.Reader, t *jpegrecon.QuantTable, final bool) {
	t.Slot, t.Last = byte(r.Bits(2)), final || r.Bool()
	precision := r.Bits(4)
	if precision > 1 {
		r.Fail(fault.Malformed("a quantization table in an Annex M stream has precision %d", precision))
	}
	t.Wide = precision == 1
}

func readComponentIDs(r *bitio.Reader, components []jpegrecon.Component) {
	ids := [...]string{jpegrecon.YCbCrIDs, jpegrecon.GreyIDs, jpegrecon.RGBIDs, ""}[r.Bits(2)]
	if len(ids) > len(components) {
		r.Fail(fault.Malformed("an Annex M stream names more components than it has"))
	}
	for c := range components {
		if ids == "" {
			components[c].ID = byte(r.Bits(8))
		} else if c < len(ids) {
			components[c].ID = ids[c]
		}
	}
}

func readGaps(r *bitio.Reader, j *jpegrecon.JPEG) error {
	rest := r.Data[r.Pos/8 : r.End/8]
	j.Gaps = make([][]byte, j.Count(jpegrecon.Gap))
	for i := range j.Gaps {
		size, data, err := cutVarint(rest)
		if err != nil {
			return err
		}
		if j.Gaps[i], rest, err = cutBytes(data, size); err != nil {
			return err
		}
	}
	r.Pos = r.End - 8*uint64(len(rest))
	return nil
}
