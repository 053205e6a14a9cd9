package jpegrecon_test

// The inverse of ReadJBRD.

import (
	"bytes"
	"slices"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/jpegrecon"
)

func jbrd(j *jpegrecon.JPEG) []byte {
	fields, contents := jbrdParts(j)
	box := bytes.NewBuffer(fields)
	w := brotli.NewWriterOptions(box, brotli.WriterOptions{Quality: 2, LGWin: 10})
	if _, err := w.Write(slices.Concat(contents...)); err != nil || w.Close() != nil {
		panic("cannot compress")
	}
	return box.Bytes()
}

func jbrdParts(j *jpegrecon.JPEG) (fields []byte, contents [][]byte) {
	w := new(jxltest.Writer)
	w.Bool(len(j.Components) == 1)
	for _, marker := range j.Markers {
		w.Bits(6, uint64(marker-0xC0))
	}
	for _, app := range j.Apps {
		kind := 1 + slices.IndexFunc([]string{"ICC_", "Exif", "http://ns.adobe.com/xap"}, func(tag string) bool {
			return bytes.HasPrefix(app[3:], []byte(tag))
		})
		w.U32(uint32(kind), bitio.Val(0), bitio.Val(1), bitio.Bits(1, 2), bitio.Bits(2, 4))
		w.Bits(16, uint64(len(app)-1))
		if kind == 0 {
			contents = append(contents, app)
		}
	}
	for _, comment := range j.Comments {
		w.Bits(16, uint64(len(comment)-1))
	}
	writeTables(w, j)
	writeScans(w, j)
	for _, gap := range j.Gaps {
		w.Bits(16, uint64(len(gap)))
	}
	w.U32(uint32(len(j.Tail)), bitio.Val(0), bitio.Bits(8, 1), bitio.Bits(16, 257), bitio.Bits(22, 65793))
	if w.Bool(len(j.Padding) > 0) {
		w.Bits(24, uint64(len(j.Padding)))
		for _, bit := range j.Padding {
			w.Bits(1, uint64(bit))
		}
	}
	return w.Bytes(), slices.Concat(contents, j.Comments, j.Gaps, [][]byte{j.Tail})
}

func writeTables(w *jxltest.Writer, j *jpegrecon.JPEG) {
	w.Bits(2, uint64(len(j.Quant)-1))
	for _, t := range j.Quant {
		w.Bool(t.Wide)
		w.Bits(2, uint64(t.Slot))
		w.Bool(t.Last)
	}
	var ids []byte
	for _, c := range j.Components {
		ids = append(ids, c.ID)
	}
	if kind := slices.Index([]string{"\x01", "\x01\x02\x03", "RGB"}, string(ids)); kind >= 0 {
		w.Bits(2, uint64(kind))
	} else {
		w.Bits(4, 3|uint64(len(ids)-1)<<2)
		for _, id := range ids {
			w.Bits(8, uint64(id))
		}
	}
	for _, c := range j.Components {
		w.Bits(2, uint64(c.Quant))
	}
	w.U32(uint32(len(j.Huffman)), bitio.Val(4), bitio.Bits(3, 2), bitio.Bits(4, 10), bitio.Bits(6, 26))
	for _, t := range j.Huffman {
		writeHuffmanTable(w, t)
	}
}

func writeHuffmanTable(w *jxltest.Writer, t jpegrecon.HuffmanTable) {
	w.Bool(t.AC)
	w.Bits(2, uint64(t.Slot))
	w.Bool(t.Last)
	var symbols []uint32
	for _, symbol := range t.Symbols {
		symbols = append(symbols, uint32(symbol))
	}
	if !t.Absent {
		t.Counts[len(bytes.TrimRight(t.Counts[:], "\x00"))-1]++
		symbols = append(symbols, 256)
	}
	for _, count := range append([]byte{0}, t.Counts[:]...) {
		w.U32(uint32(count), bitio.Val(0), bitio.Val(1), bitio.Bits(3, 2), bitio.Bits(8, 0))
	}
	for _, symbol := range symbols {
		w.U32(symbol, bitio.Bits(2, 0), bitio.Bits(2, 4), bitio.Bits(4, 8), bitio.Bits(8, 1))
	}
}

func writeScans(w *jxltest.Writer, j *jpegrecon.JPEG) {
	for _, s := range j.Scans {
		w.Bits(2, uint64(len(s.Components)-1))
		w.Bits(20, uint64(s.Start)|uint64(s.End)<<6|uint64(s.Low)<<12|uint64(s.High)<<16)
		for _, c := range s.Components {
			w.Bits(6, uint64(c.Index)|uint64(c.ACSlot<<2|c.DCSlot<<4))
		}
		w.Bits(2, 0)
	}
	if j.RestartInterval != 0 {
		w.Bits(16, uint64(j.RestartInterval))
	}
	for _, s := range j.Scans {
		writeBlockList(w, s.RunBreaks, false)
		writeBlockList(w, s.ZeroRuns, true)
	}
}

func writeBlockList(w *jxltest.Writer, list []uint32, counted bool) {
	mentions := map[uint32]uint32{}
	for _, block := range list {
		mentions[block]++
	}
	w.U32(uint32(len(mentions)), bitio.Val(0), bitio.Bits(2, 1), bitio.Bits(4, 4), bitio.Bits(16, 20))
	next := uint32(0)
	for _, block := range slices.Compact(slices.Clone(list)) {
		if counted {
			w.U32(mentions[block], bitio.Val(1), bitio.Bits(2, 2), bitio.Bits(4, 5), bitio.Bits(8, 20))
		}
		w.U32(block-next, bitio.Val(0), bitio.Bits(3, 1), bitio.Bits(5, 9), bitio.Bits(28, 41))
		next = block + 1
	}
}
