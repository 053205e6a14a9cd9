package vardct

// Every channel of every varblock has a block context, which depends on the
// channel, the coefficient order, and which ranges the varblock's HfMul and LF
// samples fall in. A block context owns two runs of entropy contexts: one for
// the number of nonzero coefficients, chosen by the neighbours' numbers, and one
// for the coefficients, chosen by how far along the order they are, how many nonzeros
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
	lfThresholds [3]thresholds
	count        int

	// The thresholds of the LF samples and of HfMul make a number of combinations of ranges.
	ranges   int
	forHfMul [256]uint8 // the first combination, by HfMul less one
	table    [][3]uint8 // by order and combination, and then by channel in coded order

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

func (b *blockContexts) read(r *bitio.Reader, a *budget.Arena) (err error) {
	*b = blockContexts{ranges: 1, count: 15}
	contexts := defaultBlockContexts[:]
	if isDefault := r.Bool(); !isDefault {
		if contexts, err = b.readCustom(r, a); err != nil {
			return err
		}
	}
	b.table = make([][3]uint8, len(contexts)/3)
	for i := range b.table {
		b.table[i] = [3]uint8{contexts[i], contexts[i+len(b.table)], contexts[i+2*len(b.table)]}
	}
	for sum := range b.forCounts {
		mean := (sum + 1) / 2
		b.forCounts[sum] = uint16(min(mean, 4+mean/2) * b.count)
	}
	b.firstForCoefficients = countContexts * b.count
	return nil
}

// readCustom returns the block contexts by channel, order and combination of ranges.
func (b *blockContexts) readCustom(r *bitio.Reader, a *budget.Arena) (contexts []uint8, err error) {
	lfRanges := 1
	for c := range b.lfThresholds {
		b.lfThresholds[c] = readThresholds(r, func() int32 {
			return entropy.Signed(r.U32(field(4, 0), field(8, 16), field(16, 272), field(32, 65808)))
		})
		lfRanges *= len(b.lfThresholds[c]) + 1
	}
	hfMulThresholds := readThresholds(r, func() int32 {
		return 1 + int32(r.U32(field(2, 0), field(3, 4), field(5, 12), field(8, 44)))
	})
	b.ranges = lfRanges * (len(hfMulThresholds) + 1)
	if b.ranges > maxRanges {
		return nil, malformed(r, "the block contexts have too many thresholds")
	}
	for _, limit := range hfMulThresholds {
		for coded := int(limit); coded < len(b.forHfMul); coded++ {
			b.forHfMul[coded] += uint8(lfRanges)
		}
	}
	if contexts, b.count, err = entropy.ReadContextMap(r, a, 3*orderCount*b.ranges); err != nil {
		return nil, err
	}
	if b.count > maxBlockContexts {
		return nil, malformed(r, "there are more than 16 block contexts")
	}
	return contexts, nil
}

// entropyContexts returns the number of entropy contexts in one preset.
func (b *blockContexts) entropyContexts() int {
	return b.count * (countContexts + coefficientContexts)
}

// lookup returns a varblock's block contexts, in coded order.
func (b *blockContexts) lookup(order, codedHfMul, lfRange uint8) *[3]uint8 {
	return &b.table[int(order)*b.ranges+int(b.forHfMul[codedHfMul])+int(lfRange)]
}
