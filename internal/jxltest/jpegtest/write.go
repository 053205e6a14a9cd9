package jpegtest

// A slow, obvious JPEG encoder: bits are strings of digits, and every coefficient
// is looked at. It decides on its quirks as it goes, and notes them in the Sample.

import (
	"fmt"
	"image"
	"math/rand"
	"strconv"

	"github.com/jxl/jxl/jpegrecon"
)

type encoder struct {
	generator
	rest  jpegrecon.JPEG // what has not been written yet
	file  []byte
	codes map[byte]map[int]string // by the byte that names a table, and by symbol

	quirky, progressive bool
	restartInterval     int

	scan        *jpegrecon.Scan
	block       uint32
	bits        []byte // digits
	lastDC      [4]int
	ac          map[int]string
	run         int
	corrections string
}

func write(rng *rand.Rand, s *Sample) []byte {
	e := encoder{
		generator: generator{rng, s},
		rest:      *s.JPEG,
		file:      []byte{0xFF, jpegrecon.SOI},
		codes:     map[byte]map[int]string{},
	}
	e.quirky = e.chance(2)
	for _, marker := range s.Markers {
		e.writeSegment(marker)
	}
	return append(e.file, s.Tail...)
}

func (e *encoder) writeSegment(marker byte) {
	segment := func(contents ...byte) {
		e.file = append(append(e.file, 0xFF, marker, byte((len(contents)+2)>>8), byte(len(contents)+2)), contents...)
	}
	switch r := &e.rest; marker {
	case jpegrecon.SOF1, jpegrecon.SOF2:
		b := []byte{8, byte(e.Height >> 8), byte(e.Height), byte(e.Width >> 8), byte(e.Width), byte(len(e.Components))}
		for _, c := range e.Components {
			b = append(b, c.ID, byte(16*c.Sampling.X+c.Sampling.Y), e.Quant[c.Quant].Slot)
		}
		e.progressive = marker == jpegrecon.SOF2
		segment(b...)
	case jpegrecon.DQT:
		segment(e.quantTables()...)
	case jpegrecon.DHT:
		segment(e.huffmanTables()...)
	case jpegrecon.DRI:
		e.restartInterval = e.RestartInterval
		segment(0, byte(e.restartInterval))
	case jpegrecon.SOS:
		e.scan, r.Scans = &r.Scans[0], r.Scans[1:]
		b := []byte{byte(len(e.scan.Components))}
		for _, c := range e.scan.Components {
			b = append(b, e.Components[c.Index].ID, 16*c.DCSlot+c.ACSlot)
		}
		segment(append(b, e.scan.Start, e.scan.End, 16*e.scan.High+e.scan.Low)...)
		e.writeScan()
	case jpegrecon.EOI:
		e.file = append(e.file, 0xFF, marker)
	case jpegrecon.Gap:
		e.file, r.Gaps = append(e.file, r.Gaps[0]...), r.Gaps[1:]
	case jpegrecon.COM:
		segment(r.Comments[0][3:]...)
		r.Comments = r.Comments[1:]
	default:
		segment(r.Apps[0][3:]...)
		r.Apps = r.Apps[1:]
	}
}

func (e *encoder) quantTables() (b []byte) {
	for last := false; !last; e.rest.Quant = e.rest.Quant[1:] {
		t := e.rest.Quant[0]
		b, last = append(b, t.Slot), t.Last
		if t.Wide {
			b[len(b)-1] += 16
		}
		for _, i := range jpegrecon.Zigzag {
			if t.Wide {
				b = append(b, byte(t.Values[i]/256))
			}
			b = append(b, byte(t.Values[i]))
		}
	}
	return b
}

func (e *encoder) huffmanTables() (b []byte) {
	for last := false; !last; e.rest.Huffman = e.rest.Huffman[1:] {
		t := e.rest.Huffman[0]
		name, codes, code := t.Slot, map[int]string{}, 0
		if t.AC {
			name += 16
		}
		for i, count := range t.Counts {
			for range count {
				symbol := int(t.Symbols[len(codes)])
				codes[symbol] = digits(code, i+1)
				code++
			}
			code *= 2
		}
		e.codes[name], last = codes, t.Last
		b = append(append(append(b, name), t.Counts[:]...), t.Symbols...)
	}
	return b
}

// digits returns the low n bits of v.
func digits(v, n int) string { return fmt.Sprintf("%b", 1<<n|v&(1<<n-1))[1:] }

func (e *encoder) put(digits string) { e.bits = append(e.bits, digits...) }

