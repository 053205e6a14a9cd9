package color

// A transfer curve turns linear light into samples, and back. The formulas here
// are exact and slow; kernels approximate their logarithms and powers, and plain
// Go looks them up in tables that it builds on first use.
//
// Lossy coding and gamut conversion leave samples outside 0 to 1, and the standards
// say nothing of those. We follow libjxl: every formula goes on above 1, and below
// 0 sRGB, PQ and HLG are mirrored, BT.709 stays straight, and a pure gamma gives 0.

import (
	"math"
	"sync"

	"github.com/jxl/jxl/color/internal/curve"
	"github.com/jxl/jxl/headers"
)

const (
	dciGamma = 1 / 2.6
	// gammaFloor is the light up to which a pure gamma, infinitely steep at 0, gives 0.
	gammaFloor = 1e-5
	// Tables start here, below nearly all of a picture.
	darkestSample, darkestLight = 0x1p-10, 0x1p-18
	// tableEnd leaves room in a table for the overshoot of lossy coding.
	tableEnd = 1.5
	// pqPeak is the luminance, in nits, of a PQ sample of 1.
	pqPeak = 10000
)

func gammaOf(e headers.ColorEncoding) float64 {
	if e.Transfer == headers.TransferDCI {
		return dciGamma
	}
	return float64(e.Gamma) / headers.GammaUnit
}

// A rowFunc changes one row of samples in place.
type rowFunc func(row []float32)

// decoderOf returns the curve from the samples of e to light, or nil if that is
// linear. For PQ, a light of 1 is peak nits.
func decoderOf(e headers.ColorEncoding, peak float32) rowFunc {
	switch e.Transfer {
	case headers.TransferLinear:
		return nil
	case headers.TransferSRGB:
		return decodeSRGB
	case headers.Transfer709:
		return decoder709()
	case headers.TransferHLG:
		return func(row []float32) { hlgToLight(paddedRow(row)) }
	case headers.TransferPQ:
		return func(row []float32) { pqToLight(paddedRow(row), pqPeak/peak) }
	}
	return rowsByPower(curve.Gamma(1 / gammaOf(e)))
}

// encoderOf is the inverse of decoderOf.
func encoderOf(e headers.ColorEncoding, peak float32) rowFunc {
	switch e.Transfer {
	case headers.TransferLinear:
		return nil
	case headers.TransferSRGB:
		return toSRGB
	case headers.Transfer709:
		return encoder709()
	case headers.TransferHLG:
		return func(row []float32) { lightToHLG(paddedRow(row)) }
	case headers.TransferPQ:
		return func(row []float32) { lightToPQ(paddedRow(row), peak/pqPeak) }
	}
	p := curve.Gamma(gammaOf(e))
	p.Knee = gammaFloor
	return rowsByPower(p)
}

// The BT.709 curve is straight up to a light of knee709.
const (
	knee709  = 0.018
	slope709 = 4.5
)

var (
	decoder709 = sync.OnceValue(func() rowFunc {
		p := curve.Gamma(1 / 0.45)
		p.Knee, p.Slope, p.Gain, p.Shift = knee709*slope709, 1/slope709, 1/1.099, 0.099/1.099
		return rowsByPower(p)
	})
	encoder709 = sync.OnceValue(func() rowFunc {
		p := curve.Gamma(0.45)
		p.Knee, p.Slope, p.Scale, p.Lift = knee709, slope709, 1.099, -0.099
		return rowsByPower(p)
	})
)

// Plain Go looks PQ and HLG up in tables, which all images share.
var (
	fromPQTable  = sync.OnceValue(func() *curve.Table { return curve.New(fromPQ, darkestSample, tableEnd) })
	toPQTable    = sync.OnceValue(func() *curve.Table { return curve.New(toPQ, 0x1p-26, tableEnd) })
	fromHLGTable = sync.OnceValue(func() *curve.Table { return curve.New(fromHLG, darkestSample, tableEnd) })
	toHLGTable   = sync.OnceValue(func() *curve.Table { return curve.New(toHLG, darkestLight, tableEnd) })
)

func pqToLightGo(row []float32, scale float32) {
	fromPQTable().Apply(row)
	scaleRow(row, scale)
}

func lightToPQGo(row []float32, scale float32) {
	scaleRow(row, scale)
	toPQTable().Apply(row)
}

func hlgToLightGo(row []float32) { fromHLGTable().Apply(row) }

func lightToHLGGo(row []float32) { toHLGTable().Apply(row) }

func scaleRow(row []float32, scale float32) {
	for x := range row {
		row[x] *= scale
	}
}

// The constants of the perceptual quantizer, as BT.2100 names them.
const (
	pqM1 = 2610.0 / 16384
	pqM2 = 2523.0 / 32
	pqC1 = 3424.0 / 4096
	pqC2 = 2413.0 / 128
	pqC3 = 2392.0 / 128
)

func fromPQ(v float64) float64 {
	// The formula has a pole just below 2.
	p := curve.Pow(min(math.Abs(v), tableEnd), 1/pqM2)
	return math.Copysign(curve.Pow(max(p-pqC1, 0)/(pqC2-pqC3*p), 1/pqM1), v)
}

func toPQ(v float64) float64 {
	if v == 0 {
		return 0
	}
	p := curve.Pow(math.Abs(v), pqM1)
	return math.Copysign(curve.Pow((pqC1+pqC2*p)/(1+pqC3*p), pqM2), v)
}

// The constants of hybrid log-gamma, as BT.2100 names them. Its light is that of
// the scene; hlgGamma relates it to a display's.
const (
	hlgA = 0.17883277
	hlgB = 1 - 4*hlgA
	hlgC = 0.5599107295
)

func fromHLG(v float64) float64 {
	magnitude := math.Abs(v)
	if magnitude <= 0.5 {
		return v * magnitude / 3
	}
	return math.Copysign((math.Exp((magnitude-hlgC)/hlgA)+hlgB)/12, v)
}

func toHLG(v float64) float64 {
	magnitude := math.Abs(v)
	if magnitude <= 1.0/12 {
		return math.Copysign(math.Sqrt(3*magnitude), v)
	}
	return math.Copysign(hlgA*math.Log(12*magnitude-hlgB)+hlgC, v)
}
