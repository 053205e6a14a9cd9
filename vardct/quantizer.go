package vardct

// The step by which a coefficient was quantized is a product of the frame's
// global step, a factor for the channel, the inverse of the varblock's HfMul and an entry
// in the transform's table (see weights.go).

import (
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// almostZero is the least that a scale or a weight may be.
const almostZero = 1e-8

// ReadLFScale reads the size of a unit of each channel's LF samples, before the
// quantizer's own scale. The defaults are from libjxl.
func ReadLFScale(r *bitio.Reader) ([3]float32, error) {
	scale := [3]float32{1. / 4096, 1. / 512, 1. / 256}
	if allDefault := r.Bool(); !allDefault {
		for c := range scale {
			scale[c] = r.F16() / 128
			if scale[c] < almostZero {
				return scale, malformed(r, "an LF scale is not positive")
			}
		}
	}
	return scale, r.Err()
}

type quantizer struct {
	globalStep float32
	lfStep     [3]float32
	factors    [3]float32
	levels     [3]dct.Levels
}

func (q *quantizer) read(r *bitio.Reader, img *headers.Image, fh *headers.Frame, lfScale [3]float32) {
	globalScale := r.U32(field(11, 1), field(11, 2049), field(12, 4097), field(16, 8193))
	quantLF := r.U32(val(16), field(5, 1), field(8, 1), field(16, 1))
	q.globalStep = 1 << 16 / float32(globalScale)

	for c, exponent := range [3]int{fh.XScale - 2, 0, fh.BScale - 2} {
		q.lfStep[c] = q.globalStep / float32(quantLF) * lfScale[c]
		q.factors[c] = float32(math.Pow(0.8, float64(exponent)))
		q.levels[c].Init(img.Opsin.QuantBias[c], img.Opsin.QuantBiasNumerator)
	}
}

// step returns the global step over a varblock's HfMul.
func (q *quantizer) step(b block) float32 { return q.globalStep / float32(b.hfMul()) }
