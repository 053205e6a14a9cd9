package rows

import (
	"encoding/binary"
	"math"

	"github.com/jxl/jxl/cmd/jxl/internal/formats"
)

// appendRow appends the pixels for a row of floats.
func (r *Recipe) appendRow(dst []byte, src []float32, channels int) []byte {
	usesAlpha := r.Premultiplied || r.Background != nil
	steps := float64(int64(1)<<r.Precision - 1)
	stretch := float64(int64(1)<<r.Pixel.Bits-1) / steps
	for ; len(src) > 0; src = src[channels:] {
		for i, c := range r.Channels {
			v := src[c]
			if usesAlpha && c < r.Colors {
				v = r.applyAlpha(v, src[r.Alpha], i)
			}
			switch {
			case r.Pixel.Bits == formats.FloatBits:
				dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(v))
			case r.Pixel.Bits > 8:
				dst = binary.BigEndian.AppendUint16(dst, quantize(v, steps, stretch))
			default:
				dst = append(dst, byte(quantize(v, steps, stretch)))
			}
		}
	}
	return dst
}

// applyAlpha returns sample i of a pixel, from the source's colour v.
func (r *Recipe) applyAlpha(v, alpha float32, i int) float32 {
	switch {
	case r.Background == nil && alpha > 0:
		return v / alpha
	case r.Background == nil:
		return 0
	}
	alpha = min(max(alpha, 0), 1)
	if !r.Premultiplied {
		v *= alpha
	}
	return v + r.Background[i]*(1-alpha)
}

// quantize clamps v, rounds it to one of steps, and scales that by stretch.
func quantize(v float32, steps, stretch float64) uint16 {
	level := int32(0) // also for NaN
	if v >= 1 {
		level = int32(steps)
	} else if v > 0 {
		level = int32(float64(v)*steps + 0.5)
	}
	return uint16(int32(float64(level)*stretch + 0.5))
}
