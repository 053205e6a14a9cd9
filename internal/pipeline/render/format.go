package render

import (
	"encoding/binary"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pack"
)

// A Packing is a layout of one pixel's bytes.
type Packing uint8

// The packings. Those of 16 bits are big-endian, as in package image.
const (
	Grey8 Packing = iota
	Grey16
	RGBA8
	RGBA16
	CMYK8
	Floats   // the colour channels and every extra one, as native float32
	Integers // likewise, as native uint32 of [IntegerBits] bits
)

// A Format is the form of the caller's pixels.
type Format struct {
	Packing Packing
	Grey    bool // only the first colour channel counts
}

// Colors returns the number of distinct colour channels.
func (f Format) Colors() int {
	if f.Grey {
		return 1
	}
	return colors
}

// IntegerBits returns the bits that a channel has in the Integers packing.
func IntegerBits(d headers.BitDepth) int {
	if d.IsFloat() {
		return 16
	}
	return d.Bits
}

// A packer interleaves rows, the colour channels and then the extra ones.
type packer struct {
	Format
	image         *headers.Image
	pixelSize     int
	alpha         int // the row of the first alpha channel, or 0
	premultiplied bool
	sources       []int // the rows that a pixel is made from
}

func newPacker(img *headers.Image, f Format) packer {
	p := packer{Format: f, image: img, sources: []int{0, 1, 2}[:f.Colors()]}
	if i := img.Find(headers.Alpha); i >= 0 {
		p.alpha, p.premultiplied = colors+i, img.Extra[i].Premultiplied
	}
	switch {
	case f.Packing >= Floats:
		for i := range img.Extra {
			p.sources = append(p.sources, colors+i)
		}
		p.pixelSize = 4 * len(p.sources)
		return p
	case f.Packing == CMYK8:
		p.sources = []int{0, 1, 2, colors + img.Find(headers.Black)}
	case p.alpha > 0:
		p.sources = append(p.sources, p.alpha)
	}
	p.pixelSize = [...]int{Grey8: 1, Grey16: 2, RGBA8: 4, RGBA16: 8, CMYK8: 4}[f.Packing]
	return p
}

func (p *packer) depth(row int) headers.BitDepth {
	if row < colors {
		return p.image.Depth
	}
	return p.image.Extra[row-colors].Depth
}

// packsExact reports whether stored integers need no scaling on their way out.
func (p *packer) packsExact() bool {
	bits := [...]int{Grey8: 8, Grey16: 16, RGBA8: 8, RGBA16: 16, Integers: 0}[p.Packing]
	for _, row := range p.sources {
		if d := p.depth(row); d.IsFloat() || d.Bits != bits && p.Packing != Integers {
			return false
		}
	}
	return true
}

func alphaRow[T int32 | float32](rows [][]T, alpha int) []T {
	if alpha == 0 {
		return nil
	}
	return rows[alpha]
}

func rgba[T int32 | float32](p *packer, rows [][]T) (r, g, b, a []T) {
	if p.Grey {
		return rows[0], rows[0], rows[0], alphaRow(rows, p.alpha)
	}
	return rows[0], rows[1], rows[2], alphaRow(rows, p.alpha)
}

func (p *packer) packFloats(dst []byte, rows [][]float32) {
	r, g, b, a := rgba(p, rows)
	switch p.Packing {
	case Grey8:
		pack.GrayFloat8(dst, r)
	case Grey16:
		pack.GrayFloat16(dst, r)
	case RGBA8:
		pack.Float8(dst, r, g, b, a)
	case RGBA16:
		pack.Float16(dst, r, g, b, a)
	case CMYK8:
		pack.Float8(dst, rows[0], rows[1], rows[2], rows[p.sources[3]])
		for i := range dst {
			dst[i] = ^dst[i] // the file stores the lack of ink
		}
	case Floats:
		interleave(p, dst, rows, func(v float32, _ uint32) uint32 { return math.Float32bits(v) })
	case Integers:
		interleave(p, dst, rows, func(v float32, top uint32) uint32 {
			if v > 0 {
				return uint32(float64(min(v, 1))*float64(top) + 0.5)
			}
			return 0
		})
	}
	p.clampToAlpha(dst)
}

func (p *packer) packInts(dst []byte, rows [][]int32) {
	r, g, b, a := rgba(p, rows)
	switch p.Packing {
	case Grey8:
		pack.GrayInt8(dst, r)
	case Grey16:
		pack.GrayInt16(dst, r)
	case RGBA8:
		pack.Int8(dst, r, g, b, a)
	case RGBA16:
		pack.Int16(dst, r, g, b, a)
	default:
		interleave(p, dst, rows, func(v int32, top uint32) uint32 { return min(uint32(max(v, 0)), top) })
	}
	p.clampToAlpha(dst)
}

// interleave writes a word for each sample. Top is the channel's largest integer.
func interleave[T int32 | float32](p *packer, dst []byte, rows [][]T, word func(v T, top uint32) uint32) {
	for i, row := range p.sources {
		top := uint32(1)<<IntegerBits(p.depth(row)) - 1
		for x, v := range rows[row] {
			binary.NativeEndian.PutUint32(dst[x*p.pixelSize+4*i:], word(v, top))
		}
	}
}

// clampToAlpha keeps premultiplied colour within its alpha, as package image requires.
func (p *packer) clampToAlpha(pix []byte) {
	switch {
	case p.premultiplied && p.Packing == RGBA8:
		for ; len(pix) >= 4; pix = pix[4:] {
			pix[0], pix[1], pix[2] = min(pix[0], pix[3]), min(pix[1], pix[3]), min(pix[2], pix[3])
		}
	case p.premultiplied && p.Packing == RGBA16:
		for ; len(pix) >= 8; pix = pix[8:] {
			alpha := binary.BigEndian.Uint16(pix[6:])
			for c := 0; c < 6; c += 2 {
				binary.BigEndian.PutUint16(pix[c:], min(binary.BigEndian.Uint16(pix[c:]), alpha))
			}
		}
	}
}
