package curve

import "math"

// Terms is the number of coefficients of a Polynomial.
const Terms = 10

// A Polynomial has its highest coefficient first.
type Polynomial [Terms]float32

// Fit returns the polynomial that equals f at Chebyshev's nodes between -1 and 1, and an estimate of
// its largest error there. For a smooth function, that is close to the least possible.
func Fit(f func(float64) float64) (p Polynomial, worst float64) {
	// Chebyshev's polynomials are orthogonal over the nodes, so a sum gives the weight of each.
	var weights [Terms]float64
	for i := range Terms {
		x := math.Cos(math.Pi * (float64(i) + 0.5) / Terms)
		y, this, next := f(x), 1.0, x
		for n := range weights {
			weights[n] += 2 * y * this / Terms
			this, next = next, 2*x*next-this
		}
	}
	weights[0] /= 2

	// The same recurrence gives their coefficients, here with the lowest first.
	var sum [Terms + 2]float64
	this, next := [Terms + 2]float64{0: 1}, [Terms + 2]float64{1: 1}
	for _, weight := range weights {
		var afterNext [Terms + 2]float64
		for i, c := range this {
			sum[i] += weight * c
			afterNext[i] = -c
			if i > 0 {
				afterNext[i] += 2 * next[i-1]
			}
		}
		this, next = next, afterNext
	}
	for i := range p {
		p[i] = float32(sum[Terms-1-i])
	}
	return p, max(math.Abs(weights[Terms-1]), math.Abs(weights[Terms-2]))
}
