package annexm

// A block's DC coefficient is predicted from its neighbours, and the difference is
// coded in the light of theirs (M.4.9). One flag covers the commonest case, the
// empty block: no difference, and no AC coefficients.

import (
	"math/bits"

	"github.com/jxl/jxl/internal/budget"
)

type dcModel struct {
	contextMap    []uint8
	distributions []distribution

	// One entry for each column, with margins. Left of the current block it is
	// from this row, and from there on it is from the row above.
	history []dcRecord

	occupied   [3]tracker // by the number of neighbours that are not empty
	exact      tracker
	sign       [9]tracker
	firstExtra [extraLengths]tracker
}

type dcRecord struct {
	difference int16
	empty      uint8 // 0 or 1
}

// init gives the trackers their first chances, which are Brunsli's.
func (m *dcModel) init(a *budget.Arena, width int, contextMap []uint8, distributions []distribution) (err error) {
	m.contextMap, m.distributions = contextMap, distributions
	resetTrackers(m.occupied[:], 74)
	m.exact = newTracker(135)
	resetTrackers(m.sign[:], 128)
	resetTrackers(m.firstExtra[:], 150)
	m.history, err = budget.Zeroed[dcRecord](a, marginLeft+width+marginRight)
	return err
}

// decode sets the block's DC coefficient, and reports whether it is not empty.
func (m *dcModel) decode(c *coder, n *neighbourhood) bool {
	h := (*[4]dcRecord)(m.history[n.x:])
	farLeft, left, above, aboveRight := h[0], h[1], h[2], h[3]
	occupied := c.bit(&m.occupied[2-left.empty-above.empty])
	var difference int16
	if occupied == 1 && c.bit(&m.exact) == 0 {
		sign := 1 - 2*int32(c.bit(&m.sign[signContext(left.difference, above.difference)]))
		nearby := 1 + abs(farLeft.difference) + abs(left.difference)
		nearby += abs(above.difference) + abs(aboveRight.difference)
		size := min(bits.Len32(nearby)-1, sizeContexts-1)
		difference = int16(sign * c.magnitude(&m.distributions[m.contextMap[size]], &m.firstExtra))
	}
	h[2] = dcRecord{difference, uint8(1 - occupied)}
	n.here[0] = difference + n.predictDC()
	return occupied == 1
}

// predictDC continues the gradient of three neighbours, within the range of the two
// nearest. At an edge, the zeros of the margin make that the one neighbour there is.
func (n *neighbourhood) predictDC() int16 {
	left, above := int32(n.left[0]), int32(n.above[0])
	return int16(min(max(left+above-int32(n.aboveLeft[0]), min(left, above)), max(left, above)))
}
