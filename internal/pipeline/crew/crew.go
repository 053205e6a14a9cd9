// Package crew runs numbered tasks on a few goroutines. It knows nothing of what
// the tasks do.
//
// Tasks start in order, so a task may wait for any earlier one without risk of
// deadlock. That is all the scheduling that a frame needs.
package crew

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// errStopped ends a task that was waiting when another one failed.
var errStopped = errors.New("jxl: stopped by another error")

// A Crew is a number of workers, and the lock under which their tasks share state.
type Crew struct {
	Size int // workers are numbered below it

	arena   *budget.Arena
	mu      sync.Mutex
	changed sync.Cond
	changes atomic.Uint32 // counts the signals of changed
	next    int           // the first task not started
	err     error
	failed  int // the task that gave err
}

// New returns a crew that stops when a is cancelled.
func New(a *budget.Arena, size int) *Crew {
	c := &Crew{Size: size, arena: a}
	c.changed.L = &c.mu
	return c
}

// Run calls task for each i below n, and returns the error of the first that
// fails. The caller is worker 0. No goroutine outlives the call.
func (c *Crew) Run(n int, task func(worker, i int) error) error {
	c.next, c.err = 0, nil
	var wg sync.WaitGroup
	for worker := 1; worker < min(c.Size, n); worker++ {
		wg.Add(1)
		go func() {
			defer wg.Done()
			c.work(worker, n, task)
		}()
	}
	c.work(0, n, task)
	wg.Wait()
	return c.err
}

func (c *Crew) work(worker, n int, task func(worker, i int) error) {
	for {
		c.mu.Lock()
		i, stop := c.next, c.err != nil
		c.next++
		c.mu.Unlock()
		if stop || i >= n {
			return
		}
		if err := c.attempt(worker, i, task); err != nil && !errors.Is(err, errStopped) {
			c.Update(func() {
				if c.err == nil || i < c.failed {
					c.err, c.failed = err, i
				}
			})
		}
	}
}

func (c *Crew) attempt(worker, i int, task func(worker, i int) error) (err error) {
	defer fault.Recover(&err)
	if err := c.arena.Err(); err != nil {
		return err
	}
	return task(worker, i)
}

// Update calls change under the crew's lock, and wakes the tasks that wait.
func (c *Crew) Update(change func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	change()
	c.changes.Add(1)
	c.changed.Broadcast()
}

// Await blocks until ready, which it calls under the crew's lock, reports true.
// If a task fails first, it returns an error that the caller must return.
func (c *Crew) Await(ready func() bool) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.err == nil {
		if ready() {
			return nil
		}
		if !c.spin() {
			c.changed.Wait()
		}
	}
	return errStopped
}

// patience is about what it costs to put a thread to sleep and to wake it, in a
// virtual machine. A small picture takes only a few times as long.
const patience = 200 * time.Microsecond

// spin gives up the lock for a short while, in which other goroutines may run, and
// reports whether anything has changed.
func (c *Crew) spin() bool {
	seen := c.changes.Load()
	c.mu.Unlock()
	for start := time.Now(); c.changes.Load() == seen && time.Since(start) < patience; {
		runtime.Gosched()
	}
	c.mu.Lock()
	return c.changes.Load() != seen
}
