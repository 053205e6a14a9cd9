package jpegrecon

// A scan of several components visits their blocks MCU by MCU. A scan of one
// visits that component's blocks in plain rows, each block an MCU by itself, and
// leaves out those that only fill up the larger MCUs (T.81, section A.2).
//
// A row is cut into spans of MCUs in which nothing unusual happens, for the fast loops.
// Between spans lie the restarts, and the MCUs in which the JPEG's encoder had a quirk.

import (
	"cmp"
	"image"
	"unsafe"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// maxSpan is about the most blocks in a span. Room for the worst case is reserved.
const maxSpan = 48

// A scanWriter codes one scan.
type scanWriter struct {
	arena      *budget.Arena
	components []scanComponent
	mcus       image.Point // across and down the scan
	slots      []slot      // the blocks of an MCU in the current row

	hasDC      bool
	acBand     uint64 // bit k is set if the scan codes zigzag position k, above 0
	start, end int    // the first and last of those; start is the greater if there is none
	low        uint   // the lowest bit that it codes of each coefficient
	refines    bool   // that bit is the only one
	maxRun     uint32 // the most ends of bands that one symbol may stand for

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
	uncodable bool       // a symbol had no code
}

type scanComponent struct {
	index    int
	sampling image.Point // its blocks across and down an MCU of this scan
	dc, ac   *codebook
	small    *smallCodes // of ac; only for a first scan of AC coefficients
	lastDC   int32
}

// A slot is the place of one block in an MCU. That of MCU x is block x*step of the lists.
type slot struct {
	component    *scanComponent
	step         int
	coefficients []int16
	visible      []uint64 // the masks of what is not zero after this scan
	known        []uint64 // and before it, if it refines
}

func newScanWriter(a *budget.Arena, scan *Scan, progressive bool, restartInterval int) *scanWriter {
	s := &scanWriter{
		arena: a, restartInterval: restartInterval, runBreaks: scan.RunBreaks, zeroRuns: scan.ZeroRuns,
		hasDC: true, start: 1, end: 63, maxRun: 1,
	}
	if progressive {
		s.hasDC, s.start, s.end = scan.Start == 0, max(1, int(scan.Start)), int(scan.End)
		s.low, s.refines = uint(scan.Low), scan.High != 0
		if !s.hasDC {
			s.maxRun = 1<<15 - 1
		}
	}
	const all = ^uint64(0)
	s.acBand = all << s.start & (all >> (63 - s.end))
	return s
}

// addComponent adds component index of j. Its codebooks may be nil.
func (s *scanWriter) addComponent(j *JPEG, index int, dc, ac *codebook) {
	c := scanComponent{index: index, dc: cmp.Or(dc, &noCodes), ac: cmp.Or(ac, &noCodes)}
	s.components = append(s.components, c)
	if len(s.components) == 1 {
		s.mcus, s.components[0].sampling = ceilDiv(j.Samples(index), image.Pt(8, 8)), image.Pt(1, 1)
		s.runBook = c.ac
		return
	}
	s.mcus = j.MCUs()
	for i, c := range s.components {
		s.components[i].sampling = j.Components[c.index].Sampling
	}
}

func (s *scanWriter) blocksInMCU() (n int) {
	for _, c := range s.components {
		n += c.sampling.X * c.sampling.Y
	}
	return n
}

func (s *scanWriter) blockCount() int64 {
	return int64(s.mcus.X) * int64(s.mcus.Y) * int64(s.blocksInMCU())
}

// shifts returns those of the masks that become a slot's visible and known.
func (s *scanWriter) shifts() (visible, known uint) {
	switch {
	case s.acBand == 0:
		return 0, 0
	case s.refines:
		return s.low, s.low + 1
	}
	return s.low, s.low
}

// allocate takes what the scan needs before its first row.
func (s *scanWriter) allocate() error {
	intervals, err := budget.Dirty[interval](s.arena, s.intervalCount())
	if err != nil {
		return err
	}
	if err := s.arena.Charge(int64(s.blocksInMCU()) * int64(unsafe.Sizeof(slot{}))); err != nil {
		return err
	}
	s.intervals, s.slots = intervals[:0], make([]slot, 0, s.blocksInMCU())
	if s.refines || s.acBand == 0 {
		return nil
	}
	for i := range s.components {
		c := &s.components[i]
		if i > 0 && c.ac == s.components[i-1].ac {
			c.small = s.components[i-1].small
		} else if c.small, err = newSmallCodes(s.arena, c.ac, s.low); err != nil {
			return err
		}
	}
	return nil
}

// encodeRows codes the scan's part of one row of the image's MCUs.
func (s *scanWriter) encodeRows(rows [][]blockRow) error {
	first := &s.components[0]
	for y := 0; y < len(rows[first.index]) && s.rowsDone < s.mcus.Y; y += first.sampling.Y {
		s.fillSlots(rows, y)
		for x := 0; x < s.mcus.X; {
			n, err := s.encodeSpan(x)
			if err != nil {
				return err
			}
			x += n
		}
		s.rowsDone++
	}
	return s.checkCodes()
}

// fillSlots points the slots at the row of MCUs whose first row of blocks is y.
func (s *scanWriter) fillSlots(rows [][]blockRow, y int) {
	visible, known := s.shifts()
	s.slots = s.slots[:0]
	for i := range s.components {
		c := &s.components[i]
		for dy := range c.sampling.Y {
			row := &rows[c.index][y+dy]
			for dx := range c.sampling.X {
				s.slots = append(s.slots, slot{
					c, c.sampling.X, row.coefficients[64*dx:], row.masks[visible][dx:], row.masks[known][dx:],
				})
			}
		}
	}
}

// encodeSpan codes MCUs from column x on, and returns how many: at least one.
func (s *scanWriter) encodeSpan(x int) (n int, err error) {
	n = min(s.mcus.X-x, 1+maxSpan/len(s.slots))
	if s.restartInterval != 0 {
		if s.mcusSince == s.restartInterval {
			err = s.endInterval()
		}
		n = min(n, s.restartInterval-s.mcusSince)
	}
	if err := cmp.Or(err, s.reserve(n*len(s.slots))); err != nil {
		return 0, err
	}
	n = s.ordinaryMCUs(n)
	switch {
	case n == 0:
		s.mcusSince++
		return 1, s.encodeQuirks(x)
	case s.refines:
		refineMCUs(s, x, x+n)
	default:
		putMCUs(s, x, x+n)
	}
	s.mcusSince += n
	s.blocksDone += uint32(n * len(s.slots))
	return n, nil
}

// reserve makes room for some blocks, and for the bits held back before them.
func (s *scanWriter) reserve(blocks int) error {
	if s.refines {
		if err := s.held.reserve(s.arena, 8*blocks); err != nil {
			return err
		}
	}
	return s.out.reserve(s.arena, (blocks+1)*blockRoom+len(s.held.bytes()))
}

func (s *scanWriter) checkCodes() error {
	if s.uncodable {
		return fault.Mismatch("a coefficient has no code in the JPEG's Huffman tables")
	}
	return nil
}

// finish ends the scan after its last row.
func (s *scanWriter) finish() error {
	if err := s.endInterval(); err != nil {
		return err
	}
	if s.rowsDone != s.mcus.Y || len(s.runBreaks)+len(s.zeroRuns) != 0 {
		return fault.Mismatch("a scan of the JPEG has more blocks than the image")
	}
	return s.checkCodes()
}
