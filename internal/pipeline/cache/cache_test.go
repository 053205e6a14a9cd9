package cache

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jxl/jxl/internal/budget"
)

const valueSize = 1 << 16

// filled returns a build of memory that holds key, which counts its calls.
func filled(key int, builds *atomic.Int32) func(*budget.Arena) ([]byte, error) {
	return func(a *budget.Arena) ([]byte, error) {
		builds.Add(1)
		value, err := budget.Dirty[byte](a, valueSize)
		for i := range value {
			value[i] = byte(key)
		}
		return value, err
	}
}

func TestHeldValuesStayWholeAndTheBoundHolds(t *testing.T) {
	for _, limit := range []int64{0, 3 * valueSize, 100 * valueSize} {
		c := New(limit)
		table := NewTable[int, []byte](c)
		var builds atomic.Int32
		var wg sync.WaitGroup
		for seed := range 8 {
			wg.Add(1)
			go func() {
				defer wg.Done()
				rng, a := rand.New(rand.NewPCG(uint64(seed), 1)), budget.Unlimited()
				for range 50 {
					x, y := rng.IntN(10), rng.IntN(10)
					first, _ := table.Get(a, x, filled(x, &builds))
					second, _ := table.Get(a, y, filled(y, &builds))
					if first[valueSize-1] != byte(x) || second[0] != byte(y) || c.Used() > limit {
						t.Errorf("limit %d: a wrong value, or %d bytes kept", limit, c.Used())
					}
					a.Reset()
				}
			}()
		}
		wg.Wait()
		if limit == 100*valueSize && builds.Load() != 10 {
			t.Errorf("%d builds of 10 values", builds.Load())
		}
	}
}

func TestLeastRecentlyUsedGoesFirst(t *testing.T) {
	table := NewTable[int, []byte](New(2 * (valueSize + bookkeeping)))
	var builds atomic.Int32
	for _, key := range []int{1, 2, 1, 3, 1, 2} {
		_, _ = table.Get(budget.Unlimited(), key, filled(key, &builds))
	}
	if builds.Load() != 4 {
		t.Errorf("%d builds, want 4", builds.Load())
	}
}

func TestAFailureIsOneCallersAlone(t *testing.T) {
	table := NewTable[int, []byte](New(1 << 20))
	var builds atomic.Int32
	broken, started, proceed := errors.New("broken"), make(chan struct{}), make(chan struct{})
	errs := make(chan error)
	go func() {
		_, err := table.Get(budget.Unlimited(), 1, func(*budget.Arena) ([]byte, error) {
			close(started)
			<-proceed
			return nil, broken
		})
		errs <- err
	}()
	<-started
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := table.Get(budget.New(ctx, 1<<20), 1, filled(1, &builds)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled caller got %v", err)
	}
	go close(proceed)
	if value, err := table.Get(budget.Unlimited(), 1, filled(1, &builds)); err != nil || value[0] != 1 {
		t.Errorf("a later caller got %v", err)
	}
	if err := <-errs; !errors.Is(err, broken) {
		t.Errorf("the builder got %v", err)
	}
}

func TestAHolderIsCharged(t *testing.T) {
	table := NewTable[int, []byte](New(1 << 20))
	var builds atomic.Int32
	_, _ = table.Get(budget.Unlimited(), 1, filled(1, &builds))
	if _, err := table.Get(budget.New(context.Background(), valueSize-1), 1, filled(1, &builds)); err == nil {
		t.Error("a value over the caller's limit was given")
	}
}
