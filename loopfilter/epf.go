package loopfilter

// A pass of the edge-preserving filter replaces each pixel by a weighted mean of itself and its
// neighbours. A neighbour weighs
//
//	max(0, 1 + distance*strength)
//
// where the strength is negative, and comes from the block's sigma. The difference of two pixels
// is a weighted sum of the absolute differences in each channel. The distance between them is that
// difference in pass 2. In passes 0 and 1 it is the sum of five differences: between the two, and
// between the pixels above, below, left and right of each.
//
// Computed as defined, pass 1 takes 20 differences a pixel and pass 0 takes 60. But a pixel's
// distance to its left neighbour is that neighbour's distance to the right, and five distances
// share each difference. So a pass computes one difference for each pixel and each of its forward
// directions, 2 or 6, and keeps the last two rows of differences and of distances in its history.

import (
	"image"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
)

// A pass is the shape of an EPF pass.
type pass struct {
	number     int
	directions []image.Point // to half of the neighbours; the others lie opposite
	reach      int           // of the longest direction
	patches    bool          // a distance is five differences
}

var allPasses = [3]pass{
	{0, []image.Point{{1, 0}, {0, 1}, {2, 0}, {-1, 1}, {1, 1}, {0, 2}}, 2, true},
	{1, []image.Point{{1, 0}, {0, 1}}, 1, true},
	{2, []image.Point{{1, 0}, {0, 1}}, 1, false},
}

func passes(p *headers.Restoration) []pass {
	if p.EPFPasses == len(allPasses) {
		return allPasses[:]
	}
	return allPasses[1 : 1+p.EPFPasses]
}

func (p *pass) radius() int {
	if p.patches {
		return p.reach + 1
	}
	return p.reach
}

const (
	// pad is the number of elements before a window's first column in a row of strengths or history.
	pad = 16
	// quietNaN holds the bits that every computed NaN has, and no number has all of.
	quietNaN = 0x7fc00000
	// strengthScale applies to every pass, besides its own scale. It and the limit below are from libjxl.
	strengthScale = 1.65
	// skipBelow is the inverse sigma of sigma 0.3. Blocks with a smaller sigma are left alone.
	skipBelow = InverseSigmaScale / 0.3
)

// InverseSigmaScale over a block's sigma is the inverse sigma that the filter takes. It is from libjxl.
const InverseSigmaScale = 2*math.Sqrt2 - 4

// epf is the state of a pass.
type epf struct {
	shape         pass
	channelScales [3]float32
	columnScales  [8]float32 // turn an inverse sigma into strengths, in the inner rows of a block

	// inner and edge are the strengths in the six inner and the two outer rows of the blocks in
	// blockRow. They are NaN where a block is left alone, which makes every weight 0.
	inner, edge []float32
	blockRow    int
	// About half of a photograph's blocks are left alone. These list the first columns of the
	// vectors that have a sample to filter in blockRow, and of those that need only be moved.
	filtered, idle []int32
	// history is indexed by a row's parity. For each direction it holds a row of differences and
	// then a row of distances. The differences are one row ahead, so that the kernel of row y finds
	// those of row y in bank y&1, and replaces those of row y-1 in the other.
	history [2][]float32
}

func newEPF(a *budget.Arena, p *headers.Restoration, shape pass, pitch int) (*epf, error) {
	e := &epf{shape: shape, channelScales: p.ChannelScale}
	scale := strengthScale * [...]float32{p.Pass0SigmaScale, 1, p.Pass2SigmaScale}[e.shape.number]
	edge := scale * p.BorderScale
	e.columnScales = [8]float32{edge, scale, scale, scale, scale, scale, scale, edge}

	bank := 2 * len(e.shape.directions) * pitch
	rows, err := budget.Zeroed[float32](a, 2*pitch+2*bank)
	if err != nil {
		return nil, err
	}
	e.inner, e.edge, rows = rows[:pitch], rows[pitch:2*pitch], rows[2*pitch:]
	e.history = [2][]float32{rows[:bank], rows[bank:]}
	lists, err := budget.Dirty[int32](a, 2*pitch/narrowest)
	if err != nil {
		return nil, err
	}
	e.filtered, e.idle = lists[:0:len(lists)/2], lists[len(lists)/2:]
	return e, nil
}

// restart begins a tile. It returns how many rows before the first must be filtered, into junk,
// to fill the history.
func (e *epf) restart() int {
	e.blockRow = math.MinInt
	if e.shape.patches {
		return e.shape.reach + 2
	}
	return e.shape.reach
}

// epfRow filters the stage's next row, and writes it at index at.
func (s *stage) epfRow(at int, inverseSigma plane.Float) {
	e, y := s.epf, s.next
	if blockRow := max(y, s.output.Min.Y) >> 3; blockRow != e.blockRow {
		e.blockRow = blockRow
		first, end := s.output.Min.X>>3, (s.output.Max.X+7)>>3
		from, to := pad+8*first-s.left, pad+8*end-s.left
		sigmas := inverseSigma.Span(first, end, blockRow)
		spreadSigma(e.inner[from:to], e.edge[from:to], sigmas, &e.columnScales, skipBelow)
		e.listVectors(s.window.width)
	}
	strength := e.inner
	if y&7 == 0 || y&7 == 7 {
		strength = e.edge
	}
	this, other := e.history[y&1], e.history[^y&1]
	switch e.shape.number {
	case 0:
		epf0Row(&s.window, at, e, strength, this, other)
	case 1:
		epf1Row(&s.window, at, e, strength, this, other)
	default:
		epf2Row(&s.window, at, e, strength, this, other)
	}
}

// listVectors sorts the vectors of a row, without a branch that depends on them.
func (e *epf) listVectors(width int) {
	lanes := vectorLanes[simd.Current]
	filtered, idle, nFiltered, nIdle := e.filtered[:cap(e.filtered)], e.idle[:cap(e.idle)], 0, 0
	for x := 0; x < width; x += lanes {
		// These three samples meet every block of the vector.
		strengths := e.inner[pad+x:][:lanes]
		first, middle, last := strengths[0], strengths[lanes/2], strengths[lanes-1]
		all := math.Float32bits(first) & math.Float32bits(middle) & math.Float32bits(last)
		isIdle := int((all&quietNaN + (1<<31 - quietNaN)) >> 31) // The sum carries only if all are NaN.
		filtered[nFiltered], idle[nIdle] = int32(x), int32(x)
		nFiltered, nIdle = nFiltered+1-isIdle, nIdle+isIdle
	}
	e.filtered, e.idle = filtered[:nFiltered], idle[:nIdle]
}

func spreadSigmaGo(inner, edge, inverseSigma []float32, scales *[8]float32, limit float32) {
	for block, sigma := range inverseSigma {
		if sigma < limit {
			sigma = float32(math.NaN())
		}
		inner, edge := (*[8]float32)(inner[8*block:]), (*[8]float32)(edge[8*block:])
		for x, scale := range scales {
			inner[x], edge[x] = sigma*scale, sigma*scales[0]
		}
	}
}
