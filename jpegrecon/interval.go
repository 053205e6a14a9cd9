package jpegrecon

// Coded data is cut into restart intervals, each of which starts afresh on a byte
// boundary; a scan without restarts is one interval. In the file, numbered markers
// stand between intervals, and a zero follows every 0xFF inside one, so that it is
// not taken for a marker. That is rare enough to be done by searching and copying.

import (
	"bytes"

	"github.com/jxl/jxl/internal/budget"
)

// An interval is a finished restart interval in a scan's buffer.
type interval struct {
	end     int    // in bytes
	padding uint32 // bits of its last byte, which are zero for now
}

func (s *scanWriter) endInterval() {
	if s.err == nil {
		s.intervals, s.err = budget.Grow(s.arena, s.intervals, 1)
	}
	if s.err != nil || !s.reserve() {
		return
	}
	s.endRun()
	padding := -s.out.pending & 7
	s.out.put(0, padding)
	s.intervals = append(s.intervals, interval{len(s.out.bytes), padding})
	s.mcusSince = 0
	for i := range s.components {
		s.components[i].lastDC = 0
	}
}

// maxSize bounds what appendTo appends. Each interval may add a marker, and a zero
// after its padding.
func (s *scanWriter) maxSize() int64 {
	return int64(len(s.out.bytes)) + int64(bytes.Count(s.out.bytes, []byte{0xFF})) + 3*int64(len(s.intervals))
}

// appendTo appends the finished scan in its final form.
func (s *scanWriter) appendTo(file []byte, pad *padder) []byte {
	start := 0
	for i, iv := range s.intervals {
		if i > 0 {
			file = append(file, 0xFF, RST0+byte(i-1)&7)
		}
		if iv.padding != 0 {
			s.out.bytes[iv.end-1] |= pad.next(iv.padding)
		}
		file, start = appendStuffed(file, s.out.bytes[start:iv.end]), iv.end
	}
	return file
}

func appendStuffed(file, data []byte) []byte {
	for {
		n := bytes.IndexByte(data, 0xFF) + 1
		if n == 0 {
			return append(file, data...)
		}
		file, data = append(append(file, data[:n]...), 0), data[n:]
	}
}

// A padder deals out [JPEG.Padding], and ones when there is no more of it.
type padder struct {
	bits []byte
	used int64
}

func (p *padder) next(n uint32) (v byte) {
	for range n {
		v = v<<1 | bit(p.used >= int64(len(p.bits)) || p.bits[p.used] != 0)
		p.used++
	}
	return v
}
