package pool

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

// TestTasksKeepWithinThePool gives tasks random needs, some of which nothing meets.
func TestTasksKeepWithinThePool(t *testing.T) {
	const threads, memory, count = 7, 1000, 300
	p, rng := New(threads, memory), rand.New(rand.NewPCG(1, 2))
	var threadsInUse, memoryInUse atomic.Int64
	var tasks []func() int
	for i := range count {
		wanted, need := rng.IntN(threads+2), rng.Int64N(memory*11/10)
		tasks = append(tasks, func() int {
			var got int64
			p.Use(wanted, func(s Share) bool {
				if threadsInUse.Add(int64(s.Threads)) > threads || memoryInUse.Add(s.Memory) > memory {
					t.Error("more is lent than there is")
				}
				runtime.Gosched()
				threadsInUse.Add(-int64(s.Threads))
				memoryInUse.Add(-s.Memory)
				got = s.Memory
				return got < need
			})
			if got < min(need, memory) {
				t.Errorf("a task that needs %d ended with %d", need, got)
			}
			return i
		})
	}
	var order []int
	InOrder(slices.Values(tasks), 20, func(i int) { order = append(order, i) })
	if len(order) != count || !slices.IsSorted(order) {
		t.Errorf("the results are %v", order)
	}
}
