package features

import (
	"image"
	"iter"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A frame may hold millions of patches or spline dabs, and is drawn a few rows of
// a tile at a time. So they are sorted into the cells of a grid, each into every
// cell that it touches. A cell lists its items in their coded order and draws
// only its own part of them, so each sample meets its items in that order too.

// cellShift is the log2 of a cell's side.
const cellShift = 6

// maxIndexEntries keeps positions in the index inside an int32.
const maxIndexEntries = 1 << 30

// A box is a compact rectangle.
type box struct{ x0, y0, x1, y1 int32 }

func boxOf(r image.Rectangle) box {
	return box{int32(r.Min.X), int32(r.Min.Y), int32(r.Max.X), int32(r.Max.Y)}
}

func (b box) rect() image.Rectangle {
	return image.Rectangle{image.Pt(int(b.x0), int(b.y0)), image.Pt(int(b.x1), int(b.y1))}
}

// An index finds the items that touch an area.
type index struct {
	grid  headers.Grid
	boxes []box   // by item
	items []int32 // cell after cell
	start []int32 // cell i lists items[start[i]:start[i+1]]
}

// newIndex sorts the parts of boxes that lie in frame, which starts at the origin.
func newIndex(a *budget.Arena, frame image.Rectangle, boxes []box) (index, error) {
	var used image.Rectangle
	for _, b := range boxes {
		used = used.Union(b.rect())
	}
	area := image.Rectangle{Max: used.Intersect(frame).Max}
	x := index{grid: headers.Grid{Area: area, Shift: cellShift}, boxes: boxes}
	var err error
	if x.start, err = budget.Zeroed[int32](a, pixels(x.grid.Size())+1); err != nil {
		return index{}, err
	}

	// A counting sort: find where each cell's list ends, then fill it backwards.
	entries := 0
	for _, b := range boxes {
		for cell := range x.cells(b.rect()) {
			x.start[cell]++
			entries++
		}
		if entries > maxIndexEntries {
			return index{}, fault.Limit("the frame's patches or splines overlap too much")
		}
	}
	for i := 1; i < len(x.start); i++ {
		x.start[i] += x.start[i-1]
	}
	if x.items, err = budget.Dirty[int32](a, entries); err != nil {
		return index{}, err
	}
	for item := len(boxes) - 1; item >= 0; item-- {
		for cell := range x.cells(boxes[item].rect()) {
			x.start[cell]--
			x.items[x.start[cell]] = int32(item)
		}
	}
	return x, a.Err()
}

// cells yields the numbers of the cells that r touches.
func (x *index) cells(r image.Rectangle) iter.Seq[int] {
	return func(yield func(int) bool) {
		covering, columns := x.grid.Covering(r), x.grid.Size().X
		for row := covering.Min.Y; row < covering.Max.Y; row++ {
			for column := covering.Min.X; column < covering.Max.X; column++ {
				if !yield(row*columns + column) {
					return
				}
			}
		}
	}
}

// each calls draw with every item that touches area, for one or more parts that
// together are its share of area.
func (x *index) each(area image.Rectangle, draw func(item int, part image.Rectangle)) {
	for cell := range x.cells(area) {
		clip := boxOf(x.grid.Rect(cell).Intersect(area))
		for _, item := range x.items[x.start[cell]:x.start[cell+1]] {
			b := x.boxes[item]
			b = box{max(b.x0, clip.x0), max(b.y0, clip.y0), min(b.x1, clip.x1), min(b.y1, clip.y1)}
			if b.y0 < b.y1 && b.x0 < b.x1 {
				draw(int(item), b.rect())
			}
		}
	}
}
