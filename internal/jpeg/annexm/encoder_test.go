package annexm

// An encoder of everything but the coefficients. It aims at coverage, not at size.

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"math/rand"
	"slices"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/jxltest/jpegtest"
	"github.com/jxl/jxl/jpegrecon"
)

// sections holds a stream's payloads by tag.
type sections [tagWrapped + 1][]byte

func (s sections) join(tags ...uint8) (stream []byte) {
	if tags == nil {
		tags = []uint8{tagMetadata, tagInternals, tagQuant, tagHistograms, tagDC, tagAC}
	}
	stream = []byte(Signature)
	for _, tag := range append([]uint8{tagHeader}, tags...) {
		stream = append(binary.AppendUvarint(append(stream, tag<<3|typePayload), uint64(len(s[tag]))), s[tag]...)
	}
	return stream
}

func encode(rng *rand.Rand, s *jpegtest.Sample, version int) (out sections) {
	out[tagHeader] = encodeHeader(s.JPEG, version)
	segments := slices.Concat(s.Apps, s.Comments, [][]byte{{jpegrecon.EOI}, s.Tail})
	out[tagMetadata] = encodeMetadata(slices.Concat(segments...))
	out[tagInternals] = encodeInternals(s.JPEG)
	out[tagQuant] = encodeQuant(rng, s.JPEG)
	m := newModel(rng, s, version)
	out[tagHistograms], out[tagDC], out[tagAC] = m.encodeHistograms(), m.encodeDC(), m.encodeAC(rng)
	return out
}

func encodeHeader(j *jpegrecon.JPEG, version int) (b []byte) {
	var sampling uint64
	for i, c := range j.Components {
		sampling |= uint64((c.Sampling.X-1)<<4|(c.Sampling.Y-1)) << (8 * i)
	}
	versionAndComponents := uint64(version<<2 | (len(j.Components) - 1))
	for i, v := range []uint64{uint64(j.Width), uint64(j.Height), versionAndComponents, sampling} {
		b = binary.AppendUvarint(append(b, byte(i+1)<<3), v)
	}
	return b
}

func encodeMetadata(data []byte) []byte {
	if len(data) <= 1 {
		return data
	}
	out := bytes.NewBuffer(binary.AppendUvarint(nil, uint64(len(data))))
	w := brotli.NewWriterOptions(out, brotli.WriterOptions{Quality: 2, LGWin: 10})
	if _, err := w.Write(data); err != nil || w.Close() != nil {
		panic("cannot compress")
	}
	return out.Bytes()
}

// putChunks is the inverse of readChunks, and of readUnary for small values.
func putChunks(w *jxltest.Writer, v int, size, limit uint) {
	for i := uint(0); i < limit && w.Bool(v != 0); i++ {
		w.Bits(size, uint64(v)&(1<<size-1))
		v >>= size
	}
}

func encodeInternals(j *jpegrecon.JPEG) []byte {
	w := new(jxltest.Writer)
	for _, marker := range j.Markers {
		w.Bits(6, uint64(marker-0xC0))
	}
	if j.RestartInterval != 0 {
		w.Bits(16, uint64(j.RestartInterval))
	}
	for i, t := range j.Huffman {
		putHuffmanTable(w, t, w.Bool(i == len(j.Huffman)-1))
	}
	for _, s := range j.Scans {
		putScan(w, s)
	}
	w.Bits(2, uint64(len(j.Quant)-1))
	for i, t := range j.Quant {
		w.Bits(2, uint64(t.Slot))
		if i < len(j.Quant)-1 {
			w.Bool(t.Last)
		}
		w.Bool(t.Wide)
		w.Bits(3, 0)
	}
	w.Bits(2, 3)
	for _, c := range j.Components {
		w.Bits(8, uint64(c.ID))
	}
	putChunks(w, len(j.Padding), 8, 4)
	for _, bit := range j.Padding {
		w.Bits(1, uint64(bit))
	}
	b := w.Bytes()
	for _, gap := range j.Gaps {
		b = append(binary.AppendUvarint(b, uint64(len(gap))), gap...)
	}
	return b
}

func putHuffmanTable(w *jxltest.Writer, t jpegrecon.HuffmanTable, final bool) {
	w.Bits(2, uint64(t.Slot))
	class := dcHuffman
	if w.Bool(t.AC) {
		class = acHuffman
	}
	if !final {
		w.Bool(t.Last)
	}
	w.Bool(false)
	counts := bytes.TrimRight(t.Counts[:], "\x00")
	w.Bits(4, uint64(len(counts)-1))
	left, space := class.maxSymbols, 1<<16-1<<(16-len(counts))
	for i, count := range counts {
		w.Bits(uint(bits.Len(uint(min(left, space>>(15-i))))), uint64(count))
		left, space = left-int(count), space-int(count)<<(15-i)
	}
	unused := []byte(class.byRank)
	for _, symbol := range t.Symbols {
		rank := bytes.IndexByte(unused, symbol)
		putChunks(w, rank, 2, uint(bits.Len(uint(len(unused)-1))+1)/2)
		unused = slices.Delete(unused, rank, rank+1)
	}
}

func putScan(w *jxltest.Writer, s jpegrecon.Scan) {
	w.Bits(20, uint64(s.Start)|uint64(s.End)<<6|uint64(s.High)<<12|uint64(s.Low)<<16)
	w.Bits(2, uint64(len(s.Components)-1))
	for _, c := range s.Components {
		w.Bits(6, uint64(c.Index)|uint64(c.DCSlot<<2|c.ACSlot<<4))
	}
	for i, list := range [][]uint32{s.RunBreaks, s.ZeroRuns} {
		next := 0
		for _, block := range list {
			w.Bool(true)
			putChunks(w, int(block)-next, 1, 28)
			next = int(block) + 1 - i
		}
		w.Bool(false)
	}
}

func encodeQuant(rng *rand.Rand, j *jpegrecon.JPEG) []byte {
	w := new(jxltest.Writer)
	w.Bits(2, uint64(len(j.Quant)-1))
	for n, t := range j.Quant {
		scale, previous := rng.Intn(8), 0
		w.Bits(7, uint64(1|scale<<1))
		for _, i := range jpegrecon.Zigzag {
			correction := int(t.Values[i]) - max(1, (int(quantClasses[min(n, 1)].example[i])*scale+32)>>6)
			if change := correction - previous; w.Bool(change != 0) {
				w.Bool(change < 0)
				putChunks(w, max(change, -change)-1, 1, 16)
			}
			previous = correction
		}
	}
	for _, c := range j.Components {
		w.Bits(2, uint64(c.Quant))
	}
	return w.Bytes()
}
