package color

import (
	"math"
	"sync"

	"github.com/jxl/jxl/color/internal/curve"
)

// A powerLaw is a [curve.Power] that is ready for rows. Kernels know its fields.
type powerLaw struct {
	knee, slope, floor, ceiling        float32
	scale, gain, shift, exponent, lift float32
	signBit                            uint32 // of a float if the curve is mirrored below 0, or else 0

	table func() *curve.Table // for plain Go
}

// The two ways to go on below 0.
const (
	unmirrored = 0
	mirrored   = 1 << 31
)

// rowsByPower returns the function that applies p to a row.
func rowsByPower(p curve.Power, signBit uint32) rowFunc {
	law := &powerLaw{
		knee: float32(p.Knee), slope: float32(p.Slope), floor: float32(p.Floor), ceiling: float32(p.Ceiling),
		scale: float32(p.Scale), gain: float32(p.Gain), shift: float32(p.Shift),
		exponent: float32(p.Exponent), lift: float32(p.Lift), signBit: signBit,
	}
	law.table = sync.OnceValue(func() *curve.Table {
		exact, start := p.At, float32(darkestSample)
		if signBit == mirrored {
			exact = func(x float64) float64 { return math.Copysign(p.At(math.Abs(x)), x) }
		}
		if p.Exponent < 1 {
			start = darkestLight
		}
		return curve.New(exact, max(start, law.knee), tableEnd)
	})
	return func(row []float32) { applyPowerLaw(law, paddedRow(row)) }
}

func applyPowerLawGo(law *powerLaw, row []float32) { law.table().Apply(row) }
