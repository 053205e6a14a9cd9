package render

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

const (
	// runOn is how far kernels go beyond the samples that they need: twice this to the right.
	runOn = 16
	// blockMargin is the room round a tile's blocks.
	blockMargin = 8
)

// A Tile is where one cell of a picture is decoded to.
type Tile struct {
	Group int             // the cell's number in the picture's grid
	Rect  image.Rectangle // the cell

	// Needed is the part of the cell that the view depends on. The rest may be left as it is.
	Needed image.Rectangle

	// Planes has the colour channels, the extra ones, and two of random numbers if
	// there is noise. Each covers the cell and a margin; the cell is to be filled.
	Planes []plane.Float

	// Ints is to be set instead for an exact picture, to planes that cover the cell.
	// They are rendered before the same worker is given another tile.
	Ints []plane.Int

	// InverseSigma is to be filled, in Blocks, if there is an edge-preserving filter.
	InverseSigma plane.Float
	Blocks       image.Rectangle

	index int // in the tiling
}

func (m *Mosaic) newTile() (*Tile, error) {
	p, t := m.picture, new(Tile)
	if p.Exact {
		t.Ints = make([]plane.Int, p.Channels())
		return t, nil
	}
	if p.lent != nil {
		t.Planes = p.lent
		return t, nil
	}
	cell := m.cellAt(image.Point{})
	t.Planes = make([]plane.Float, p.tilePlanes())
	var err error
	for c := 0; c < len(t.Planes) && err == nil; c++ {
		t.Planes[c], err = plane.New[float32](m.arena, m.withMargin(cell, p.Shift(c)))
	}
	if err == nil && p.Filters != nil && p.Filters.EPFPasses > 0 {
		t.InverseSigma, err = plane.New[float32](m.arena, inBlocks(cell, p.Upsampling).Inset(-blockMargin))
	}
	return t, err
}

// cellAt returns a rectangle that is large enough for any cell. Whole blocks are
// decoded, of the subsampled channels too.
func (m *Mosaic) cellAt(origin image.Point) image.Rectangle {
	unit := plane.Both(4 + m.picture.Upsampling)
	return plane.Enlarge(plane.Shrink(m.picture.Grid.Rect(0), unit), unit).Add(origin)
}

// withMargin returns the rectangle of a tile's plane for a cell, with room for its neighbours'
// strips and for kernels that run on. It leaves the cell on a 64-byte boundary.
func (m *Mosaic) withMargin(cell image.Rectangle, shift image.Point) image.Rectangle {
	rows := plane.CeilShift(m.tiling.strip, min(shift.X, shift.Y)) + runOn
	columns := plane.Padded(rows)
	r := plane.Shrink(cell, shift)
	return image.Rect(r.Min.X-columns, r.Min.Y-rows, r.Max.X+columns+runOn, r.Max.Y+rows)
}

// place moves t to the cell of tile i.
func (m *Mosaic) place(t *Tile, i int) {
	p := m.picture
	t.index, t.Group = i, p.Grid.Index(m.tiling.cell(i))
	t.Rect = p.Grid.Rect(t.Group)
	t.Needed = t.Rect.Intersect(m.tiling.input)
	for c := 0; c < len(t.Planes) && p.lent == nil; c++ {
		t.Planes[c] = t.Planes[c].Moved(m.withMargin(t.Rect, p.Shift(c)).Min)
	}
	if t.InverseSigma.Pix != nil {
		t.InverseSigma = t.InverseSigma.Moved(inBlocks(t.Rect, p.Upsampling).Inset(-blockMargin).Min)
		t.Blocks = inBlocks(m.tiling.area(i).Inset(-p.Border()).Intersect(m.tiling.input), p.Upsampling)
		if m.tiling.area(i).Empty() {
			t.Blocks = image.Rectangle{}
		}
	}
}

// A strip is a copy of one side of a tile, kept for its later neighbours.
type strip []plane.Float

// saveStrip copies one side of t into s, reusing its memory.
func (m *Mosaic) saveStrip(s *strip, t *Tile, side side) (err error) {
	if *s == nil {
		*s = make(strip, len(t.Planes))
	}
	for c, from := range t.Planes {
		r, to := plane.Shrink(m.tiling.stripOf(t.Rect, side).Intersect(m.tiling.input), m.picture.Shift(c)), &(*s)[c]
		if size := r.Dx() * r.Dy(); size > len(to.Pix) {
			if to.Pix, err = budget.Dirty[float32](m.arena, size); err != nil {
				return err
			}
		}
		to.Stride, to.Rect = r.Dx(), r
		to.Copy(from)
	}
	return nil
}
