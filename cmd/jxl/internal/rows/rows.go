// Package rows turns the decoder's images into the rows that package formats takes.
//
// There are two ways. Where a file wants 8 or 16 bits of samples as they are, they
// are picked from the bytes of one of package image's types. All else starts from a
// [jxl.FloatImage]. The package does not know which format the rows are for.
package rows

import (
	"encoding/binary"
	"fmt"
	"image"
	"slices"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
)

// A Mapping says how to make a pixel. Channels are numbered as in a
// [jxl.FloatImage].
type Mapping struct {
	Pixel formats.Pixel
	// Channels has the source of each of the pixel's samples.
	Channels []int
	// Colors is the number of colour channels in the source.
	Colors int
	// Precision is the depth that integer samples are rounded to, before they are
	// scaled to Pixel.Bits.
	Precision int

	// Alpha is the source's alpha channel, if Premultiplied is set.
	Alpha         int
	Premultiplied bool // the source's colours are, and the pixel's must not be

	// Dither says that samples of up to 8 bits are dithered. Origin is where the source's own lies
	// on the pattern.
	Dither bool
	Origin image.Point
}

// Samples returns the cheapest kind of image that the mapping can start from, given
// that any extra channel it takes is listed in its Pixel.
func (m *Mapping) Samples() jxl.Samples {
	switch {
	case len(m.Pixel.Extra) > 0 || m.Premultiplied || m.Precision != m.Pixel.Bits:
		return jxl.FloatSamples
	case m.Pixel.Bits == 8:
		return jxl.Uint8Samples
	case m.Pixel.Bits == 16:
		return jxl.Uint16Samples
	}
	return jxl.FloatSamples
}

// A Writer passes the rows of images on to an encoder.
type Writer struct {
	Mapping *Mapping
	Encoder formats.Encoder
	row     []byte
}

// Write writes every row of band.
func (w *Writer) Write(band image.Image) error {
	size := band.Bounds().Size()
	n := size.X * w.Mapping.Pixel.Size()
	w.row = slices.Grow(w.row[:0], n)[:n]
	makeRow, err := w.rowMaker(band)
	for y := 0; y < size.Y && err == nil; y++ {
		err = w.Encoder.WriteRow(makeRow(y))
	}
	return err
}

func (w *Writer) rowMaker(band image.Image) (func(y int) []byte, error) {
	switch m := band.(type) {
	case *image.Gray:
		return w.picker(m.Pix, m.Stride, 1), nil
	case *image.Gray16:
		return w.picker(m.Pix, m.Stride, 1), nil
	case *image.RGBA:
		return w.picker(m.Pix, m.Stride, 4), nil
	case *image.RGBA64:
		return w.picker(m.Pix, m.Stride, 4), nil
	case *image.NRGBA:
		return w.picker(m.Pix, m.Stride, 4), nil
	case *image.NRGBA64:
		return w.picker(m.Pix, m.Stride, 4), nil
	case *jxl.FloatImage:
		channels := m.Channels()
		return func(y int) []byte {
			at := m.Rect.Min.Add(image.Pt(0, y))
			return w.Mapping.appendRow(w.row[:0], m.Pix[y*m.Stride:][:m.Rect.Dx()*channels], channels, at)
		}, nil
	}
	return nil, fmt.Errorf("no way to write a %T", band)
}

// picker makes rows from pixels that are grey, or red, green, blue and alpha.
func (w *Writer) picker(pix []byte, stride, channels int) func(y int) []byte {
	p := w.Mapping.Pixel
	switch {
	case p.Channels() == channels:
		return func(y int) []byte { return pix[y*stride:][:len(w.row)] }
	case channels == 4 && p.Size() == 3:
		return func(y int) []byte { return dropAlpha(w.row, pix[y*stride:]) }
	}
	var offsets []int // of each byte of a pixel, in the source
	for i := range p.Channels() {
		c := min(i, channels-1)
		if i == p.Colors {
			c = 3
		}
		for b := range p.SampleSize() {
			offsets = append(offsets, c*p.SampleSize()+b)
		}
	}
	return func(y int) []byte { return pick(w.row, pix[y*stride:], offsets, channels*p.SampleSize()) }
}

func pick(dst, src []byte, offsets []int, pixelSize int) []byte {
	for i, offset := range offsets {
		for ; i < len(dst); i, offset = i+len(offsets), offset+pixelSize {
			dst[i] = src[offset]
		}
	}
	return dst
}

// dropAlpha turns 8-bit RGBA into RGB, four pixels at a time.
func dropAlpha(row, src []byte) []byte {
	const first, second = 1<<24 - 1, (1<<24 - 1) << 24
	dst := row
	for ; len(dst) >= 14 && len(src) >= 16; dst, src = dst[12:], src[16:] {
		a, b := binary.LittleEndian.Uint64(src), binary.LittleEndian.Uint64(src[8:])
		binary.LittleEndian.PutUint64(dst, a&first|a>>8&second)
		binary.LittleEndian.PutUint64(dst[6:], b&first|b>>8&second)
	}
	pick(dst, src, []int{0, 1, 2}, 4)
	return row
}
