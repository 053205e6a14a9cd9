package lossless

import (
	"cmp"
	"math"

	"github.com/jxl/jxl/entropy"
)

const (
	maxCells = math.MaxUint16
	// cellsPerSample is how much table is worth building for each sample.
	cellsPerSample = 16
)

// A sieveBuilder keeps its memory from one channel to the next.
type sieveBuilder struct {
	axes  *axes
	sieve *sieve
	nodes []Node
	code  *entropy.Code

	tested []Property
	cells  int
	leaves []int32 // the number below each node
	pieces []int32 // their roots
	stride int     // of pieceSets
}

// build makes the axes and the sieve for the channel of d, but for the early cells. It reports false if the tree is
// too large, or the channel too small to repay the work.
func (b *sieveBuilder) build(d *Decoder) (ok bool, err error) {
	a, s, c := d.arena, &d.fast.sieve, &d.channel
	b.axes, b.sieve, b.nodes, b.code = &d.fast.axes, s, c.Tree.Nodes, d.in.Code()
	allowed := cellsPerSample*int64(c.Samples.Rect.Dx())*int64(c.Samples.Rect.Dy()) - 8*int64(len(b.nodes))
	if allowed < 0 || len(b.nodes) > 2*setSize*setSize || c.Tree.needs.properties&staticProperties != 0 ||
		!b.layOutAxes(min(allowed, maxCells)) {
		return false, nil
	}
	if d.needs.shape().isDirect() {
		if err := resize(a, &s.codes, b.cells); err != nil {
			return false, err
		}
		b.fillDirect(0, s.codes, 0)
		return true, nil
	}
	err = cmp.Or(resize(a, &b.leaves, len(b.nodes)), resize(a, &s.sets, b.cells), resize(a, &s.intervals, b.cells))
	if err != nil || !b.cut() {
		return false, err
	}
	size, leaves := b.numberIntervals(), len(b.pieces)*setSize
	if int64(size) > min(allowed, math.MaxUint16) {
		return false, nil
	}
	err = cmp.Or(resize(a, &s.pieceSets, size), resize(a, &s.codes, leaves), resize(a, &s.scales, leaves))
	if err != nil {
		return false, err
	}
	b.fillSets()
	return true, nil
}

// layOutAxes gives each tested property the cells that span its thresholds, and
// reports whether they are no more than limit.
func (b *sieveBuilder) layOutAxes(limit int64) bool {
	s := b.axes
	for _, p := range b.tested {
		s.of[p] = axis{}
	}
	b.tested, s.early = b.tested[:0], s.early[:0]
	for i := range b.nodes {
		if n := &b.nodes[i]; !n.IsLeaf() {
			a := &s.of[n.Property]
			if a.low == a.high {
				b.tested, *a = append(b.tested, n.Property), axis{low: math.MaxInt32, high: math.MinInt32}
			}
			a.low, a.high = min(a.low, n.Value), max(a.high, n.Value+1)
		}
	}
	cells := int64(1)
	for _, p := range b.tested {
		a := &s.of[p]
		a.first, a.origin = int32(cells), int32(cells)-a.low
		cells += int64(a.high) - int64(a.low) + 1
		a.last = int32(cells - 1)
		if p.isEarly() {
			s.early = append(s.early, p)
		}
	}
	b.cells = int(cells)
	return cells <= limit
}

// firstGreater returns the lowest cell that is greater for a decision.
func (b *sieveBuilder) firstGreater(n *Node) int32 {
	return n.Value + 1 + b.axes.of[n.Property].origin
}

// fillDirect fills the codes of the cells that reach a node, which start at first.
func (b *sieveBuilder) fillDirect(root int32, codes []leafCode, first int32) {
	n := &b.nodes[root]
	if n.IsLeaf() {
		fill(codes, b.codeOf(n))
		return
	}
	middle := b.firstGreater(n)
	b.fillDirect(n.Greater+1, codes[:middle-first], first)
	b.fillDirect(n.Greater, codes[middle-first:], middle)
}

func (b *sieveBuilder) codeOf(leaf *Node) leafCode {
	h := b.code.Hybrids[leaf.Cluster]
	table := uint32(b.code.TableIndex(leaf.Cluster)) * bucketBytes
	return leafCode{table, leafKind{leaf.Cluster, leaf.Predictor, h.Exponent, h.High<<4 | h.Low}}
}

// cut finds the largest subtrees that fit a set, and reports whether they in
// turn fit one.
func (b *sieveBuilder) cut() bool {
	for i := len(b.nodes) - 1; i >= 0; i-- {
		if n := &b.nodes[i]; n.IsLeaf() {
			b.leaves[i] = 1
		} else {
			b.leaves[i] = b.leaves[n.Greater] + b.leaves[n.Greater+1]
		}
	}
	b.pieces = b.pieces[:0]
	b.listPieces(0)
	b.stride, b.sieve.deep = len(b.pieces), len(b.pieces) > 1
	if b.sieve.deep {
		b.stride++
	}
	return len(b.pieces) <= setSize
}

func (b *sieveBuilder) listPieces(root int32) {
	if b.leaves[root] <= setSize {
		b.pieces = append(b.pieces, root)
		return
	}
	b.listPieces(b.nodes[root].Greater + 1)
	b.listPieces(b.nodes[root].Greater)
}

// numberIntervals starts an interval at each threshold, and returns the number of sets
// that the intervals hold. Interval 0, below all thresholds, serves every axis.
func (b *sieveBuilder) numberIntervals() int {
	intervals := b.sieve.intervals
	clear(intervals)
	for i := range b.nodes {
		if n := &b.nodes[i]; !n.IsLeaf() {
			intervals[b.firstGreater(n)] = uint16(b.stride)
		}
	}
	last := 0
	for _, p := range b.tested {
		a := b.axes.of[p]
		cells := intervals[a.first+1 : a.last+1]
		for i, step := range cells {
			last += int(step)
			cells[i] = uint16(last)
		}
	}
	return last + b.stride
}

func (b *sieveBuilder) fillSets() {
	s := b.sieve
	fill(s.pieceSets, math.MaxUint64)
	for piece, root := range b.pieces {
		b.ruleOut(piece, root, 0, 1)
	}
	top := b.stride - 1
	if s.deep {
		b.ruleOut(top, 0, 0, setSize)
	}
	for _, p := range b.tested { // What an interval rules out, all above it do too.
		a := b.axes.of[p]
		sets := s.pieceSets[s.intervals[a.first+1] : int(s.intervals[a.last])+b.stride]
		for i, below := range sets[:len(sets)-b.stride] {
			sets[i+b.stride] &= below
		}
	}
	sets, tops := s.sets[:len(s.intervals)], s.pieceSets[top:]
	for cell, interval := range s.intervals {
		sets[cell] = tops[interval]
	}
}

// ruleOut enters the decisions under root in a piece's sets. Their members are
// the subtrees of at most memberSize leaves, numbered from first. It returns the
// next free number.
func (b *sieveBuilder) ruleOut(piece int, root int32, first uint, memberSize int32) uint {
	s, n := b.sieve, &b.nodes[root]
	if b.leaves[root] <= memberSize {
		if memberSize == 1 {
			leaf := piece*setSize + int(first)
			s.codes[leaf], s.scales[leaf] = b.codeOf(n), leafScale{n.Multiplier, n.Value}
		}
		return first + 1
	}
	middle := b.ruleOut(piece, n.Greater+1, first, memberSize)
	s.pieceSets[int(s.intervals[b.firstGreater(n)])+piece] &^= 1<<middle - 1<<first
	return b.ruleOut(piece, n.Greater, middle, memberSize)
}
