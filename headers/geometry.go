package headers

import (
	"image"

	"github.com/jxl/jxl/internal/plane"
)

// A frame is coded at its size before upsampling. That is cut into square
// groups, and again into LF groups of 8x8 groups. Both are numbered in rows.

// BlockShift is the log2 of a block's side.
const BlockShift = 3

// A Grid cuts an area that starts at the origin into square cells.
type Grid struct {
	Area  image.Rectangle
	Shift int // log2 of a cell's side
}

// Size returns the number of columns and rows.
func (g Grid) Size() image.Point { return g.Covering(g.Area).Max }

// Count returns the number of cells. It fits an int once the frame's size has
// been checked against the limits.
func (g Grid) Count() int { return g.Size().X * g.Size().Y }

// Index returns the number of the cell in a column and row.
func (g Grid) Index(cell image.Point) int { return cell.Y*g.Size().X + cell.X }

// Cell returns the column and row of a cell.
func (g Grid) Cell(index int) image.Point {
	columns := g.Size().X
	return image.Pt(index%columns, index/columns)
}

// Rect returns the part of the area that a cell covers.
func (g Grid) Rect(index int) image.Rectangle {
	cell := g.Cell(index)
	return plane.Enlarge(image.Rectangle{cell, cell.Add(image.Pt(1, 1))}, plane.Both(g.Shift)).Intersect(g.Area)
}

// Covering returns the columns and rows of the cells that r touches.
func (g Grid) Covering(r image.Rectangle) image.Rectangle {
	return plane.Shrink(r.Intersect(g.Area), plane.Both(g.Shift))
}

// Bounds returns the frame's place on the image.
func (f *Frame) Bounds() image.Rectangle { return image.Rectangle{f.Origin, f.Origin.Add(f.Size)} }

// Coded returns the frame's extent before upsampling, at the origin.
func (f *Frame) Coded() image.Rectangle {
	return plane.Shrink(image.Rectangle{Max: f.Size}, plane.Both(f.Upsampling))
}

// Groups returns the grid of groups, in coded pixels.
func (f *Frame) Groups() Grid { return Grid{f.Coded(), f.GroupShift} }

// LFGroups returns the grid of LF groups, in coded pixels.
func (f *Frame) LFGroups() Grid { return Grid{f.Coded(), f.GroupShift + BlockShift} }

// Blocks returns the frame's extent in blocks. It is rounded up so that every
// subsampled channel has whole blocks.
func (f *Frame) Blocks() image.Rectangle {
	shift := f.maxSampling()
	return plane.Enlarge(plane.Shrink(f.Coded(), shift.Add(plane.Both(BlockShift))), shift)
}

// ChannelShift returns the log2 of colour channel c's subsampling.
func (f *Frame) ChannelShift(c int) image.Point { return f.maxSampling().Sub(f.Sampling[c]) }

// IsSubsampled reports whether the colour channels differ in size.
func (f *Frame) IsSubsampled() bool {
	return f.Sampling[0] != f.Sampling[1] || f.Sampling[1] != f.Sampling[2]
}

func (f *Frame) maxSampling() image.Point {
	s := &f.Sampling
	return image.Pt(s[0].X|s[1].X|s[2].X, s[0].Y|s[1].Y|s[2].Y)
}

// ColorChannels returns the number of colour channels in the frame's Modular
// image: none for VarDCT, and one for grey without a colour transform.
func (f *Frame) ColorChannels(img *Image) int {
	switch {
	case !f.Modular:
		return 0
	case img.IsGrey() && f.Transform == NoTransform:
		return 1
	}
	return 3
}

// Every Modular sub-stream of a frame has a number, which its MA tree can test.
// The global stream is 0.

// WeightTables is the number of quantization weight tables.
const WeightTables = 17

// LFStream returns the number of the stream of an LF group's LF coefficients.
func (f *Frame) LFStream(lfGroup int) int { return 1 + lfGroup }

// LFGroupStream returns the number of the stream of an LF group's Modular channels.
func (f *Frame) LFGroupStream(lfGroup int) int { return 1 + f.LFGroups().Count() + lfGroup }

// HFMetadataStream returns the number of the stream of an LF group's HF metadata.
func (f *Frame) HFMetadataStream(lfGroup int) int { return 1 + 2*f.LFGroups().Count() + lfGroup }

// WeightStream returns the number of the stream of a raw weight table.
func (f *Frame) WeightStream(table int) int { return 1 + 3*f.LFGroups().Count() + table }

// GroupStream returns the number of the stream of a group's Modular channels in
// one pass.
func (f *Frame) GroupStream(group, pass int) int {
	return f.WeightStream(WeightTables) + pass*f.Groups().Count() + group
}
