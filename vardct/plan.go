package vardct

// We call one channel of one varblock a piece. A pass lists the varblocks in the order
// of their top left blocks, and within a varblock the channels in coded order. Before any
// is read, all that the HF metadata says about each piece is worked out and put in two
// lists, for reading and for painting. Those loops then have next to nothing to decide.

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// firstPiece is the index of a group's first piece. Those before it are blank, and stand
// in for the neighbours of the group's corner.
const firstPiece = 3

// A pieceCoding says how a piece's coefficients are coded.
type pieceCoding struct {
	// The number of nonzeros is predicted from two earlier pieces. At the group's edges
	// one stands in for the other.
	left, above uint16

	blockContext uint8
	order        uint8 // its index in an orderSet
	logBlocks    uint16
}

// set sets each field. The compiler would build a literal elsewhere, and stall as it copies it.
func (c *pieceCoding) set(left, above uint16, blockContext, order uint8, logBlocks uint16) {
	c.left, c.above, c.blockContext, c.order, c.logBlocks = left, above, blockContext, order, logBlocks
}

// A plan lists the pieces of a group.
type plan struct {
	frame   *Frame
	lfGroup *LFGroup
	area    image.Rectangle // the group, in blocks

	pieces     []dct.Piece
	codings    []pieceCoding // has a blank one after the last piece too
	transforms uint32        // a bit for each that occurs

	// latest holds, by channel and column, the last piece there. Varblocks come in reading
	// order, so for the next one these are its neighbours.
	latest [3][groupSide]uint16
}

func (p *plan) make(a *budget.Arena, f *Frame, group int) error {
	p.frame, p.area = f, f.groupGrid.Rect(group)
	p.lfGroup = f.lfGroupAt(p.area.Min.X, p.area.Min.Y)
	if p.lfGroup.HFMetadata == nil || f.hf == nil {
		return fault.ErrTruncated
	}
	most := firstPiece + 3*p.area.Dx()*p.area.Dy()
	if err := reserve(a, &p.pieces, most); err != nil {
		return err
	}
	if err := reserve(a, &p.codings, most+1); err != nil {
		return err
	}
	f.warm(p.lfGroup, p.area)
	p.transforms, p.latest = 0, [3][groupSide]uint16{}
	n := firstPiece
	for y := range p.area.Dy() {
		row := p.blockRow(y)
		if f.subsampled {
			n = p.addSubsampled(&row, n)
		} else {
			n = p.add(&row, n)
		}
	}
	p.pieces, p.codings = p.pieces[:n], p.codings[:n+1]
	p.codings[n] = pieceCoding{}
	return nil
}

// A blockRow is what is known of a row of a group's blocks.
type blockRow struct {
	y           int // within the group
	blocks      []block
	lfRanges    [groupSide]uint8
	lumaFactors [groupSide >> logColorTileSide][3]float32 // by colour tile and channel
}

func (p *plan) blockRow(y int) (row blockRow) {
	metadata, correlation := p.lfGroup.HFMetadata, &p.frame.correlation
	row.y, row.blocks = y, metadata.row(p.area.Min.X, p.area.Min.Y+y)[:p.area.Dx()]
	for i, tile := range metadata.colorTileRow(p.area.Min.X, p.area.Min.Y+y)[:(p.area.Dx()+7)>>logColorTileSide] {
		row.lumaFactors[i][0], row.lumaFactors[i][2] = correlation.factor(0, tile[0]), correlation.factor(2, tile[2])
	}
	if p.lfGroup.LF != nil { // An LF frame has no integers: all are in the first range.
		p.findLFRanges(row.lfRanges[:p.area.Dx()], y)
	}
	return row
}

// findLFRanges numbers the combination of ranges that each block's LF samples fall in.
func (p *plan) findLFRanges(dst []uint8, y int) {
	for _, c := range [3]int{0, 2, luma} {
		t, lf, shift := p.frame.contexts.lfThresholds[c], &p.lfGroup.LF.quantized[c], p.frame.shift[c]
		if len(t) == 0 {
			continue
		}
		samples := lf.Pix[lf.Offset(p.area.Min.X>>shift.X, (p.area.Min.Y+y)>>shift.Y):]
		for x := range dst {
			dst[x] = uint8(t.refine(int(dst[x]), samples[x>>(shift.X&1)]))
		}
	}
}

