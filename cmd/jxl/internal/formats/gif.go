package formats

import (
	"bytes"
	"compress/lzw"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
)

// Package image/gif needs all frames at once, so the few blocks of a GIF are
// written here. Every frame covers the image, and has its own palette.

type gifEncoder struct {
	w      io.Writer
	size   image.Point
	whole  *wholeEncoder
	delays []int // of the frames to come, as from gifDelays
}

func newGIF(w io.Writer, h *Header) (Encoder, error) {
	e := &gifEncoder{w: w, size: h.Size, delays: gifDelays(h)}
	e.whole = newWhole(h, func(image.Image) error { return e.writeFrame(e.whole.pix) })
	const eightBitColor = 0x70
	header := append(appendShorts([]byte("GIF89a"), h.Size.X, h.Size.Y), eightBitColor, 0, 0)
	if h.Animated && h.Loops != 1 { // the field counts repeats, and 0 is for ever
		header = append(appendShorts(append(header, "\x21\xff\x0bNETSCAPE2.0\x03\x01"...), max(h.Loops-1, 0)), 0)
	}
	_, err := w.Write(header)
	return e, err
}

// Browsers show a frame for a tenth of a second if its delay is less than this.
const shortestDelay = 2

// dropped stands for the delay of a frame that is left out.
const dropped = -1

// gifDelays returns each frame's delay in hundredths of a second. A frame that would be too
// short is dropped, and the next one starts in its place, so that the whole lasts as long.
func gifDelays(h *Header) []int {
	delays := make([]int, len(h.Delays))
	if !h.Animated {
		return delays
	}
	var seconds, shown float64 // rounding the time since the start keeps errors from adding up
	last, previous := len(delays)-1, -1
	for i, d := range h.Delays {
		seconds += d.Seconds()
		end := math.Round(100 * seconds)
		delays[i] = int(min(end-shown, math.MaxUint16))
		switch {
		case i == last:
		case delays[i] < shortestDelay:
			delays[i] = dropped
		default:
			shown, previous = end, i
		}
	}
	// The last frame is what stays on the screen, so it takes its time from the one before.
	lacking := shortestDelay - delays[last]
	switch {
	case lacking <= 0:
	case previous < 0:
		delays[last] = shortestDelay
	case delays[previous]-lacking >= shortestDelay:
		delays[previous], delays[last] = delays[previous]-lacking, shortestDelay
	default:
		delays[previous], delays[last] = dropped, delays[previous]+delays[last]
	}
	return delays
}

func gifLosses(h *Header) []string {
	kept := len(slices.DeleteFunc(gifDelays(h), func(delay int) bool { return delay == dropped }))
	if kept == len(h.Delays) {
		return nil
	}
	return []string{fmt.Sprintf("GIF plays at most 50 frames a second, so only %d of its %d are kept; "+
		"PNG keeps all, as does --output_frames with a format of stills", kept, len(h.Delays))}
}

func (e *gifEncoder) WriteRow(row []byte) error { return e.whole.WriteRow(row) }

func (e *gifEncoder) writeFrame(pix []byte) error {
	const clearAfter, hasTransparent, hasFullPalette, indexBits = 2 << 2, 1, 0x87, 8
	delay := e.delays[0]
	e.delays = e.delays[1:]
	if delay == dropped {
		return nil
	}
	p := newPalette(pix)
	flags := byte(clearAfter)
	if p.transparent {
		flags |= hasTransparent
	}
	out := append(appendShorts([]byte{0x21, 0xf9, 4, flags}, delay), transparentIndex, 0)
	out = append(appendShorts(append(out, ','), 0, 0, e.size.X, e.size.Y), hasFullPalette)
	for _, c := range p.colors {
		out = append(out, c[:]...)
	}
	var coded bytes.Buffer
	z := lzw.NewWriter(&coded, lzw.LSB, indexBits)
	_, _ = z.Write(p.indices(pix, e.size.X)) // writing to memory cannot fail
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
