package vardct

// A group's streams list the varblocks in the order of their top left blocks,
// and within a varblock the channels in coded order. Before any is read, all
// that the HF metadata says about each channel of each varblock is worked out and put
// in a list. The loops that follow then have next to nothing to decide.

import (
	"image"

	"github.com/jxl/jxl/vardct/internal/dct"
)

// A piece is one channel of one varblock. A list of them has a blank one at each
// end, which belongs to no varblock.
type piece struct {
	// The number of nonzeros is predicted from two earlier pieces. At the group's
	// edges one stands in for the other, and in its corner the blank one for both.
	left, above uint16

	blockContext uint8
	scan         uint8 // its index in a scanSet
	logBlocks    uint8

	transform  dct.Transform
	channel    uint8
	x, y       uint8 // within the group, in the channel's own blocks
	codedHfMul uint8 // as in block
	offset     int8  // of the chroma-from-luma factor
	withLuma   bool  // it is chroma, and the varblock has a piece of luma
}

// A planner lists the pieces of a group.
type planner struct {
	*Frame
	lfGroup *LFGroup
	area    image.Rectangle // the group, in blocks

	pieces     []piece
	transforms uint32 // a bit for each that occurs

	// latest holds, by channel and column, the last piece there. Varblocks come in
	// reading order, so for the next one these are its neighbours.
	latest [3][groupSide]uint16
}

// plan lists the pieces in room, which must be large enough.
func (p *planner) plan(room []piece) {
	room[0] = piece{}
	p.pieces, p.transforms, p.latest = room[:1], 0, [3][groupSide]uint16{}
	for y := range p.area.Dy() {
		p.planRow(y)
	}
	p.pieces = append(p.pieces, piece{})
}

func (p *planner) planRow(y int) {
	var lfRanges [groupSide]uint8
	p.findLFRanges(lfRanges[:p.area.Dx()], y)
	row := p.lfGroup.HFMetadata.row(p.area.Min.X, p.area.Min.Y+y)[:p.area.Dx()]
	tiles := p.lfGroup.HFMetadata.tileRow(p.area.Min.X, p.area.Min.Y+y)
	for x := 0; x < len(row); {
		b := row[x]
		if b.role == topLeft {
			p.planVarblock(x, y, b, int(lfRanges[x]), &tiles[x>>logTileSide])
		}
		width, _ := b.transform.Blocks()
		x += width
	}
}

// findLFRanges numbers the combination of ranges that the LF samples of each
// block in a row fall in. An LF frame has no integers: all are in the first.
func (p *planner) findLFRanges(dst []uint8, y int) {
	for _, c := range [3]int{0, 2, luma} {
		t, shift := p.contexts.lfThresholds[c], p.shift[c]
		if len(t) == 0 || p.lfGroup.LF == nil {
			continue
		}
		lf := &p.lfGroup.LF.quantized[c]
		samples := lf.Pix[lf.Offset(p.area.Min.X>>shift.X, (p.area.Min.Y+y)>>shift.Y):]
		for x := range dst {
			dst[x] = uint8(t.refine(int(dst[x]), samples[x>>(shift.X&1)]))
		}
	}
}

func (p *planner) planVarblock(x, y int, b block, lfRange int, tile *offsets) {
	p.transforms |= 1 << (b.transform % 32)
	order, logBlocks := kinds[b.transform].order, uint8(b.transform.LogBlocks())
	contexts := p.contexts.lookup(int(order), b.hfMul(), lfRange)
	width, _ := b.transform.Blocks()
	withLuma := false
	for i, c := range &codedOrder {
		// A subsampled channel has a block only at the first of those that it spans.
		shift := p.shift[c]
		if x&shift.X|y&shift.Y != 0 {
			continue
		}
		x, y, latest := x>>(shift.X&1), y>>(shift.Y&1), &p.latest[c]
		left, above := latest[max(x-1, 0)], latest[x]
		if y == 0 {
			above = left
		}
		n := len(p.pieces)
		for j := range width {
			latest[(x+j)%groupSide] = uint16(n)
		}
		p.pieces = p.pieces[:n+1]
		next := &p.pieces[n]
		next.left, next.above, next.blockContext = left, above, contexts[i]
		next.scan, next.logBlocks, next.transform = scanIndex(int(order), c), logBlocks, b.transform
		next.channel, next.x, next.y = uint8(c), uint8(x), uint8(y)
		next.codedHfMul, next.offset, next.withLuma = b.codedHfMul, tile[c], withLuma
		withLuma = withLuma || c == luma
	}
}
