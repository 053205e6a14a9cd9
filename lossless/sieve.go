package lossless

// Walking a tree costs a dependent load, or a mispredicted branch, at every
// level. A sieve finds the same leaf with one look-up for each property, all of
// them independent.
//
// Number up to 64 leaves so that at every decision those for "not greater" come
// first. A property that is greater than a threshold rules out that first group.
// For each value of each property a table holds the set of leaves that no
// decision on that property rules out. The sample's leaf is the first one in the
// intersection of its properties' sets.
//
// A larger tree is cut into pieces of up to 64 leaves. One pass of the sieve
// finds the piece, and a second the leaf.

import (
	"math"
	"math/bits"
	"slices"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/budget"
)

const (
	setSize  = 64
	maxCells = 1 << 13
	// cellsPerSample is how much table is worth building for each sample.
	cellsPerSample = 16
)

// An axis maps the values of one property to cells. Values beyond its ends are
// on the same side of every threshold as those ends. The zero axis maps all
// values to cell 0, which rules out nothing.
type axis struct {
	low, high int32
	origin    int32 // the cell for the value 0, if the axis went that far
}

// cell has no branch: the compiler would not use conditional moves for an index.
func (a *axis) cell(value int32) uint32 {
	above := int64(value) - int64(a.low)
	beyond := above&^(above>>63) + int64(a.low) - int64(a.high)
	return uint32(int32(beyond&(beyond>>63))+a.high+a.origin) % maxCells
}

func (a *axis) ends() [2]uint32 { return [2]uint32{a.cell(a.low), a.cell(a.high)} }

type cellTable struct {
	sets [maxCells]uint64 // of pieces if the sieve is deep, and else of leaves
	// bands is where a cell's sets start in sieve.pieceSets. Cells between the
	// same two thresholds share them.
	bands [maxCells]uint32
	// tables has the offset in bytes of each outcome's alias entries.
	tables [setSize * setSize]uint32
	// direct has that offset for each cell, if one property decides it.
	direct [maxCells]uint32
}

// An outcome is a leaf, with what the code says about its cluster.
type outcome struct {
	offset, multiplier int32
	split              uint32
	cluster            uint8
	predictor          Predictor
}

type sieve struct {
	cells     *cellTable
	pieceSets []uint64  // by band and piece; the last piece is the top of the tree
	outcomes  []outcome // by piece and leaf
	deep      bool      // there are several pieces, and so two passes

	tested []Property
	axes   [Properties]axis
}

// fillDirect is for a sieve of one piece and one property.
func (s *sieve) fillDirect() {
	a := s.axes[s.tested[0]]
	for cell := a.low + a.origin; cell <= a.high+a.origin; cell++ {
		s.cells.direct[cell] = s.cells.tables[bits.TrailingZeros64(s.cells.sets[cell])]
	}
}

// A sieveBuilder keeps its memory from one channel to the next.
type sieveBuilder struct {
	*sieve
	nodes  []Node
	code   *entropy.Code
	leaves []int32 // the number below each node
	pieces []int32 // their roots
	used   int     // cells
	stride int     // of pieceSets
}

// build makes s the sieve for a channel's tree. It reports false if the tree is
// too large, or the channel too small to repay the work.
func (b *sieveBuilder) build(a *budget.Arena, s *sieve, c *Channel, code *entropy.Code) (ok bool, err error) {
	b.sieve, b.nodes, b.code = s, c.Tree.Nodes, code
	allowed := cellsPerSample*int64(c.Samples.Rect.Dx())*int64(c.Samples.Rect.Dy()) - 8*int64(len(b.nodes))
	if allowed < 0 || len(b.nodes) > 2*setSize*setSize || c.Tree.tests(ChannelIndex) || c.Tree.tests(StreamIndex) ||
		!b.layOutAxes(min(allowed, maxCells)) {
		return false, nil
	}
	if err := b.allocate(a); err != nil {
		return false, err
	}
	if !b.cut() {
		return false, nil
	}
	size := b.numberBands()
	if int64(size) > allowed {
		return false, nil
	}
	if b.pieceSets, err = resize(a, b.pieceSets, size); err != nil {
		return false, err
	}
	if b.outcomes, err = resize(a, b.outcomes, len(b.pieces)*setSize); err != nil {
		return false, err
	}
	b.fillSets()
	return true, nil
}

