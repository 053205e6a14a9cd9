// Package jxltest helps tests to write codestreams and to exercise kernels. Only
// tests import it.
package jxltest

import (
	"fmt"
	"math"

	"github.com/jxl/jxl/internal/bitio"
)

// A Writer is the inverse of [bitio.Reader]. Its zero value is empty.
type Writer struct {
	data []byte
	n    int // bits written
}

// Len returns the number of bits written.
func (w *Writer) Len() int { return w.n }

// Bytes returns all that was written, with zeros up to a byte boundary.
func (w *Writer) Bytes() []byte { return w.data }

// Reader returns a reader of all that was written.
func (w *Writer) Reader() *bitio.Reader { return bitio.Copy(w.data) }

// Bits writes the low n bits of v.
func (w *Writer) Bits(n uint, v uint64) {
	for i := range n {
		if w.n%8 == 0 {
			w.data = append(w.data, 0)
		}
		w.data[w.n/8] |= byte(v>>i&1) << (w.n % 8)
		w.n++
	}
}

// Bool writes one bit, and returns it so that it can guard the fields after it.
func (w *Writer) Bool(v bool) bool {
	if v {
		w.Bits(1, 1)
	} else {
		w.Bits(1, 0)
	}
	return v
}

// Align writes zeros up to a byte boundary.
func (w *Writer) Align() { w.n = 8 * len(w.data) }

// Append writes all bits of other.
func (w *Writer) Append(other *Writer) {
	for i, b := range other.data {
		w.Bits(uint(min(8, other.n-8*i)), uint64(b))
	}
}

// U32 writes v with the first choice that can hold it.
func (w *Writer) U32(v uint32, a, b, c, d bitio.Choice) {
	for i, choice := range []bitio.Choice{a, b, c, d} {
		if v >= choice.Offset && uint64(v-choice.Offset)>>choice.Bits == 0 {
			w.Bits(2, uint64(i))
			w.Bits(uint(choice.Bits), uint64(v-choice.Offset))
			return
		}
	}
	panic(fmt.Sprint("jxltest: no choice holds ", v))
}

// U64 writes a variable-length integer.
func (w *Writer) U64(v uint64) {
	switch {
	case v == 0:
		w.Bits(2, 0)
	case v <= 16:
		w.Bits(6, 1|(v-1)<<2)
	case v <= 272:
		w.Bits(10, 2|(v-17)<<2)
	default:
		w.Bits(14, 3|v<<2)
		for shift := uint(12); shift < 64 && w.Bool(v>>shift != 0); shift += 8 {
			w.Bits(min(8, 64-shift), v>>shift)
		}
	}
}

// Enum writes the value of an enumeration.
func (w *Writer) Enum(v uint32) {
	w.U32(v, bitio.Val(0), bitio.Val(1), bitio.Bits(4, 2), bitio.Bits(6, 18))
}

// F16 writes each value as a half-precision float, rounded towards zero.
func (w *Writer) F16(values ...float32) {
	for _, v := range values {
		bits := math.Float32bits(v)
		half := (bits&0x7fffffff - (127-15)<<23) >> 13
		if size := math.Abs(float64(v)); size < 1.0/(1<<14) {
			half = uint32(size * (1 << 24))
		}
		w.Bits(16, uint64(bits>>31<<15|half))
	}
}
