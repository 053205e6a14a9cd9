package color

import (
	"sync"

	"github.com/jxl/jxl/color/internal/curve"
)

// A powerLaw is a [curve.Power] that is ready for rows. Kernels know its fields.
type powerLaw struct {
	knee, slope, floor, ceiling        float32
	scale, gain, shift, exponent, lift float32

	table func() *curve.Table // for plain Go
}

// rowsByPower returns the function that applies p to a row.
func rowsByPower(p curve.Power) rowFunc {
	law := &powerLaw{
		knee: float32(p.Knee), slope: float32(p.Slope), floor: float32(p.Floor), ceiling: float32(p.Ceiling),
		scale: float32(p.Scale), gain: float32(p.Gain), shift: float32(p.Shift),
		exponent: float32(p.Exponent), lift: float32(p.Lift),
	}
	law.table = sync.OnceValue(func() *curve.Table {
		start := float32(darkestSample)
		if p.Exponent < 1 {
			start = darkestLight
		}
		return curve.New(p.At, max(start, law.knee), tableEnd)
	})
	return func(row []float32) { applyPowerLaw(law, paddedRow(row)) }
}

func applyPowerLawGo(law *powerLaw, row []float32) { law.table().Apply(row) }
