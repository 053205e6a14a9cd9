package jxltest

import (
	"fmt"
	"image"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
)

func (m *Modular) newTransform(kind uint64) *Writer {
	var w Writer
	w.Bits(2, kind)
	m.transforms, m.Channels = append(m.transforms, &w), slices.Clone(m.Channels)
	return &w
}

func (w *Writer) channelIndex(i int) {
	w.U32(uint32(i), bitio.Bits(3, 0), bitio.Bits(6, 8), bitio.Bits(10, 72), bitio.Bits(13, 1096))
}

// RCT applies one of the 42 reversible colour transforms to three channels.
func (m *Modular) RCT(first, variant int) {
	w := m.newTransform(0)
	w.channelIndex(first)
	w.U32(uint32(variant), bitio.Val(6), bitio.Bits(2, 0), bitio.Bits(4, 2), bitio.Bits(6, 10))
	old, order := slices.Clone(m.Channels[first:]), variant/7
	a, b, c := old[order%3].Pix, old[(order+1+order/3)%3].Pix, old[(order+2-order/3)%3].Pix
	for k := range 3 {
		pix := make([]int32, len(a))
		for i := range pix {
			pix[i] = decorrelate(variant%7, a[i], b[i], c[i])[k]
		}
		m.Channels[first+k].Pix = pix
	}
}

func decorrelate(kind int, a, b, c int32) [3]int32 {
	if kind == 6 {
		mean := c + (a-c)>>1
		return [3]int32{mean + (b-mean)>>1, a - c, b - mean}
	}
	return [3]int32{a, b - [3]int32{0, a, (a + c) >> 1}[kind/2], c - a*int32(kind%2)}
}

// Palette replaces some channels by a palette of their colours, and indices.
func (m *Modular) Palette(first, count int) {
	var colours [][]int32
	numbers := map[string]int32{}
	indices := NewChannel(m.Channels[first].Size, func(x, y int) int32 {
		var colour []int32
		for _, c := range m.Channels[first : first+count] {
			colour = append(colour, c.At(x, y))
		}
		key := fmt.Sprint(colour)
		if _, known := numbers[key]; !known {
			numbers[key], colours = int32(len(colours)), append(colours, colour)
		}
		return numbers[key]
	})
	palette := NewChannel(image.Pt(len(colours), count), func(x, y int) int32 { return colours[x][y] })
	m.GivenPalette(first, palette, indices, 0, 0)
}

// GivenPalette replaces as many channels as the palette has rows. Its first few
// columns are deltas for a predictor.
func (m *Modular) GivenPalette(first int, palette, indices Channel, deltas, predictor int) {
	w := m.newTransform(1)
	w.channelIndex(first)
	w.U32(uint32(palette.Size.Y), bitio.Val(1), bitio.Val(3), bitio.Val(4), bitio.Bits(13, 1))
	w.U32(uint32(palette.Size.X-deltas),
		bitio.Bits(8, 0), bitio.Bits(10, 256), bitio.Bits(12, 1280), bitio.Bits(16, 5376))
	w.U32(uint32(deltas), bitio.Val(0), bitio.Bits(8, 1), bitio.Bits(10, 257), bitio.Bits(16, 1281))
	w.Bits(4, uint64(predictor))
	palette.Shift, indices.Shift = image.Pt(-1, -1), m.Channels[first].Shift
	m.Channels = slices.Insert(slices.Replace(m.Channels, first, first+palette.Size.Y, indices), 0, palette)
}

// A Squeeze halves some channels.
type Squeeze struct {
	Across, InPlace bool
	First, Count    int
}

// Squeeze applies squeezes. If they are the default ones, they are not written.
func (m *Modular) Squeeze(areDefault bool, squeezes ...Squeeze) {
	w, written := m.newTransform(2), squeezes
	if areDefault {
		written = nil
	}
	w.U32(uint32(len(written)), bitio.Val(0), bitio.Bits(4, 1), bitio.Bits(6, 9), bitio.Bits(8, 41))
	for _, s := range written {
		w.Bool(s.Across)
		w.Bool(s.InPlace)
		w.channelIndex(s.First)
		w.U32(uint32(s.Count), bitio.Val(1), bitio.Val(2), bitio.Val(3), bitio.Bits(4, 4))
	}
	for _, s := range squeezes {
		residuals := make([]Channel, s.Count)
		for i := range residuals {
			m.Channels[s.First+i], residuals[i] = m.Channels[s.First+i].Squeeze(s.Across)
		}
		if s.InPlace {
			m.Channels = slices.Insert(m.Channels, s.First+s.Count, residuals...)
		} else {
			m.Channels = append(m.Channels, residuals...)
		}
	}
}

// Squeeze splits c into halves.
func (c Channel) Squeeze(across bool) (averages, residuals Channel) {
	if !across {
		averages, residuals = c.transposed().Squeeze(true)
		return averages.transposed(), residuals.transposed()
	}
	averages = NewChannel(image.Pt((c.Size.X+1)/2, c.Size.Y), func(x, y int) int32 {
		a, b := c.At(2*x, y), c.At(min(2*x+1, c.Size.X-1), y)
		return a - (a-b)/2
	})
	residuals = NewChannel(image.Pt(c.Size.X/2, c.Size.Y), func(x, y int) int32 {
		before := averages.At(x, y)
		if x > 0 {
			before = c.At(2*x-1, y)
		}
		return c.At(2*x, y) - c.At(2*x+1, y) -
			int32(tendency(int64(before), int64(averages.At(x, y)), int64(averages.At(min(x+1, averages.Size.X-1), y))))
	})
	averages.Shift = c.Shift
	if c.Shift.X >= 0 {
		averages.Shift.X++
	}
	residuals.Shift = averages.Shift
	return averages, residuals
}

func (c Channel) transposed() Channel {
	t := NewChannel(image.Pt(c.Size.Y, c.Size.X), func(x, y int) int32 { return c.At(y, x) })
	t.Shift = image.Pt(c.Shift.Y, c.Shift.X)
	return t
}

func tendency(before, average, next int64) int64 {
	switch {
	case before >= average && average >= next:
		return min((4*before-3*next-average+6)/12, 2*(before-average)+1, 2*(average-next))
	case before <= average && average <= next:
		return -tendency(-before, -average, -next)
	}
	return 0
}
