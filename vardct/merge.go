package vardct

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
)

// A merger adds up the passes of a group.
type merger struct {
	sums GroupPass

	// latest holds, for each position, one more than the index of its last sum. Those
	// from before the present piece need no clearing, since their indices give them away.
	latest []uint32
}

// merge returns the sums, of which some may be zero. No piece has more than the given
// number of positions.
func (m *merger) merge(a *budget.Arena, passes []GroupPass, positions int) (GroupPass, error) {
	if len(passes) == 1 {
		return passes[0], nil
	}
	total := 0
	for _, p := range passes {
		total += len(p.list)
	}
	if err := reserve(a, &m.sums.list, total); err != nil {
		return GroupPass{}, err
	}
	if err := reserve(a, &m.sums.ends, len(passes[0].ends)); err != nil {
		return GroupPass{}, err
	}
	if err := reserve(a, &m.latest, positions); err != nil {
		return GroupPass{}, err
	}
	clear(m.latest)
	clear(m.sums.ends[:firstPiece])
	end := uint32(0)
	for piece := firstPiece; piece < len(m.sums.ends); piece++ {
		start := end
		for i := range passes {
			end = m.add(passes[i].coefficients(piece), start, end)
		}
		m.sums.ends[piece] = end
	}
	return GroupPass{m.sums.list[:end], m.sums.ends}, nil
}

// add adds a pass to the piece whose sums lie from start up to end, and returns its new end.
func (m *merger) add(pass []coefficient, start, end uint32) uint32 {
	sums, latest := m.sums.list, m.latest
	for _, c := range pass {
		if at := &latest[c.Position]; *at <= start {
			sums[end] = c
			end++
			*at = end
		} else {
			sum := &sums[*at-1]
			sum.Folded = entropy.Unsigned(entropy.Signed(sum.Folded) + entropy.Signed(c.Folded))
		}
	}
	return end
}