// add lists a row's varblocks from piece n on, and returns the next piece. Each varblock
// has three, so the neighbours of luma's piece also give those of the other two.
func (p *plan) add(row *blockRow, n int) int {
	latest, contexts, q := &p.latest[luma], &p.frame.contexts, &p.frame.quantizer
	for x := 0; x < len(row.blocks); {
		b := row.blocks[x]
		width, _ := b.transform.Blocks()
		if b.role != topLeft {
			x += width
			continue
		}
		left, above := neighbours(latest, x, row.y)
		for i := range width {
			latest[uint(x+i)%groupSide] = uint16(n)
		}
		p.transforms |= 1 << (b.transform % 32)

		order, logBlocks := kinds[b.transform].order, uint16(b.transform.LogBlocks())
		context := contexts.lookup(order, b.codedHfMul, row.lfRanges[uint(x)%groupSide])
		codings := (*[3]pieceCoding)(p.codings[n : n+3])
		codings[0].set(left, above, context[0], orderIndex(int(order), luma), logBlocks)
		codings[1].set(left+1, above+1, context[1], orderIndex(int(order), 0), logBlocks)
		codings[2].set(left+2, above+2, context[2], orderIndex(int(order), 2), logBlocks)

		at, step := dct.Block{X: uint8(x), Y: uint8(row.y)}, q.step(b)
		pieces, lumaFactors := (*[3]dct.Piece)(p.pieces[n:n+3]), &row.lumaFactors[uint(x)%groupSide>>logColorTileSide]
		pieces[0].Set(b.transform, luma, at, step, at, 0)
		pieces[1].Set(b.transform, 0, at, step*q.factors[0], at, lumaFactors[0])
		pieces[2].Set(b.transform, 2, at, step*q.factors[2], at, lumaFactors[2])
		x, n = x+width, n+3
	}
	return n
}

// addSubsampled is add for a frame in which every varblock is one block. A subsampled
// channel has a piece only at the first of the blocks that it spans.
func (p *plan) addSubsampled(row *blockRow, n int) int {
	f := p.frame
	var present [2]uint // by the parity of x: a bit for each channel that has a piece, in coded order
	for i, c := range &codedOrder {
		if row.y&f.shift[c].Y == 0 {
			present[0] |= 1 << i
			present[1] |= uint(1-f.shift[c].X) << i
		}
	}
	for x, b := range row.blocks {
		p.transforms |= 1 << (b.transform % 32)
		order, step, channels := kinds[b.transform].order, f.quantizer.step(b), present[x&1]
		context := f.contexts.lookup(order, b.codedHfMul, row.lfRanges[uint(x)%groupSide])
		var lumaAt dct.Block
		var lumaFactors [3]float32
		if channels&1 != 0 {
			lumaAt = p.addBlock(n, luma, x, row.y, context[0], order)
			p.pieces[n].Set(b.transform, luma, lumaAt, step, lumaAt, 0)
			n++
			if channels == 1 {
				continue
			}
			lumaFactors = row.lumaFactors[uint(x)%groupSide>>logColorTileSide]
		}
		for i := 1; i < len(codedOrder); i++ {
			if channels>>i&1 != 0 {
				c := codedOrder[i]
				at := p.addBlock(n, c, x, row.y, context[i], order)
				p.pieces[n].Set(b.transform, uint8(c), at, step*f.quantizer.factors[c], lumaAt, lumaFactors[c])
				n++
			}
		}
	}
	return n
}

// addBlock sets the coding of piece n, and returns its place in its own channel.
func (p *plan) addBlock(n, c, x, y int, blockContext, order uint8) dct.Block {
	shift, latest := &p.frame.shift[c], &p.latest[c]
	x, y = x>>(shift.X&1), y>>(shift.Y&1)
	left, above := neighbours(latest, x, y)
	latest[uint(x)%groupSide] = uint16(n)
	p.codings[n].set(left, above, blockContext, orderIndex(int(order), c), 0)
	return dct.Block{X: uint8(x), Y: uint8(y)}
}

func neighbours(latest *[groupSide]uint16, x, y int) (left, above uint16) {
	left, above = latest[uint(max(x-1, 0))%groupSide], latest[uint(x)%groupSide]
	if y == 0 {
		return left, left
	}
	return left, above
}
