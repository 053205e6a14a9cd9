package gainmap

// The kernels in plain Go. Their logarithm and power are good to 1 part in 100,000.

import "math"

// The weights of a pixel add up to what turns a sample into a value from 0 to 1.
const sampleUnit = 1. / math.MaxUint16

// weighByAreaGo sets the weights of bilinear interpolation.
func weighByAreaGo(weights [4][]float32, fractions []float32, down float32) {
	above, below := (1-down)*sampleUnit, down*sampleUnit
	for i, right := range fractions {
		weights[0][i], weights[1][i] = (1-right)*above, right*above
		weights[2][i], weights[3][i] = (1-right)*below, right*below
	}
}

// weighByDistanceGo weighs each sample by the product of the distances to the other three.
// That is in proportion to the inverse of its own, which may be 0.
func weighByDistanceGo(weights [4][]float32, fractions []float32, down float32) {
	distance := func(x, y float32) float32 { return float32(math.Sqrt(float64(x*x + y*y))) }
	for i, right := range fractions {
		a, b, c, d := distance(right, down), distance(1-right, down), distance(right, 1-down), distance(1-right, 1-down)
		scale := sampleUnit / ((a+b)*c*d + (c+d)*a*b)
		above, below := c*d*scale, a*b*scale
		weights[0][i], weights[1][i], weights[2][i], weights[3][i] = b*above, a*above, d*below, c*below
	}
}

// interpolateGo sets each of dst to a mix of four samples: those at its column and the
// next, in two rows. The vector kernel takes a vector of pixels from one of samples, so
// it needs columns that never fall, and rise by at most 1 from pixel to pixel.
func interpolateGo(dst []float32, above, below []uint16, columns []int32, weights [4][]float32) {
	n := len(dst)
	a, b, c, d := weights[0][:n], weights[1][:n], weights[2][:n], weights[3][:n]
	for i, x := range columns[:n] {
		dst[i] = a[i]*float32(above[x]) + b[i]*float32(above[x+1]) + c[i]*float32(below[x]) + d[i]*float32(below[x+1])
	}
}

// raiseGo raises each value, from 0 to 1, to a positive power.
func raiseGo(row []float32, exponent float32) {
	for i, v := range row {
		if v > 0 {
			row[i] = exp2(exponent * log2(v))
		} else {
			row[i] = 0
		}
	}
}

// exponentiateGo turns each value into 2^(low + span × value).
func exponentiateGo(row []float32, low, span float32) {
	for i, v := range row {
		row[i] = exp2(low + span*v)
	}
}

func multiplyGo(row, factors []float32, before, after float32) {
	for i, factor := range factors[:len(row)] {
		row[i] = (row[i]+before)*factor - after
	}
}

const (
	mantissaBits = 23
	maxExponent  = 80 // keeps far from infinity, and from the denormal numbers that are slow
)

// exp2 adds the whole part of x to the exponent of 2 to the rest, which is a series.
func exp2(x float32) float32 {
	x = min(max(x, -maxExponent), maxExponent)
	whole := int32(x+(maxExponent+0.5)) - maxExponent
	t := (x - float32(whole)) * math.Ln2
	rest := 1 + t*(1+t*(1./2+t*(1./6+t*(1./24+t*(1./120)))))
	return math.Float32frombits(math.Float32bits(rest) + uint32(whole<<mantissaBits))
}

// log2 splits a positive x into a power of 2 and a rest between √½ and √2, whose natural
// logarithm is the series of 2 artanh((rest-1)/(rest+1)).
func log2(x float32) float32 {
	bits := int32(math.Float32bits(x))
	whole := (bits - int32(math.Float32bits(math.Sqrt2/2))) >> mantissaBits
	rest := math.Float32frombits(uint32(bits - whole<<mantissaBits))
	t := (rest - 1) / (rest + 1)
	square := t * t
	return float32(whole) + t*(1+square*(1./3+square*(1./5+square*(1./7))))*(2/math.Ln2)
}
