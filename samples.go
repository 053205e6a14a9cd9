package jxl

import (
	"image"
	"image/color"
	"slices"
)

// A Layout lists the samples of one pixel of a [FloatImage] or an [IntImage]:
// the colour channels, and then every extra channel.
type Layout struct {
	Colors int   // 1 or 3
	Depth  Depth // of the colour channels
	Extra  []Channel
}

// Channels returns the number of samples in a pixel.
func (l *Layout) Channels() int { return l.Colors + len(l.Extra) }

// ColorModel returns the model of At, which shows the colour channels and the
// first alpha channel in 16 bits.
func (l *Layout) ColorModel() color.Model {
	if _, premultiplied := l.alpha(); premultiplied {
		return color.RGBA64Model
	}
	return color.NRGBA64Model
}

// alpha returns the index of the first alpha channel in Extra, or -1.
func (l *Layout) alpha() (index int, premultiplied bool) {
	index = slices.IndexFunc(l.Extra, func(c Channel) bool { return c.Type == AlphaChannel })
	return index, index >= 0 && l.Extra[index].Premultiplied
}

// color returns the colour of a pixel, given its samples in the range 0 to 1.
func (l *Layout) color(sample func(channel int, depth Depth) float64) color.Color {
	word := func(channel int, depth Depth) uint16 {
		if v := sample(channel, depth); v > 0 {
			return uint16(min(v, 1)*0xffff + 0.5)
		}
		return 0
	}
	r, g, b, a := word(0, l.Depth), word(l.Colors/2, l.Depth), word(l.Colors-1, l.Depth), uint16(0xffff)
	index, premultiplied := l.alpha()
	if index >= 0 {
		a = word(l.Colors+index, l.Extra[index].Depth)
	}
	if premultiplied {
		return color.RGBA64{min(r, a), min(g, a), min(b, a), a}
	}
	return color.NRGBA64{r, g, b, a}
}

// A FloatImage holds every channel of a frame as floats. Their nominal range is
// 0 to 1, and they are not clamped. The floats of a lossless file are exact.
type FloatImage struct {
	// Pix holds channel c of the pixel at (x, y) at PixOffset(x, y)+c.
	Pix    []float32
	Stride int // between rows, in samples
	Rect   image.Rectangle
	Layout
}

// Bounds returns m.Rect.
func (m *FloatImage) Bounds() image.Rectangle { return m.Rect }

// PixOffset returns the index in Pix of the first sample of the pixel at (x, y).
func (m *FloatImage) PixOffset(x, y int) int {
	return (y-m.Rect.Min.Y)*m.Stride + (x-m.Rect.Min.X)*m.Channels()
}

// At returns the colour of the pixel at (x, y).
func (m *FloatImage) At(x, y int) color.Color {
	if !image.Pt(x, y).In(m.Rect) {
		return m.ColorModel().Convert(color.Transparent)
	}
	pixel := m.Pix[m.PixOffset(x, y):]
	return m.color(func(c int, _ Depth) float64 { return float64(pixel[c]) })
}

// An IntImage holds every channel of a frame as integers at that channel's own
// depth, from 0 to 2^Bits-1. A channel of floats is given 16 bits.
type IntImage struct {
	// Pix holds channel c of the pixel at (x, y) at PixOffset(x, y)+c.
	Pix    []uint32
	Stride int // between rows, in samples
	Rect   image.Rectangle
	Layout
}

// Bounds returns m.Rect.
func (m *IntImage) Bounds() image.Rectangle { return m.Rect }

// PixOffset returns the index in Pix of the first sample of the pixel at (x, y).
func (m *IntImage) PixOffset(x, y int) int {
	return (y-m.Rect.Min.Y)*m.Stride + (x-m.Rect.Min.X)*m.Channels()
}

// At returns the colour of the pixel at (x, y).
func (m *IntImage) At(x, y int) color.Color {
	if !image.Pt(x, y).In(m.Rect) {
		return m.ColorModel().Convert(color.Transparent)
	}
	pixel := m.Pix[m.PixOffset(x, y):]
	return m.color(func(c int, d Depth) float64 { return float64(pixel[c]) / float64(uint64(1)<<d.Bits-1) })
}
