package color

// A photo with a gain map ends as PQ in 16 bits. As in pack8.go, the curve and the rounding are
// one kernel, which needs to be no more exact than its result: before rounding it is within a level.

import (
	"encoding/binary"
	"math"
)

// PackPQ16 writes rows of light, in which 1 is so many nits, as opaque big-endian RGBA.
func PackPQ16(dst []byte, rows [3][]float32, nits float32) {
	const pixelSize = 8
	red, green, blue, _ := widen(rows, nil)
	n := len(rows[0])
	if n >= lanes {
		packPQ16(dst[:n*pixelSize], nits/pqPeak, red, green, blue)
		return
	}
	var spare [lanes * pixelSize]byte
	packPQ16(spare[:], nits/pqPeak, red, green, blue)
	copy(dst[:n*pixelSize], spare[:])
}

func packPQ16Go(dst []byte, scale float32, red, green, blue []float32) {
	table := toPQTable()
	level := func(light float32) uint64 {
		if light > 0 {
			return uint64(table.At(min(light*scale, 1))*math.MaxUint16 + 0.5)
		}
		return 0
	}
	green, blue = green[:len(red)], blue[:len(red)]
	for x, r := range red {
		binary.BigEndian.PutUint64(dst[8*x:], level(r)<<48|level(green[x])<<32|level(blue[x])<<16|math.MaxUint16)
	}
}
