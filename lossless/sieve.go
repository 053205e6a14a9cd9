package lossless

// Walking a tree costs a dependent load, or a mispredicted branch, at every level. What we call a sieve finds the
// same leaf with one look-up for each property, all of them independent.
//
// Number up to 64 leaves so that at every decision those for "not greater" come first. A property that is greater
// than a threshold rules out that first group. Each value of each property has a cell in a table, which holds the set
// of leaves that no decision on that property rules out. The sample's leaf is the first one in the intersection of
// its properties' sets.
//
// A larger tree is cut into pieces of up to 64 leaves. One pass of the sieve finds the piece, and a second the leaf.

import (
	"math/bits"
	"unsafe"

	"github.com/jxl/jxl/entropy"
)

const (
	setSize     = 64
	bucketBytes = uint32(unsafe.Sizeof(entropy.Bucket{}))
)

// An axis maps the values of one property to cells. Values beyond its ends are
// on the same side of every threshold as those ends. The zero axis maps all
// values to cell 0, which rules out nothing.
type axis struct {
	low, high   int32
	first, last int32 // their cells
	origin      int32 // the cell for the value 0, if the axis went that far
}

// cell has no branch: the compiler would not use conditional moves for an index.
func (a *axis) cell(value int64) uint32 {
	above := value - int64(a.low)
	beyond := above&^(above>>63) + int64(a.first-a.last)
	return uint32(int32(beyond&(beyond>>63)) + a.last)
}

// axes are those of one tree.
type axes struct {
	of    [Properties]axis
	early []Property // those that are tested
}

// A leafKind is what a leaf says about its samples, but for scaling.
type leafKind struct {
	cluster   uint8
	predictor Predictor
	// These are from the cluster's entropy.Hybrid, for vector kernels.
	exponent, highAndLow uint8
}

type leafCode struct {
	table uint32 // the offset in bytes of the cluster's entropy.Table
	kind  leafKind
}

type leafScale struct{ multiplier, offset int32 }

// A sieve gives the number of a sample's leaf. If the tree's shape is direct, that is simply its only property's
// cell, and there are no sets.
type sieve struct {
	// early has a row of cells for each early property that is tested. Rows for cell 0 make it at least fewEarly.
	early []earlyRow

	sets []uint64 // by cell; of pieces if the sieve is deep, and else of leaves
	deep bool     // there are several pieces, and so two passes
	// intervals has, by cell, where its sets start in pieceSets. Cells between the same two thresholds share them.
	intervals []uint16
	pieceSets []uint64 // by interval and piece; the last piece is the top of the tree

	codes  []leafCode  // by leaf
	scales []leafScale // likewise, unless the shape is direct
}

// leafOfFew returns the leaf for column x, given the cells of three late properties. It looks at fewEarly others.
func (s *sieve) leafOfFew(x int, d, e, f uint32) int {
	sets, early := s.sets, (*[fewEarly]earlyRow)(s.early)
	a, b, c := early[0][x], early[1][x], early[2][x]
	first := bits.TrailingZeros64(sets[a] & sets[b] & sets[c] & (sets[d] & sets[e] & sets[f]))
	if !s.deep {
		return first
	}
	sets, at := s.pieceSets[first:], s.intervals[:len(sets)]
	set := sets[at[a]] & sets[at[b]] & sets[at[c]] & (sets[at[d]] & sets[at[e]] & sets[at[f]])
	return first*setSize + bits.TrailingZeros64(set)
}

// leafOfAny is leafOfFew for all properties.
func (s *sieve) leafOfAny(x int, late *[7]uint32) int {
	set, early := ^uint64(0), s.early
	for _, cell := range late {
		set &= s.sets[cell]
	}
	for i := range early {
		set &= s.sets[early[i][x]]
	}
	first := bits.TrailingZeros64(set)
	if !s.deep {
		return first
	}
	sets := s.pieceSets[first:]
	set = ^uint64(0)
	for _, cell := range late {
		set &= sets[s.intervals[cell]]
	}
	for i := range early {
		set &= sets[s.intervals[early[i][x]]]
	}
	return first*setSize + bits.TrailingZeros64(set)
}
