package jpegrecon

// A scan of several components visits their blocks MCU by MCU. A scan of one
// visits that component's blocks in plain rows, each block an MCU by itself, and
// leaves out those that only fill up the larger MCUs (T.81, section A.2).

import (
	"cmp"
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A scanWriter codes one scan.
type scanWriter struct {
	arena      *budget.Arena
	components []scanComponent
	mcus       image.Point // across and down the scan

	band       uint64 // bit k is set if the scan codes zigzag position k
	start, end int    // the band's first and last AC positions
	low        uint   // the lowest bit that it codes of each coefficient
	refines    bool   // that bit is the only one
	maxRun     uint32 // the most ends of bands that one symbol may stand for
	ordinary   bool   // sequential, and with no need to count blocks

	restartInterval int // 0 if there are no restarts
	mcusSince       int // the last restart
	rowsDone        int
	blocksDone      uint32
	runBreaks       []uint32 // those of the Scan that are still to come
	zeroRuns        []uint32

	out       bitBuffer
	intervals []interval // the finished ones
	run       uint32     // ends of bands that are not coded yet
	runBook   *codebook  // of the block where that run began
	held      bitBuffer  // the correction bits that follow their symbol
	err       error      // the first failure
}

type scanComponent struct {
	index    int
	sampling image.Point // its blocks across and down an MCU of this scan
	dc, ac   *codebook
	lastDC   int32
}

func newScanWriter(a *budget.Arena, scan *Scan, progressive bool, restartInterval int) *scanWriter {
	s := &scanWriter{
		arena: a, restartInterval: restartInterval, runBreaks: scan.RunBreaks, zeroRuns: scan.ZeroRuns,
		band: ^uint64(0), start: 1, end: 63, maxRun: 1,
		ordinary: !progressive && len(scan.RunBreaks)+len(scan.ZeroRuns) == 0,
	}
	if progressive {
		s.band = s.band << scan.Start & (s.band >> (63 - scan.End))
		s.start, s.end = max(1, int(scan.Start)), int(scan.End)
		s.low, s.refines = uint(scan.Low), scan.High != 0
		if scan.Start > 0 {
			s.maxRun = 1<<15 - 1
		}
	}
	return s
}

// addComponent adds component index of j. Its codebooks may be nil.
func (s *scanWriter) addComponent(j *JPEG, index int, dc, ac *codebook) {
	s.components = append(s.components, scanComponent{index: index, dc: cmp.Or(dc, &noCodes), ac: cmp.Or(ac, &noCodes)})
	if len(s.components) == 1 {
		s.mcus, s.components[0].sampling = ceilDiv(j.Samples(index), image.Pt(8, 8)), image.Pt(1, 1)
		return
	}
	s.mcus = j.MCUs()
	for i, c := range s.components {
		s.components[i].sampling = j.Components[c.index].Sampling
	}
}

func (s *scanWriter) blockCount() (n int64) {
	for _, c := range s.components {
		n += int64(s.mcus.X*c.sampling.X) * int64(s.mcus.Y*c.sampling.Y)
	}
	return n
}

// encodeRow codes the scan's part of one row of the image's MCUs.
func (s *scanWriter) encodeRow(blocks [][]blockRow) error {
	first := &s.components[0]
	for y := 0; y < len(blocks[first.index]) && s.rowsDone < s.mcus.Y; y += first.sampling.Y {
		for x := 0; x < s.mcus.X && s.err == nil; x++ {
			s.encodeMCU(blocks, x, y)
		}
		s.rowsDone++
	}
	return s.err
}

// encodeMCU codes the MCU in column x whose first row of blocks is y.
func (s *scanWriter) encodeMCU(blocks [][]blockRow, x, y int) {
	if s.mcusSince == s.restartInterval && s.restartInterval != 0 {
		s.endInterval()
	}
	s.mcusSince++
	for i := range s.components {
		c := &s.components[i]
		rows := blocks[c.index][y : y+c.sampling.Y]
		for r := range rows {
			row := &rows[r]
			for bx := x * c.sampling.X; bx < (x+1)*c.sampling.X; bx++ {
				if b := (*block)(row.coefficients[64*bx:]); s.ordinary {
					s.encodeOrdinary(c, b, row.nonzero[bx])
				} else {
					s.encodeBlock(c, b, row.nonzero[bx])
				}
			}
		}
	}
}

// reserve makes room for a block and for the bits held back before it. If it
// cannot, nothing more may be coded.
func (s *scanWriter) reserve() bool {
	need := blockRoom + len(s.held.bytes)
	return cap(s.out.bytes)-len(s.out.bytes) >= need || s.grow(&s.out, need)
}

func (s *scanWriter) grow(b *bitBuffer, need int) bool {
	if s.err == nil {
		s.err = b.reserve(s.arena, need)
	}
	return s.err == nil
}

func (s *scanWriter) fail(reason string) {
	if s.err == nil {
		s.err = fault.Mismatch("%s", reason)
	}
}

// finish ends the scan after its last row.
func (s *scanWriter) finish() error {
	s.endInterval()
	if s.rowsDone != s.mcus.Y || len(s.runBreaks)+len(s.zeroRuns) != 0 {
		s.fail("a scan of the JPEG has more blocks than the image")
	}
	return s.err
}
