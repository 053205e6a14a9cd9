package jpegrecon

// A jbrd box leaves the JPEG's geometry and quantization to the frame. Both are
// given here in the order of the JPEG's components.

import (
	"image"

	"github.com/jxl/jxl/internal/fault"
)

// SetFrame sets the size of the JPEG and the sampling of each of its components.
func (j *JPEG) SetFrame(size image.Point, sampling []image.Point) error {
	if max(size.X, size.Y) > 0xFFFF {
		return fault.Mismatch("no JPEG has %dx%d pixels", size.X, size.Y)
	}
	j.Width, j.Height = size.X, size.Y
	for c := range j.Components {
		j.Components[c].Sampling = sampling[c]
	}
	return nil
}

// SetQuant sets the values of the quantization tables from those of each
// component. A table that no component uses repeats the one before it.
func (j *JPEG) SetQuant(values [][64]int32) error {
	for i := range j.Quant {
		table, used := &j.Quant[i], false
		for c, component := range j.Components {
			if component.Quant != i {
				continue
			}
			if used && table.Values != values[c] {
				return fault.Mismatch("two components share a quantization table in the JPEG but not in the frame")
			}
			table.Values, used = values[c], true
		}
		if !used && i == 0 {
			return fault.Mismatch("the frame lacks the JPEG's first quantization table")
		} else if !used {
			table.Values = j.Quant[i-1].Values
		}
	}
	return nil
}
