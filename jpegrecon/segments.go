package jpegrecon

// The segments of T.81, annex B. Each but a few is the byte 0xFF, a marker, a
// big-endian length that counts itself, and the contents. Tables stay in force
// until another takes their slot, so the markers are walked in order, as a decoder
// would walk them.

import (
	"encoding/binary"
	"slices"

	"github.com/jxl/jxl/internal/fault"
)

// A layout is the state of the walk.
type layout struct {
	*Writer
	unused JPEG // the rest of each list

	frame           byte // the SOF marker, once it has been seen
	restartInterval int
	codebooks       [2][4]*codebook // DC and AC, by slot
	codedBits       [4][64]uint16   // of each component's coefficients, by the scans so far
}

func (w *Writer) layOut() error {
	l := layout{Writer: w, unused: *w.jpeg}
	l.add(0xFF, SOI)
	for _, marker := range w.jpeg.Markers {
		if err := l.addSegment(marker); err != nil {
			return err
		}
	}
	l.add(w.jpeg.Tail...)
	if u := l.unused; len(u.Quant)+len(u.Huffman)+len(u.Apps)+len(u.Comments) != 0 {
		return fault.Mismatch("there are tables or metadata that no segment of the JPEG holds")
	}
	return nil
}

func (l *layout) addSegment(marker byte) error {
	switch {
	case marker == SOF0 || marker == SOF1 || marker == SOF2:
		return l.addFrame(marker)
	case marker == DQT:
		return l.addQuantTables()
	case marker == DHT:
		return l.addHuffmanTables()
	case marker == SOS:
		return l.addScan()
	case marker == DRI:
		l.restartInterval = l.jpeg.RestartInterval
		l.addContents(DRI, binary.BigEndian.AppendUint16(nil, uint16(l.restartInterval)))
	case marker == EOI || marker&^7 == RST0:
		l.add(0xFF, marker)
	case marker == Gap:
		l.add(next(&l.unused.Gaps)...)
	case marker == COM:
		return l.addVerbatim(marker, next(&l.unused.Comments))
	case IsApp(marker):
		return l.addVerbatim(marker, next(&l.unused.Apps))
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

func (l *layout) add(bytes ...byte) { l.parts = append(l.parts, part{bytes: bytes}) }

func (l *layout) addContents(marker byte, contents []byte) {
	length := 2 + len(contents)
	l.add(slices.Concat([]byte{0xFF, marker, byte(length >> 8), byte(length)}, contents)...)
}

func (l *layout) addVerbatim(marker byte, segment []byte) error {
	if len(segment) < appHeaderSize || segment[0] != marker || int(binary.BigEndian.Uint16(segment[1:])) != len(segment)-1 {
		return fault.Mismatch("the JPEG's segment 0x%02X is missing or damaged", marker)
	}
	l.add(0xFF)
	l.add(segment...)
	return nil
}

func (l *layout) addFrame(marker byte) error {
	if l.frame != 0 {
		return fault.Mismatch("the JPEG has two frames")
	}
	const precision = 8
	j := l.jpeg
	b := []byte{precision, byte(j.Height >> 8), byte(j.Height), byte(j.Width >> 8), byte(j.Width), byte(len(j.Components))}
	for _, c := range j.Components {
		b = append(b, c.ID, byte(c.Sampling.X<<4|c.Sampling.Y), j.Quant[c.Quant].Slot)
	}
	l.frame = marker
	l.addContents(marker, b)
	return nil
}

func (l *layout) addQuantTables() error {
	var b []byte
	for last := false; !last; {
		if len(l.unused.Quant) == 0 {
			return fault.Mismatch("a quantization table of the JPEG is missing")
		}
		t := next(&l.unused.Quant)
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
	l.addContents(DQT, b)
	return nil
}

func (l *layout) addHuffmanTables() (err error) {
	var b []byte
	for last := false; !last; {
		if len(l.unused.Huffman) == 0 {
			return fault.Mismatch("a Huffman table of the JPEG is missing")
		}
		t := next(&l.unused.Huffman)
		if t.Absent {
			break
		}
		if l.codebooks[bit(t.AC)][t.Slot], err = newCodebook(l.arena, &t); err != nil {
			return err
		}
		b = append(append(append(b, bit(t.AC)<<4|t.Slot), t.Counts[:]...), t.Symbols...)
		last = t.Last
	}
	if 2+len(b) > 0xFFFF {
		return fault.Mismatch("the JPEG's Huffman tables do not fit their segment")
	}
	l.addContents(DHT, b)
	return nil
}

func (l *layout) addScan() error {
	if l.frame == 0 {
		return fault.Mismatch("the JPEG has a scan before its frame")
	}
	scan := next(&l.unused.Scans)
	s := newScanWriter(l.arena, &scan, l.frame == SOF2, l.restartInterval)
	b := []byte{byte(len(scan.Components))}
	for _, c := range scan.Components {
		if c.Index >= len(l.jpeg.Components) {
			return fault.Mismatch("a scan has a component that the JPEG lacks")
		}
		if err := l.claimBits(c.Index, s); err != nil {
			return err
		}
		s.addComponent(l.jpeg, c.Index, l.codebooks[0][c.DCSlot], l.codebooks[1][c.ACSlot])
		b = append(b, l.jpeg.Components[c.Index].ID, c.DCSlot<<4|c.ACSlot)
	}
	l.addContents(SOS, append(b, scan.Start, scan.End, scan.High<<4|scan.Low))
	l.parts[len(l.parts)-1].scan = s
	l.scans = append(l.scans, s)
	return nil
}

// claimBits checks that s codes no bit of a component that an earlier scan coded.
// Besides being T.81's rule, this bounds the size of the file.
func (l *layout) claimBits(component int, s *scanWriter) error {
	bits := uint16(0xFFFF) << s.low
	if s.refines {
		bits = 1 << s.low
	}
	for k := range l.codedBits[component] {
		if s.band>>k&1 == 0 {
			continue
		}
		if l.codedBits[component][k]&bits != 0 {
			return fault.Mismatch("two scans of the JPEG code the same coefficients")
		}
		l.codedBits[component][k] |= bits
	}
	return nil
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}
