// Package pool runs tasks side by side, within one allowance of threads and memory.
//
// In come tasks, in order. Out come their results, in the same order. The package does
// not know what the tasks do.
package pool

import (
	"iter"
	"sync"
)

// A Pool divides its memory equally among its threads, and lends each thread with its part.
type Pool struct {
	memory int64
	lent   chan struct{} // holds a token for each thread in use
	turn   sync.Mutex    // held while threads are gathered, so that no two tasks wait with half each
}

// New returns a pool of at least one thread.
func New(threads int, memory int64) *Pool {
	return &Pool{memory: memory, lent: make(chan struct{}, threads)}
}

// A Share is what a task may use.
type Share struct {
	Threads int
	Memory  int64
}

// Use waits for a share of the given number of threads, and holds it during a call of work. If work
// reports that the share was too small, it is called again with a larger one, up to the whole pool.
func (p *Pool) Use(threads int, work func(Share) (tooSmall bool)) {
	const growth = 4
	all := cap(p.lent)
	threads = min(max(threads, 1), all)
	for p.lend(threads, work) && threads < all {
		threads = min(growth*threads, all)
	}
}

func (p *Pool) lend(threads int, work func(Share) bool) bool {
	p.turn.Lock()
	for range threads {
		p.lent <- struct{}{}
	}
	p.turn.Unlock()
	defer func() {
		for range threads {
			<-p.lent
		}
	}()
	others := int64(cap(p.lent) - threads)
	part := (p.memory-1)/int64(cap(p.lent)) + 1 // rounded up
	return work(Share{Threads: threads, Memory: max(p.memory-others*part, 1)})
}

// InOrder starts each task on a goroutine, at most ahead of them beyond the oldest one
// that has not ended, and calls report with one result after another.
func InOrder[R any](tasks iter.Seq[func() R], ahead int, report func(R)) {
	results := make(chan chan R, ahead)
	go func() {
		defer close(results)
		for task := range tasks {
			result := make(chan R, 1)
			results <- result
			go func() { result <- task() }()
		}
	}()
	for result := range results {
		report(<-result)
	}
}
