package annexm

// A block's AC coefficients are coded backwards from the last nonzero one, in an
// order that the stream chooses (M.4.10). Each has a flag for zero, a sign and a
// magnitude. The last two are coded in the light of an estimate, made in one of
// two ways:
//
//   - Across an edge. The image is likely to be smooth from one block to the next,
//     and a column of coefficients in the block above, with the rest of that column
//     in this block, says what its first coefficient would then be. Likewise a row
//     and the block to the left. This serves the coefficients near the top and left.
//   - By average, of the same coefficient in six neighbouring blocks.

import (
	"math/bits"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/jpegrecon"
)

const (
	noSize     = sizeContexts - 1 // the sign context of an estimate of zero
	signCases  = 2*sizeContexts - 1
	weightBits = 13
	sqrt2      = 11585 // times 2^weightBits
)

type acModel struct {
	scheme        *scheme
	contextMap    []uint8
	distributions []distribution

	counts        []uint8 // of nonzero coefficients, kept like dcModel.history without margins
	columns, rows [8]line
	last          [32][64]tracker // a binary tree from 1, by the neighbours' mean count / 2
	steps         [64]acStep      // in the stream's order
}

// An acStep is the state of one coefficient of the block.
type acStep struct {
	position    uint8 // in the zigzag
	column, row *line // nil unless it is estimated across that edge

	zero       [zeroBucketCount]tracker
	sign       [signCases]tracker
	firstExtra [extraLengths]tracker
}

// A line is a column or row of coefficients.
type line struct {
	positions [8]uint8 // in the zigzag
	weights   [8]int32 // √2 times each one's quantization step over the first one's
}

// init gives the trackers their first chances, which are Brunsli's.
func (m *acModel) init(a *budget.Arena, width int) (err error) {
	for i := range m.last {
		resetTrackers(m.last[i][:], 128)
		for node, chance := range lastChances[i] {
			m.last[i][1+node] = newTracker(chance)
		}
	}
	for k := range m.steps {
		step := &m.steps[k]
		for bucket := range step.zero {
			step.zero[bucket] = newTracker(uint8(int(zeroChances[k]) + 9*(bucket-7)))
		}
		resetTrackers(step.sign[:noSize], 108)
		resetTrackers(step.sign[noSize:], 148)
		step.sign[noSize] = newTracker(128)
		resetTrackers(step.firstExtra[:], 158)
	}
	m.counts, err = budget.Zeroed[uint8](a, width)
	return err
}

// readOrder reads the order of the coefficients, and prepares their estimates.
func (m *acModel) readOrder(c *coder, version uint64, quant *[64]int32) error {
	unused := make([]uint8, 64)
	for position, i := range jpegrecon.Zigzag {
		x, y := i%8, i/8
		m.columns[x].positions[y], m.columns[x].weights[y] = uint8(position), quant[i]*sqrt2/quant[x]
		m.rows[y].positions[x], m.rows[y].weights[x] = uint8(position), quant[i]*sqrt2/quant[8*y]
		unused[position] = uint8(position)
	}
	ranks, ok := readRanks(c)
	for k, rank := range ranks {
		if !ok || rank >= len(unused) {
			return fault.Malformed("an Annex M stream has an impossible order of coefficients")
		}
		step := &m.steps[k]
		step.position = unused[rank]
		unused = slices.Delete(unused, rank, rank+1)
		i := jpegrecon.Zigzag[step.position]
		if edgeEstimates[version].above>>i&1 != 0 {
			step.column = &m.columns[i%8]
		}
		if edgeEstimates[version].left>>i&1 != 0 {
			step.row = &m.rows[i/8]
		}
	}
	return nil
}

// readRanks reads a permutation as each element's rank among those not used yet.
// The first rank is 0. The others are coded plus one, until only zeros remain.
func readRanks(c *coder) (ranks [64]int, ok bool) {
	const span = 16 // a flag says whether each so many are coded
	end := 1
	for start := 0; start < 64; start += span {
		if c.plain(1) == 0 {
			continue
		}
		for k := max(1, start); k < start+span; k++ {
			v := 0
			for step := 7; step == 7 && v <= 64; v += step {
				step = int(c.plain(3))
			}
			if v == 0 {
				continue
			}
			if k != end {
				return ranks, false
			}
			ranks[k], end = v-1, k+1
		}
	}
	return ranks, end == 1 || ranks[end-1] != 0
}

// decode sets the AC coefficients of a block that holds zeros.
func (m *acModel) decode(c *coder, n *neighbourhood) {
	tree := &m.last[m.expectedCount(n.x, n.y)/2]
	node := uint32(1)
	for node < 64 {
		node = 2*node + c.bit(&tree[node])
	}
	count := uint8(0)
	for k := node % 64; k > 0; k-- {
		step := &m.steps[k]
		if count > 0 && c.bit(&step.zero[zeroBuckets[count-1]]) == 1 {
			continue
		}
		size, signCase := step.estimate(n)
		sign := 1 - 2*int32(c.bit(&step.sign[signCase]))
		run := int(m.scheme.byCount[countBuckets[count]]) + int(m.scheme.byStep[k])
		d := &m.distributions[m.contextMap[run*sizeContexts+size]]
		n.here[step.position%64] = int16(sign * c.magnitude(d, &step.firstExtra))
		count++
	}
	m.counts[n.x] = count
}

func (m *acModel) expectedCount(x, y int) uint8 {
	switch {
	case x == 0:
		return m.counts[0]
	case y == 0:
		return m.counts[x-1]
	}
	return (m.counts[x-1] + m.counts[x] + 1) / 2
}

// estimate returns the contexts of the coefficient's magnitude and sign.
func (s *acStep) estimate(n *neighbourhood) (size, signCase int) {
	switch {
	case s.column == nil && s.row == nil:
		p := s.position % 64
		near := abs(n.left[p]) + abs(n.above[p])
		far := abs(n.farLeft[p]) + abs(n.top[p]) + abs(n.aboveLeft[p]) + abs(n.aboveRight[p])
		sum := 4 + 2*near + far
		return min(bits.Len32(sum)-3, sizeContexts-1), signContext(n.left[p], n.above[p])
	case s.column != nil && n.y > 0:
		return s.column.estimate(n.here, n.above)
	case s.row != nil && n.x > 0:
		return s.row.estimate(n.here, n.left)
	}
	return 0, noSize
}

// estimate predicts the line's first coefficient, so that here and its neighbour
// have the same value where they meet. Odd cosines change sign across a block.
func (l *line) estimate(here, neighbour *block) (size, signCase int) {
	var sum int64
	for i, sign := 1, int32(1); i < 8; i, sign = i+1, -sign {
		p := l.positions[i] % 64
		sum += int64(l.weights[i]) * int64(int32(here[p])+sign*int32(neighbour[p]))
	}
	v := int64(neighbour[l.positions[0]%64]) - sum/(1<<weightBits)
	sign := v>>63 | 1
	size = min(bits.Len64(uint64(v*sign)), sizeContexts-1)
	return size, noSize + size*int(sign)
}
