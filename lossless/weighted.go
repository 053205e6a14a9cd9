package lossless

// The weighted predictor, also called self-correcting, averages four guesses, each weighted by how well it did on
// the nearest samples. Three of the guesses also subtract part of the errors that the average itself made there.
// All of it is computed with three fractional bits, and divides by multiplying with a reciprocal from a table.
// The formulas and the default header were learned from libjxl.

import (
	"math/bits"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

const (
	fractionBits = 3
	// rounding is just under a half.
	rounding = 1<<(fractionBits-1) - 1
)

// A WPHeader holds a stream's parameters for the weighted predictor.
type WPHeader struct {
	// feedback says how much the guesses correct themselves, in 32nds: one
	// factor for the second guess, one for the third and five for the fourth.
	feedback [7]int32
	// trust scales each guess's weight.
	trust [4]uint32
}

// ReadWPHeader reads the parameters of the weighted predictor.
func ReadWPHeader(r *bitio.Reader) WPHeader {
	h := WPHeader{[7]int32{16, 10, 7, 7, 7, 0, 0}, [4]uint32{13, 12, 12, 12}}
	if allDefault := r.Bool(); allDefault {
		return h
	}
	for i := range h.feedback {
		h.feedback[i] = int32(r.Bits(5))
	}
	for i := range h.trust {
		h.trust[i] = r.Bits(4)
	}
	return h
}

// misses holds how far each of the four guesses was from a sample, or the sums of that over several.
type misses [4]uint32

// nearErrors are the predictions less the samples at four neighbours, with fractional bits.
type nearErrors struct{ w, nw, n, ne int64 }

// largest returns the property maxError.
func (e nearErrors) largest() int32 {
	return int32(larger(larger(e.w, e.n), larger(e.nw, e.ne)))
}

// larger compares two errors by their squares, which fit 64 bits, and prefers the first.
func larger(first, second int64) int64 {
	if second*second > first*first {
		return second
	}
	return first
}

// A forecast is what the weighted predictor expects of one sample, with fractional bits.
type forecast struct {
	guesses    [4]int64
	prediction int64
}

// make takes the misses summed over WW, W, NW, N and NE.
func (f *forecast) make(h *WPHeader, n *neighbours, e nearErrors, missed *misses) {
	w, north, ne := n.w<<fractionBits, n.n<<fractionBits, n.ne<<fractionBits
	factor := func(i int) int64 { return int64(h.feedback[i]) }
	slopes := ((n.nn-n.n)*factor(5) + (n.nw-n.w)*factor(6)) << fractionBits
	g := &f.guesses
	g[0] = w + ne - north
	g[1] = north - (e.w+e.n+e.ne)*factor(0)>>5
	g[2] = w - (e.w+e.n+e.nw)*factor(1)>>5
	g[3] = north - (e.nw*factor(2)+e.n*factor(3)+e.ne*factor(4)+slopes)>>5

	a, b, c, d := shorten(
		weight(missed[0], h.trust[0]), weight(missed[1], h.trust[1]),
		weight(missed[2], h.trust[2]), weight(missed[3], h.trust[3]))
	average := divide(int64(a)*g[0]+int64(b)*g[1]+int64(c)*g[2]+int64(d)*g[3], a+b+c+d)
	f.prediction = max(min(w, north, ne), min(average, max(w, north, ne)))
	if (e.n^e.w)|(e.n^e.nw) > 0 { // Only errors that agree may lead outside the neighbours.
		f.prediction = average
	}
}

// weight is about 4 + trust*2^24/(missed+1).
func weight(missed, trust uint32) uint32 {
	excess := (bits.Len64((uint64(missed)+1)|32) - 6) & 31
	return 4 + trust*reciprocals[missed>>excess%64]>>excess
}

// shorten scales four weights so that their sum has at most five bits.
func shorten(a, b, c, d uint32) (_, _, _, _ uint32) {
	excess := (bits.Len32(a+b+c+d) - 5) & 31
	return a >> excess, b >> excess, c >> excess, d >> excess
}

// divide returns about sum/total, for a total from 1 to 64.
func divide(sum int64, total uint32) int64 {
	return (sum + int64(total>>1) - 1) * int64(reciprocals[(total-1)%64]) >> reciprocalBits
}

// judge compares a forecast with the true sample. It sets the misses and returns the error.
func (f *forecast) judge(sample int32, missed *misses) int32 {
	exact := int64(sample) << fractionBits
	miss := func(i int) uint32 { return uint32((abs(f.guesses[i]-exact) + rounding) >> fractionBits) }
	missed[0], missed[1], missed[2], missed[3] = miss(0), miss(1), miss(2), miss(3)
	return int32(f.prediction - exact)
}

// An errorRow records, in padded rows, how the predictor did.
type errorRow struct {
	errors []int32
	misses []misses
}

// A weightedPredictor is the state of the weighted predictor in one channel.
type weightedPredictor struct {
	header         WPHeader
	current, north errorRow
	last           forecast
}

// start prepares for the first row of a channel.
func (p *weightedPredictor) start(a *budget.Arena, h WPHeader, width int) error {
	p.header = h
	if err := zeroRows(a, width, &p.current.errors, &p.north.errors); err != nil {
		return err
	}
	return zeroRows(a, width, &p.current.misses, &p.north.misses)
}

// nextRow ends a row. To the north the outermost columns repeat, whereas to the
// west of the first column nothing has gone wrong.
func (p *weightedPredictor) nextRow() {
	p.current, p.north = p.north, p.current
	const first = margin
	last := len(p.north.errors) - margin - 1
	p.north.errors[first-1], p.north.misses[first-1] = p.north.errors[first], p.north.misses[first]
	p.north.errors[last+1], p.north.misses[last+1] = p.north.errors[last], p.north.misses[last]
	p.current.errors[first-1], p.current.misses[first-1] = 0, misses{}
}

// predict returns the prediction for column x, and the largest error nearby.
func (p *weightedPredictor) predict(n *neighbours, x int) (prediction int64, maxError int32) {
	above, west := (*[3]misses)(p.north.misses[margin+x-1:]), (*[2]misses)(p.current.misses[margin+x-2:])
	sum := func(i int) uint32 { return above[0][i] + above[1][i] + above[2][i] + west[0][i] + west[1][i] }
	var missed misses
	missed[0], missed[1], missed[2], missed[3] = sum(0), sum(1), sum(2), sum(3)
	if x+2*margin+1 == len(p.north.misses) { // In the last column W counts twice.
		missed.add(&west[1])
	}
	north := (*[3]int32)(p.north.errors[margin+x-1:])
	e := nearErrors{int64(p.current.errors[margin+x-1]), int64(north[0]), int64(north[1]), int64(north[2])}
	p.last.make(&p.header, n, e, &missed)
	return (p.last.prediction + rounding) >> fractionBits, e.largest()
}

func (m *misses) add(o *misses) {
	for i := range m {
		m[i] += o[i]
	}
}

// learn records the true value of the sample last predicted.
func (p *weightedPredictor) learn(x int, sample int32) {
	p.current.errors[margin+x] = p.last.judge(sample, &p.current.misses[margin+x])
}
