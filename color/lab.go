package color

// CIE Lab is built on a cube root of light, which turns straight near zero. L, from 0
// to 100, is that of the luminance, and a and b are differences from the other two.

import "math"

const (
	labKnee   = 6.0 / 29
	labSlope  = 1 / (3 * labKnee * labKnee)
	labOffset = 4.0 / 29
)

// toLab takes XYZ in which white is 1, 1, 1.
func toLab(light vector) vector {
	var f vector
	for c, v := range light {
		f[c] = v*labSlope + labOffset
		if f[c] > labKnee {
			f[c] = float32(math.Cbrt(float64(v)))
		}
	}
	return vector{116*f[1] - 16, 500 * (f[0] - f[1]), 200 * (f[1] - f[2])}
}

func fromLab(l, a, b float32) (x, y, z float32) {
	f := (l + 16) * (1.0 / 116)
	return labCube(f + a*(1.0/500)), labCube(f), labCube(f - b*(1.0/200))
}

func labCube(f float32) float32 {
	if f > labKnee {
		return f * f * f
	}
	return (f - labOffset) * (1 / labSlope)
}

// luminanceAt returns the luminance that has the lightness l.
func luminanceAt(l float32) float32 {
	_, y, _ := fromLab(l, 0, 0)
	return y
}
