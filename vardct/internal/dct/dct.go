// Package dct turns quantized coefficients into samples, by any of the 27
// transforms of VarDCT. The nonzero coefficients of one channel of one varblock
// come in, with the LF samples under it, and its samples go out. The package
// knows nothing of bitstreams, or of where steps and factors come from.
//
// Five in six luma coefficients of a photograph are zero, and in chroma nearly
// all. A fast DCT spends as much on a zero as on any other value, so the kernels
// use none: they build a varblock as the sum of the patterns that its nonzero
// coefficients stand for. That takes a few vector multiply-adds for each, less
// than it took to read it from the file, and nothing is ever transposed.
package dct

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
)

// A Coefficient is a quantized HF coefficient that is not zero.
type Coefficient struct {
	Position uint16 // in the transform's grid, by rows
	Folded   uint32 // 1, 2, 3, 4, … for -1, 1, -2, 2, …
}

// Samples is a view of a plane from some sample on.
type Samples struct {
	Pix    []float32
	Stride int
}

// An octet is eight adjacent samples.
type octet = [8]float32

// Scratch is the memory that a worker's channels share.
type Scratch struct {
	rows []octet // all zero between varblocks
	work []octet
}

// Reserve makes room for varblocks of up to 1<<logBlocks blocks.
func (s *Scratch) Reserve(a *budget.Arena, logBlocks uint) error {
	size, tallest := 8<<logBlocks, 16<<(logBlocks/2)
	if len(s.rows) >= size {
		return nil
	}
	memory, err := budget.Dirty[octet](a, size+workPerRow*tallest)
	if err != nil {
		return err
	}
	s.rows, s.work = memory[:size:size], memory[size:]
	clear(s.rows)
	return nil
}

// LFSlack is the number of samples, of any value, that must follow the LF.
const LFSlack = 3

// A Channel paints varblocks onto one channel of a group.
type Channel struct {
	Scratch
	levels  *Levels
	lf, dst Samples
	size    image.Point // in blocks

	// The latest varblock.
	table        *Table
	lfAt, dstAt  int
	coefficients []Coefficient
	scale        float32
	lumaFactor   float32
	luma         *Channel
}

// Start prepares for an area of the given size in blocks. lf has one sample a
// block, and gives the lowest frequencies.
func (c *Channel) Start(s Scratch, levels *Levels, lf, dst Samples, size image.Point) {
	_ = lf.Pix[(size.Y-1)*lf.Stride:][size.X-1+LFSlack]
	_ = dst.Pix[(8*size.Y-1)*dst.Stride:][8*size.X-1]
	*c = Channel{Scratch: s, levels: levels, lf: lf, dst: dst, size: size}
}

// UseLuma makes the next varblocks add factor times the HF coefficients of the
// one that luma has just painted, which must have the same transform. A nil luma
// adds nothing.
//
// The transforms are linear, so this is done by adding luma's samples and taking
// away its LF. That keeps chroma sparse.
func (c *Channel) UseLuma(luma *Channel, factor float32) {
	if c.luma, c.lumaFactor = luma, factor; factor == 0 {
		c.luma = nil
	}
}

// Paint writes the samples of the varblock whose top left block is at (x, y). The
// coefficients may be in any order. Their steps are the table's, times scale.
func (c *Channel) Paint(t *Table, x, y int, coefficients []Coefficient, scale float32) {
	if x|y < 0 || x+t.width > c.size.X || y+t.height > c.size.Y || len(t.steps) > 8*len(c.rows) ||
		c.luma != nil && c.luma.table.transform != t.transform {
		panic("dct: a varblock does not fit")
	}
	c.table, c.coefficients, c.scale = t, coefficients, scale
	c.lfAt, c.dstAt = y*c.lf.Stride+x, 8*(y*c.dst.Stride+x)
	if t.patterns != nil {
		single(c)
	} else {
		separable(c)
	}
}

// ownLF returns an LF sample of the varblock, less what luma's samples will add.
func (c *Channel) ownLF(x, y int) float32 {
	v := c.lf.Pix[c.lfAt+y*c.lf.Stride+x]
	if l := c.luma; l != nil {
		v -= c.lumaFactor * l.lf.Pix[l.lfAt+y*l.lf.Stride+x]
	}
	return v
}

// store writes a column of octets, x samples into the varblock, and adds luma.
func (c *Channel) store(column []octet, x int) {
	pix, at, stride := c.dst.Pix, c.dstAt+x, c.dst.Stride
	if c.luma == nil {
		for y := range column {
			row := column[y] // A copy through a variable needs no call of memmove.
			*(*octet)(pix[at : at+8]) = row
			at += stride
		}
		return
	}
	luma, from, lumaStride, k := c.luma.dst.Pix, c.luma.dstAt+x, c.luma.dst.Stride, c.lumaFactor
	for y := range column {
		d, s, l := (*octet)(pix[at:at+8]), &column[y], (*octet)(luma[from:from+8])
		d[0], d[1], d[2], d[3] = s[0]+k*l[0], s[1]+k*l[1], s[2]+k*l[2], s[3]+k*l[3]
		d[4], d[5], d[6], d[7] = s[4]+k*l[4], s[5]+k*l[5], s[6]+k*l[6], s[7]+k*l[7]
		at, from = at+stride, from+lumaStride
	}
}
