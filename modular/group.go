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

// A section is the Modular part of an LF group, or of one pass of a group.
type section struct {
	grid          headers.Grid
	index, stream int
	// It holds the channels whose fineness is from finest up to but excluding coarsest.
	finest, coarsest int
	// mayStop says that nothing is read after it, so that dropped channels at its end need no decoding.
	mayStop bool
}

func (f *Frame) lfSection(index int) section {
	return section{f.header.LFGroups(), index, f.header.LFGroupStream(index), headers.BlockShift, math.MaxInt, false}
}

func (f *Frame) passSection(group, pass int) section {
	finest, coarsest := f.header.Passes.Shifts(pass)
	return section{f.header.Groups(), group, f.header.GroupStream(group, pass), finest, coarsest, true}
}

func (s *section) holds(c *channel) bool {
	return !c.isEmpty() && c.fineness() >= s.finest && c.fineness() < s.coarsest
}

// decodeSection decodes a section's tiles of some channels. The planes hold those channels, or just those tiles.
func (f *Frame) decodeSection(d *Decoder, r *bitio.Reader, s section, tiled []channel, planes []plane.Int) (err error) {
	defer d.perStream.Reset()
	in := f.stream(d, r, s.stream)
	d.layout.reset(f.layout.depth)
	for i := range tiled {
		c := &tiled[i]
		if !s.holds(c) {
			continue
		}
		var samples plane.Int
		switch tile := c.tile(s.grid, s.index); {
		case tile.Empty():
			continue
		case c.home == dropped:
			if samples, err = plane.New[int32](d.perStream, tile); err != nil {
				return err
			}
			in.unwanted++
		case c.squeezed:
			samples, in.unwanted = c.in(planes).Sub(tile), 0
		default:
			samples, in.unwanted = planes[c.home].Sub(tile), 0
		}
		d.layout.add(samples, c.shift)
	}
	if !s.mayStop {
		in.unwanted = 0
	}
	return d.decodeLocal(in)
}

// DecodeGroup returns a group's final samples, colour and then extra, each in the coordinates of its channel. The
// frame must not need a Whole. Each reader stands at the Modular data of its pass, and the tiles of passes that have
// no reader are zero. The planes must not be changed, and are valid until the decoder's next use.
func (f *Frame) DecodeGroup(d *Decoder, index int, passes []*bitio.Reader) ([]plane.Int, error) {
	if len(f.global) == len(f.coded) { // There is only one group.
		return f.global, nil
	}
	if err := f.prepareTiles(d, index, len(passes) < f.header.Passes.Count); err != nil {
		return nil, err
	}
	for pass, r := range passes {
		if err := f.decodeSection(d, r, f.passSection(index, pass), f.coded, d.tiles); err != nil {
			return nil, err
		}
	}
	w := workspace{arena: d.arena, planes: d.tiles}
	return d.tiles[:len(f.results)], w.undo(f.layout.steps, isOnPixels)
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
