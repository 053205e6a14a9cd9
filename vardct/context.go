package vardct

// Every channel of every varblock has a block context, which depends on the
// channel, the coefficient order, and which ranges the varblock's HfMul and LF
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
	lfThresholds    [3]thresholds
	hfMulThresholds thresholds
	lfRanges        int     // the combinations of the ranges between the LF thresholds
	table           []uint8 // by channel in coded order, order, HfMul's range and LF ranges
	count           int

	// These lead to the entropy contexts of block context 0.
	forCounts            [2 * 64]uint16 // by the sum of two neighbours' densities
	firstForCoefficients int
}

// thresholds cut the integers into ranges.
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

func (b *blockContexts) read(r *bitio.Reader, a *budget.Arena) error {
	*b = blockContexts{lfRanges: 1, table: defaultBlockContexts[:], count: 15}
	if isDefault := r.Bool(); !isDefault {
		if err := b.readCustom(r, a); err != nil {
			return err
		}
	}
	for sum := range b.forCounts {
		mean := (sum + 1) / 2
		b.forCounts[sum] = uint16(min(mean, 4+mean/2) * b.count)
	}
	b.firstForCoefficients = countContexts * b.count
	return nil
}

func (b *blockContexts) readCustom(r *bitio.Reader, a *budget.Arena) (err error) {
	for c := range b.lfThresholds {
		b.lfThresholds[c] = readThresholds(r, func() int32 {
			return entropy.Signed(r.U32(field(4, 0), field(8, 16), field(16, 272), field(32, 65808)))
		})
		b.lfRanges *= len(b.lfThresholds[c]) + 1
	}
	b.hfMulThresholds = readThresholds(r, func() int32 {
		return 1 + int32(r.U32(field(2, 0), field(3, 4), field(5, 12), field(8, 44)))
	})
	ranges := b.lfRanges * (len(b.hfMulThresholds) + 1)
	if ranges > maxRanges {
		return malformed(r, "the block contexts have too many thresholds")
	}
	if b.table, b.count, err = entropy.ReadContextMap(r, a, 3*orderCount*ranges); err != nil {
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

// lookup returns a varblock's block contexts, in coded order.
func (b *blockContexts) lookup(order int, hfMul int32, lfRange int) (contexts [3]uint8) {
	i, perChannel := b.hfMulThresholds.refine(order, hfMul)*b.lfRanges+lfRange, len(b.table)/3
	return [3]uint8{b.table[i], b.table[i+perChannel], b.table[i+2*perChannel]}
}
