package vardct

// The HF metadata of an LF group lists its varblocks without their places. Each
// one goes at the first block, in reading order, that is not covered yet. It
// need not be aligned to its size, but it must stay inside its group.

import (
	"image"
	"math"
	"math/bits"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// A role is the part that a block plays in its varblock.
type role uint8

const (
	uncovered role = iota
	topLeft
	covered
)

// A block is what the HF metadata says of 8×8 samples.
type block struct {
	role      role
	transform dct.Transform
	coding    uint8 // the varblock's divisor, less one
	sharpness uint8 // below 8
}

// divisor returns the number by which the varblock divides the global step.
func (b block) divisor() int32 { return int32(b.coding) + 1 }

type layout struct {
	area    image.Rectangle // in blocks
	blocks  []block
	tiles   []offsets
	largest uint // the logarithm of the most blocks that a varblock covers
}

// row returns the blocks from (x, y) to the end of the LF group's row.
func (l *layout) row(x, y int) []block {
	width := l.area.Dx()
	return l.blocks[(y-l.area.Min.Y)*width:][x-l.area.Min.X : width]
}

// tileRow returns the tiles from that of the block at (x, y) on.
func (l *layout) tileRow(x, y int) []offsets {
	columns := plane.CeilShift(l.area.Dx(), logTileSide)
	return l.tiles[(y-l.area.Min.Y)>>logTileSide*columns+(x-l.area.Min.X)>>logTileSide:]
}

// DecodeHFMetadata reads the HF metadata of an LF group.
func (f *Frame) DecodeHFMetadata(d *Decoder, r *bitio.Reader, decode Streams, lfGroup int) (err error) {
	l := layout{area: f.lfGrid.Rect(lfGroup)}
	whole := image.Rectangle{Max: l.area.Size()}
	tiles := plane.Shrink(whole, plane.Both(logTileSide))
	varblocks := 1 + r.Int(ceilLog2(whole.Dx()*whole.Dy()))

	scratch := d.arena.Child()
	defer scratch.Release()
	channels := make([]plane.Int, 4)
	for i, rect := range [...]image.Rectangle{tiles, tiles, image.Rect(0, 0, varblocks, 2), whole} {
		if channels[i], err = plane.New[int32](scratch, rect); err != nil {
			return err
		}
	}
	if err := decode(r, f.header.HFMetadataStream(lfGroup), channels); err != nil {
		return err
	}

	if l.blocks, err = budget.Zeroed[block](f.arena, whole.Dx()*whole.Dy()); err != nil {
		return err
	}
	if l.tiles, err = budget.Dirty[offsets](f.arena, tiles.Dx()*tiles.Dy()); err != nil {
		return err
	}
	l.setTiles(channels[0], channels[1])
	if problem := l.place(channels[2].Row(0), channels[2].Row(1), channels[3]); problem != "" {
		return malformed(r, problem)
	}
	if f.subsampled && l.largest > 0 {
		return malformed(r, "a frame with subsampled chroma has a varblock larger than 8x8")
	}
	f.lfGroups[lfGroup].layout = l
	return nil
}

func ceilLog2(n int) uint { return uint(bits.Len(uint(n - 1))) }

func (l *layout) setTiles(yToX, yToB plane.Int) {
	clamp := func(v int32) int8 { return int8(min(max(v, math.MinInt8), math.MaxInt8)) }
	for y := range yToX.Rect.Dy() {
		for x, v := range yToX.Row(y) {
			l.tiles[y*yToX.Rect.Dx()+x] = offsets{clamp(v), 0, clamp(yToB.At(x, y))}
		}
	}
}

// place fills in the blocks. It returns what is wrong with the list, if anything.
func (l *layout) place(transforms, codings []int32, sharpness plane.Int) (problem string) {
	width, next := l.area.Dx(), 0
	for y := range l.area.Dy() {
		row := l.blocks[y*width:][:width]
		for x, sharp := range sharpness.Row(y)[:width] {
			if row[x].role == uncovered {
				if next == len(transforms) {
					return "the varblocks do not cover their LF group"
				}
				if uint32(transforms[next]) >= dct.Transforms {
					return "a varblock has an unknown transform"
				}
				b := block{topLeft, dct.Transform(transforms[next]), uint8(min(max(codings[next], 0), 255)), 0}
				if b.transform.LogBlocks() == 0 {
					row[x] = b
				} else if !l.cover(x, y, b) {
					return "a varblock overlaps another or leaves its group"
				}
				next++
			}
			if uint32(sharp) >= 8 {
				return "a block's sharpness is out of range"
			}
			row[x].sharpness = uint8(sharp)
		}
	}
	return ""
}

// cover puts a varblock at (x, y) within the LF group, if there is room.
func (l *layout) cover(x, y int, b block) bool {
	width := l.area.Dx()
	w, h := b.transform.Blocks()
	if x%groupSide+w > groupSide || y%groupSide+h > groupSide || x+w > width || y+h > l.area.Dy() {
		return false
	}
	b.role = covered
	for j := range h {
		row := l.blocks[(y+j)*width+x:][:w]
		for i := range row {
			if row[i].role != uncovered {
				return false
			}
			row[i] = b
		}
	}
	l.blocks[y*width+x].role = topLeft
	l.largest = max(l.largest, b.transform.LogBlocks())
	return true
}

// InverseSigma fills dst, in blocks, with the strength of the edge-preserving
// filter: a negative multiple of 1/sigma. Sigma grows with a block's step and its
// sharpness. Blocks of an LF group that has not been decoded are not filtered.
func (f *Frame) InverseSigma(dst plane.Float) {
	const (
		numerator = 2*math.Sqrt2 - 4
		weakest   = -1e4
	)
	p := &f.header.Restoration
	var perDivisor [8]float32
	for i, sharpness := range p.Sharpness {
		// A sigma that is not positive turns the filter off.
		perDivisor[i] = weakest
		if sigma := p.QuantScale * f.quantizer.globalStep * sharpness; sigma > 0 {
			perDivisor[i] = numerator / sigma
		}
	}

	area := dst.Rect.Intersect(f.lfGrid.Area)
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; {
			run := dst.Span(x, min(area.Max.X, x|(1<<logLFGroupSide-1)+1), y)
			if l := &f.lfGroupAt(x, y).layout; l.blocks == nil {
				for i := range run {
					run[i] = weakest
				}
			} else {
				for i, b := range l.row(x, y)[:len(run)] {
					// The bits of negative floats are in reverse order, and need no branch.
					bits := math.Float32bits(perDivisor[b.sharpness%8] * float32(b.divisor()))
					run[i] = math.Float32frombits(min(bits, math.Float32bits(weakest)))
				}
			}
			x += len(run)
		}
	}
}
