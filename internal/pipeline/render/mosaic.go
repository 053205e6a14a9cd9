package render

import (
	"image"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/crew"
)

// A Mosaic takes the tiles of one picture from a crew's workers, and has them
// render each as soon as it can be.
//
// A tile whose earlier neighbour is still being decoded is parked, and rendered by
// the worker that finishes that neighbour, so that nobody waits. Only a window of
// tiles is under way at a time, which bounds the memory.
type Mosaic struct {
	tiling  tiling
	picture *Picture
	sink    Sink
	crew    *crew.Crew
	arena   *budget.Arena
	window  int        // how many tiles may be under way
	stages  []*stages  // by worker
	strips  [2][]strip // by side; rings, indexed by tile

	// These are guarded by the crew's lock.
	states  []tileState
	parked  []*Tile
	spare   []*Tile
	retired int // all tiles before it are rendered
	bands   bands
}

type tileState uint8

const (
	awaited tileState = iota
	decoded
	rendered
)

// tilesPerWorker sizes the window: enough that a slow group holds nobody up, though
// each worker has claimed its next one.
const tilesPerWorker = 4

// NewMosaic returns a mosaic that renders what the sink wants of p.
func NewMosaic(a *budget.Arena, c *crew.Crew, p *Picture, sink Sink) (*Mosaic, error) {
	m := &Mosaic{picture: p, sink: sink, crew: c, arena: a, stages: make([]*stages, c.Size)}
	if sink.View().Area.Empty() {
		m.tiling.x.last, m.tiling.y.last = -1, -1
		return m, nil
	}
	m.tiling = newTiling(p, sink.View())
	m.window = tilesPerWorker*(c.Size-1) + 1
	if s, ok := bandsOf(sink); ok {
		wanted := min(2+(m.window-1)/m.tiling.rowLength(), m.window)
		affordable := max(a.Remaining()/4/s.bandBytes(m.tiling.largestRow()), 1)
		m.bands = bands{sink: s, memory: make([][]byte, min(int64(wanted), affordable))}
	}
	if m.tiling.strip == 0 {
		m.window = m.tiling.count() // tiles leave nothing behind
	}
	if err := a.Charge(int64(m.tiling.rowLength()) * 64); err != nil {
		return nil, err
	}
	if m.tiling.strip > 0 {
		m.strips[towardsNextTile] = make([]strip, m.window+1)
		m.strips[towardsNextRow] = make([]strip, m.window+m.tiling.rowLength()+1)
	}
	var err error
	m.states, err = budget.Zeroed[tileState](a, m.tiling.count())
	return m, err
}

// Len returns the number of tiles.
func (m *Mosaic) Len() int { return m.tiling.count() }

// Cells returns the columns and rows of the picture's grid that are needed.
func (m *Mosaic) Cells() image.Rectangle {
	return image.Rect(m.tiling.x.first, m.tiling.y.first, m.tiling.x.last+1, m.tiling.y.last+1)
}

// Group returns the number of tile i's cell in the picture's grid.
func (m *Mosaic) Group(i int) int { return m.picture.Grid.Index(m.tiling.cell(i)) }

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
		if m.tiling.strip > 0 && m.tiling.hasSuccessor(i, side(s)) {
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
	return m.closeBands()
}

// begin waits until tile i is inside the window, and returns memory for it.
func (m *Mosaic) begin(i int) (t *Tile, err error) {
	err = m.crew.Await(func() bool {
		if i >= m.retired+m.window || !m.bands.admits(i/m.tiling.rowLength()) {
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
			for _, n := range m.tiling.neighbours(list[:0], t.index) {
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
	if area := m.tiling.area(t.index); !area.Empty() {
		var list [3]neighbour
		for _, n := range m.tiling.neighbours(list[:0], t.index) {
			ring := m.strips[n.side]
			for c, from := range ring[n.tile%len(ring)] {
				t.Planes[c].Copy(from)
			}
		}
		band, err := m.bandOf(t.index / m.tiling.rowLength())
		if err == nil && m.stages[worker] == nil {
			m.stages[worker], err = newStages(m)
		}
		if err == nil {
			err = m.stages[worker].run(t, area, band)
		}
		if err != nil {
			return err
		}
	}
	m.crew.Update(func() {
		m.states[t.index], m.spare = rendered, append(m.spare, t)
		for m.retired < m.tiling.count() && m.states[m.retired] == rendered {
			m.retired++
		}
	})
	return nil
}

// Run renders a picture whose tiles depend on nothing else.
func Run(a *budget.Arena, c *crew.Crew, p *Picture, sink Sink, fill func(*Tile) error) error {
	a = a.Child()
	defer a.Release()
	m, err := NewMosaic(a, c, p, sink)
	if err != nil {
		return err
	}
	if err := sink.Prepare(a); err != nil {
		return err
	}
	return c.Run(m.Len(), func(worker, i int) error { return m.Do(worker, i, fill) })
}
