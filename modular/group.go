package modular

import (
	"image"
	"math"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// fineness is the log2 of the subsampling that decides a channel's section.
func (c *channel) fineness() int { return min(c.shift.X, c.shift.Y) }

// gridOf returns the grid whose cells hold the tiles of a channel.
func (f *Frame) gridOf(c *channel) headers.Grid {
	if c.fineness() >= headers.BlockShift {
		return f.header.LFGroups()
	}
	return f.header.Groups()
}

// tile returns the part of a channel that lies in one cell of a grid.
func (c *channel) tile(grid headers.Grid, index int) image.Rectangle {
	cell := grid.Cell(index)
	shift := plane.Both(grid.Shift).Sub(c.shift)
	return plane.Enlarge(image.Rectangle{cell, cell.Add(image.Pt(1, 1))}, shift).Intersect(image.Rectangle{Max: c.size})
}

// gather lists in d.layout a cell's tiles of the channels whose fineness is from
// finest up to but excluding coarsest.
func (f *Frame) gather(d *Decoder, grid headers.Grid, index, finest, coarsest int) {
	d.layout.reset(f.layout.depth)
	for i := range f.tiled {
		c := &f.tiled[i]
		if c.isEmpty() || c.fineness() < finest || c.fineness() >= coarsest {
			continue
		}
		switch tile := c.tile(grid, index); {
		case tile.Empty():
		case f.storage == inTiles:
			d.layout.add(d.tiles[c.home], c.shift)
		default:
			d.layout.add(c.in(f.layout.planes).Sub(tile), c.shift)
		}
	}
}

// DecodeLFGroup decodes an LF group's tiles, if it has any.
func (f *Frame) DecodeLFGroup(d *Decoder, r *bitio.Reader, index int) error {
	f.gather(d, f.header.LFGroups(), index, headers.BlockShift, math.MaxInt)
	return d.decodeLocal(f.stream(d, r, f.header.LFGroupStream(index)))
}

// DecodeGroup decodes a group's tiles. Each reader stands at the Modular data of
// its pass. The tiles of passes that have no reader are zero.
func (f *Frame) DecodeGroup(d *Decoder, index int, passes []*bitio.Reader) error {
	if len(f.tiled) == 0 {
		return nil
	}
	if f.storage == inTiles {
		if err := f.prepareTiles(d, index, len(passes) < f.header.Passes.Count); err != nil {
			return err
		}
	}
	for pass, r := range passes {
		finest, coarsest := f.header.Passes.Shifts(pass)
		f.gather(d, f.header.Groups(), index, finest, coarsest)
		if err := d.decodeLocal(f.stream(d, r, f.header.GroupStream(index, pass))); err != nil {
			return err
		}
	}
	if f.storage != inTiles {
		return nil
	}
	w := workspace{arena: d.arena, planes: d.tiles}
	return w.undo(f.layout.steps, isOnPixels)
}

// prepareTiles makes d.tiles stand in for the frame's planes within one group.
func (f *Frame) prepareTiles(d *Decoder, index int, zero bool) (err error) {
	groups := f.header.Groups()
	largest := groups.Rect(0).Size()
	stride := (largest.X + 2*plane.Slack - 1) &^ (plane.Slack - 1)
	size := stride * largest.Y
	if d.tileData, err = budget.Grow(d.arena, d.tileData[:0], size*len(f.results)); err != nil {
		return err
	}
	d.tiles = append(d.tiles[:0], f.layout.planes...)
	for i := range f.results {
		d.tiles[i] = plane.Int{Pix: d.tileData[i*size : (i+1)*size], Stride: stride, Rect: f.results[i].tile(groups, index)}
		if zero {
			clear(d.tiles[i].Pix)
		}
	}
	return nil
}

// Group returns a group's final samples, colour and then extra, each in the
// coordinates of its channel. It follows [Frame.DecodeGroup] with the same
// decoder, or [Frame.Finish] if the frame is Whole. The planes are valid until
// the decoder's next use.
func (f *Frame) Group(d *Decoder, index int) ([]plane.Int, error) {
	if f.storage != inTiles {
		d.tiles = d.tiles[:0]
		for i, p := range f.Channels() {
			d.tiles = append(d.tiles, p.Sub(f.results[i].tile(f.header.Groups(), index)))
		}
	}
	return d.tiles[:len(f.results)], nil
}
