package dct

// Without vectors, multiplications cost enough to make a fast DCT pay. This is
// Lee's, on eight columns at once. An n-point inverse DCT is two of half the
// size: one of the even frequencies, and one of the sums of adjacent odd ones,
// whose result is scaled by a secant. Both halves inherit the trailing zeros, so
// a column of few frequencies ends in 8-point DCTs that are nearly empty.

import (
	"math"
	"math/bits"
)

// workPerRow bounds the octets that separableGo needs for each row of samples:
// two of its own, and one, a half, a quarter… for the levels of the DCT.
const workPerRow = 2 + 2

// inverseColumns computes the samples from the first frequencies. The others are
// zero.
func inverseColumns(samples, frequencies, work []octet) {
	n, used := len(samples), len(frequencies)
	if n == 8 {
		inverse8((*[8]octet)(samples), (*[8]octet)(frequencies[:8]), used)
		return
	}
	half := n / 2
	in, odd, work := work[:half], work[half:n], work[n:]
	for k := range (used + 1) / 2 {
		row := frequencies[2*k]
		in[k] = row
	}
	inverseColumns(samples[:half], in[:(used+1)/2], work)
	inverseColumns(odd, sumOdd(in, frequencies), work)

	for i, k := range axisOf(uint8(bits.TrailingZeros(uint(n / 8)))).secants[:len(odd)] {
		t, o, b := &samples[i], &odd[i], &samples[n-1-i]
		t[0], b[0] = butterfly(t[0], k*o[0])
		t[1], b[1] = butterfly(t[1], k*o[1])
		t[2], b[2] = butterfly(t[2], k*o[2])
		t[3], b[3] = butterfly(t[3], k*o[3])
		t[4], b[4] = butterfly(t[4], k*o[4])
		t[5], b[5] = butterfly(t[5], k*o[5])
		t[6], b[6] = butterfly(t[6], k*o[6])
		t[7], b[7] = butterfly(t[7], k*o[7])
	}
}

func butterfly(a, b float32) (sum, difference float32) { return a + b, a - b }

// sumOdd returns the input of the odd half, in the start of room.
func sumOdd(room, frequencies []octet) []octet {
	count := len(frequencies) / 2
	room[0] = octet{}
	if count == 0 {
		return room[:1]
	}
	addScaled(room[:1], frequencies[1:], math.Sqrt2)
	for k := 1; k < count; k++ {
		d, a, b := &room[k], &frequencies[2*k-1], &frequencies[2*k+1]
		d[0], d[1], d[2], d[3] = a[0]+b[0], a[1]+b[1], a[2]+b[2], a[3]+b[3]
		d[4], d[5], d[6], d[7] = a[4]+b[4], a[5]+b[5], a[6]+b[6], a[7]+b[7]
	}
	if count == len(room) {
		return room
	}
	room[count] = frequencies[2*count-1]
	return room[:count+1]
}

// cosK is √2·cos(Kπ/16). The secants are 1/(2cos(Kπ/16)).
const (
	cos1, cos3, cos5, cos7 = 1.3870398453221475, 1.1758756024193588, 0.7856949583871023, 0.2758993792829431
	cos2, cos6             = 1.3065629648763766, 0.5411961001461971

	sec1, sec3 = math.Sqrt2 / 2 / cos1, math.Sqrt2 / 2 / cos3
	sec5, sec7 = math.Sqrt2 / 2 / cos5, math.Sqrt2 / 2 / cos7
)

// inverse8 is the 8-point case. It may overwrite the frequencies not in use.
func inverse8(s, f *[8]octet, used int) {
	switch used {
	case 1:
		row := f[0]
		*s = [8]octet{row, row, row, row, row, row, row, row}
	case 2:
		for x := range 8 {
			mean, slope := f[0][x], f[1][x]
			s[0][x], s[7][x] = butterfly(mean, cos1*slope)
			s[1][x], s[6][x] = butterfly(mean, cos3*slope)
			s[2][x], s[5][x] = butterfly(mean, cos5*slope)
			s[3][x], s[4][x] = butterfly(mean, cos7*slope)
		}
	case 3:
		f[3] = octet{}
		fallthrough
	case 4:
		for x := range 8 {
			f0, f1, f2, f3 := f[0][x], f[1][x], f[2][x], f[3][x]
			s[0][x], s[7][x] = butterfly(f0+cos2*f2, cos1*f1+cos3*f3)
			s[1][x], s[6][x] = butterfly(f0+cos6*f2, cos3*f1-cos7*f3)
			s[2][x], s[5][x] = butterfly(f0-cos6*f2, cos5*f1-cos1*f3)
			s[3][x], s[4][x] = butterfly(f0-cos2*f2, cos7*f1-cos5*f3)
		}
	default:
		for v := used; v < 8; v++ {
			f[v] = octet{}
		}
		for x := range 8 {
			e0, e1, e2, e3 := inverse4(f[0][x], f[2][x], f[4][x], f[6][x])
			o0, o1, o2, o3 := inverse4(math.Sqrt2*f[1][x], f[1][x]+f[3][x], f[3][x]+f[5][x], f[5][x]+f[7][x])
			s[0][x], s[7][x] = butterfly(e0, sec1*o0)
			s[1][x], s[6][x] = butterfly(e1, sec3*o1)
			s[2][x], s[5][x] = butterfly(e2, sec5*o2)
			s[3][x], s[4][x] = butterfly(e3, sec7*o3)
		}
	}
}

func inverse4(f0, f1, f2, f3 float32) (s0, s1, s2, s3 float32) {
	e0, e1, o0, o1 := f0+f2, f0-f2, cos2*f1+cos6*f3, cos6*f1-cos2*f3
	return e0 + o0, e1 + o1, e1 - o1, e0 - o0
}
