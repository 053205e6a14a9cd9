package icc

// A colour between the points of a grid is a weighted mean of corners of the cell
// that it lies in. Over three inputs the cell is cut into six tetrahedra around
// its diagonal, so that only four corners count, and greys depend on greys alone.
// Any other input is interpolated linearly, which doubles the corners. Little CMS
// makes the same choices; the standard leaves them open.

// grid holds a colour at each point of a box of one to four dimensions.
type grid struct {
	samples
	inputs, outputs int
	simplexInputs   int    // 3 if the last three inputs use tetrahedra, else 0
	points          [4]int // along each input, at least 2
	strides         [4]int // in samples
}

// An edge leads from a cell's first corner along one input.
type edge struct {
	stride int
	t      float32 // how far along it the colour lies
}

func (g *grid) interpolate(v *Color) {
	var edges [4]edge
	corner := 0
	for c := range g.inputs {
		i, t := cell(v[c], g.points[c])
		corner += i * g.strides[c]
		edges[c] = edge{g.strides[c], t}
	}
	linear, simplex := edges[:g.inputs-g.simplexInputs], edges[g.inputs-g.simplexInputs:g.inputs]
	for i := 1; i < len(simplex); i++ {
		for j := i; j > 0 && simplex[j].t > simplex[j-1].t; j-- {
			simplex[j], simplex[j-1] = simplex[j-1], simplex[j]
		}
	}
	*v = Color{}
	g.addBox(v, corner, 1, linear, simplex)
}

// addBox adds the colour of a box, and of the simplices at its corners, to sum.
func (g *grid) addBox(sum *Color, corner int, weight float32, linear, simplex []edge) {
	if len(linear) > 0 {
		e := linear[0]
		g.addBox(sum, corner, weight*(1-e.t), linear[1:], simplex)
		g.addBox(sum, corner+e.stride, weight*e.t, linear[1:], simplex)
		return
	}
	// The simplex's corners lie on the path that takes its edges by falling t.
	previous := float32(1)
	for _, e := range simplex {
		g.addCorner(sum, corner, weight*(previous-e.t))
		corner, previous = corner+e.stride, e.t
	}
	g.addCorner(sum, corner, weight*previous)
}

func (g *grid) addCorner(sum *Color, corner int, weight float32) {
	for c := range sum[:g.outputs] {
		sum[c] += weight * g.at(corner+c)
	}
}
