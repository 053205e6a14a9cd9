package vardct

import (
	"slices"
	"testing"

	"github.com/jxl/jxl/vardct/internal/dct"
)

func positions(s coefficientOrder) (list []int) {
	for _, entry := range s {
		list = append(list, int(entry.position))
	}
	return list
}

func TestNaturalOrdersStart(t *testing.T) {
	for transform, want := range map[dct.Transform][]int{
		dct.DCT8x8:   {0, 1, 8, 16, 9, 2, 3, 10, 17, 24},
		dct.DCT16x16: {0, 1, 16, 17, 32, 2, 3, 18, 33, 48},
		dct.DCT8x16:  {0, 1, 16, 2, 3, 17, 32, 18, 4, 5},
	} {
		if got := positions(naturalOrder(int(kinds[transform].order)))[:len(want)]; !slices.Equal(got, want) {
			t.Errorf("transform %d starts with %v, want %v", transform, got, want)
		}
	}
}

func TestEveryTransformFitsItsOrderAndWeights(t *testing.T) {
	for transform := range dct.Transform(dct.Transforms) {
		kind := kinds[transform]
		columns, rows := transform.Grid()
		for _, shape := range []dct.Transform{orderShapes[kind.order], weightShapes[kind.weights]} {
			if c, r := shape.Grid(); c != columns || r != rows {
				t.Errorf("transform %d has a table of %dx%d", transform, c, r)
			}
		}
		sorted := slices.Compact(slices.Sorted(slices.Values(positions(naturalOrder(int(kind.order))))))
		if len(sorted) != columns*rows || slices.Max(sorted) != len(sorted)-1 {
			t.Errorf("the order of transform %d is no permutation", transform)
		}
	}
}
