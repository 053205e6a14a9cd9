package render

import "github.com/jxl/jxl/internal/budget"

// bands is the part of a mosaic that lends a [bandSink] its rows of tiles, in order.
// While one worker waits for the sink to take a band, the others fill the next.
type bands struct {
	sink    bandSink // nil if the sink has no bands
	memory  [][]byte // a ring, indexed by row of tiles
	closed  int      // the sink has had all rows before it
	closing bool     // a worker is closing the next
}

// admits reports whether there is memory for a row of tiles.
func (b *bands) admits(row int) bool { return b.sink == nil || row < b.closed+len(b.memory) }

// bandOf returns the band of a row of tiles that renders something.
func (m *Mosaic) bandOf(row int) (band Raster, err error) {
	b := &m.bands
	if b.sink == nil {
		return band, nil
	}
	m.crew.Update(func() {
		pix := &b.memory[row%len(b.memory)]
		if *pix == nil {
			*pix, err = budget.Dirty[byte](m.arena, b.sink.bandBytes(m.tiling.largestRow()))
		}
		if err == nil {
			band = b.sink.openBand(*pix, m.tiling.rowArea(row))
		}
	})
	return band, err
}

// closeBands closes the bands whose tiles are all rendered, unless another worker
// is at it.
func (m *Mosaic) closeBands() error {
	b := &m.bands
	for mine := false; b.sink != nil; {
		var row int
		m.crew.Update(func() {
			if mine {
				b.closed++
			} else if b.closing {
				return
			}
			row = b.closed
			mine = row < m.retired/m.tiling.rowLength()
			b.closing = mine
		})
		if !mine {
			break
		}
		if area := m.tiling.rowArea(row); !area.Empty() {
			if err := b.sink.closeBand(b.sink.openBand(b.memory[row%len(b.memory)], area)); err != nil {
				return err
			}
		}
	}
	return nil
}
