package gainmap

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// Samples are a part of a map's decoded image, in 16 bits: one plane, or three. The
// last sample of each row is repeated after it, so that all have one to their right.
type Samples []plane.Plane[uint16]

// NewSamples returns dirty samples.
func NewSamples(a *budget.Arena, channels int, area image.Rectangle) (s Samples, err error) {
	s = make(Samples, channels)
	for c := range s {
		if s[c], err = plane.New[uint16](a, area); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// SetRow sets row y from pixels of the given size, which start with a big-endian
// sample for each plane.
func (s Samples) SetRow(y int, pixels []byte, pixelSize int) {
	for c, p := range s {
		row, at := p.Row(y), 2*c
		for x := range row {
			row[x] = uint16(pixels[at])<<8 | uint16(pixels[at+1])
			at += pixelSize
		}
		row[:len(row)+1][len(row)] = row[len(row)-1]
	}
}
