package main

// Logarithms and powers, for curves. The polynomials interpolate their functions at Chebyshev's
// nodes, and are good to the last bit or two of a float.

import (
	"math"

	"github.com/jxl/jxl/internal/asmgen/vec"
)

// colorPolynomial evaluates a polynomial whose highest coefficient comes first.
func colorPolynomial(k *vec.Kernel, x vec.F32, coefficients ...float32) vec.F32 {
	vectors := make([]vec.F32, len(coefficients))
	for i, c := range coefficients {
		vectors[i] = k.Float(c)
	}
	return colorHorner(x, vectors)
}

func colorHorner(x vec.F32, coefficients []vec.F32) vec.F32 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = sum.MulAdd(x, c)
	}
	return sum
}

// colorLog2Slope returns log2(1+t)/t, for 1+t from √½ to √2.
func colorLog2Slope(k *vec.Kernel, t vec.F32) vec.F32 {
	return colorPolynomial(k, t,
		-0.142759734, 0.232652579, -0.249271822, 0.287288882, -0.360225182, 0.480916708, -0.721352931, 1.44269499)
}

// colorLog2 returns the logarithm of a positive number, and finite junk for any other.
func colorLog2(k *vec.Kernel, v vec.F32) vec.F32 {
	exponent := v.Bits().Sub(k.Float(math.Sqrt2 / 2).Bits()).Shr(23)
	t := v.Bits().Sub(exponent.Shl(23)).AsFloat().Sub(k.Float(1))
	return colorLog2Slope(k, t).MulAdd(t, exponent.Float())
}

// colorExp2Slope returns (2^f-1)/f, for f from -½ to ½.
func colorExp2Slope(k *vec.Kernel, f vec.F32) vec.F32 {
	return colorPolynomial(k, f, 0.00133813025, 0.00966636852, 0.0555038101, 0.24022349, 0.693147181)
}

// colorExp2 returns 2^v. It keeps far from infinity, and from the denormal numbers that are slow.
func colorExp2(k *vec.Kernel, v vec.F32) vec.F32 {
	const limit = 80
	const rounder = 1.5 * (1 << 23) // a sum with it has no fraction, and the integer in its low bits
	v = v.Max(k.Float(-limit)).Min(k.Float(limit))
	whole := v.Add(k.Float(rounder))
	f := v.Sub(whole.Sub(k.Float(rounder)))
	return colorExp2Slope(k, f).MulAdd(f, k.Float(1)).Bits().Add(whole.Bits().Shl(23)).AsFloat()
}

// colorPow returns base^exponent, or 0 where the base is not positive.
func colorPow(k *vec.Kernel, base, exponent vec.F32) vec.F32 {
	return vec.Select(k.Float(0).Less(base), colorExp2(k, colorLog2(k, base).Mul(exponent)), k.Float(0))
}
