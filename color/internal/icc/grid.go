package icc

// A colour between the points of a grid is a weighted mean of corners of the cell
// that it lies in. Over three inputs the cell is cut into six tetrahedra around
// its diagonal, so that only four corners count, and greys depend on greys alone.
// Any other input is interpolated linearly, which doubles the corners. Little CMS
// makes the same choices; the standard leaves them open.

import (
	"encoding/binary"
	"math"
)

// grid holds a colour at each point of a box of one to four dimensions.
type grid struct {
	points          samples
	inputs, outputs int
	tetrahedral     bool   // over the last three inputs
	sides           [4]int // the points along each input, at least 2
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

func (g *grid) apply(rows [4][]float32) {
	if g.tetrahedral && g.outputs == 3 && g.points.width == 2 {
		g.applyToPCS(rows)
		return
	}
	for x := range rows[0] {
		v := Color{rows[0][x], rows[1][x], rows[2][x], rows[3][x]}
		g.interpolate(&v)
		rows[0][x], rows[1][x], rows[2][x], rows[3][x] = v[0], v[1], v[2], v[3]
	}
}

// applyToPCS is apply for nearly every LUT that leads to the PCS: from RGB or CMYK, in 16 bits.
func (g *grid) applyToPCS(rows [4][]float32) {
	last := g.inputs - 3 // the first of the last three inputs
	for x := range rows[0] {
		first, a := g.locate(last, rows[last][x])
		second, b := g.locate(last+1, rows[last+1][x])
		third, c := g.locate(last+2, rows[last+2][x])
		// A branch on the order of the edges would be a guess.
		a, b = max(a, b), min(a, b)
		b, c = max(b, c), min(b, c)
		a, b = max(a, b), min(a, b)
		at := first + second + third
		if last == 0 {
			rows[0][x], rows[1][x], rows[2][x] = g.follow(at, a, b, c)
			continue
		}
		outer, e := g.locate(0, rows[0][x])
		p, q, r := g.follow(at+outer, a, b, c)
		farP, farQ, farR := g.follow(at+outer+e.stride(), a, b, c)
		rows[0][x], rows[1][x], rows[2][x] = lerp(p, farP, e.t()), lerp(q, farQ, e.t()), lerp(r, farR, e.t())
	}
}

// A sortableEdge is an edge as one number, with the bits of its t above its stride.
type sortableEdge uint64

func (e sortableEdge) t() float32  { return math.Float32frombits(uint32(e >> 32)) }
func (e sortableEdge) stride() int { return int(uint32(e)) }

// locate returns the offset of the cell that v lies in along an input, and that input's edge.
func (g *grid) locate(input int, v float32) (int, sortableEdge) {
	i, t := cell(v, g.sides[input&3])
	stride := g.strides[input&3]
	return i * stride, sortableEdge(math.Float32bits(t))<<32 | sortableEdge(stride)
}

// follow returns the colour that three edges, by falling t, lead to from the point at an index.
func (g *grid) follow(index int, a, b, c sortableEdge) (x, y, z float32) {
	x0, y0, z0 := g.point(index)
	x1, y1, z1 := g.point(index + a.stride())
	x2, y2, z2 := g.point(index + a.stride() + b.stride())
	x3, y3, z3 := g.point(index + a.stride() + b.stride() + c.stride())
	ta, tb, tc := a.t(), b.t(), c.t()
	x = float32(x0) + ta*float32(x1-x0) + tb*float32(x2-x1) + tc*float32(x3-x2)
	y = float32(y0) + ta*float32(y1-y0) + tb*float32(y2-y1) + tc*float32(y3-y2)
	z = float32(z0) + ta*float32(z1-z0) + tb*float32(z2-z1) + tc*float32(z3-z2)
	return x * (1.0 / 0xffff), y * (1.0 / 0xffff), z * (1.0 / 0xffff)
}

func (g *grid) point(index int) (x, y, z int32) {
	p := g.points.data[2*index : 2*index+6]
	first, last := binary.BigEndian.Uint32(p), binary.BigEndian.Uint16(p[4:])
	return int32(first >> 16), int32(first & 0xffff), int32(last)
}

func (g *grid) interpolate(v *Color) {
	var edges [4]edge
	first := 0
	for c := range g.inputs {
		i, t := cell(v[c], g.sides[c])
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
	for output := range g.outputs {
		var sum float32
		for _, c := range corners {
			sum += c.weight * g.points.at(c.index+output)
		}
		v[output] = sum
	}
}
