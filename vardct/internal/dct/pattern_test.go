package dct

import (
	"math"
	"testing"
)

func dot(p, q *pattern) (sum float64) {
	for y := range p {
		for x := range p[y] {
			sum += float64(p[y][x]) * float64(q[y][x])
		}
	}
	return sum
}

// All patterns have mean zero, and those of one transform are orthogonal, but
// for Identity's and the two that set the means of AFV's parts.
func TestPatternsAreOrthogonal(t *testing.T) {
	var flat pattern
	flat.fill(part(0, 0, 8, 8), 1)
	for _, transform := range []Transform{DCT8x8, Identity, DCT2x2, DCT4x4, DCT4x8, DCT8x4, AFV0, AFV1, AFV2, AFV3} {
		all := &patternsOf(transform).full
		for i := 1; i < 64; i++ {
			p := &all[i/8][i%8]
			if math.Abs(dot(p, &flat)) > 1e-5 || dot(p, p) < 0.9 {
				t.Errorf("transform %d: pattern %d has sum %g and energy %g", transform, i, dot(p, &flat), dot(p, p))
			}
			for j := 1; j < i && transform != Identity; j++ {
				if d := dot(p, &all[j/8][j%8]); math.Abs(d) > 1e-5 {
					t.Errorf("transform %d: patterns %d and %d have product %g", transform, i, j, d)
				}
			}
		}
	}
}

func TestPatternOrientation(t *testing.T) {
	for _, c := range []struct {
		transform  Transform
		u, v, x, y int
		want       float32
	}{
		{DCT8x8, 4, 0, 1, 0, -1}, {DCT8x8, 4, 0, 0, 1, 1},
		{Identity, 2, 2, 0, 0, 15. / 16}, {Identity, 2, 2, 1, 1, -1. / 16}, {Identity, 7, 4, 2, 7, 15. / 16},
		{DCT2x2, 0, 1, 0, 4, -1}, {DCT2x2, 0, 1, 4, 0, 1}, {DCT2x2, 5, 2, 5, 2, -1}, {DCT2x2, 5, 2, 4, 3, 1},
		{DCT4x4, 4, 1, 5, 0, -1}, {DCT4x4, 4, 1, 4, 1, 1}, {DCT4x4, 4, 1, 0, 0, 0},
		{DCT4x8, 1, 4, 1, 4, -1}, {DCT4x8, 1, 0, 0, 4, -1},
		{DCT8x4, 1, 4, 4, 1, -1}, {DCT8x4, 1, 0, 4, 0, -1},
		{AFV0, 0, 2, 0, 0, 0.876903}, {AFV1, 0, 2, 7, 0, 0.876903},
		{AFV2, 0, 2, 0, 7, 0.876903}, {AFV3, 0, 2, 7, 7, 0.876903},
	} {
		if got := patternsOf(c.transform).full[c.u][c.v][c.y][c.x]; math.Abs(float64(got-c.want)) > 1e-6 {
			t.Errorf("%+v: got %g", c, got)
		}
	}
}
