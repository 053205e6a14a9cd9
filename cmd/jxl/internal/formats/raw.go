package formats

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
)

// These formats are a few words of text, followed by the rows as they are.

type rawEncoder struct{ w io.Writer }

func newRaw(w io.Writer, header string) (Encoder, error) {
	_, err := io.WriteString(w, header)
	return rawEncoder{w}, err
}

func (e rawEncoder) WriteRow(row []byte) error {
	_, err := e.w.Write(row)
	return err
}

func (rawEncoder) Close() error { return nil }

// byColors returns grey or color, whichever p is.
func byColors[T string | byte](p Pixel, grey, color T) T {
	if p.Colors == 1 {
		return grey
	}
	return color
}

func newPNM(w io.Writer, h *Header) (Encoder, error) {
	magic := byColors(h.Pixel, "P5", "P6")
	return newRaw(w, fmt.Sprintf("%s\n%d %d\n%d\n", magic, h.Size.X, h.Size.Y, 1<<h.Pixel.Bits-1))
}

func newPAM(w io.Writer, h *Header) (Encoder, error) {
	types := byColors(h.Pixel, "GRAYSCALE", "RGB")
	if h.Pixel.Alpha {
		types += "_ALPHA"
	}
	for _, extra := range h.Pixel.Extra {
		types += "\nTUPLTYPE " + extra
	}
	return newRaw(w, fmt.Sprintf("P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n",
		h.Size.X, h.Size.Y, h.Pixel.Channels(), 1<<h.Pixel.Bits-1, types))
}

func newPGX(w io.Writer, h *Header) (Encoder, error) {
	return newRaw(w, fmt.Sprintf("PG ML + %d %d %d\n", h.Pixel.Bits, h.Size.X, h.Size.Y))
}

// newNPY starts an array in version 1 of NumPy's format, whose header is padded
// so that the samples are aligned.
func newNPY(w io.Writer, h *Header) (Encoder, error) {
	const magic, alignment = "\x93NUMPY\x01\x00", 64
	text := fmt.Sprintf("{'descr': '<f4', 'fortran_order': False, 'shape': (%d, %d, %d, %d), }",
		len(h.Delays), h.Size.Y, h.Size.X, h.Pixel.Channels())
	text += strings.Repeat(" ", -(len(magic)+2+len(text)+1)&(alignment-1)) + "\n"
	return newRaw(w, string(binary.LittleEndian.AppendUint16([]byte(magic), uint16(len(text))))+text)
}

// pfmEncoder holds the rows, since PFM starts with the bottom one.
type pfmEncoder struct {
	raw  Encoder
	rows [][]byte
}

func newPFM(w io.Writer, h *Header) (Encoder, error) {
	const littleEndian = "-1.0"
	magic := byColors(h.Pixel, "Pf", "PF")
	raw, err := newRaw(w, fmt.Sprintf("%s\n%d %d\n%s\n", magic, h.Size.X, h.Size.Y, littleEndian))
	return &pfmEncoder{raw: raw}, err
}

func (e *pfmEncoder) WriteRow(row []byte) error {
	e.rows = append(e.rows, slices.Clone(row))
	return nil
}

func (e *pfmEncoder) Close() error {
	for _, row := range slices.Backward(e.rows) {
		if err := e.raw.WriteRow(row); err != nil {
			return err
		}
	}
	return nil
}
