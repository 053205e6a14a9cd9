package lossless

// Screenshots and alpha channels are mostly flat. Where every neighbour has one value and was predicted exactly,
// each predictor guesses that value, and a sample that has it too leaves the next one with the same properties, and
// so the same leaf. In such a flat run the row decoder only counts how often the stream repeats one residual.

import (
	"math"

	"github.com/jxl/jxl/entropy"
)

const (
	// notFlat marks a column whose neighbours above differ, or were not predicted exactly. Other columns are marked
	// with the value of those neighbours.
	notFlat = math.MinInt32
	// flatAhead is how much further a run must promise to go, to be worth leaving the loop for.
	flatAhead = 7
)

// markFlatGo marks the len(dst) columns of a span. North starts at column -2, errors at -1 and nn at 0.
func markFlatGo(dst, nn, north, errors []int32) {
	n, ne := north[2], north[3]
	// These have bits set if the sample at NW or N differs from one beside it, or was not predicted exactly.
	fromNW, fromN := (n^north[0])|(n^north[1])|errors[0], (n^north[1])|(n^ne)|errors[1]
	nn, north, errors = nn[:len(dst)], north[4:][:len(dst)], errors[2:][:len(dst)]
	for x := range dst {
		next := (ne ^ north[x]) | errors[x]
		mark := n
		if fromNW|fromN|next|(n^nn[x]) != 0 {
			mark = notFlat
		}
		dst[x] = mark
		fromNW, fromN = fromN, next|(n^ne)
		n, ne = ne, north[x]
	}
}

// startsFlatRun reports whether the loop should pause before column x.
func (s *rowDecoder) startsFlatRun(x int, w, errW int32) bool {
	return (s.span.flat[x]^w)|(s.span.flat[x+flatAhead]^w)|errW == 0
}

// skipFlatRun decodes samples that equal W from a column on, and returns their number.
func (s *rowDecoder) skipFlatRun(x, to int) (n int) {
	w, length := s.near.current[margin+x-1], 0
	if w != notFlat && s.near.current[margin+x-2] == w {
		length = s.flatLength(x, to, w)
	}
	if length > 0 {
		s.lastGradient = w
		leaf := s.findLeaf(x, w, s.axes.of[maxError].cell(0))
		kind, scale := s.sieve.codes[leaf].kind, leafScale{multiplier: 1}
		if s.scales {
			scale = s.sieve.scales[leaf]
		}
		residual := w - scale.offset - s.predict(kind.predictor, x, w, w<<fractionBits)
		if residual == 0 || scale.multiplier == 1 {
			n = s.in.SkipRepeats(kind.cluster, entropy.Unsigned(residual), length)
		}
	}
	if n < flatAhead/2 { // Trying again at every sample could cost more than it saves.
		fill(s.span.flat[x:x+16], notFlat)
	}
	fill(s.near.current[margin+x:][:n], w)
	if s.weighted {
		clear(s.errors[margin+x:][:n])
		clear(s.misses[margin+x:][:n])
	}
	return n
}

// flatLength returns how many columns from x on are flat and have the same early cells.
func (s *rowDecoder) flatLength(x, to int, w int32) int {
	length := runLength(s.span.flat[x:to], w)
	for i, p := range s.axes.early {
		if p == column || p >= firstReference { // The others depend only on the flat neighbours.
			length = runLength(s.sieve.early[i][x:x+length], s.sieve.early[i][x])
		}
	}
	return length
}

func runLength[T int32 | uint16](s []T, v T) (n int) {
	for ; n+4 <= len(s); n += 4 {
		if four := (*[4]T)(s[n:]); (four[0]^v)|(four[1]^v)|(four[2]^v)|(four[3]^v) != 0 {
			break
		}
	}
	for n < len(s) && s[n] == v {
		n++
	}
	return n
}

// flatLeaf returns the leaf for a sample whose properties are all 0, as most are in a flat run.
func (t *Tree) flatLeaf() *Node {
	n := &t.Nodes[0]
	for !n.IsLeaf() {
		if n.Value < 0 {
			n = &t.Nodes[n.Greater]
		} else {
			n = &t.Nodes[n.Greater+1]
		}
	}
	return n
}
