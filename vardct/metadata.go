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
	role       role
	transform  dct.Transform
	codedHfMul uint8 // the varblock's HfMul, less one
	sharpness  uint8 // below 8
}

// hfMul returns HfMul, the number by which the varblock divides the global step.
func (b block) hfMul() int32 { return int32(b.codedHfMul) + 1 }

// HFMetadata is the part of an LF group that only its groups need: where the varblocks
// lie, their transforms and HfMul, and the factors of chroma from luma. It is immutable.
type HFMetadata struct {
	area       image.Rectangle // in blocks
	blocks     []block
	colorTiles []offsets
	largest    uint // the logarithm of the most blocks that a varblock covers
}

// row returns the blocks from (x, y) to the end of the LF group's row.
func (m *HFMetadata) row(x, y int) []block {
	width := m.area.Dx()
	return m.blocks[(y-m.area.Min.Y)*width:][x-m.area.Min.X : width]
}

// colorTileRow returns the colour tiles from that of the block at (x, y) on.
func (m *HFMetadata) colorTileRow(x, y int) []offsets {
	columns := plane.CeilShift(m.area.Dx(), logColorTileSide)
	return m.colorTiles[(y-m.area.Min.Y)>>logColorTileSide*columns+(x-m.area.Min.X)>>logColorTileSide:]
}

// DecodeHFMetadata reads the HF metadata of an LF group into memory from a.
func (f *Frame) DecodeHFMetadata(
	a *budget.Arena, r *bitio.Reader, decode Streams, lfGroup int,
) (_ *HFMetadata, err error) {
	m := &HFMetadata{area: f.lfGrid.Rect(lfGroup)}
	whole := image.Rectangle{Max: m.area.Size()}
	tiles := plane.Shrink(whole, plane.Both(logColorTileSide))
	varblocks := 1 + r.Int(ceilLog2(whole.Dx()*whole.Dy()))

	scratch := f.arena.Child()
	defer scratch.Release()
	channels := make([]plane.Int, 4)
	for i, rect := range [...]image.Rectangle{tiles, tiles, image.Rect(0, 0, varblocks, 2), whole} {
		if channels[i], err = plane.New[int32](scratch, rect); err != nil {
			return nil, err
		}
	}
	if err := decode(r, f.header.HFMetadataStream(lfGroup), channels); err != nil {
		return nil, err
	}

	if m.blocks, err = budget.Zeroed[block](a, whole.Dx()*whole.Dy()); err != nil {
		return nil, err
	}
	if m.colorTiles, err = budget.Dirty[offsets](a, tiles.Dx()*tiles.Dy()); err != nil {
		return nil, err
	}
	m.setColorTiles(channels[0], channels[1])
	if problem := m.place(channels[2].Row(0), channels[2].Row(1), channels[3]); problem != "" {
		return nil, malformed(r, problem)
	}
	if f.subsampled && m.largest > 0 {
		return nil, malformed(r, "a frame with subsampled chroma has a varblock larger than 8x8")
	}
	return m, nil
}

func ceilLog2(n int) uint { return uint(bits.Len(uint(n - 1))) }

func (m *HFMetadata) setColorTiles(yToX, yToB plane.Int) {
	clamp := func(v int32) int8 { return int8(min(max(v, math.MinInt8), math.MaxInt8)) }
	for y := range yToX.Rect.Dy() {
		for x, v := range yToX.Row(y) {
			m.colorTiles[y*yToX.Rect.Dx()+x] = offsets{clamp(v), 0, clamp(yToB.At(x, y))}
		}
	}
}

// place fills in the blocks. It returns what is wrong with the list, if anything.
func (m *HFMetadata) place(transforms, hfMuls []int32, sharpness plane.Int) (problem string) {
	width, next := m.area.Dx(), 0
	for y := range m.area.Dy() {
		row := m.blocks[y*width:][:width]
		for x, sharp := range sharpness.Row(y)[:width] {
			if row[x].role == uncovered {
				if next == len(transforms) {
					return "the varblocks do not cover their LF group"
				}
				if uint32(transforms[next]) >= dct.Transforms {
					return "a varblock has an unknown transform"
				}
				b := block{topLeft, dct.Transform(transforms[next]), uint8(min(max(hfMuls[next], 0), 255)), 0}
				if b.transform.LogBlocks() == 0 {
					row[x] = b
				} else if !m.cover(x, y, b) {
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
func (m *HFMetadata) cover(x, y int, b block) bool {
	width := m.area.Dx()
	w, h := b.transform.Blocks()
	if x%groupSide+w > groupSide || y%groupSide+h > groupSide || x+w > width || y+h > m.area.Dy() {
		return false
	}
	b.role = covered
	for j := range h {
		row := m.blocks[(y+j)*width+x:][:w]
		for i := range row {
			if row[i].role != uncovered {
				return false
			}
			row[i] = b
		}
	}
	m.blocks[y*width+x].role = topLeft
	m.largest = max(m.largest, b.transform.LogBlocks())
	return true
}