func (b *sieveBuilder) allocate(a *budget.Arena) (err error) {
	if err := allocateOnce(a, &b.cells); err != nil {
		return err
	}
	b.leaves, err = resize(a, b.leaves, len(b.nodes))
	return err
}

// layOutAxes gives each tested property the cells that span its thresholds, and
// reports whether they are no more than limit.
func (b *sieveBuilder) layOutAxes(limit int64) bool {
	for _, p := range b.tested {
		b.axes[p] = axis{}
	}
	b.tested = b.tested[:0]
	for i := range b.nodes {
		if n := &b.nodes[i]; !n.IsLeaf() {
			a := &b.axes[n.Property]
			if a.low == a.high {
				b.tested, *a = append(b.tested, n.Property), axis{low: math.MaxInt32, high: math.MinInt32}
			}
			a.low, a.high = min(a.low, n.Value), max(a.high, n.Value+1)
		}
	}
	slices.Sort(b.tested)
	used := int64(1)
	for _, p := range b.tested {
		a := &b.axes[p]
		a.origin = int32(used) - a.low
		used += int64(a.high) - int64(a.low) + 1
	}
	b.used = int(used)
	return used <= limit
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
	if b.stride, b.deep = len(b.pieces), len(b.pieces) > 1; b.deep {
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

// firstGreater returns the lowest cell that is greater for a decision.
func (b *sieveBuilder) firstGreater(n *Node) int32 { return n.Value + 1 + b.axes[n.Property].origin }

// numberBands starts a band at each threshold, and returns the number of sets
// that the bands hold. Band 0, below all thresholds, serves every axis.
func (b *sieveBuilder) numberBands() int {
	bands := b.cells.bands[:b.used]
	clear(bands)
	for i := range b.nodes {
		if n := &b.nodes[i]; !n.IsLeaf() {
			bands[b.firstGreater(n)] = uint32(b.stride)
		}
	}
	last := uint32(0)
	for _, p := range b.tested {
		a := b.axes[p]
		cells := bands[a.low+a.origin+1 : a.high+a.origin+1]
		for i, step := range cells {
			last += step
			cells[i] = last
		}
	}
	return int(last) + b.stride
}

func (b *sieveBuilder) fillSets() {
	for i := range b.pieceSets {
		b.pieceSets[i] = math.MaxUint64
	}
	for piece, root := range b.pieces {
		b.ruleOut(piece, root, 0, 1)
	}
	top := b.stride - 1
	if b.deep {
		b.ruleOut(top, 0, 0, setSize)
	}
	bands := b.cells.bands[:b.used]
	for _, p := range b.tested { // What a band rules out, all above it do too.
		a := b.axes[p]
		sets := b.pieceSets[bands[a.low+a.origin+1]:][:bands[a.high+a.origin]-bands[a.low+a.origin+1]+uint32(b.stride)]
		for i := b.stride; i < len(sets); i++ {
			sets[i] &= sets[i-b.stride]
		}
	}
	for cell, band := range bands {
		b.cells.sets[cell] = b.pieceSets[int(band)+top]
	}
}

// ruleOut enters the decisions under root in a piece's sets. Their members are
// the subtrees of at most memberSize leaves, numbered from first. It returns the
// next free number.
func (b *sieveBuilder) ruleOut(piece int, root int32, first uint, memberSize int32) uint {
	n := &b.nodes[root]
	if b.leaves[root] <= memberSize {
		if memberSize == 1 {
			b.setOutcome(piece*setSize+int(first), n)
		}
		return first + 1
	}
	middle := b.ruleOut(piece, n.Greater+1, first, memberSize)
	b.pieceSets[int(b.cells.bands[b.firstGreater(n)])+piece] &^= 1<<middle - 1<<first
	return b.ruleOut(piece, n.Greater, middle, memberSize)
}

func (b *sieveBuilder) setOutcome(i int, leaf *Node) {
	const entryBytes = 8
	b.cells.tables[i] = uint32(leaf.Cluster) * entryBytes << b.code.LogAlphabet
	b.outcomes[i] = outcome{leaf.Value, leaf.Multiplier, b.code.Hybrids[leaf.Cluster].Split, leaf.Cluster, leaf.Predictor}
}
