package gainmap

// The kernels in plain Go. Their logarithm and power are good to 1 part in 100,000.

import "math"

// interpolateGo sets each of dst to a mix of four samples: those at its column and the
// next, in two rows. The vector kernel takes a vector of pixels from one of samples, so
// it needs columns that never fall, and rise by at most 1 from pixel to pixel.
func interpolateGo(dst []float32, above, below []uint16, down float32, columns []int32, fractions []float32) {
	columns, fractions, below = columns[:len(dst)], fractions[:len(dst)], below[:len(above)]
	mix := func(a, b, fraction float32) float32 { return a + (b-a)*fraction }
	for i, x := range columns {
		left := mix(float32(above[x]), float32(below[x]), down)
		right := mix(float32(above[x+1]), float32(below[x+1]), down)
		dst[i] = mix(left, right, fractions[i]) * (1. / math.MaxUint16)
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
	maxExponent  = 120 // leaves a float32 normal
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
