package crew

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

func TestTasksCanWaitForEarlierOnes(t *testing.T) {
	for size := 1; size <= 8; size++ {
		c := New(budget.Unlimited(), size)
		var order []int
		err := c.Run(100, func(worker, i int) error {
			if worker >= size {
				t.Errorf("worker %d of %d", worker, size)
			}
			err := c.Await(func() bool { return len(order) == i })
			c.Update(func() { order = append(order, i) })
			return err
		})
		if err != nil || len(order) != 100 || !slices.IsSorted(order) {
			t.Errorf("%d workers: error %v, order %v", size, err, order)
		}
	}
}

func TestAFailureReleasesThoseWhoWait(t *testing.T) {
	broken := errors.New("broken")
	for want, fail := range map[error]func() error{
		broken:            func() error { return broken },
		fault.ErrInternal: func() error { panic("bug") },
	} {
		c := New(budget.Unlimited(), 4)
		err := c.Run(100, func(_, i int) error {
			if i == 3 {
				return fail()
			}
			return c.Await(func() bool { return false })
		})
		if !errors.Is(err, want) {
			t.Errorf("error %v, want %v", err, want)
		}
	}
}

func TestCancellationStartsNoMoreTasks(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	started := 0
	err := New(budget.New(ctx, 0), 1).Run(100, func(_, _ int) error {
		started++
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || started != 1 {
		t.Errorf("error %v after %d tasks", err, started)
	}
}

// Whatever workers claim, each task is done once, and may still wait for all before it.
func TestClaimedTasksAreAWorkersNext(t *testing.T) {
	for size := 1; size <= 4; size++ {
		c, next := New(budget.Unlimited(), size), make([]int, size)
		var order []int
		err := c.Run(100, func(worker, i int) error {
			if next[worker] != 0 && next[worker] != i {
				t.Errorf("worker %d got task %d, after claiming %d", worker, i, next[worker])
			}
			next[worker] = 0
			if first, end := c.Claim(worker, func(int) int { return i % 5 }); first < end {
				next[worker] = first
			}
			err := c.Await(func() bool { return len(order) == i })
			c.Update(func() { order = append(order, i) })
			return err
		})
		if err != nil || len(order) != 100 {
			t.Errorf("%d workers: error %v, order %v", size, err, order)
		}
	}
}
