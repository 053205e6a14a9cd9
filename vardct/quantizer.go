package vardct

// The step by which a coefficient was quantized is a product of the frame's
// global step, a factor for the channel, a divisor for the varblock and an entry
// in the transform's table (see weights.go).
//
// Small coefficients are more common than large ones, so the mean of those that
// round to an integer lies a little nearer to zero. Dequantization aims at it.

import (
	"math"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/dct"
)

// almostZero is the least that a scale or a weight may be.
const almostZero = 1e-8

// ReadLFScale reads the size of a unit of each channel's LF samples, before the
// quantizer's own scale.
func ReadLFScale(r *bitio.Reader) ([3]float32, error) {
	scale := [3]float32{1. / 4096, 1. / 512, 1. / 256}
	if allDefault := r.Bool(); !allDefault {
		for c := range scale {
			if scale[c] = r.F16() / 128; scale[c] < almostZero {
				return scale, malformed(r, "an LF scale is not positive")
			}
		}
	}
	return scale, r.Err()
}

type quantizer struct {
	globalStep float32
	lfStep     [3]float32
	channels   [3]channelQuantizer
}

// A channelQuantizer dequantizes the HF coefficients of one channel.
type channelQuantizer struct {
	factor float32
	pull   float32      // an integer q beyond ±1 stands for q - pull/q
	small  [128]float32 // what the integers stand for, by their folded value
}

func (q *quantizer) read(r *bitio.Reader, img *headers.Image, fh *headers.Frame, lfScale [3]float32) {
	globalScale := r.U32(field(11, 1), field(11, 2049), field(12, 4097), field(16, 8193))
	lfDivisor := r.U32(val(16), field(5, 1), field(8, 1), field(16, 1))
	q.globalStep = 1 << 16 / float32(globalScale)

	for c, exponent := range [3]int{fh.XScale - 2, 0, fh.BScale - 2} {
		q.lfStep[c] = q.globalStep / float32(lfDivisor) * lfScale[c]

		ch := &q.channels[c]
		ch.factor = float32(math.Pow(0.8, float64(exponent)))
		ch.pull = img.Opsin.QuantBiasNumerator
		ch.small[1], ch.small[2] = -img.Opsin.QuantBias[c], img.Opsin.QuantBias[c]
		for folded := 3; folded < len(ch.small); folded++ {
			ch.small[folded] = ch.large(uint32(folded))
		}
	}
}

func (q *channelQuantizer) large(folded uint32) float32 {
	v := float32(entropy.Signed(folded))
	return v - q.pull/v
}

// dequantize fills terms from as many coefficients, and returns the highest
// vertical frequency among them.
func (q *channelQuantizer) dequantize(terms []dct.Term, coefficients []coefficient, steps []dct.Term, scale float32) (maxV int) {
	scale *= q.factor
	terms = terms[:len(coefficients)]
	for i, c := range coefficients {
		var value float32
		if c.folded < uint32(len(q.small)) {
			value = q.small[c.folded]
		} else {
			value = q.large(c.folded)
		}
		t := steps[c.position]
		t.Value *= scale * value
		terms[i] = t
		maxV = max(maxV, int(t.V))
	}
	return maxV
}
