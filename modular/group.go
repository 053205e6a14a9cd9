package modular

import (
	"image"
	"math"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/lossless"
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

// openSection opens the stream of a section's tiles of some channels. The planes hold those channels, or just those
// tiles.
func (s *streamDecoder) openSection(from stream, in section, depth int, tiled []channel, planes []plane.Int) {
	s.layout.reset(depth)
	for i := range tiled {
		c := &tiled[i]
		if !in.holds(c) {
			continue
		}
		var samples plane.Int
		tile := c.tile(in.grid, in.index)
		switch {
		case tile.Empty():
			continue
		case c.home == dropped:
			var err error
			if samples, err = plane.New[int32](s.perStream, tile); err != nil {
				s.reset(from)
				s.err = err
				return
			}
			from.unwanted++
		case c.squeezed:
			samples, from.unwanted = c.in(planes).Sub(tile), 0
		default:
			samples, from.unwanted = planes[c.home].Sub(tile), 0
		}
		s.layout.add(samples, c.shift)
	}
	if !in.mayStop {
		from.unwanted = 0
	}
	s.open(from)
}

// A Group is one of several that are decoded in one call.
type Group struct {
	Index int
	// Passes has a reader for each of the first passes, which stands at its Modular data. A nil one is left out.
	Passes []*bitio.Reader

	// These are the results. Only [Frame.DecodeGroups] sets Channels.
	Channels []plane.Int
	Err      error
}

// GroupsAtOnce returns how many groups are best decoded in one call. If there are enough, their streams are
// decoded side by side, at up to twice the speed. Each needs its own tile and tables.
func (f *Frame) GroupsAtOnce() int {
	const largestGroupShift = 9 // Larger ones would take too much memory.
	if !lossless.HasLanes() || f.header.GroupShift > largestGroupShift {
		return 1
	}
	// Lanes read neither prefix codes nor LZ77, and a batch without them only overflows the cache.
	if f.model != nil && !f.model.code.Plain() {
		return 1
	}
	return lossless.MaxLanes
}

// decodePasses decodes the groups' tiles of some channels, each group with the stream decoder of its index, into the
// planes that planesOf gives for that.
func (f *Frame) decodePasses(d *Decoder, groups []Group, tiled []channel, planesOf func(*streamDecoder) []plane.Int) {
	streams := d.take(len(groups))
	for pass := range f.header.Passes.Count {
		var opened [lossless.MaxLanes]*streamDecoder
		var owners [lossless.MaxLanes]*Group
		for next := 0; next < len(groups); {
			n := 0
			for ; next < len(groups) && n < len(opened); next++ {
				if g, s := &groups[next], streams[next]; g.has(pass) && g.Err == nil {
					in := f.passSection(g.Index, pass)
					s.openSection(f.stream(d, g.Passes[pass], in.stream), in, f.layout.depth, tiled, planesOf(s))
					opened[n], owners[n], n = s, g, n+1
				}
			}
			d.decodeSideBySide(opened[:n])
			for i, s := range opened[:n] {
				owners[i].Err = s.close()
			}
		}
	}
}

func (g *Group) has(pass int) bool { return pass < len(g.Passes) && g.Passes[pass] != nil }

// DecodeGroups gives each group its final samples, colour and then extra, each in the coordinates of its channel.
// The frame must not need a Whole. The tiles of passes that have no reader are zero. The planes must not be changed,
// and are valid until the decoder's next use.
func (f *Frame) DecodeGroups(d *Decoder, groups []Group) {
	if len(f.global) == len(f.coded) { // There is only one group, or no channel.
		for i := range groups {
			groups[i].Channels, groups[i].Err = f.global, nil
		}
		return
	}
	streams := d.take(len(groups))
	for i, s := range streams {
		g := &groups[i]
		g.Err = f.prepareTiles(s, g.Index, len(g.Passes) < f.header.Passes.Count || slices.Contains(g.Passes, nil))
	}
	f.decodePasses(d, groups, f.coded, func(s *streamDecoder) []plane.Int { return s.tiles })
	for i, s := range streams {
		if g := &groups[i]; g.Err == nil {
			w := workspace{arena: d.arena, planes: s.tiles}
			g.Channels, g.Err = s.tiles[:len(f.results)], w.undo(f.layout.steps, isOnPixels)
		}
	}
}

// DecodeGroup is [Frame.DecodeGroups] for one group.
func (f *Frame) DecodeGroup(d *Decoder, index int, passes []*bitio.Reader) ([]plane.Int, error) {
	groups := []Group{{Index: index, Passes: passes}}
	f.DecodeGroups(d, groups)
	return groups[0].Channels, groups[0].Err
}

// prepareTiles makes s.tiles stand in for the frame's planes within one group.
func (f *Frame) prepareTiles(s *streamDecoder, index int, zero bool) (err error) {
	groups := f.header.Groups()
	largest := groups.Rect(0).Size()
	stride := (largest.X + 2*plane.Slack - 1) &^ (plane.Slack - 1)
	size := stride * largest.Y
	if s.tileData, err = budget.Grow(s.arena, s.tileData[:0], size*len(f.results)); err != nil {
		return err
	}
	s.tiles = append(s.tiles[:0], f.layout.planes...)
	for i := range f.results {
		samples := s.tileData[i*size : (i+1)*size]
		s.tiles[i] = plane.Int{Pix: samples, Stride: stride, Rect: f.results[i].tile(groups, index)}
		if zero {
			clear(s.tiles[i].Pix)
		}
	}
	return nil
}
