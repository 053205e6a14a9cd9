package jpegrecon

// A jbrd box (ISO/IEC 18181-2) is a run of bit fields that describe the JPEG's
// structure, and then one Brotli stream with the bytes that have none. It leaves
// out what the rest of the file holds already: the size, sampling, quantization
// and coefficients are the frame's, and the ICC profile, Exif and XMP are the
// image's. The fields' order and codings were learned from libjxl (see NOTICE).

import (
	"errors"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	maxBlockIndex = 3 << 26 // three components of 2^13 × 2^13 blocks
	maxZeroRuns   = 4       // of 16, in a block of 64
)

// A jbrdReader holds what the bit fields say about the Brotli stream.
type jbrdReader struct {
	jpeg *JPEG
	r    *bitio.Reader
	a    *budget.Arena

	apps                   []appEntry
	commentSizes, gapSizes []int
	tailSize               int
}

// ReadJBRD reads the contents of a jbrd box.
func ReadJBRD(a *budget.Arena, box []byte) (*JBRD, error) {
	if err := a.Charge(int64(len(box))); err != nil {
		return nil, err
	}
	b := jbrdReader{jpeg: new(JPEG), r: bitio.Copy(box), a: a}
	err := b.readFields()
	if errors.Is(err, fault.ErrTruncated) {
		err = fault.Malformed("the jbrd box ends inside its fields")
	}
	if err != nil {
		return nil, err
	}
	if err := b.readContents(box[b.r.Pos/8:]); err != nil {
		return nil, err
	}
	return b.leaveBlanks()
}

func (b *jbrdReader) readFields() error {
	r := b.r
	r.Skip(1) // whether the JPEG is grey, which its components say again
	if err := b.jpeg.ReadMarkers(r, b.a); err != nil {
		return err
	}
	b.readAppEntries()
	b.commentSizes = b.readSizes(COM, 1)
	b.readQuantTables()
	b.readComponents()
	b.jpeg.Huffman = make([]HuffmanTable, r.U32(bitio.Val(4), bitio.Bits(3, 2), bitio.Bits(4, 10), bitio.Bits(6, 26)))
	for i := range b.jpeg.Huffman {
		b.readHuffmanTable(&b.jpeg.Huffman[i])
	}
	for i := range b.jpeg.Scans {
		b.readScanHeader(&b.jpeg.Scans[i])
	}
	if b.jpeg.Count(DRI) > 0 {
		b.jpeg.RestartInterval = r.Int(16)
	}
	for i := range b.jpeg.Scans {
		b.jpeg.Scans[i].RunBreaks = b.readBlockList(func() uint32 { return 1 })
		b.jpeg.Scans[i].ZeroRuns = b.readBlockList(func() uint32 {
			return r.U32(bitio.Val(1), bitio.Bits(2, 2), bitio.Bits(4, 5), bitio.Bits(8, 20))
		})
	}
	b.gapSizes = b.readSizes(Gap, 0)
	b.tailSize = int(r.U32(bitio.Val(0), bitio.Bits(8, 1), bitio.Bits(16, 257), bitio.Bits(22, 65793)))
	if r.Bool() {
		if err := b.jpeg.ReadPadding(r, b.a, r.Bits(24)); err != nil {
			return err
		}
	}
	r.Align()
	return r.Err()
}

func (b *jbrdReader) readAppEntries() {
	for _, marker := range b.jpeg.Markers {
		if IsApp(marker) {
			source := b.r.U32(bitio.Val(0), bitio.Val(1), bitio.Bits(1, 2), bitio.Bits(2, 4))
			if source > uint32(fromXMP) {
				b.r.Fail(fault.Malformed("the jbrd box has an APP segment of unknown kind %d", source))
			}
			b.apps = append(b.apps, appEntry{appSource(source), 1 + b.r.Int(16)})
		}
	}
}

// readSizes reads a size for each occurrence of marker, and adds extra to it.
func (b *jbrdReader) readSizes(marker byte, extra int) []int {
	sizes := make([]int, b.jpeg.Count(marker))
	for i := range sizes {
		sizes[i] = b.r.Int(16) + extra
	}
	return sizes
}

