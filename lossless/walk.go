package lossless

// The format allows trees 2,048 deep, and a few kilobytes of such a tree could take
// seconds a megapixel to walk. Encoders stay far below that, but pictures drawn with
// trees have long chains, which neighbouring samples mostly go down together. So the
// end of a long walk is remembered, and the long walks that remain count as work.

import "math"

const (
	// freeSteps is the depth that level 5 allows.
	freeSteps = 64
	// workPerStep is the cost of each further step, in pixels. It is far above the
	// true cost, so that a hopeless file is refused within a second.
	workPerStep = 32
)

// A walker finds leaves one decision at a time.
type walker struct {
	nodes []Node
	work  int64 // that has not been paid for yet

	// After a long walk, exactly the samples within all the bounds reach last.
	last   *Node
	bounds []bound
}

// A bound is the values of one property, with both ends.
type bound struct {
	property  Property
	low, high int32
}

func (w *walker) start(t *Tree) { w.nodes, w.last = t.Nodes, nil }

// leaf returns the leaf for a sample with the given properties.
func (w *walker) leaf(p *[Properties]int32) *Node {
	if w.last != nil && w.reachesLast(p) {
		return w.last
	}
	n := &w.nodes[0]
	for steps := 0; !n.IsLeaf(); steps++ {
		switch {
		case steps == freeSteps:
			return w.walkFar(p)
		case p[n.Property] > n.Value:
			n = &w.nodes[n.Greater]
		default:
			n = &w.nodes[n.Greater+1]
		}
	}
	return n
}

func (w *walker) reachesLast(p *[Properties]int32) bool {
	for _, b := range w.bounds {
		if v := p[b.property]; v < b.low || v > b.high {
			return false
		}
	}
	return true
}

// walkFar starts again from the root, and notes the bounds on the way.
func (w *walker) walkFar(p *[Properties]int32) *Node {
	var places [Properties]uint16 // in bounds, from 1
	n, steps := &w.nodes[0], 0
	w.bounds = w.bounds[:0]
	for ; !n.IsLeaf(); steps++ {
		if places[n.Property] == 0 {
			w.bounds = append(w.bounds, bound{n.Property, math.MinInt32, math.MaxInt32})
			places[n.Property] = uint16(len(w.bounds))
		}
		b := &w.bounds[places[n.Property]-1]
		if p[n.Property] > n.Value {
			b.low, n = max(b.low, n.Value+1), &w.nodes[n.Greater]
		} else {
			b.high, n = min(b.high, n.Value), &w.nodes[n.Greater+1]
		}
	}
	w.last, w.work = n, w.work+int64(steps-freeSteps)*workPerStep
	return n
}

// takeWork returns the work since it was last called.
func (w *walker) takeWork() (pixels int64) {
	pixels, w.work = w.work, 0
	return pixels
}
