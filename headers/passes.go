package headers

// MaxPasses is the most passes that a frame can have.
const MaxPasses = 11

// Passes describes the steps in which a progressive frame's groups arrive.
type Passes struct {
	Count int
	Shift [MaxPasses]int // each pass's coefficients are shifted left by this much

	// finest[i] is one more than the log2 of the downsampling that the frame
	// declares complete after pass i, or 0 if it declares none.
	finest [MaxPasses]uint8
}

// Shifts returns the range of subsampling, as log2, of the Modular channels that
// a pass holds: from finest up to but excluding coarsest. LF groups hold those
// of 3 and more.
func (p *Passes) Shifts(pass int) (finest, coarsest int) {
	finest = 3
	for i := range pass + 1 {
		coarsest = finest
		if i == p.Count-1 {
			finest = 0
		} else if p.finest[i] != 0 {
			finest = int(p.finest[i]) - 1
		}
	}
	return finest, coarsest
}

// Needed returns how many passes a picture that is smaller by 2^shrink needs.
func (p *Passes) Needed(shrink int) int {
	n, finest := 0, 3
	for ; finest > shrink; n++ {
		finest, _ = p.Shifts(n)
	}
	return n
}

func (r reader) passes() Passes {
	p := Passes{Count: r.choose(val(1), val(2), val(3), bits(3, 4))}
	if p.Count == 1 {
		return p
	}
	var shrinks [4]uint8
	steps := shrinks[:r.choose(val(0), val(1), val(2), bits(1, 3))]
	for i := range p.Count - 1 {
		p.Shift[i] = r.Int(2)
	}
	for i := range steps {
		steps[i] = uint8(r.Bits(2))
		r.check(i == 0 || steps[i] < steps[i-1], "the passes do not grow finer")
	}
	previous := -1
	for _, shrink := range steps {
		pass := r.choose(val(0), val(1), val(2), bits(3, 0))
		r.check(pass > previous && pass < p.Count, "the passes' steps are out of order")
		p.finest[pass], previous = shrink+1, pass
	}
	return p
}
