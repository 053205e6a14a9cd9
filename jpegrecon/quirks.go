package jpegrecon

// An encoder may end a run of empty bands early, or code trailing zeros that the end
// of the band would cover. Both are listed by block, and are rare.

import "github.com/jxl/jxl/internal/fault"

// ordinaryMCUs returns how many of the next n MCUs come before one with a quirk.
func (s *scanWriter) ordinaryMCUs(n int) int {
	if s.maxRun > 1 && len(s.components) > 1 {
		return 0 // T.81 forbids runs of bands across components, so the fast loops do not expect them
	}
	for _, blocks := range [...][]uint32{s.runBreaks, s.zeroRuns} {
		if len(blocks) > 0 {
			n = int(min(uint32(n), (blocks[0]-s.blocksDone)/uint32(len(s.slots))))
		}
	}
	return n
}

// encodeQuirks codes the MCU in column x, a block at a time.
func (s *scanWriter) encodeQuirks(x int) error {
	for i := range s.slots {
		slot := &s.slots[i]
		if len(s.runBreaks) > 0 && s.runBreaks[0] == s.blocksDone {
			s.runBreaks = s.runBreaks[1:]
			s.endRun()
		}
		if s.refines {
			s.refineBlock(slot, x*slot.step)
		} else if err := s.endWithZeroRuns(slot.component.ac, s.putBlock(slot, x*slot.step)); err != nil {
			return err
		}
		s.blocksDone++
	}
	return nil
}

// endWithZeroRuns codes the zeros of the current block from position next on.
func (s *scanWriter) endWithZeroRuns(book *codebook, next int) error {
	for len(s.zeroRuns) > 0 && s.zeroRuns[0] == s.blocksDone {
		if next > s.end {
			return fault.Mismatch("the JPEG codes a run of zeros where the image has none")
		}
		s.endRun()
		s.putValue(book, sixteenZeros, 0)
		s.zeroRuns, next = s.zeroRuns[1:], next+16
	}
	if next <= s.end {
		s.endBand(book)
	}
	return nil
}
