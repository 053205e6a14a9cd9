package vardct

// Every channel of every varblock has a block context, which depends on the
// channel, the coefficient order, and which ranges the varblock's divisor and LF
// samples fall in. A block context owns two runs of entropy contexts: one for
// the number of nonzero coefficients, chosen by the neighbours' numbers, and one
// for the coefficients, chosen by how far the scan has come, how many nonzeros
// remain and whether the last coefficient was one.

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const (
	countContexts       = 37
	coefficientContexts = 458

	maxBlockContexts = 16
	maxRanges        = 64
)

type blockContexts struct {
	lfThresholds      [3]thresholds
	divisorThresholds thresholds
	ranges            int     // the combinations of the ranges between the thresholds
	table             []uint8 // by channel in coded order, then order, then combination
	count             int
}

// Thresholds cut the integers into ranges.
type thresholds []int32

func readThresholds(r *bitio.Reader, read func() int32) thresholds {
	t := make(thresholds, r.Bits(4))
	for i := range t {
		t[i] = read()
	}
	return t
}

// refine extends the number of a combination of ranges by the range of v.
func (t thresholds) refine(combination int, v int32) int {
	combination *= len(t) + 1
	for _, limit := range t {
		combination -= int((int64(limit) - int64(v)) >> 63)
	}
	return combination
}

func (b *blockContexts) read(r *bitio.Reader, a *budget.Arena) (err error) {
	if isDefault := r.Bool(); isDefault {
		*b = blockContexts{ranges: 1, table: defaultBlockContexts[:], count: 15}
		return nil
	}
	b.ranges = 1
	for c := range b.lfThresholds {
		b.lfThresholds[c] = readThresholds(r, func() int32 {
			return entropy.Signed(r.U32(field(4, 0), field(8, 16), field(16, 272), field(32, 65808)))
		})
		b.ranges *= len(b.lfThresholds[c]) + 1
	}
	b.divisorThresholds = readThresholds(r, func() int32 {
		return 1 + int32(r.U32(field(2, 0), field(3, 4), field(5, 12), field(8, 44)))
	})
	if b.ranges *= len(b.divisorThresholds) + 1; b.ranges > maxRanges {
		return malformed(r, "the block contexts have too many thresholds")
	}
	if b.table, b.count, err = entropy.ReadContextMap(r, a, 3*orderCount*b.ranges); err != nil {
		return err
	}
	if b.count > maxBlockContexts {
		return malformed(r, "there are more than 16 block contexts")
	}
	return nil
}

// entropyContexts returns the number of entropy contexts in one preset.
func (b *blockContexts) entropyContexts() int {
	return b.count * (countContexts + coefficientContexts)
}

// lookup returns a channel's block context. The combination is the order, refined
// by the ranges.
func (b *blockContexts) lookup(channel, combination int) int {
	// Swapping two channels is its own inverse.
	return int(b.table[codedOrder[channel]*orderCount*b.ranges+combination])
}

// countContext returns the context of the number of nonzeros.
func (b *blockContexts) countContext(blockContext, predicted int) int {
	return min(predicted, 4+predicted/2, countContexts-1)*b.count + blockContext
}

// firstCoefficientContext returns where the coefficients' contexts start.
func (b *blockContexts) firstCoefficientContext(blockContext int) int {
	return b.count*countContexts + blockContext*coefficientContexts
}
