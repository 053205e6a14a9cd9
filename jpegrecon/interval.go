package jpegrecon

// Coded data is cut into restart intervals, each of which starts afresh on a byte
// boundary; a scan without restarts is one interval. In the file, numbered markers
// stand between intervals, and a zero follows every 0xFF inside one, so that it is
// not taken for a marker. That is rare enough to be done by searching and copying.

import "bytes"

// An interval is a finished restart interval: the offset in its scan's buffer, in
// bits, at which its padding starts. That is zero for now.
type interval int64

func (s *scanWriter) intervalCount() int64 {
	if s.restartInterval == 0 {
		return 1
	}
	return int64((s.mcus.X*s.mcus.Y-1)/s.restartInterval + 1)
}

func (s *scanWriter) endInterval() error {
	if err := s.reserve(0); err != nil {
		return err
	}
	s.endRun()
	s.intervals = append(s.intervals, interval(s.out.count))
	s.out.put(0, uint32(-s.out.count&7))
	s.mcusSince = 0
	for i := range s.components {
		s.components[i].lastDC = 0
	}
	return nil
}

// maxSize bounds what appendTo appends. Each interval may add a marker, and a zero
// after its padding.
func (s *scanWriter) maxSize() int64 {
	coded := s.out.bytes()
	return int64(len(coded)) + int64(bytes.Count(coded, []byte{0xFF})) + 3*int64(len(s.intervals))
}

// appendTo appends the finished scan in its final form.
func (s *scanWriter) appendTo(file []byte, pad *padder) []byte {
	coded, start := s.out.bytes(), 0
	for i, iv := range s.intervals {
		if i > 0 {
			file = append(file, 0xFF, RST0+byte(i-1)&7)
		}
		end := int((iv + 7) / 8)
		if padding := uint32(-iv & 7); padding != 0 {
			coded[end-1] |= pad.next(padding)
		}
		file, start = appendStuffed(file, coded[start:end]), end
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
