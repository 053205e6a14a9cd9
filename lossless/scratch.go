package lossless

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// margin is the number of spare entries before the first column of a padded row, and after its last. They make the
// edges like any other place: column x is at index x+margin.
const margin = 2

// resize makes *s hold n dirty elements, in its old memory if they fit. A vector kernel may run on into the spare
// ones after them.
func resize[T any](a *budget.Arena, s *[]T, n int) error {
	grown, err := budget.Grow(a, (*s)[:0], n+plane.Slack)
	if err == nil {
		*s = grown[:n]
	}
	return err
}

// zeroRows makes each a padded row of zeros.
func zeroRows[T any](a *budget.Arena, width int, rows ...*[]T) error {
	for _, row := range rows {
		if err := resize(a, row, width+2*margin); err != nil {
			return err
		}
		clear(*row)
	}
	return nil
}

// allocateOnce makes *p point to a dirty T, unless it already does.
func allocateOnce[T any](a *budget.Arena, p **T) error {
	if *p != nil {
		return nil
	}
	one, err := budget.Dirty[T](a, 1)
	if err == nil {
		*p = &one[0]
	}
	return err
}

// rowOf returns row y of p, counted from its top.
func rowOf(p plane.Int, y int) []int32 { return p.Pix[y*p.Stride:][:p.Rect.Dx()] }

func fill[T any](s []T, v T) {
	for i := range s {
		s[i] = v
	}
}
