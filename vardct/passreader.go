package vardct

// Reading coefficients takes longer than all else in this package. Each token needs the
// ANS state that the one before it left, so one pass is a single chain of dependent loads,
// beside which most of a core is idle. The assembly loop therefore steps the same pass of
// two groups in turn: the one that is wanted, and as much of the next as that has time for.

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/vardct/internal/dct"
)

type coefficient = dct.Coefficient

// A GroupPass holds the HF coefficients of one pass of one group: 8 bytes for each that
// is not zero. Outside this package it is immutable.
type GroupPass struct {
	list []coefficient // of all pieces, one after the other
	ends []uint32      // where each piece's end in the list
}

func (p *GroupPass) coefficients(piece int) []coefficient {
	return p.list[p.ends[piece-1]:p.ends[piece]]
}

// failed takes the place of the next piece once one has been malformed.
const failed = -1

// A passReader reads one pass of one group. It can stop between any two pieces.
type passReader struct {
	codings  []pieceCoding
	orders   orderSet // of the pieces, the natural ones included
	contexts *blockContexts
	code     *entropy.Code
	clusters []uint8 // from the first context of the group's preset on
	shift    uint

	bits    bitio.Reader // a copy of the caller's
	entropy entropy.Decoder

	next, last int // the pieces from next up to last are still to be read
	limit      int // a piece that starts beyond this index may not fit in the list
	largest    int // the coefficients of the largest piece

	list      []coefficient
	ends      []uint32 // by piece, as in a GroupPass
	densities []uint8  // by piece: the nonzeros per block, rounded up; below 64
}

// start gets ready to read a pass from the position of bits, which it does not move.
func (r *passReader) start(a *budget.Arena, plan *plan, number int, bits *bitio.Reader) error {
	hf := plan.frame.hf
	p := &hf.passes[number]
	r.bits = *bits
	r.codings, r.contexts, r.code, r.shift = plan.codings, &plan.frame.contexts, p.code, p.shift
	r.next, r.last, r.largest = firstPiece, len(plan.pieces), 64<<plan.lfGroup.HFMetadata.largest
	r.orders = p.orders
	r.orders.complete(plan.transforms)
	if err := reserve(a, &r.ends, r.last); err != nil {
		return err
	}
	if err := reserve(a, &r.densities, r.last); err != nil {
		return err
	}
	for blank := range firstPiece {
		r.ends[blank], r.densities[blank] = 0, 32
	}
	preset := r.bits.Int(ceilLog2(hf.presets))
	if preset >= hf.presets {
		return malformed(&r.bits, "a group picks a set of contexts that does not exist")
	}
	r.clusters = p.clusters[preset*r.contexts.entropyContexts():]
	return r.entropy.Start(p.code, &r.bits, a, 0)
}

func (r *passReader) hasMore() bool { return r.next != failed && r.next < r.last }

// makeRoom lets at least one more piece fit. The list grows with the nonzeros that there
// are, not with those that there could be.
func (r *passReader) makeRoom(a *budget.Arena) error {
	list, err := budget.Grow(a, r.list[:r.ends[r.next-1]], r.largest+4*r.last)
	if err == nil {
		r.list, r.limit = list[:cap(list)], cap(list)-r.largest
	}
	return err
}

// finish reads the rest of the pass. Ahead, if not nil, reads the same pass of another
// group, and is moved on meanwhile. What goes wrong there is found by its own finish.
func (r *passReader) finish(a *budget.Arena, ahead *passReader) (GroupPass, error) {
	for r.hasMore() {
		if err := r.makeRoom(a); err != nil {
			return GroupPass{}, err
		}
		switch {
		case !r.code.Plain():
			readPiecesGo(r)
		case ahead != nil && ahead.hasMore() && ahead.makeRoom(a) == nil:
			readTwo(r, ahead)
		default:
			readPieces(r)
		}
	}
	if r.next == failed {
		return GroupPass{}, malformed(&r.bits, "a varblock has fewer nonzero coefficients than it claims")
	}
	if err := r.entropy.Finish(); err != nil {
		return GroupPass{}, err
	}
	result := GroupPass{r.list[:r.ends[r.last-1]], r.ends}
	if r.shift > 0 {
		for i, c := range result.list {
			result.list[i].Folded = entropy.Unsigned(entropy.Signed(c.Folded) << (r.shift % 4))
		}
	}
	return result, a.Err()
}
