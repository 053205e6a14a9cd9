package vardct

// A varblock's coefficients are coded in an order that should put the zeros
// last. The natural order has the lowest frequencies first, which the LF image
// supplies, and then zigzags over the rest. Each pass may permute it.

import (
	"sync"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// A coefficientOrder also holds all that the coefficient loop would otherwise have to
// compute from its counters.
type coefficientOrder []orderEntry

// The entry at index i of an order.
type orderEntry struct {
	position     uint16 // of the i-th coefficient, in the transform's grid
	nextProgress uint8  // the share in the context of being at coefficient i+1
	remaining    uint8  // half the share in the context of having i nonzeros to come
}

var naturalOrders [orderCount]struct {
	once  sync.Once
	order coefficientOrder
}

func naturalOrder(id int) coefficientOrder {
	n := &naturalOrders[id]
	n.once.Do(func() { n.order = buildNaturalOrder(orderShapes[id]) })
	return n.order
}

func buildNaturalOrder(t dct.Transform) coefficientOrder {
	columns, rows := t.Grid()
	order := make(coefficientOrder, 0, columns*rows)
	add := func(x, y int) {
		i, log := len(order), t.LogBlocks()
		order = append(order, orderEntry{
			position:     uint16(y*columns + x),
			nextProgress: 2 * progressContexts[(i+1)>>log%64],
			remaining:    remainingContexts[(i+1<<log-1)>>log],
		})
	}
	for y := range rows / 8 {
		for x := range columns / 8 {
			add(x, y)
		}
	}
	// An oblong grid is stretched to a square, whose diagonals are walked in
	// alternate directions.
	stretch := columns / rows
	for diagonal := range 2*columns - 1 {
		for i := range rows {
			y := i
			if diagonal%2 == 0 {
				y = rows - 1 - i
			}
			x := diagonal - y*stretch
			if 0 <= x && x < columns && (x >= columns/8 || y >= rows/8) {
				add(x, y)
			}
		}
	}
	return order
}

// An orderSet holds a pass's orders, by order ID and channel. Natural ones may be left out.
type orderSet [3 * orderCount]coefficientOrder

func orderIndex(id, channel int) uint8 { return uint8(3*id + channel) }

// complete adds the natural orders that a set of transforms needs.
func (s *orderSet) complete(transforms uint32) {
	for t, kind := range kinds {
		if id := int(kind.order); transforms>>t&1 == 1 && s[orderIndex(id, 0)] == nil {
			for c := range 3 {
				s[orderIndex(id, c)] = naturalOrder(id)
			}
		}
	}
}

func (s *orderSet) read(r *bitio.Reader, a *budget.Arena) error {
	permuted := r.U32(val(0x5f), val(0x13), val(0), field(orderCount, 0))
	if permuted == 0 {
		return r.Err()
	}
	scratch := a.Child()
	defer scratch.Release()
	code, err := entropy.ReadCode(r, scratch, entropy.PermutationContexts)
	if err != nil {
		return err
	}
	var stream entropy.Decoder
	if err := stream.Start(code, r, scratch, 0); err != nil {
		return err
	}
	for id := range orderCount {
		if permuted>>id&1 == 0 {
			continue
		}
		natural := naturalOrder(id)
		if err := a.Spend(3 * int64(len(natural))); err != nil {
			return err
		}
		permutation, err := budget.Dirty[int32](scratch, len(natural))
		if err != nil {
			return err
		}
		for c := range 3 {
			if err := stream.ReadPermutation(permutation, len(natural)/64); err != nil {
				return err
			}
			if s[orderIndex(id, c)], err = natural.permuted(a, permutation); err != nil {
				return err
			}
		}
	}
	return stream.Finish()
}

func (o coefficientOrder) permuted(a *budget.Arena, permutation []int32) (coefficientOrder, error) {
	result, err := budget.Dirty[orderEntry](a, len(o))
	if err != nil {
		return nil, err
	}
	copy(result, o)
	for i, from := range permutation {
		result[i].position = o[from].position
	}
	return result, nil
}
