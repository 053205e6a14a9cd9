package vardct

// Chroma from luma: X and B are coded as what remains of them when a multiple
// of Y has been taken away. The factor is a base plus a signed byte's worth of
// units. There is one byte a channel for all LF samples, and one for the HF
// coefficients of each colour tile, which is 64×64 pixels.

import "github.com/jxl/jxl/internal/bitio"

// defaultDenominator is the number of units that make a factor of 1, as in libjxl.
const defaultDenominator = 84

// offsets are the bytes that choose the factors, by channel. Luma's is 0.
type offsets [3]int8

type correlation struct {
	base [3]float32
	unit float32
	lf   offsets
}

func (c *correlation) read(r *bitio.Reader) {
	*c = correlation{base: [3]float32{2: 1}, unit: 1. / defaultDenominator}
	if allDefault := r.Bool(); allDefault {
		return
	}
	c.unit = 1 / float32(r.U32(val(defaultDenominator), val(256), field(8, 2), field(16, 258)))
	c.base[0], c.base[2] = r.F16(), r.F16()
	if max(c.base[0], -c.base[0], c.base[2], -c.base[2]) > 4 {
		_ = malformed(r, "a chroma-from-luma factor is beyond ±4")
	}
	c.lf[0], c.lf[2] = int8(r.Int(8)-128), int8(r.Int(8)-128)
}

// factor returns how much of luma belongs in a channel.
func (c *correlation) factor(channel int, offset int8) float32 {
	return c.base[channel] + float32(offset)*c.unit
}

// Correlation returns the base factors, which splines and noise use too.
func (f *Frame) Correlation() (yToX, yToB float32) {
	return f.correlation.base[0], f.correlation.base[2]
}
