package vardct

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// A stream reads one pass of one group.
type stream struct {
	r        *bitio.Reader
	pass     *pass
	contexts *blockContexts
	preset   int // the first context of the group's preset
	general  entropy.Decoder
	fast     cursor // takes over from r and general if the pass has a fastCode

	// density holds, by channel and column, the nonzeros per block of the latest
	// varblock there. Varblocks come in reading order, so for the next one these
	// are its neighbours above and to the left.
	density [3][groupSide]uint8
}

func (s *stream) start(f *Frame, p *pass, r *bitio.Reader, a *budget.Arena) error {
	preset := r.Int(ceilLog2(f.presets))
	if preset >= f.presets {
		return malformed(r, "a group picks a set of contexts that does not exist")
	}
	s.r, s.pass, s.contexts, s.preset = r, p, &f.contexts, preset*f.contexts.entropyContexts()
	err := s.general.Start(p.code, r, a, 0)
	s.fast = cursor{p.fast, r.Data[:r.End/8+bitio.Padding], r.Pos, r.End, s.general.State}
	return err
}

func (s *stream) isFast() bool { return s.fast.tables != nil }

// handBack brings the reader and the general decoder up to date.
func (s *stream) handBack() {
	if s.isFast() {
		s.r.Pos, s.general.State = s.fast.pos, s.fast.state
	}
}

// predict returns the expected nonzeros per block at (x, y) in channel c.
func (s *stream) predict(c, x, y int) int {
	density := &s.density[c]
	switch {
	case x > 0 && y > 0:
		return (int(density[x-1]) + int(density[x]) + 1) / 2
	case x > 0:
		return int(density[x-1])
	case y > 0:
		return int(density[x])
	}
	return 32
}

// read reads channel c of a varblock, placed at (x, y), into the start of room.
func (s *stream) read(room []coefficient, v *varblock, c, x, y int) []coefficient {
	scan, context := s.pass.scans.get(v.order, c), s.contexts.lookup(c, v.combination)
	countContext := s.preset + s.contexts.countContext(context, s.predict(c, x, y))
	first := s.preset + s.contexts.firstCoefficientContext(context)
	var count int
	if tables := s.fast.tables; s.isFast() {
		count = readFast(&s.fast, int(tables[countContext]), (*tableRun)(tables[first:]), scan, room[:len(scan)])
	} else {
		count = readGeneral(&s.general, countContext, first, scan, room)
	}
	if count == badCount {
		s.handBack()
		_ = malformed(s.r, "a varblock has fewer nonzero coefficients than it claims")
		count = 0
	}
	density := s.density[c][x:][:v.width]
	for i := range density {
		density[i] = uint8(plane.CeilShift(count, int(v.logBlocks%16)))
	}
	return room[:count]
}
