package lossless

// When a tree is a single leaf, the entropy decoder need not wait for the
// samples. It reads a row of residuals in one go, and a second loop adds the
// predictions.

// isSimple reports whether a tree is one leaf that simpleRow can decode.
func (t *Tree) isSimple() bool {
	return len(t.Nodes) == 1 && t.predictors&(1<<Zero|1<<West|1<<Gradient) != 0
}

func (d *Decoder) simpleRow(y int) {
	r, leaf := rowsAt(d.Samples, y), &d.Tree.Nodes[0]
	d.in.ReadSigned(leaf.Cluster, r.current)
	if d.Tree.scales {
		for x, residual := range r.current {
			r.current[x] = residual*leaf.Multiplier + leaf.Value
		}
	}
	switch {
	case leaf.Predictor == Zero:
	case y == 0:
		addWest(r.current, 0)
	case leaf.Predictor == West:
		addWest(r.current, r.north[0])
	default:
		addGradient(r.current, r.north)
	}
}

func addWest(row []int32, w int32) {
	for x, residual := range row {
		w += residual
		row[x] = w
	}
}

func addGradient(row, north []int32) {
	north = north[:len(row)]
	// Until a residual is not zero, W equals NW and the gradient is N.
	x := 0
	for x < len(row) && row[x] == 0 {
		x++
	}
	copy(row[:x], north)
	nw := north[max(x-1, 0)]
	for w := nw; x < len(row); x++ {
		n := north[x]
		w, nw = row[x]+clampedGradient(w, n, nw), n
		row[x] = w
	}
}
