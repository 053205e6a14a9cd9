package pack

// The plain Go twins of the kernels. They give the same results, bit for bit.

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// clampUnit limits v to the range 0 to 1, and turns NaN into 0. A sample in range takes one test.
func clampUnit(v float32) float32 {
	const one, infinity = 0x3f800000, 0x7f800000
	if b := math.Float32bits(v); b > one {
		if b > infinity { // negative or NaN
			return 0
		}
		return 1
	}
	return v
}

// level scales v to 0..white. Adding 2^23 leaves a float32 no bits for a fraction, so the
// addition rounds, and the integer is the low part of the mantissa.
func level(v, white float32) uint32 {
	return math.Float32bits(float32(clampUnit(v)*white)+1<<23) & 0xffff
}

func clamp(v, white int32) uint32 { return uint32(min(max(v, 0), white)) }

func put8(dst []byte, x int, r, g, b, a uint32) {
	binary.LittleEndian.PutUint32(dst[4*x:4*x+4], r|g<<8|b<<16|a<<24)
}

func put16(dst []byte, x int, r, g, b, a uint32) {
	binary.LittleEndian.PutUint64(dst[8*x:8*x+8], bits.ReverseBytes64(uint64(r<<16|g)<<32|uint64(b<<16|a)))
}

func rgbaFloat8Go(dst []byte, r, g, b, a []float32) {
	g, b = g[:len(r)], b[:len(r)]
	alpha := uint32(0xff)
	for x := range r {
		if x < len(a) {
			alpha = level(a[x], 0xff)
		}
		put8(dst, x, level(r[x], 0xff), level(g[x], 0xff), level(b[x], 0xff), alpha)
	}
}

func rgbaFloat16Go(dst []byte, r, g, b, a []float32) {
	g, b = g[:len(r)], b[:len(r)]
	alpha := uint32(0xffff)
	for x := range r {
		if x < len(a) {
			alpha = level(a[x], 0xffff)
		}
		put16(dst, x, level(r[x], 0xffff), level(g[x], 0xffff), level(b[x], 0xffff), alpha)
	}
}

// opaque8 is no constant, or the compiler would store each pixel in three parts.
var opaque8 uint32 = 0xff

func rgbaInt8Go(dst []byte, r, g, b, a []int32) {
	g, b = g[:len(r)], b[:len(r)]
	for x, red := range r {
		green, blue := g[x], b[x]
		if uint32(red|green|blue) > 0xff { // as in few files
			red, green, blue = min(max(red, 0), 0xff), min(max(green, 0), 0xff), min(max(blue, 0), 0xff)
		}
		put8(dst, x, uint32(red), uint32(green), uint32(blue), opaque8)
	}
	for x, alpha := range a {
		dst[4*x+3] = byte(clamp(alpha, 0xff))
	}
}

func rgbaInt16Go(dst []byte, r, g, b, a []int32) {
	g, b = g[:len(r)], b[:len(r)]
	alpha := uint32(0xffff)
	for x := range r {
		if x < len(a) {
			alpha = clamp(a[x], 0xffff)
		}
		put16(dst, x, clamp(r[x], 0xffff), clamp(g[x], 0xffff), clamp(b[x], 0xffff), alpha)
	}
}

func greyFloat8Go(dst []byte, v []float32) {
	for x := range v {
		dst[x] = byte(level(v[x], 0xff))
	}
}

func greyFloat16Go(dst []byte, v []float32) {
	for x := range v {
		binary.BigEndian.PutUint16(dst[2*x:], uint16(level(v[x], 0xffff)))
	}
}

func greyInt8Go(dst []byte, v []int32) {
	for x := range v {
		dst[x] = byte(clamp(v[x], 0xff))
	}
}

func greyInt16Go(dst []byte, v []int32) {
	for x := range v {
		binary.BigEndian.PutUint16(dst[2*x:], uint16(clamp(v[x], 0xffff)))
	}
}

func scaleGo(dst []float32, src []int32, factor float32) {
	for x, v := range src[:len(dst)] {
		dst[x] = float32(v) * factor
	}
}

func scaleSumGo(dst []float32, a, b []int32, factor float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for x := range dst {
		dst[x] = float32(a[x]+b[x]) * factor
	}
}

func halveGo(dst, top, bottom []float32) {
	for x := range dst {
		dst[x] = ((top[2*x] + bottom[2*x]) + (top[2*x+1] + bottom[2*x+1])) * 0.25
	}
}

// prefetchGo does nothing: Go has no way to ask.
func prefetchGo([]byte) {}