func (e *encoder) writeScan() {
	mcus, single := e.MCUs(), len(e.scan.Components) == 1
	if single {
		mcus = e.Samples(e.scan.Components[0].Index).Add(image.Pt(7, 7)).Div(8)
	}
	e.block = 0
	for mcu := range mcus.X * mcus.Y {
		if e.restartInterval > 0 && mcu > 0 && mcu%e.restartInterval == 0 {
			e.endInterval()
			e.file = append(e.file, 0xFF, jpegrecon.RST0+byte((mcu/e.restartInterval-1)%8))
		}
		for _, c := range e.scan.Components {
			size := e.Components[c.Index].Sampling
			if single {
				size = image.Pt(1, 1)
			}
			for i := range size.X * size.Y {
				e.writeBlock(c, e.Block(c.Index, mcu%mcus.X*size.X+i%size.X, mcu/mcus.X*size.Y+i/size.X))
				e.block++
			}
		}
	}
	e.endInterval()
}

func (e *encoder) endInterval() {
	e.endRun()
	for len(e.bits)%8 != 0 {
		pad := 1
		if e.quirky {
			pad = e.rng.Intn(2)
			e.Padding = append(e.Padding, byte(pad))
		}
		e.put(digits(pad, 1))
	}
	for ; len(e.bits) > 0; e.bits = e.bits[8:] {
		b, _ := strconv.ParseUint(string(e.bits[:8]), 2, 8)
		e.file = append(e.file, byte(b))
		if b == 0xFF {
			e.file = append(e.file, 0)
		}
	}
	e.lastDC = [4]int{}
}

// putValue codes v after a run of zeros.
func (e *encoder) putValue(codes map[int]string, run, v int) {
	size := 0
	for 1<<size <= max(v, -v) {
		size++
	}
	if v < 0 {
		v--
	}
	e.put(codes[16*run+size] + digits(v, size))
}

func (e *encoder) writeBlock(c jpegrecon.ScanComponent, block []int16) {
	s := e.scan
	dc := int(block[0]) >> s.Low
	if s.Start == 0 && s.High != 0 {
		e.put(digits(dc, 1))
	} else if s.Start == 0 {
		e.putValue(e.codes[c.DCSlot], 0, dc-e.lastDC[c.Index])
		e.lastDC[c.Index] = dc
	}
	if e.run > 0 && e.quirky && e.chance(5) {
		s.RunBreaks = append(s.RunBreaks, e.block)
		e.endRun()
	}
	var band []int
	for _, v := range block[max(1, s.Start) : s.End+1] {
		band = append(band, int(v)/(1<<s.Low))
	}
	e.ac = e.codes[16+c.ACSlot]
	if s.High == 0 {
		e.writeBand(band)
	} else {
		e.refineBand(band)
	}
	if !e.progressive || e.run == 0x7FFF {
		e.endRun()
	}
}

func (e *encoder) writeBand(band []int) {
	zeros := 0
	for _, v := range band {
		if v == 0 {
			zeros++
			continue
		}
		for e.endRun(); zeros > 15; zeros -= 16 {
			e.put(e.ac[0xF0])
		}
		e.putValue(e.ac, zeros, v)
		zeros = 0
	}
	for ; zeros >= 16 && e.quirky && e.chance(9); zeros -= 16 {
		e.scan.ZeroRuns = append(e.scan.ZeroRuns, e.block)
		e.endRun()
		e.put(e.ac[0xF0])
	}
	if zeros > 0 {
		e.run++
	}
}

func (e *encoder) refineBand(band []int) {
	newOnes := 0
	for _, v := range band {
		if v == 1 || v == -1 {
			newOnes++
		}
	}
	zeros, corrections := 0, ""
	for _, v := range band {
		if v == 0 {
			zeros++
			continue
		}
		for ; zeros > 15 && newOnes > 0; zeros -= 16 {
			e.endRun()
			e.put(e.ac[0xF0] + corrections)
			corrections = ""
		}
		if v != 1 && v != -1 {
			corrections += digits(v, 1)
			continue
		}
		e.endRun()
		e.putValue(e.ac, zeros, v)
		e.put(corrections)
		zeros, corrections, newOnes = 0, "", newOnes-1
	}
	if zeros > 0 || corrections != "" {
		e.run, e.corrections = e.run+1, e.corrections+corrections
	}
}

func (e *encoder) endRun() {
	if e.run > 0 {
		n := len(strconv.FormatInt(int64(e.run), 2)) - 1
		e.put(e.ac[16*n] + digits(e.run, n) + e.corrections)
		e.run, e.corrections = 0, ""
	}
}
