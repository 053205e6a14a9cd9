package render

import (
	"image"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/crew"
)

// A Mosaic takes the tiles of one picture from a crew's workers, and has them
// render each as soon as it can be.
//
// A tile whose earlier neighbour is still being decoded is parked, and rendered by
// the worker that finishes that neighbour, so that nobody waits. Only a window of
// tiles is under way at a time, which bounds the memory.
type Mosaic struct {
	tiling
	picture *Picture
	sink    Sink
	bands   bandSink // nil if the sink has none
	crew    *crew.Crew
	arena   *budget.Arena
	window  int
	stages  []*stages  // by worker
	strips  [2][]strip // by side; rings, indexed by tile

	// These are guarded by the crew's lock.
	states   []tileState
	parked   []*Tile
	spare    []*Tile
	open     map[int]band // by row of tiles
	retired  int          // all tiles before it are rendered, and their bands closed
	retiring bool         // a worker is advancing retired
}

type tileState uint8

const (
	awaited tileState = iota
	decoded
	rendered
)

// tilesPerWorker sizes the window: enough that a slow group holds nobody up.
const tilesPerWorker = 3

// NewMosaic returns a mosaic that renders what the sink wants of p.
func NewMosaic(a *budget.Arena, c *crew.Crew, p *Picture, sink Sink) (*Mosaic, error) {
	m := &Mosaic{picture: p, sink: sink, crew: c, arena: a, stages: make([]*stages, c.Size)}
	if sink.view().Area.Empty() {
		m.x.last, m.y.last = -1, -1
		return m, nil
	}
	m.tiling = newTiling(p, sink.view())
	m.bands, _ = sink.(bandSink)
	m.window = tilesPerWorker*(c.Size-1) + 1
	if m.strip == 0 && m.bands == nil {
		m.window = m.count() // tiles leave nothing behind
	}
	if err := a.Charge(int64(m.rowLength()) * 64); err != nil {
		return nil, err
	}
	if m.strip > 0 {
		m.strips[towardsNextTile] = make([]strip, m.window+1)
		m.strips[towardsNextRow] = make([]strip, m.window+m.rowLength()+1)
	}
	if m.bands != nil {
		m.open = map[int]band{}
	}
	var err error
	m.states, err = budget.Zeroed[tileState](a, m.count())
	return m, err
}

// Len returns the number of tiles.
func (m *Mosaic) Len() int { return m.count() }

// Cells returns the columns and rows of the picture's grid that are needed.
func (m *Mosaic) Cells() image.Rectangle {
	return image.Rect(m.x.first, m.y.first, m.x.last+1, m.y.last+1)
}

// Group returns the number of tile i's cell in the picture's grid.
func (m *Mosaic) Group(i int) int { return m.picture.Grid.Index(m.cell(i)) }

// Do has fill decode tile i, and renders what that makes possible. It is to be
// called from the crew's tasks, for each tile in order, once the sink is prepared.
func (m *Mosaic) Do(worker, i int, fill func(*Tile) error) error {
	t, err := m.begin(i)
	if err != nil {
		return err
	}
	if err := fill(t); err != nil {
		return err
	}
	for s, ring := range m.strips {
		if m.strip > 0 && m.hasSuccessor(i, side(s)) {
			if err := m.saveStrip(&ring[i%len(ring)], t, side(s)); err != nil {
				return err
			}
		}
	}
	var ready [4]*Tile // a tile, and the three that need it
	for _, t := range m.unpark(ready[:0], t) {
		if err := m.render(worker, t); err != nil {
			return err
		}
	}
	return m.retire()
}

// begin waits until tile i is inside the window, and returns memory for it.
func (m *Mosaic) begin(i int) (t *Tile, err error) {
	err = m.crew.Await(func() bool {
		if i >= m.retired+m.window {
			return false
		}
		if n := len(m.spare) - 1; n >= 0 {
			t, m.spare = m.spare[n], m.spare[:n]
		}
		return true
	})
	if err == nil && t == nil {
		t, err = m.newTile()
	}
	if err == nil {
		m.place(t, i)
	}
	return t, err
}

// unpark records that t is decoded, and appends to ready the tiles that now have
// all their neighbours.
func (m *Mosaic) unpark(ready []*Tile, t *Tile) []*Tile {
	m.crew.Update(func() {
		m.states[t.index] = decoded
		m.parked = slices.DeleteFunc(append(m.parked, t), func(t *Tile) bool {
			var list [3]neighbour
			for _, n := range m.neighbours(list[:0], t.index) {
				if m.states[n.tile] == awaited {
					return false
				}
			}
			ready = append(ready, t)
			return true
		})
	})
	return ready
}

func (m *Mosaic) render(worker int, t *Tile) error {
	if area := m.area(t.index); !area.Empty() {
		var list [3]neighbour
		for _, n := range m.neighbours(list[:0], t.index) {
			ring := m.strips[n.side]
			for c, from := range ring[n.tile%len(ring)] {
				t.Planes[c].Copy(from)
			}
		}
		b, err := m.bandOf(t.index / m.rowLength())
		if err == nil && m.stages[worker] == nil {
			m.stages[worker], err = newStages(m)
		}
		if err == nil {
			err = m.stages[worker].run(t, area, b)
		}
		if err != nil {
			return err
		}
	}
	m.crew.Update(func() { m.states[t.index], m.spare = rendered, append(m.spare, t) })
	return nil
}

// bandOf returns the band of a row of tiles, and opens it if it is the first to ask.
func (m *Mosaic) bandOf(row int) (b band, err error) {
	if m.bands != nil {
		m.crew.Update(func() {
			var ok bool
			if b, ok = m.open[row]; !ok {
				if b, err = m.bands.openBand(m.rowArea(row)); err == nil {
					m.open[row] = b
				}
			}
		})
	}
	return b, err
}

// retire moves the window past the rendered tiles at its start, and closes their
// bands. One worker does so at a time, so that bands are closed in order.
func (m *Mosaic) retire() error {
	for mine := false; ; {
		var finished band
		m.crew.Update(func() {
			if mine || !m.retiring {
				finished, mine = m.advance()
				m.retiring = mine
			}
		})
		if !mine {
			return nil
		}
		if err := m.bands.closeBand(finished); err != nil {
			return err
		}
	}
}

// advance moves retired on, until it comes to a band that must be closed first.
func (m *Mosaic) advance() (finished band, ok bool) {
	for ; m.retired < m.count() && m.states[m.retired] == rendered; m.retired++ {
		row := m.retired / m.rowLength()
		if finished, ok = m.open[row]; ok && !m.hasSuccessor(m.retired, towardsNextTile) {
			delete(m.open, row)
			return finished, true
		}
	}
	return band{}, false
}

// Run renders a picture whose tiles depend on nothing else.
func Run(a *budget.Arena, c *crew.Crew, p *Picture, sink Sink, fill func(*Tile) error) error {
	a = a.Child()
	defer a.Release()
	m, err := NewMosaic(a, c, p, sink)
	if err != nil {
		return err
	}
	if err := sink.Prepare(); err != nil {
		return err
	}
	return c.Run(m.Len(), func(worker, i int) error { return m.Do(worker, i, fill) })
}