func (b *jbrdReader) readQuantTables() {
	b.jpeg.Quant = make([]QuantTable, 1+b.r.Int(2))
	for i := range b.jpeg.Quant {
		b.jpeg.Quant[i] = QuantTable{Wide: b.r.Bool(), Slot: byte(b.r.Bits(2)), Last: b.r.Bool()}
	}
}

func (b *jbrdReader) readComponents() {
	ids := []byte([...]string{GreyIDs, YCbCrIDs, RGBIDs, ""}[b.r.Bits(2)])
	if len(ids) == 0 {
		for range 1 + b.r.Int(2) {
			ids = append(ids, byte(b.r.Bits(8)))
		}
	}
	if len(ids) != 1 && len(ids) != 3 {
		b.r.Fail(fault.Malformed("the jbrd box has %d components, not 1 or 3", len(ids)))
	}
	for _, id := range ids {
		c := Component{ID: id, Quant: b.r.Int(2)}
		if c.Quant >= len(b.jpeg.Quant) {
			b.r.Fail(fault.Malformed("the jbrd box refers to a quantization table that it lacks"))
		}
		b.jpeg.Components = append(b.jpeg.Components, c)
	}
}

// readHuffmanTable reads a table that has one code more than the JPEG's: the last
// one, which T.81 reserves, is given to the symbol 256.
func (b *jbrdReader) readHuffmanTable(t *HuffmanTable) {
	const reserved = 256
	r := b.r
	t.AC, t.Slot, t.Last = r.Bool(), byte(r.Bits(2)), r.Bool()
	readCount := func() byte { return byte(r.U32(bitio.Val(0), bitio.Val(1), bitio.Bits(3, 2), bitio.Bits(8, 0))) }
	if readCount() != 0 {
		r.Fail(fault.Malformed("the jbrd box has a Huffman code of no bits"))
	}
	total, longest := 0, 0
	for i := range t.Counts {
		t.Counts[i] = readCount()
		if t.Counts[i] != 0 {
			total, longest = total+int(t.Counts[i]), i
		}
	}
	t.Absent = total == 0
	if t.Absent {
		return
	}
	t.Counts[longest]--
	t.Symbols = make([]byte, min(total-1, reserved))
	for i := range total {
		symbol := r.U32(bitio.Bits(2, 0), bitio.Bits(2, 4), bitio.Bits(4, 8), bitio.Bits(8, 1))
		if (symbol == reserved) != (i == total-1) || i > reserved {
			r.Fail(fault.Malformed("the jbrd box has a Huffman table that does not end with the reserved code"))
			return
		}
		if i < len(t.Symbols) {
			t.Symbols[i] = byte(symbol)
		}
	}
}

func (b *jbrdReader) readScanHeader(s *Scan) {
	r := b.r
	s.Components = make([]ScanComponent, 1+r.Int(2))
	s.Start, s.End, s.Low, s.High = byte(r.Bits(6)), byte(r.Bits(6)), byte(r.Bits(4)), byte(r.Bits(4))
	for i := range s.Components {
		s.Components[i] = ScanComponent{Index: r.Int(2), ACSlot: byte(r.Bits(2)), DCSlot: byte(r.Bits(2))}
	}
	r.U32(bitio.Val(0), bitio.Val(1), bitio.Val(2), bitio.Bits(3, 3)) // the last pass that the scan needs: only a hint
}

// readBlockList reads ascending block indexes, coded as gaps. Before each gap,
// readMentions gives the number of times that its block is listed.
func (b *jbrdReader) readBlockList(readMentions func() uint32) (list []uint32) {
	r := b.r
	next := uint32(0)
	for range r.U32(bitio.Val(0), bitio.Bits(2, 1), bitio.Bits(4, 4), bitio.Bits(16, 20)) {
		mentions := readMentions()
		block := next + r.U32(bitio.Val(0), bitio.Bits(3, 1), bitio.Bits(5, 9), bitio.Bits(28, 41))
		if block >= maxBlockIndex || mentions > maxZeroRuns {
			r.Fail(fault.Malformed("the jbrd box lists an impossible block or run of zeros"))
		}
		var err error
		if list, err = budget.Grow(b.a, list, maxZeroRuns); err != nil {
			r.Fail(err)
		}
		if r.Err() != nil {
			return nil
		}
		for range mentions {
			list = append(list, block)
		}
		next = block + 1
	}
	return list
}
