package vardct

// For each channel of a varblock, a stream has the number of nonzero HF
// coefficients, and then the coefficients in scan order up to the last nonzero.

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/dct"
)

// A coefficient is a quantized HF coefficient that is not zero.
type coefficient struct {
	position uint16 // in the transform's grid
	folded   uint32 // see entropy.Signed
}

// A stream reads one pass of one group.
type stream struct {
	entropy.Decoder
	r        *bitio.Reader
	pass     *pass
	clusters []uint8 // of the group's preset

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
	s.r, s.pass, s.clusters = r, p, p.clusters[preset*f.contexts.entropyContexts():]
	return s.Start(p.code, r, a, 0)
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

// readVarblock reads channel c of the varblock at (x, y) into the start of room.
func (s *stream) readVarblock(room []coefficient, contexts *blockContexts, context int, t dct.Transform, c, x, y int) []coefficient {
	log := t.LogBlocks()
	count := s.ReadCluster(s.clusters[contexts.countContext(context, s.predict(c, x, y))])
	if count > 63<<log {
		_ = malformed(s.r, "a varblock has more nonzeros than coefficients")
		count = 0
	}
	width, _ := t.Blocks()
	for i := range width {
		s.density[c][x+i] = uint8((count + 1<<log - 1) >> log)
	}
	if count == 0 {
		return nil
	}
	list := room[:count]
	clusters := (*clusterRun)(s.clusters[contexts.firstCoefficientContext(context):])
	if !s.readCoefficients(list, s.pass.scans.get(int(kinds[t].order), c), clusters) {
		_ = malformed(s.r, "a varblock has fewer nonzeros than it claims")
		return nil
	}
	return list
}

// readCoefficients fills list, from its end, and reports whether it could.
func (s *stream) readCoefficients(list []coefficient, scan scan, clusters *clusterRun) bool {
	remaining, previous := len(list), 0
	if remaining <= len(scan)/16 {
		previous = 1
	}
	for _, entry := range scan[len(scan)/64:] {
		folded := s.ReadCluster(clusters[2*(int(scan[remaining].remaining)+int(entry.progress))+previous])
		list[remaining-1] = coefficient{entry.position, folded}
		previous = int(min(folded, 1))
		if remaining -= previous; remaining == 0 {
			return true
		}
	}
	return false
}
