package jpegrecon

// The segments of T.81, annex B. Each but a few is the byte 0xFF, a marker, a
// big-endian length that counts itself, and the contents. Tables stay in force
// until another takes their slot, so the markers are walked in order, as a decoder
// would walk them.

import (
	"encoding/binary"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A segmentWriter is the state of the walk.
type segmentWriter struct {
	arena *budget.Arena
	jpeg  *JPEG
	parts []part
	scans []*scanWriter

	unused JPEG // the rest of each list

	frame           byte // the SOF marker, once it has been seen
	restartInterval int
	codebooks       [2][4]*codebook // DC and AC, by slot
	codedBits       [4][64]uint16   // of each component's coefficients, by the scans so far
}

// writeSegments returns all of the file but its coded data, and the writers of that.
func writeSegments(a *budget.Arena, j *JPEG) ([]part, []*scanWriter, error) {
	w := segmentWriter{arena: a, jpeg: j, unused: *j, parts: make([]part, 0, 2*len(j.Markers)+2)}
	w.add(0xFF, SOI)
	for _, marker := range j.Markers {
		if err := w.addSegment(marker); err != nil {
			return nil, nil, err
		}
	}
	w.add(j.Tail...)
	if u := &w.unused; len(u.Quant)+len(u.Huffman)+len(u.Apps)+len(u.Comments) != 0 {
		return nil, nil, fault.Mismatch("there are tables or metadata that no segment of the JPEG holds")
	}
	return w.parts, w.scans, nil
}

func (w *segmentWriter) addSegment(marker byte) error {
	switch {
	case marker == SOF0 || marker == SOF1 || marker == SOF2:
		return w.addFrame(marker)
	case marker == DQT:
		return w.addQuantTables()
	case marker == DHT:
		return w.addHuffmanTables()
	case marker == SOS:
		return w.addScan()
	case marker == DRI:
		w.restartInterval = w.jpeg.RestartInterval
		w.addContents(DRI, binary.BigEndian.AppendUint16(nil, uint16(w.restartInterval)))
	case marker == EOI || marker&^7 == RST0:
		w.add(0xFF, marker)
	case marker == Gap:
		w.add(next(&w.unused.Gaps)...)
	case marker == COM:
		return w.addVerbatim(marker, next(&w.unused.Comments))
	case IsApp(marker):
		return w.addVerbatim(marker, next(&w.unused.Apps))
	default:
		return fault.Unsupported("a recompressed JPEG with marker 0x%02X", marker)
	}
	return nil
}

// next removes and returns the first element of list, or the zero value.
func next[T []byte | Scan | QuantTable | HuffmanTable](list *[]T) (first T) {
	if len(*list) > 0 {
		first, *list = (*list)[0], (*list)[1:]
	}
	return first
}

func (w *segmentWriter) add(bytes ...byte) { w.parts = append(w.parts, part{bytes: bytes}) }

func (w *segmentWriter) addContents(marker byte, contents []byte) {
	length := 2 + len(contents)
	w.add(slices.Concat([]byte{0xFF, marker, byte(length >> 8), byte(length)}, contents)...)
}

func (w *segmentWriter) addVerbatim(marker byte, segment []byte) error {
	if len(segment) < appHeaderSize || segment[0] != marker ||
		int(binary.BigEndian.Uint16(segment[1:])) != len(segment)-1 {
		return fault.Mismatch("the JPEG's segment 0x%02X is missing or damaged", marker)
	}
	w.add(0xFF)
	w.add(segment...)
	return nil
}

func (w *segmentWriter) addFrame(marker byte) error {
	if w.frame != 0 {
		return fault.Mismatch("the JPEG has two frames")
	}
	const precision = 8
	j := w.jpeg
	b := []byte{precision, byte(j.Height >> 8), byte(j.Height), byte(j.Width >> 8), byte(j.Width)}
	b = append(b, byte(len(j.Components)))
	for _, c := range j.Components {
		b = append(b, c.ID, byte(c.Sampling.X<<4|c.Sampling.Y), j.Quant[c.Quant].Slot)
	}
	w.frame = marker
	w.addContents(marker, b)
	return nil
}

func (w *segmentWriter) addQuantTables() error {
	var b []byte
	for last := false; !last; {
		if len(w.unused.Quant) == 0 {
			return fault.Mismatch("a quantization table of the JPEG is missing")
		}
		t := next(&w.unused.Quant)
		b = append(b, bit(t.Wide)<<4|t.Slot)
		for _, i := range Zigzag {
			v := t.Values[i]
			if v < 1 || v >= 0x100<<(8*bit(t.Wide)) {
				return fault.Mismatch("the JPEG's quantization table cannot hold the value %d", v)
			}
			if t.Wide {
				b = append(b, byte(v>>8))
			}
			b = append(b, byte(v))
		}
		last = t.Last
	}
	w.addContents(DQT, b)
	return nil
}

func (w *segmentWriter) addHuffmanTables() (err error) {
	var b []byte
	for last := false; !last; {
		if len(w.unused.Huffman) == 0 {
			return fault.Mismatch("a Huffman table of the JPEG is missing")
		}
		t := next(&w.unused.Huffman)
		if t.Absent {
			break
		}
		if w.codebooks[bit(t.AC)][t.Slot], err = newCodebook(w.arena, &t); err != nil {
			return err
		}
		b = append(append(append(b, bit(t.AC)<<4|t.Slot), t.Counts[:]...), t.Symbols...)
		last = t.Last
	}
	if 2+len(b) > 0xFFFF {
		return fault.Mismatch("the JPEG's Huffman tables do not fit their segment")
	}
	w.addContents(DHT, b)
	return nil
}

func (w *segmentWriter) addScan() error {
	if w.frame == 0 {
		return fault.Mismatch("the JPEG has a scan before its frame")
	}
	scan := next(&w.unused.Scans)
	s := newScanWriter(w.arena, &scan, w.frame == SOF2, w.restartInterval)
	b := []byte{byte(len(scan.Components))}
	for _, c := range scan.Components {
		if c.Index >= len(w.jpeg.Components) {
			return fault.Mismatch("a scan has a component that the JPEG lacks")
		}
		if err := w.claimBits(c.Index, s); err != nil {
			return err
		}
		s.addComponent(w.jpeg, c.Index, w.codebooks[0][c.DCSlot], w.codebooks[1][c.ACSlot])
		b = append(b, w.jpeg.Components[c.Index].ID, c.DCSlot<<4|c.ACSlot)
	}
	w.addContents(SOS, append(b, scan.Start, scan.End, scan.High<<4|scan.Low))
	w.parts[len(w.parts)-1].scan = s
	w.scans = append(w.scans, s)
	return nil
}

// claimBits checks that s codes no bit of a component that an earlier scan coded.
// Besides being T.81's rule, this bounds the size of the file.
func (w *segmentWriter) claimBits(component int, s *scanWriter) error {
	bits := uint16(0xFFFF) << s.low
	if s.refines {
		bits = 1 << s.low
	}
	for k := range w.codedBits[component] {
		if (s.acBand|uint64(bit(s.hasDC)))>>k&1 == 0 {
			continue
		}
		if w.codedBits[component][k]&bits != 0 {
			return fault.Mismatch("two scans of the JPEG code the same coefficients")
		}
		w.codedBits[component][k] |= bits
	}
	return nil
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}
