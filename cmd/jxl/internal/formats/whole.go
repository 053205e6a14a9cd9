package formats

import (
	"fmt"
	"image"
	"io"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"
)

// Other packages' encoders take a whole image.Image, so for their formats the rows
// are gathered in one.

// A wholeEncoder calls encode with each frame, once it has all its rows.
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
	switch gray, deep := h.Pixel.Channels() == 1, h.Pixel.Bits > 8; {
	case gray && deep:
		e.frame = &image.Gray16{Pix: e.pix, Stride: stride, Rect: r}
	case gray:
		e.frame = &image.Gray{Pix: e.pix, Stride: stride, Rect: r}
	case h.Pixel.Alpha && deep:
		e.frame = &image.NRGBA64{Pix: e.pix, Stride: stride, Rect: r}
	case h.Pixel.Alpha:
		e.frame = &image.NRGBA{Pix: e.pix, Stride: stride, Rect: r}
	case deep:
		e.frame = &image.RGBA64{Pix: e.pix, Stride: stride, Rect: r}
	default:
		e.frame = &image.RGBA{Pix: e.pix, Stride: stride, Rect: r}
	}
	return e
}

func (e *wholeEncoder) WriteRow(row []byte) error {
	if channels := e.pixel.Channels(); channels == 1 || channels == 4 {
		e.filled += copy(e.pix[e.filled:], row)
	} else {
		e.filled += len(appendRGBA(e.pix[e.filled:e.filled], row, e.pixel))
	}
	if e.filled < len(e.pix) {
		return nil
	}
	e.filled = 0
	return e.encode(e.frame)
}

func (*wholeEncoder) Close() error { return nil }

// appendRGBA widens a row of grey with alpha, or of colour without it.
func appendRGBA(dst, row []byte, p Pixel) []byte {
	for size := p.Size(); len(row) >= size; row = row[size:] {
		switch {
		case p.Alpha && p.Bits > 8:
			dst = append(dst, row[0], row[1], row[0], row[1], row[0], row[1], row[2], row[3])
		case p.Alpha:
			dst = append(dst, row[0], row[0], row[0], row[1])
		case p.Bits > 8:
			dst = append(dst, row[0], row[1], row[2], row[3], row[4], row[5], 0xff, 0xff)
		default:
			dst = append(dst, row[0], row[1], row[2], 0xff)
		}
	}
	return dst
}

// checkSize refuses a frame that a format's fields cannot describe.
func checkSize(format string, fits bool, size image.Point) error {
	if !fits {
		return fmt.Errorf("%dx%d pixels are too many for %s", size.X, size.Y, format)
	}
	return nil
}

// fitsOffsets reports whether a file with 32-bit offsets can hold a frame.
func fitsOffsets(h *Header) bool { return bufferSize(h.Size, h.Pixel) < 1<<32-1<<24 }

func newTIFF(w io.Writer, h *Header) (Encoder, error) {
	if err := checkSize("TIFF", fitsOffsets(h), h.Size); err != nil {
		return nil, err
	}
	return newWhole(h, func(m image.Image) error { return tiff.Encode(w, m, nil) }), nil
}

func newBMP(w io.Writer, h *Header) (Encoder, error) {
	if err := checkSize("BMP", fitsOffsets(h), h.Size); err != nil {
		return nil, err
	}
	return newWhole(h, func(m image.Image) error { return bmp.Encode(w, m) }), nil
}
