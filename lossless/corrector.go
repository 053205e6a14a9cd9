package lossless

// The self-correcting predictor averages four guesses, each weighted by how well
// it did on the nearest samples. Three of the guesses also subtract part of the
// errors that the average itself made there. All of it is computed with three
// fractional bits, and divides by multiplying with a reciprocal from a table.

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

// Tuning holds a stream's parameters for the self-correcting predictor.
type Tuning struct {
	// feedback says how much the guesses correct themselves, in 32nds: one
	// factor for the second guess, one for the third and five for the fourth.
	feedback [7]int32
	// trust scales each guess's weight.
	trust [4]uint32
}

// ReadTuning reads the parameters of the self-correcting predictor.
func ReadTuning(r *bitio.Reader) Tuning {
	t := Tuning{[7]int32{16, 10, 7, 7, 7, 0, 0}, [4]uint32{13, 12, 12, 12}}
	if allDefault := r.Bool(); allDefault {
		return t
	}
	for i := range t.feedback {
		t.feedback[i] = int32(r.Bits(5))
	}
	for i := range t.trust {
		t.trust[i] = r.Bits(4)
	}
	return t
}

// misses holds how far each of the four guesses was from a sample.
type misses [4]uint32

// An errorRow records how the predictor did on one row. Column x is at index
// x+errorMargin.
type errorRow struct {
	errors []int32 // the prediction less the sample, with fractional bits
	misses []misses
}

// errorMargin is the number of entries before a row's first column and after its
// last.
const errorMargin = 2

// A corrector is the state of the self-correcting predictor in one channel.
type corrector struct {
	Tuning
	current, north errorRow

	// These are for the sample last predicted, with fractional bits.
	guesses    [4]int64
	prediction int64
}

// start prepares for the first row of a channel.
func (c *corrector) start(a *budget.Arena, t Tuning, width int) (err error) {
	c.Tuning = t
	for _, row := range [...]*errorRow{&c.current, &c.north} {
		if row.errors, err = resize(a, row.errors, width+2*errorMargin); err != nil {
			return err
		}
		if row.misses, err = resize(a, row.misses, width+2*errorMargin); err != nil {
			return err
		}
		clear(row.errors)
		clear(row.misses)
	}
	return nil
}

// nextRow ends a row. To the north the outermost columns repeat, whereas to the
// west of the first column nothing has gone wrong.
func (c *corrector) nextRow() {
	c.current, c.north = c.north, c.current
	const first = errorMargin
	last := len(c.north.errors) - errorMargin - 1
	c.north.errors[first-1], c.north.misses[first-1] = c.north.errors[first], c.north.misses[first]
	c.north.errors[last+1], c.north.misses[last+1] = c.north.errors[last], c.north.misses[last]
	c.current.errors[first-1], c.current.misses[first-1] = 0, misses{}
}

// predict returns the prediction for column x, and the largest error nearby.
func (c *corrector) predict(n *neighbours, x int) (prediction int64, maxError int32) {
	above := c.north.errors[x+errorMargin-1:][:3]
	errW := int64(c.current.errors[x+errorMargin-1])
	errNW, errN, errNE := int64(above[0]), int64(above[1]), int64(above[2])
	w, north, ne := n.w<<fractionBits, n.n<<fractionBits, n.ne<<fractionBits
	f := &c.feedback
	c.guesses = [4]int64{
		w + ne - north,
		north - (errW+errN+errNE)*int64(f[0])>>5,
		w - (errW+errN+errNW)*int64(f[1])>>5,
		north - (errNW*int64(f[2])+errN*int64(f[3])+errNE*int64(f[4])+
			((n.nn-n.n)*int64(f[5])+(n.nw-n.w)*int64(f[6]))<<fractionBits)>>5,
	}
	c.prediction = c.average(x)
	if (errN^errW)|(errN^errNW) <= 0 { // Only errors that agree may lead outside the neighbours.
		c.prediction = max(min(w, north, ne), min(c.prediction, max(w, north, ne)))
	}
	largest := errW
	for _, e := range [...]int64{errN, errNW, errNE} {
		if abs(e) > abs(largest) {
			largest = e
		}
	}
	return (c.prediction + rounding) >> fractionBits, int32(largest)
}

func (c *corrector) average(x int) int64 {
	above, before := c.north.misses[x+errorMargin-1:][:3], c.current.misses[x:][:2]
	westCount := uint32(1)
	if isLast := x+2*errorMargin+1 == len(c.north.misses); isLast {
		westCount = 2
	}
	var weights [4]uint32
	total := uint32(0)
	for i := range weights {
		missed := above[0][i] + above[1][i] + above[2][i] + before[0][i] + westCount*before[1][i]
		weights[i] = weight(missed, c.trust[i])
		total += weights[i]
	}
	excess := bits.Len32(total) - 5
	sum := int64(0)
	total = 0
	for i, w := range weights {
		total += w >> excess
		sum += int64(w>>excess) * c.guesses[i]
	}
	return (sum + int64(total>>1) - 1) * int64(reciprocals[total-1]) >> reciprocalBits
}

// weight is about 4 + trust*2^24/(missed+1).
func weight(missed, trust uint32) uint32 {
	excess := max(bits.Len64(uint64(missed)+1)-6, 0)
	return 4 + trust*reciprocals[missed>>excess]>>excess
}

// learn records the true value of the sample last predicted.
func (c *corrector) learn(x int, sample int32) {
	exact := int64(sample) << fractionBits
	c.current.errors[x+errorMargin] = int32(c.prediction - exact)
	missed := &c.current.misses[x+errorMargin]
	for i, guess := range c.guesses {
		missed[i] = uint32((abs(guess-exact) + rounding) >> fractionBits)
	}
}
