package jxltest

import (
	"math/bits"
	"slices"
)

// A WPHeader holds the parameters of the weighted predictor.
type WPHeader struct {
	Feedback [7]int64 // below 32
	Trust    [4]int64 // below 16
}

// WPHeader writes the parameters, or that they are the default if t is nil.
func (w *Writer) WPHeader(t *WPHeader) {
	if w.Bool(t == nil) {
		return
	}
	for _, v := range t.Feedback {
		w.Bits(5, uint64(v))
	}
	for _, v := range t.Trust {
		w.Bits(4, uint64(v))
	}
}

// A Predictor is the slow, obvious form of the Modular predictors and properties.
// It must Learn each sample of its channel in order.
type Predictor struct {
	c      Channel
	header WPHeader
	errors []int32     // of the weighted predictor, for each sample
	misses [][4]uint32 // of its guesses
}

// NewPredictor returns a predictor for c. A nil header is the default one.
func NewPredictor(c Channel, t *WPHeader) *Predictor {
	if t == nil {
		t = &WPHeader{[7]int64{16, 10, 7, 7, 7, 0, 0}, [4]int64{13, 12, 12, 12}}
	}
	return &Predictor{c: c, header: *t}
}

type neighbours struct{ w, ww, n, nw, ne, nee, nn int64 }

func (c Channel) around(x, y int) (a neighbours) {
	or := func(dx, dy int, fallback int64) int64 {
		if x+dx < 0 || x+dx >= c.Size.X || y+dy < 0 {
			return fallback
		}
		return int64(c.At(x+dx, y+dy))
	}
	a.w = or(-1, 0, or(0, -1, 0))
	a.n, a.nw, a.ww = or(0, -1, a.w), or(-1, -1, a.w), or(-2, 0, a.w)
	a.ne, a.nn = or(1, -1, a.n), or(0, -2, a.n)
	a.nee = or(2, -1, a.ne)
	return a
}

func abs(v int64) int64 { return max(v, -v) }

func clamp(v int64, among ...int64) int64 { return max(slices.Min(among), min(v, slices.Max(among))) }

// Predict returns the guess of a predictor for the next sample.
func (p *Predictor) Predict(predictor, x, y int) int32 {
	a := p.c.around(x, y)
	nearer := a.n
	if abs(a.n-a.nw) < abs(a.w-a.nw) {
		nearer = a.w
	}
	_, weighted := p.weighted(x, y)
	return int32([]int64{
		0, a.w, a.n, (a.w + a.n) / 2, nearer, clamp(a.w+a.n-a.nw, a.w, a.n), (weighted + 3) >> 3,
		a.ne, a.nw, a.ww, (a.w + a.nw) / 2, (a.n + a.nw) / 2, (a.n + a.ne) / 2,
		(6*a.n - 2*a.nn + 7*a.w + a.ww + a.nee + 3*a.ne + 8) / 16,
	}[predictor])
}

// properties returns those from the row number up to the largest error.
func (p *Predictor) properties(x, y int) []int64 {
	a, before := p.c.around(x, y), neighbours{}
	if x > 0 {
		before = p.c.around(x-1, y)
	}
	errors := p.nearErrors(x, y)
	return []int64{
		int64(y), int64(x), abs(a.n), abs(a.w), a.n, a.w, a.w - (before.w + before.n - before.nw), a.w + a.n - a.nw,
		a.w - a.nw, a.nw - a.n, a.n - a.ne, a.n - a.nn, a.w - a.ww,
		slices.MaxFunc(errors[:], func(a, b int64) int { return int(clamp(abs(a)-abs(b), -1, 1)) }),
	}
}

func referenceProperties(c Channel, x, y int) []int64 {
	v, a := int64(c.At(x, y)), c.around(x, y)
	if x == 0 {
		a.w, a.nw = 0, 0
	}
	miss := v - clamp(a.w+a.n-a.nw, a.w, a.n)
	return []int64{abs(v), v, abs(miss), miss}
}

// above returns the index of the sample at dx in the row above, within the row.
func (p *Predictor) above(x, y, dx int) int {
	return (y-1)*p.c.Size.X + max(0, min(x+dx, p.c.Size.X-1))
}

// nearErrors returns the errors at W, N, NW and NE.
func (p *Predictor) nearErrors(x, y int) (errors [4]int64) {
	if x > 0 {
		errors[0] = int64(p.errors[y*p.c.Size.X+x-1])
	}
	for i, dx := range []int{0, -1, 1} {
		if y > 0 {
			errors[1+i] = int64(p.errors[p.above(x, y, dx)])
		}
	}
	return errors
}

// weight says how much guess i counts, by its misses nearby.
func (p *Predictor) weight(i, x, y int) int64 {
	westward := []int{1, 2}
	if x == p.c.Size.X-1 {
		westward = append(westward, 1)
	}
	var missed uint32
	for _, d := range westward {
		if x >= d {
			missed += p.misses[y*p.c.Size.X+x-d][i]
		}
	}
	for dx := -1; dx <= 1 && y > 0; dx++ {
		missed += p.misses[p.above(x, y, dx)][i]
	}
	shift := max(0, bits.Len64(uint64(missed)+1)-6)
	return 4 + p.header.Trust[i]*(1<<24/(int64(missed>>shift)+1))>>shift
}

// weighted returns the weighted predictor's guesses and result, times 8.
func (p *Predictor) weighted(x, y int) (guesses [4]int64, prediction int64) {
	a, e, f := p.c.around(x, y), p.nearErrors(x, y), p.header.Feedback
	guesses = [4]int64{
		8 * (a.w + a.ne - a.n),
		8*a.n - (e[0]+e[1]+e[3])*f[0]>>5,
		8*a.w - (e[0]+e[1]+e[2])*f[1]>>5,
		8*a.n - (e[2]*f[2]+e[1]*f[3]+e[3]*f[4]+8*(a.nn-a.n)*f[5]+8*(a.nw-a.w)*f[6])>>5,
	}
	weights := [4]int64{p.weight(0, x, y), p.weight(1, x, y), p.weight(2, x, y), p.weight(3, x, y)}
	shift := bits.Len64(uint64(weights[0]+weights[1]+weights[2]+weights[3])) - 5
	var sum, total int64
	for i, guess := range guesses {
		sum, total = sum+guess*(weights[i]>>shift), total+weights[i]>>shift
	}
	prediction = (sum + total/2 - 1) * (1 << 24 / total) >> 24
	if (e[1]^e[0])|(e[1]^e[2]) <= 0 {
		prediction = clamp(prediction, 8*a.w, 8*a.n, 8*a.ne)
	}
	return guesses, prediction
}

// Learn takes in the next sample, which must be final in the channel.
func (p *Predictor) Learn(x, y int) {
	guesses, prediction := p.weighted(x, y)
	sample := 8 * int64(p.c.At(x, y))
	var misses [4]uint32
	for i, guess := range guesses {
		misses[i] = uint32((abs(guess-sample) + 3) >> 3)
	}
	p.errors, p.misses = append(p.errors, int32(prediction-sample)), append(p.misses, misses)
}
