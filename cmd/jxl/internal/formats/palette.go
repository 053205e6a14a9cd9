package formats

import (
	"cmp"
	"math"
	"slices"
)

// A frame with few enough colours keeps them exactly. Any other gets a palette by
// median cut: colours are counted in a coarse cube, and the most spread-out set of
// them is split in two until there is a set for each entry. Pixels are then
// dithered to the palette, by Floyd and Steinberg's error diffusion.

const (
	transparentIndex = 255
	cubeBits         = 5 // a channel, where colours are counted
	cacheBits        = 6 // a channel, where their nearest entries are remembered
)

type rgb [3]uint8

// cell returns the colour's place in a cube of so many bits a channel.
func (c rgb) cell(bits int) int {
	drop := 8 - bits
	return (int(c[0]>>drop)<<bits|int(c[1]>>drop))<<bits | int(c[2]>>drop)
}

type palette struct {
	colors      [256]rgb
	size        int
	transparent bool          // transparentIndex is for transparent pixels
	exact       map[rgb]uint8 // nil if the frame has too many colours
}

// isTransparent is GIF's view of an RGBA pixel.
func isTransparent(pixel []byte) bool { return pixel[3] < 0x80 }

// newPalette returns the palette for RGBA pixels.
func newPalette(pix []byte) *palette {
	p := &palette{exact: map[rgb]uint8{}}
	for pixel := range slices.Chunk(pix, 4) {
		if isTransparent(pixel) {
			p.transparent = true
		} else if p.exact != nil {
			p.include(rgb(pixel))
		}
	}
	room := len(p.colors)
	if p.transparent {
		room--
	}
	if p.exact == nil || p.size > room {
		p.exact, p.size = nil, 0
		for _, set := range medianCut(countColors(pix), room) {
			p.colors[p.size] = set.mean()
			p.size++
		}
	}
	return p
}

func (p *palette) include(c rgb) {
	switch _, known := p.exact[c]; {
	case known:
	case p.size == len(p.colors):
		p.exact = nil
	default:
		p.exact[c], p.colors[p.size] = uint8(p.size), c
		p.size++
	}
}

// A tally sums the pixels in one cell of the cube.
type tally struct {
	count float64
	sum   [3]float64
}

// A colorSet is some cells, and the channel in which they differ most.
type colorSet struct {
	cells  []tally
	total  tally
	axis   int
	spread float64 // the sum of squared distances from the mean, along axis
}

func countColors(pix []byte) []tally {
	cube := make([]tally, 1<<(3*cubeBits))
	for pixel := range slices.Chunk(pix, 4) {
		if !isTransparent(pixel) {
			one := tally{1, [3]float64{float64(pixel[0]), float64(pixel[1]), float64(pixel[2])}}
			cube[rgb(pixel).cell(cubeBits)].add(one)
		}
	}
	return slices.DeleteFunc(cube, func(t tally) bool { return t.count == 0 })
}

func (t *tally) add(other tally) {
	t.count += other.count
	for c, sum := range other.sum {
		t.sum[c] += sum
	}
}

func (t tally) level(c int) float64 { return t.sum[c] / t.count }

func newColorSet(cells []tally) colorSet {
	s := colorSet{cells: cells}
	for _, t := range cells {
		s.total.add(t)
	}
	for c := range s.total.sum {
		var spread float64
		for _, t := range cells {
			d := t.level(c) - s.total.level(c)
			spread += t.count * d * d
		}
		if spread > s.spread {
			s.axis, s.spread = c, spread
		}
	}
	return s
}

func (s colorSet) mean() (c rgb) {
	for i := range c {
		c[i] = uint8(math.Round(s.total.level(i)))
	}
	return c
}

func medianCut(cells []tally, limit int) []colorSet {
	sets := []colorSet{newColorSet(cells)}
	for len(sets) < limit {
		slices.SortFunc(sets, func(a, b colorSet) int { return cmp.Compare(b.spread, a.spread) })
		s := sets[0]
		if len(s.cells) == 1 {
			break
		}
		slices.SortFunc(s.cells, func(a, b tally) int { return cmp.Compare(a.level(s.axis), b.level(s.axis)) })
		cut, below := 1, s.cells[0].count
		for ; cut < len(s.cells)-1 && 2*below < s.total.count; cut++ {
			below += s.cells[cut].count
		}
		sets = append(sets[1:], newColorSet(s.cells[:cut]), newColorSet(s.cells[cut:]))
	}
	return sets
}

// indices returns the palette index of each RGBA pixel.
func (p *palette) indices(pix []byte, width int) []byte {
	indexOf := func(_ int, c rgb) uint8 { return p.exact[c] }
	d := ditherer{palette: p, owed: make([][3]int, width+2), owedBelow: make([][3]int, width+2)}
	if p.exact == nil {
		d.nearest, indexOf = make([]uint16, 1<<(3*cacheBits)), d.indexOf
	}
	out := make([]byte, 0, len(pix)/4)
	for row := range slices.Chunk(pix, 4*width) {
		for x := range width {
			if pixel := row[4*x:]; isTransparent(pixel) {
				out = append(out, transparentIndex)
			} else {
				out = append(out, indexOf(x, rgb(pixel)))
			}
		}
		d.owed, d.owedBelow = d.owedBelow, d.owed
		clear(d.owedBelow)
	}
	return out
}

type ditherer struct {
	palette         *palette
	owed, owedBelow [][3]int // errors in sixteenths, for pixel x at x+1
	nearest         []uint16 // by cell: one more than the index, once it is known
}

func (d *ditherer) indexOf(x int, c rgb) uint8 {
	for i, owed := range d.owed[x+1] {
		c[i] = uint8(min(max(int(c[i])+(owed+8)>>4, 0), math.MaxUint8))
	}
	known := &d.nearest[c.cell(cacheBits)]
	if *known == 0 {
		*known = 1 + uint16(d.palette.search(c))
	}
	index := uint8(*known - 1)
	for i, v := range d.palette.colors[index] {
		miss := int(c[i]) - int(v)
		d.owed[x+2][i] += 7 * miss
		d.owedBelow[x][i] += 3 * miss
		d.owedBelow[x+1][i] += 5 * miss
		d.owedBelow[x+2][i] += miss
	}
	return index
}

// search returns the index of the colour nearest to c.
func (p *palette) search(c rgb) (index int) {
	best := math.MaxInt
	for i, other := range p.colors[:p.size] {
		r, g, b := int(c[0])-int(other[0]), int(c[1])-int(other[1]), int(c[2])-int(other[2])
		if distance := r*r + g*g + b*b; distance < best {
			index, best = i, distance
		}
	}
	return index
}
