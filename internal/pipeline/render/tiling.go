package render

import (
	"image"

	"github.com/jxl/jxl/internal/plane"
)

// A filter needs samples from all round a pixel, but a tile should be rendered
// once, as soon as it is decoded. So the area that a tile renders is its cell moved
// back a little, towards the tiles that come before it:
//
//	+-------+-------+
//	|    +--|----+  |    The tile at the lower right renders the inner square.
//	+----|--+----|--+    It needs thin strips of its three earlier neighbours,
//	|    |  |    |  |    and nothing of any later one.
//	|    +--|----+  |
//	+-------+-------+
//
// Tiles are visited in the order in which the view's rows come, so "back" and
// "row" depend on the orientation.

// An axis is the tiling along x or along y.
type axis struct {
	lo, hi      int // the wanted pixels
	first, last int // the cells at the low and the high end
	backward    bool
	cellShift   int
	lag         int // how far a rendered area is moved back, at least
	anchor, box int // the view's boxes start at anchor
}

func (a axis) count() int { return a.last - a.first + 1 }

// cell returns the cell that is visited at the given step.
func (a axis) cell(step int) int {
	if a.backward {
		return a.last - step
	}
	return a.first + step
}

// seam returns where the areas rendered by cell-1 and cell meet. No box of the
// view lies across it.
func (a axis) seam(cell int) int {
	if cell <= a.first {
		return a.lo
	}
	if cell > a.last {
		return a.hi
	}
	at := cell<<a.cellShift - a.lag
	if a.backward {
		at = cell<<a.cellShift + a.lag + a.box - 1
	}
	return min(max(at-(at-a.anchor)&(a.box-1), a.lo), a.hi)
}

// trailing cuts a cell's range down to the n pixels that border on the next cell.
func (a axis) trailing(lo, hi *int, n int) {
	if a.backward {
		*hi = min(*hi, *lo+n)
	} else {
		*lo = max(*lo, *lo+1<<a.cellShift-n)
	}
}

// A tiling says which cells a view needs, in what order, and what each renders.
// Tiles are numbered in that order, row by row.
type tiling struct {
	x, y      axis
	transpose bool            // a row of tiles runs along y
	input     image.Rectangle // the samples that the view depends on
	strip     int             // how much of an earlier cell a tile needs; 0 if tiles are independent
}

func newTiling(p *Picture, v View) tiling {
	border := p.Border()
	block := 8 << p.Upsampling // the filters work on whole blocks
	t := tiling{transpose: v.Transpose, input: v.Area.Inset(-border).Intersect(p.Grid.Area)}
	cells, anchor := p.Grid.Covering(t.input), v.anchor()
	lag, box := (border+block-1)&-block, 1<<v.Shrink
	t.x = axis{v.Area.Min.X, v.Area.Max.X, cells.Min.X, cells.Max.X - 1, v.FlipX, p.Grid.Shift, lag, anchor.X, box}
	t.y = axis{v.Area.Min.Y, v.Area.Max.Y, cells.Min.Y, cells.Max.Y - 1, v.FlipY, p.Grid.Shift, lag, anchor.Y, box}
	t.strip = lag + border
	if !v.Aligned(v.Shrink) {
		t.strip += box
	}
	return t
}

func (t *tiling) count() int { return t.x.count() * t.y.count() }

// rowLength returns the number of tiles in a row.
func (t *tiling) rowLength() int {
	if t.transpose {
		return t.y.count()
	}
	return t.x.count()
}

// cell returns the column and row of tile i in the picture's grid.
func (t *tiling) cell(i int) image.Point {
	along, across := i%t.rowLength(), i/t.rowLength()
	if t.transpose {
		along, across = across, along
	}
	return image.Pt(t.x.cell(along), t.y.cell(across))
}

// area returns what tile i renders. It may be empty.
func (t *tiling) area(i int) image.Rectangle {
	c := t.cell(i)
	return image.Rect(t.x.seam(c.X), t.y.seam(c.Y), t.x.seam(c.X+1), t.y.seam(c.Y+1))
}

// rowArea returns what a row of tiles renders. It may be empty.
func (t *tiling) rowArea(row int) image.Rectangle {
	r := t.area(row * t.rowLength())
	if t.transpose {
		r.Min.Y, r.Max.Y = t.y.lo, t.y.hi
	} else {
		r.Min.X, r.Max.X = t.x.lo, t.x.hi
	}
	return r
}

// A side is one of the two sides of a cell that later tiles need.
type side int

const (
	towardsNextTile side = iota
	towardsNextRow
)

// stripOf returns the part of a cell's rectangle that later tiles need on one side.
func (t *tiling) stripOf(cell image.Rectangle, s side) image.Rectangle {
	if (s == towardsNextRow) == t.transpose {
		t.x.trailing(&cell.Min.X, &cell.Max.X, t.strip)
	} else {
		t.y.trailing(&cell.Min.Y, &cell.Max.Y, t.strip)
	}
	return cell
}

// hasSuccessor reports whether any tile lies on that side of tile i.
func (t *tiling) hasSuccessor(i int, s side) bool {
	if s == towardsNextTile {
		return (i+1)%t.rowLength() != 0
	}
	return i+t.rowLength() < t.count()
}

// A neighbour is an earlier tile, and the side of it that a tile needs.
type neighbour struct {
	tile int
	side side
}

// neighbours appends those of tile i to list.
func (t *tiling) neighbours(list []neighbour, i int) []neighbour {
	if t.strip == 0 {
		return list
	}
	n := t.rowLength()
	if i%n > 0 {
		list = append(list, neighbour{i - 1, towardsNextTile})
	}
	if i >= n {
		list = append(list, neighbour{i - n, towardsNextRow})
	}
	if i >= n && i%n > 0 {
		list = append(list, neighbour{i - n - 1, towardsNextRow})
	}
	return list
}

// largest returns the size of the largest area that a tile renders.
func (t *tiling) largest() image.Point {
	most := 1<<t.x.cellShift + t.strip
	return image.Pt(min(most, t.x.hi-t.x.lo), min(most, t.y.hi-t.y.lo))
}

// largestRow returns the size of the largest area that a row of tiles renders.
func (t *tiling) largestRow() image.Point {
	if t.transpose {
		return image.Pt(t.largest().X, t.y.hi-t.y.lo)
	}
	return image.Pt(t.x.hi-t.x.lo, t.largest().Y)
}

// inBlocks returns the blocks that r touches.
func inBlocks(r image.Rectangle, upsampling int) image.Rectangle {
	return plane.Shrink(r, plane.Both(3+upsampling))
}
