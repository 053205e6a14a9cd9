package icc

// A colour between the points of a grid is a weighted mean of corners of the cell
// that it lies in. Over three inputs the cell is cut into six tetrahedra around
// its diagonal, so that only four corners count, and greys depend on greys alone.
// Any other input is interpolated linearly, which doubles the corners. Little CMS
// makes the same choices; the standard leaves them open.

import "encoding/binary"

// grid holds a colour at each point of a box of one to four dimensions.
type grid struct {
	samples
	inputs, outputs int
	tetrahedral     bool   // over the last three inputs
	points          [4]int // along each input, at least 2
	strides         [4]int // in samples
}

// An edge leads from a cell's first corner along one input.
type edge struct {
	stride int
	t      float32 // how far along it the colour lies
}

// A corner is the index of a grid point's first sample, and the point's weight.
type corner struct {
	index  int
	weight float32
}

func (g *grid) interpolate(v *Color) {
	var edges [4]edge
	first := 0
	for c := range g.inputs {
		i, t := cell(v[c], g.points[c])
		first += i * g.strides[c]
		edges[c] = edge{g.strides[c], t}
	}
	corners, count, linear := [8]corner{{first, 1}}, 1, g.inputs
	if g.tetrahedral {
		count, linear = 4, linear-3
		tetrahedron((*[4]corner)(corners[:]), edges[linear], edges[linear+1], edges[linear+2])
	}
	for _, e := range edges[:linear] {
		for i, c := range corners[:count] {
			corners[i].weight = c.weight * (1 - e.t)
			corners[count+i] = corner{c.index + e.stride, c.weight * e.t}
		}
		count *= 2
	}
	g.sum(v, corners[:count])
}

// tetrahedron follows the three edges from corners[0], by falling t.
func tetrahedron(corners *[4]corner, a, b, c edge) {
	if a.t < b.t {
		a, b = b, a
	}
	if b.t < c.t {
		b, c = c, b
	}
	if a.t < b.t {
		a, b = b, a
	}
	corners[0].weight = 1 - a.t
	corners[1] = corner{corners[0].index + a.stride, a.t - b.t}
	corners[2] = corner{corners[1].index + b.stride, b.t - c.t}
	corners[3] = corner{corners[2].index + c.stride, c.t}
}

func (g *grid) sum(v *Color, corners []corner) {
	if g.outputs == 3 && g.width == 2 { // nearly every LUT that leads to the PCS
		var x, y, z float32
		for _, c := range corners {
			point := (*[6]byte)(g.data[2*c.index:])
			x += c.weight * float32(binary.BigEndian.Uint16(point[0:]))
			y += c.weight * float32(binary.BigEndian.Uint16(point[2:]))
			z += c.weight * float32(binary.BigEndian.Uint16(point[4:]))
		}
		v[0], v[1], v[2] = x*(1.0/0xffff), y*(1.0/0xffff), z*(1.0/0xffff)
		return
	}
	for output := range g.outputs {
		var sum float32
		for _, c := range corners {
			sum += c.weight * g.at(c.index+output)
		}
		v[output] = sum
	}
}
