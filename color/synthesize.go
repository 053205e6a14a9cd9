package color

// An enumerated space gets the ICC profile that libjxl writes for it: mostly a
// matrix and a curve. ICC has no notion of HDR, so PQ and HLG spaces are named by
// their code points, next to a LUT that tone-maps for programs that ignore those.

import (
	"math"
	"slices"

	"github.com/jxl/jxl/color/internal/icc"
	"github.com/jxl/jxl/headers"
)

func synthesize(e headers.ColorEncoding) ([]byte, error) {
	s := Enumerated(e)
	b := &icc.Builder{Class: "mntr", Device: icc.RGB, PCS: icc.XYZ, Intent: int(e.Intent)}
	b.Add(icc.Text(s.Name()), "desc")
	b.Add(icc.Text("CC0"), "cprt")
	if e.Model == headers.ModelGrey {
		w := whiteOf(e)
		scale := float64(float32(1 / w.y))
		b.Device = icc.Grey
		b.Add(b.Numbers("XYZ ", float32(w.x*scale), 1, float32((1-w.x-w.y)*scale)), "wtpt")
		b.Add(curveTag(b, e), "kTRC")
		return b.Bytes()
	}

	g, err := newGamut(primariesOf(e), whiteOf(e))
	if err != nil {
		return nil, err
	}
	adapt := adaptToD50(whiteOf(e))
	b.Add(b.Numbers("XYZ ", 0.964203, 1, 0.824905), "wtpt")
	b.Add(b.Numbers("sf32", slices.Concat(adapt[0][:], adapt[1][:], adapt[2][:])...), "chad")
	if e.Model == headers.ModelXYB {
		b.Class = "scnr"
		addLUT(b, scaledXYBLUT(b))
		return b.Bytes()
	}

	cicp, hasCICP := s.CICP()
	if hasCICP {
		b.Add(icc.Typed("cicp", cicp[:]...), "cicp")
	}
	for c, name := range [...]string{"rXYZ", "gXYZ", "bXYZ"} {
		primary := g.toXYZ.column(c)
		b.Add(b.Numbers("XYZ ", primary[:]...), name)
	}
	if hasCICP && s.IsHDR() {
		b.PCS = icc.Lab
		addLUT(b, toneMappingLUT(b, e.Transfer, g))
	} else {
		b.Add(curveTag(b, e), "rTRC", "gTRC", "bTRC")
	}
	return b.Bytes()
}

func addLUT(b *icc.Builder, lut []byte) {
	b.Add(lut, toPCS+"0")
	b.Add(b.IdentityLUT(), fromPCS+"0") // meaningless, but some programs insist on one
}

func curveTag(b *icc.Builder, e headers.ColorEncoding) []byte {
	switch e.Transfer {
	case headers.TransferSRGB:
		return b.Formula(2.4, 1/1.055, 0.055/1.055, 1/srgbSlope, 0.04045)
	case headers.Transfer709:
		return b.Formula(1/0.45, 1/1.099, 0.099/1.099, 1/slope709, knee709*slope709)
	case headers.TransferLinear:
		return b.Formula(1, 1, 0, 1, 0)
	case headers.TransferDCI:
		return b.Formula(1/dciGamma, 1, 0, 1, 0)
	case headers.TransferPQ:
		return sampledCurve(fromPQ)
	case headers.TransferHLG:
		return sampledCurve(fromHLG)
	}
	return b.Formula(float32(1 / gammaOf(e)))
}

func sampledCurve(f func(float64) float64) []byte {
	var values [64]float32
	for i := range values {
		values[i] = float32(f(float64(float32(i) / float32(len(values)-1))))
	}
	return icc.Sampled(values[:])
}

// toneMappingLUT returns a LUT from PQ or HLG samples to Lab on an SDR display. Its
// size, its displays and its white are libjxl's.
func toneMappingLUT(b *icc.Builder, transfer headers.Transfer, g gamut) []byte {
	const points, keepSaturation = 9, 0.3
	decode, mapping := fromPQ, rollOff(pqPeak, 250)
	if transfer == headers.TransferHLG {
		decode, mapping = fromHLG, power(hlgGamma(80)/hlgGamma(300))
	}
	var colors []byte
	for i := range points * points * points {
		var light vector
		for c, level := range [3]int{i / points / points, i / points % points, i % points} {
			light[c] = float32(decode(float64(level) / (points - 1)))
		}
		factor := float32(mapping.at(float64(g.luminance.dot(light))))
		light = vector{light[0] * factor, light[1] * factor, light[2] * factor}
		xyz := g.toXYZ.apply(fitGamut(light, &g.luminance, keepSaturation))
		lab := toLab(vector{xyz[0] / 0.964212, xyz[1], xyz[2] / 0.825188})
		for _, v := range [3]float32{2.55 * lab[0], lab[1] + 128, lab[2] + 128} {
			colors = append(colors, byte(math.Round(float64(min(max(v, 0), 255)))))
		}
	}
	return b.CubeLUT(points, colors)
}
