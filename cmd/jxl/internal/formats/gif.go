package formats

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"image"
	"io"
	"math"
	"slices"
)

// Package image/gif needs all frames at once, so the few blocks of a GIF are
// written here. Every frame covers the image, and has its own palette.

type gifEncoder struct {
	*wholeEncoder
	w     io.Writer
	h     *Header
	frame int
	shown float64 // seconds, up to the end of the last frame
}

func newGIF(w io.Writer, h *Header) (Encoder, error) {
	if err := checkSize("GIF", max(h.Size.X, h.Size.Y) <= math.MaxUint16, h.Size); err != nil {
		return nil, err
	}
	e := &gifEncoder{w: w, h: h}
	e.wholeEncoder = newWhole(h, func(image.Image) error { return e.writeFrame() })
	const eightBitColor = 0x70
	header := append(appendShorts([]byte("GIF89a"), h.Size.X, h.Size.Y), eightBitColor, 0, 0)
	if h.Animated && h.Loops != 1 { // the field counts repeats, and 0 is for ever
		header = append(appendShorts(append(header, "\x21\xff\x0bNETSCAPE2.0\x03\x01"...), max(h.Loops-1, 0)), 0)
	}
	_, err := w.Write(header)
	return e, err
}

func (e *gifEncoder) writeFrame() error {
	const clearAfter, hasTransparent, hasFullPalette, indexBits = 2 << 2, 1, 0x87, 8
	p := newPalette(e.pix)
	flags := byte(clearAfter)
	if p.transparent {
		flags |= hasTransparent
	}
	// Rounding the time since the start keeps errors from adding up.
	start := e.shown
	e.frame, e.shown = e.frame+1, start+e.h.Delays[e.frame].Seconds()
	centiseconds := min(math.Round(100*e.shown)-math.Round(100*start), math.MaxUint16)

	out := append(appendShorts([]byte{0x21, 0xf9, 4, flags}, int(centiseconds)), transparentIndex, 0)
	out = append(appendShorts(append(out, ','), 0, 0, e.h.Size.X, e.h.Size.Y), hasFullPalette)
	for _, c := range p.colors {
		out = append(out, c[:]...)
	}
	var coded bytes.Buffer
	z := lzw.NewWriter(&coded, lzw.LSB, indexBits)
	_, _ = z.Write(p.indices(e.pix, e.h.Size.X)) // writing to memory cannot fail
	_ = z.Close()
	out = append(out, indexBits)
	for block := range slices.Chunk(coded.Bytes(), math.MaxUint8) {
		out = append(append(out, byte(len(block))), block...)
	}
	_, err := e.w.Write(append(out, 0))
	return err
}

func (e *gifEncoder) Close() error {
	_, err := io.WriteString(e.w, ";")
	return err
}

func appendShorts(dst []byte, values ...int) []byte {
	for _, v := range values {
		dst = binary.LittleEndian.AppendUint16(dst, uint16(min(v, math.MaxUint16)))
	}
	return dst
}
