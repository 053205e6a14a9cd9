// Package crew runs numbered tasks on a few goroutines. It knows nothing of what
// the tasks do.
//
// Tasks start in order, so a task may wait for any earlier one without risk of
// deadlock. That is all the scheduling that a frame needs. A worker may also claim its
// next tasks early: the first unfinished task is still always one that is under way.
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

	arena     *budget.Arena
	mu        sync.Mutex
	changed   sync.Cond
	changes   atomic.Uint32 // counts the signals of changed
	next, end int           // the tasks that no worker has
	claims    []claim       // by worker
	err       error
	failed    int // the task that gave err
}

// A claim is the tasks that a worker will do after its present one.
type claim struct{ next, end int }

// New returns a crew that stops when a is cancelled.
func New(a *budget.Arena, size int) *Crew {
	c := &Crew{Size: size, arena: a}
	c.changed.L = &c.mu
	return c
}

// Run calls task for each i below n, and returns the error of the first that
// fails. The caller is worker 0. No goroutine outlives the call.
func (c *Crew) Run(n int, task func(worker, i int) error) error {
	c.next, c.end, c.err = 0, n, nil
	c.claims = append(c.claims[:0], make([]claim, c.Size)...)
	var wg sync.WaitGroup
	for worker := 1; worker < min(c.Size, n); worker++ {
		wg.Add(1)
		go func() {
			defer wg.Done()
			c.work(worker, task)
		}()
	}
	c.work(0, task)
	wg.Wait()
	return c.err
}

// Claim gives a worker more tasks, unless it has some already, and returns those that it
// has: from first up to end. Share says how many it wants of those that are left.
func (c *Crew) Claim(worker int, share func(left int) int) (first, end int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	own, left := &c.claims[worker], c.end-c.next
	if own.next == own.end {
		*own = claim{c.next, c.next + min(share(left), left)}
		c.next = own.end
	}
	return own.next, own.end
}

// take returns a worker's next task, if there is one.
func (c *Crew) take(worker int) (i int, ok bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	own := &c.claims[worker]
	if own.next == own.end && c.next < c.end {
		*own = claim{c.next, c.next + 1}
		c.next++
	}
	if c.err != nil || own.next == own.end {
		return 0, false
	}
	own.next++
	return own.next - 1, true
}

func (c *Crew) work(worker int, task func(worker, i int) error) {
	for i, ok := c.take(worker); ok; i, ok = c.take(worker) {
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

// Holds calls test under the crew's lock, and returns its answer.
func (c *Crew) Holds(test func() bool) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	return test()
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
