package formats

import (
	"image"
	"io"

	"golang.org/x/image/bmp"
)

// Other packages' encoders take a whole image.Image, so for their formats the rows
// are gathered in one.

// A wholeEncoder calls encode with each frame, once it has all its rows. It takes
// 8-bit grey, colour, or colour with alpha.
type wholeEncoder struct {
	pixel  Pixel
	frame  image.Image
	pix    []byte // of frame
	filled int    // bytes of pix
	encode func(image.Image) error
}

// bufferSize returns the number of bytes in a wholeEncoder's frame.
func bufferSize(size image.Point, p Pixel) int64 {
	channels := 4
	if p.Channels() == 1 {
		channels = 1
	}
	return int64(size.X) * int64(size.Y) * int64(channels*p.SampleSize())
}

func newWhole(h *Header, encode func(image.Image) error) *wholeEncoder {
	e := &wholeEncoder{pixel: h.Pixel, pix: make([]byte, bufferSize(h.Size, h.Pixel)), encode: encode}
	stride, r := len(e.pix)/h.Size.Y, image.Rectangle{Max: h.Size}
	switch {
	case h.Pixel.Channels() == 1:
		e.frame = &image.Gray{Pix: e.pix, Stride: stride, Rect: r}
	case h.Pixel.Alpha:
		e.frame = &image.NRGBA{Pix: e.pix, Stride: stride, Rect: r}
	default:
		e.frame = &image.RGBA{Pix: e.pix, Stride: stride, Rect: r}
	}
	return e
}

func (e *wholeEncoder) WriteRow(row []byte) error {
	if channels := e.pixel.Channels(); channels == 1 || channels == 4 {
		e.filled += copy(e.pix[e.filled:], row)
	} else {
		e.filled += len(appendRGBA(e.pix[e.filled:e.filled], row))
	}
	if e.filled < len(e.pix) {
		return nil
	}
	e.filled = 0
	return e.encode(e.frame)
}

func (*wholeEncoder) Close() error { return nil }

// appendRGBA widens a row of colour without alpha.
func appendRGBA(dst, row []byte) []byte {
	for ; len(row) >= 3; row = row[3:] {
		dst = append(dst, row[0], row[1], row[2], 0xff)
	}
	return dst
}

func newBMP(w io.Writer, h *Header) (Encoder, error) {
	return newWhole(h, func(m image.Image) error { return bmp.Encode(w, m) }), nil
}

// bmpSize returns a little more than the size of the file, whose rows are padded to 4 bytes.
func bmpSize(h *Header) int64 {
	const headersAndPalette = 2048
	return headersAndPalette + (h.rowSize()+3)&^3*int64(h.Size.Y)
}
