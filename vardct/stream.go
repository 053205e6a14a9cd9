package vardct

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/vardct/internal/dct"
)

type coefficient = dct.Coefficient

// A stream reads one pass of one group, and holds the result.
type stream struct {
	pieces   []piece
	scans    scanSet // of the pieces' orders, the natural ones included
	contexts *blockContexts
	preset   int // the first context of the group's preset

	general entropy.Decoder
	fast    cursor // takes over if the pass has a fastCode

	list    []coefficient // of all pieces, one after the other
	tallies []tally       // by piece
}

// A tally says what a piece held.
type tally struct {
	end     uint32 // of its coefficients in the list
	density uint32 // the nonzeros per block, rounded up; below 64
}

func (s *stream) read(r *bitio.Reader, a *budget.Arena, p *pass, plan *planner) error {
	if err := s.start(r, a, p, plan); err != nil {
		return err
	}
	read := readPiecesGo
	if s.fast.isUsed() {
		read = readPieces
	}
	// The list grows with the nonzeros that there are, not those there could be.
	largest := 64 << plan.lfGroup.HFMetadata.largest
	for next := 1; next < len(s.pieces)-1; {
		list, err := budget.Grow(a, s.list[:s.tallies[next-1].end], largest+4*len(s.pieces))
		if err != nil {
			return err
		}
		s.list = list[:cap(list)]
		next = read(s, next, len(s.list)-largest)
		if s.fast.isUsed() {
			r.Pos, s.general.State = s.fast.pos, s.fast.state
		}
		if next == failed {
			return malformed(r, "a varblock has fewer nonzero coefficients than it claims")
		}
	}
	if err := s.general.Finish(); err != nil {
		return err
	}
	if p.shift > 0 {
		for i, c := range s.list[:s.tallies[len(s.pieces)-2].end] {
			s.list[i].Folded = entropy.Unsigned(entropy.Signed(c.Folded) << (p.shift % 4))
		}
	}
	return a.Err()
}

func (s *stream) start(r *bitio.Reader, a *budget.Arena, p *pass, plan *planner) error {
	preset := r.Int(ceilLog2(plan.hf.presets))
	if preset >= plan.hf.presets {
		return malformed(r, "a group picks a set of contexts that does not exist")
	}
	s.pieces, s.contexts = plan.pieces, &plan.contexts
	s.preset = preset * plan.contexts.entropyContexts()
	s.scans = p.scans
	s.scans.complete(plan.transforms)
	if err := reserve(a, &s.tallies, len(s.pieces)); err != nil {
		return err
	}
	s.tallies[0] = tally{density: 32}
	err := s.general.Start(p.code, r, a, 0)
	s.fast = cursor{p.fast, r.Data[:r.End/8+bitio.Padding], r.Pos, r.End, s.general.State}
	return err
}

// readPiecesGo reads the pieces from next on, until they end or the list has more
// than limit coefficients. It returns the piece that is then next, or failed.
func readPiecesGo(s *stream, next, limit int) int {
	end := int(s.tallies[next-1].end)
	for ; next < len(s.pieces)-1 && end <= limit; next++ {
		p := &s.pieces[next]
		neighbours := s.tallies[p.left].density + s.tallies[p.above].density
		countContext := s.preset + int(s.contexts.forCounts[neighbours]) + int(p.blockContext)
		first := s.preset + s.contexts.firstForCoefficients + int(p.blockContext)*coefficientContexts

		var count int
		if s.fast.isUsed() {
			count = s.fast.read(s.list[end:], s.scans[p.scan], countContext, first)
		} else {
			count = readGeneral(&s.general, s.list[end:], s.scans[p.scan], countContext, first)
		}
		if count == failed {
			return failed
		}
		end += count
		s.tallies[next] = tally{uint32(end), uint32(-(-count >> (p.logBlocks % 16)))}
	}
	return next
}
