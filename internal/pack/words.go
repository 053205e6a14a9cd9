package pack

// The functions in this file write one channel of pixels whose samples are 32-bit words, in the
// machine's byte order. The pixels are step bytes apart.

import (
	"encoding/binary"
	"math"
)

// FloatWords writes samples as they are.
func FloatWords(dst []byte, step int, row []float32) {
	for x, v := range row {
		putWord(dst, x*step, math.Float32bits(v))
	}
}

// LevelWords rounds samples to the integers from 0 to white.
func LevelWords(dst []byte, step int, row []float32, white uint32) {
	scale := float64(white)
	for x, v := range row {
		putWord(dst, x*step, uint32(int64(float64(clampUnit(v))*scale+0.5)))
	}
}

// IntWords clamps samples to the integers from 0 to white.
func IntWords(dst []byte, step int, row []int32, white uint32) {
	for x, v := range row {
		putWord(dst, x*step, min(uint32(max(v, 0)), white))
	}
}

func putWord(dst []byte, at int, word uint32) { binary.NativeEndian.PutUint32(dst[at:at+4:at+4], word) }

// Invert turns each 8-bit level into 255 minus itself.
func Invert(pix []byte) {
	for ; len(pix) >= 8; pix = pix[8:] {
		binary.NativeEndian.PutUint64(pix, ^binary.NativeEndian.Uint64(pix))
	}
	for i := range pix {
		pix[i] = ^pix[i]
	}
}
