package color

// The plain Go twins of the XYB kernels.

import (
	"encoding/binary"
	"math"
	"sync"
)

// cones returns the three cone responses of an XYB colour.
func (o *opsin) cones(x, y, b float32) (l, m, s float32) {
	l, m, s = y+x-o.rootBias[0], y-x-o.rootBias[1], b-o.rootBias[2]
	return l*l*l + o.bias[0], m*m*m + o.bias[1], s*s*s + o.bias[2]
}

func (v *vector) weigh(a, b, c float32) float32 { return v[0]*a + v[1]*b + v[2]*c }

func xybToLight(o *opsin, rows [3][]float32) {
	xs, ys, bs := sameLength(rows)
	for i, x := range xs {
		l, m, s := o.cones(x, ys[i], bs[i])
		xs[i], ys[i], bs[i] = o.unmix[0].weigh(l, m, s), o.unmix[1].weigh(l, m, s), o.unmix[2].weigh(l, m, s)
	}
}

func toSRGB(row []float32) {
	for x, v := range row {
		magnitude := max(v, -v)
		if magnitude <= srgbKnee {
			row[x] = v * srgbSlope
			continue
		}
		r := float32(math.Sqrt(float64(magnitude)))
		p := (((7.352629620e-01*r+1.474205315e+00)*r+3.903842876e-01)*r+5.287254571e-03)*r - 5.135152395e-04
		q := (((2.424867759e-02*r+9.258482155e-01)*r+1.340816930e+00)*r+3.036675394e-01)*r + 1.004519624e-02
		if v < 0 {
			p = -p
		}
		row[x] = p / q
	}
}

// levelTable gives the 8-bit sRGB level of a light between 2^-13, which is less
// than half a level, and 1, by the top bits of the float.
type levelTable [(oneBits - darkBits) >> levelShift]byte

const (
	darkBits   = (127 - 13) << 23
	oneBits    = 127 << 23
	levelShift = 12
)

var srgbLevels = sync.OnceValue(func() *levelTable {
	t := new(levelTable)
	start := 0
	for level := range 256 {
		// A level ends at the entry whose middle is past the half-way light.
		bits := math.Float32bits(float32(fromSRGB((float64(level) + 0.5) / 255)))
		end := min(len(t), int(bits-darkBits+1<<(levelShift-1))>>levelShift)
		for i := start; i < end; i++ {
			t[i] = byte(level)
		}
		start = end
	}
	return t
})

func (t *levelTable) at(light float32) uint32 {
	if i := (math.Float32bits(light) - darkBits) >> levelShift; i < uint32(len(t)) {
		return uint32(t[i])
	}
	if light >= 1 {
		return 255
	}
	return 0
}

func packXYB8(o *opsin, dst []byte, rows [3][]float32, alpha []float32) {
	levels := srgbLevels()
	xs, ys, bs := sameLength(rows)
	for i, x := range xs {
		l, m, s := o.cones(x, ys[i], bs[i])
		r, g, b := o.unmix[0].weigh(l, m, s), o.unmix[1].weigh(l, m, s), o.unmix[2].weigh(l, m, s)
		binary.LittleEndian.PutUint32(dst[4*i:4*i+4], levels.at(r)|levels.at(g)<<8|levels.at(b)<<16|0xff<<24)
	}
	if alpha != nil {
		for i, a := range alpha[:len(xs)] {
			dst[4*i+3] = byte(round8(255*a + 0.5))
		}
	}
}

// round8 truncates v, to which a half has been added, to the range of a byte.
func round8(v float32) uint32 {
	switch {
	case v >= 255:
		return 255
	case v > 0:
		return uint32(int32(v))
	}
	return 0
}
