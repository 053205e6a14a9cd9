package color

// The plain Go twins of the kernels that pack8.go calls.

import (
	"encoding/binary"
	"math"
	"sync"
)

// opaque is the alpha of an RGBA pixel that is read as a little-endian number. Were it a constant,
// the compiler would store each pixel in three parts.
var opaque uint32 = 0xff << 24

// round8 rounds a level to the nearest byte, the even one at a tie. NaN becomes 0.
func round8(level float32) uint32 {
	// A float this large has no fraction, so its low bits are the rounded level.
	const bias, biasBits = 1 << 23, (127 + 23) << 23
	if rounded := math.Float32bits(level+bias) - biasBits; rounded <= 255 {
		return rounded
	}
	if level > 0 {
		return 255
	}
	return 0
}

func putAlpha(dst []byte, alpha []float32) {
	for x, a := range alpha {
		dst[4*x+3] = byte(round8(255 * a))
	}
}

func packXYB8Go(o *opsin, dst []byte, xs, ys, bs, alpha []float32) {
	levels := srgbLevels()
	ys, bs = ys[:len(xs)], bs[:len(xs)]
	for i, x := range xs {
		l, m, s := o.cones(x, ys[i], bs[i])
		r, g, b := o.unmix[0].weigh(l, m, s), o.unmix[1].weigh(l, m, s), o.unmix[2].weigh(l, m, s)
		binary.LittleEndian.PutUint32(dst[4*i:4*i+4], levels.at(r)|levels.at(g)<<8|levels.at(b)<<16|opaque)
	}
	putAlpha(dst, alpha)
}

func packSRGB8Go(dst []byte, red, green, blue, alpha []float32) {
	levels := srgbLevels()
	green, blue = green[:len(red)], blue[:len(red)]
	for x, r := range red {
		pixel := levels.at(r) | levels.at(green[x])<<8 | levels.at(blue[x])<<16 | opaque
		binary.LittleEndian.PutUint32(dst[4*x:4*x+4], pixel)
	}
	putAlpha(dst, alpha)
}

func packGreySRGB8Go(dst []byte, row []float32) {
	levels := srgbLevels()
	dst = dst[:len(row)]
	for x, light := range row {
		dst[x] = byte(levels.at(light))
	}
}

func packLuma8Go(dst []byte, row []float32) {
	dst = dst[:len(row)]
	for x, y := range row {
		dst[x] = byte(round8(255*y + 128))
	}
}

func packYCbCr8Go(dst []byte, cbs, ys, crs []float32) {
	ys, crs = ys[:len(cbs)], crs[:len(cbs)]
	for x, cb := range cbs {
		y, cr := 255*ys[x]+128, crs[x]
		r, g, b := y+255*crToRed*cr, y+255*cbToGreen*cb+255*crToGreen*cr, y+255*cbToBlue*cb
		binary.LittleEndian.PutUint32(dst[4*x:4*x+4], round8(r)|round8(g)<<8|round8(b)<<16|opaque)
	}
}

// A levelTable gives the 8-bit level of a light by the top bits of the float. It
// runs from 2^-13, which is less than half a level, to 1.
type levelTable [(oneBits - darkBits) >> levelShift]byte

const (
	darkBits   = (127 - 13) << 23
	oneBits    = 127 << 23
	levelShift = 12
)

var srgbLevels = sync.OnceValue(func() *levelTable {
	t := new(levelTable)
	i := 0
	for level := range 256 {
		// A level has the entries whose middle is below the light half-way to the next.
		halfWay := math.Float32bits(float32(fromSRGB((float64(level) + 0.5) / 255)))
		for end := min(len(t), int(halfWay-darkBits+1<<(levelShift-1))>>levelShift); i < end; i++ {
			t[i] = byte(level)
		}
	}
	return t
})

func (t *levelTable) at(light float32) uint32 {
	if i := (math.Float32bits(light) - darkBits) >> levelShift; i < uint32(len(t)) {
		return uint32(t[i])
	}
	if light >= 1 {
		return 255
	}
	return 0
}
