package dct

import "github.com/jxl/jxl/internal/budget"

// A Painter paints varblocks onto three channels.
type Painter struct {
	Channels [3]Channel
	Halved   bool // Dst gets 4×4 samples for a block, each the mean of 2×2

	rows []octet // all zero between pieces
	work []octet
}

// Reserve makes room for varblocks of up to 1<<logBlocks blocks.
func (p *Painter) Reserve(a *budget.Arena, logBlocks uint) error {
	size, tallest := 8<<logBlocks, 16<<(logBlocks/2)
	if len(p.rows) >= size {
		return nil
	}
	memory, err := budget.Dirty[octet](a, size+workPerRow*tallest)
	if err != nil {
		return err
	}
	p.rows, p.work = memory[:size:size], memory[size:]
	clear(p.rows)
	return nil
}

// Paint writes the samples of the pieces. Their coefficients follow each other in the
// list, and end at the given indices. Within a piece they may be in any order.
func (p *Painter) Paint(pieces []Piece, list []Coefficient, ends []uint32) {
	for c := range p.Channels {
		p.Channels[c].check(p.BlockSide())
	}
	paintSingles, paintSeparable := singles, separable
	if p.Halved {
		paintSingles, paintSeparable = halvedSingles, halvedSeparable
	}
	ends = ends[:len(pieces)]
	start := uint32(0)
	for i := 0; i < len(pieces); {
		if n := p.countSingles(pieces[i:], ends[i:], len(list)); n > 0 {
			paintSingles(p, pieces[i:i+n], list, int(start), ends[i:])
			i += n
		} else {
			p.check(&pieces[i])
			paintSeparable(p, &pieces[i], list[start:ends[i]])
			i++
		}
		start = ends[i-1]
	}
}

// BlockSide returns the samples across a block in Dst.
func (p *Painter) BlockSide() int {
	if p.Halved {
		return 4
	}
	return 8
}

// The kernels check nothing, so all that they index by is checked here.

func (c *Channel) check(blockSide int) {
	_ = c.LF.Pix[(c.Size.Y-1)*c.LF.Stride:][c.Size.X-1+LFSlack]
	_ = c.Dst.Pix[(blockSide*c.Size.Y-1)*c.Dst.Stride:][blockSide*c.Size.X-1]
}

func (c *Channel) holds(at Block, width, height int) bool {
	return int(at.X)+width <= c.Size.X && int(at.Y)+height <= c.Size.Y
}

const misfit = "dct: a varblock does not fit"

func (p *Painter) check(piece *Piece) {
	c := &p.Channels[piece.Channel]
	t := c.Tables[piece.Transform]
	if len(t.steps) > 8*len(p.rows) || !c.holds(piece.At, t.width, t.height) ||
		!p.Channels[lumaChannel].holds(piece.LumaAt, t.width, t.height) {
		panic(misfit)
	}
}

// countSingles returns how many of the first pieces cover a single block, and checks them.
func (p *Painter) countSingles(pieces []Piece, ends []uint32, limit int) int {
	ends = ends[:len(pieces)]
	luma := &p.Channels[lumaChannel]
	for i := range pieces {
		piece := &pieces[i]
		c := &p.Channels[piece.Channel]
		if c.Tables[piece.Transform].patterns == nil {
			return i
		}
		if !c.holds(piece.At, 1, 1) || !luma.holds(piece.LumaAt, 1, 1) || uint(ends[i]) > uint(limit) {
			panic(misfit)
		}
	}
	return len(pieces)
}

// ownLF returns an LF sample of a piece, less what luma's samples will add.
func (p *Painter) ownLF(c *Channel, piece *Piece, x, y int) float32 {
	v := c.LF.Pix[(int(piece.At.Y)+y)*c.LF.Stride+int(piece.At.X)+x]
	if piece.LumaFactor != 0 {
		luma := &p.Channels[lumaChannel].LF
		v -= piece.LumaFactor * luma.Pix[(int(piece.LumaAt.Y)+y)*luma.Stride+int(piece.LumaAt.X)+x]
	}
	return v
}

// index returns that of the first sample of a block.
func (s *Samples) index(at Block) int { return 8 * (int(at.Y)*s.Stride + int(at.X)) }

// store writes a column of octets, x samples into a piece, and adds luma.
func (p *Painter) store(c *Channel, piece *Piece, column []octet, x int) {
	pix, at, stride := c.Dst.Pix, c.Dst.index(piece.At)+x, c.Dst.Stride
	if piece.LumaFactor == 0 {
		for y := range column {
			row := column[y] // A copy through a variable needs no call of memmove.
			*(*octet)(pix[at : at+8]) = row
			at += stride
		}
		return
	}
	source := &p.Channels[lumaChannel].Dst
	luma, from, lumaStride, k := source.Pix, source.index(piece.LumaAt)+x, source.Stride, piece.LumaFactor
	for y := range column {
		d, s, l := (*octet)(pix[at:at+8]), &column[y], (*octet)(luma[from:from+8])
		d[0], d[1], d[2], d[3] = s[0]+k*l[0], s[1]+k*l[1], s[2]+k*l[2], s[3]+k*l[3]
		d[4], d[5], d[6], d[7] = s[4]+k*l[4], s[5]+k*l[5], s[6]+k*l[6], s[7]+k*l[7]
		at, from = at+stride, from+lumaStride
	}
}
