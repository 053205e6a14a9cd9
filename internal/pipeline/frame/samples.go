package frame

import (
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pack"
	"github.com/jxl/jxl/internal/plane"
)

// toFloats sets the samples of dst that src covers to what src's integers stand for.
func toFloats(dst plane.Float, src plane.Int, depth headers.BitDepth) {
	scale := 1 / float64(uint64(1)<<depth.Bits-1)
	for y := src.Rect.Min.Y; y < src.Rect.Max.Y; y++ {
		in, out := src.Row(y), dst.Span(src.Rect.Min.X, src.Rect.Max.X, y)
		switch {
		case depth.IsFloat() && depth.Bits == 32:
			copy(out, plane.Recast[float32](in))
		case depth.IsFloat():
			for x, v := range in {
				out[x] = math.Float32frombits(widenFloat(uint32(v), depth))
			}
		case depth.Bits > 22: // rounding twice would no longer give back the integer
			for x, v := range in {
				out[x] = float32(float64(v) * scale)
			}
		default:
			pack.Scale(out, in, float32(scale))
		}
	}
}

// widenFloat returns the bits of the float32 that equals a float of a narrower
// layout. Infinities, NaN payloads and subnormals are kept.
func widenFloat(bits uint32, depth headers.BitDepth) uint32 {
	mantissaBits := depth.Bits - depth.ExponentBits - 1
	sign := bits >> (depth.Bits - 1) << 31
	top := uint32(1)<<depth.ExponentBits - 1
	exponent, bias := bits>>mantissaBits&top, top/2
	mantissa := bits & (1<<mantissaBits - 1) << (23 - mantissaBits)
	switch {
	case exponent == top:
		exponent = 0xff
	case exponent != 0:
		exponent += 127 - bias
	case depth.ExponentBits < 8:
		// With a wider exponent, a subnormal is an ordinary number.
		unit := math.Float32frombits((127 + 1 - bias - 23) << 23)
		return sign | math.Float32bits(float32(mantissa)*unit)
	}
	return sign | exponent<<23 | mantissa
}

// toXYB scales the integers of a Modular frame in XYB, where B is coded less Y.
func toXYB(dst [3]plane.Float, x, y, b plane.Int, scale [3]float32) {
	r := y.Rect
	for row := r.Min.Y; row < r.Max.Y; row++ {
		pack.Scale(dst[0].Span(r.Min.X, r.Max.X, row), x.Row(row), scale[0])
		pack.Scale(dst[1].Span(r.Min.X, r.Max.X, row), y.Row(row), scale[1])
		pack.ScaleSum(dst[2].Span(r.Min.X, r.Max.X, row), b.Row(row), y.Row(row), scale[2])
	}
}
