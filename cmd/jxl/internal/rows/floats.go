package rows

import (
	"encoding/binary"
	"image"
	"math"

	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/color"
)

// appendRow appends the pixels for a row of floats that starts at a place in its frame.
func (m *Mapping) appendRow(dst []byte, src []float32, channels int, at image.Point) []byte {
	steps := float64(int64(1)<<m.Precision - 1)
	stretch := float64(int64(1)<<m.Pixel.Bits-1) / steps
	at = at.Add(m.Origin)
	for ; len(src) > 0; src, at.X = src[channels:], at.X+1 {
		var offset float32
		if m.Dither && m.Precision <= 8 {
			offset = color.DitherOffset(at.X, at.Y) / float32(steps)
		}
		for _, c := range m.Channels {
			v := src[c]
			if m.Premultiplied && c < m.Colors {
				v = unpremultiplied(v, src[m.Alpha])
			}
			switch {
			case m.Pixel.Bits == formats.FloatBits:
				dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(v))
			case m.Pixel.Bits > 8:
				dst = binary.BigEndian.AppendUint16(dst, quantize(v, steps, stretch))
			default:
				dst = append(dst, byte(quantize(v+offset, steps, stretch)))
			}
		}
	}
	return dst
}

func unpremultiplied(v, alpha float32) float32 {
	if alpha > 0 {
		return v / alpha
	}
	return 0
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
