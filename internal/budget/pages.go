package budget

import (
	"runtime"
	"sync/atomic"
	"time"
)

// The first write to each page of fresh memory is a fault. In a virtual machine,
// those of a photo's pixels can take as long as decoding it. So pages are backed
// many at a time, where the system offers that. It leaves no mark on the heap.

const (
	// minBacked is the size below which a system call saves nothing.
	minBacked = 32 << 10
	// backingStep is how much is backed at once. A file that claims a vast size and
	// then fails gets no more than it has come to.
	backingStep = 1 << 20
)

// A Backing has the system back fresh memory just ahead of the goroutines that
// write it, from its start to its end. The nil Backing does nothing.
type Backing struct {
	memory []byte
	done   atomic.Int64
}

// NewBacking returns the backing of memory that was just allocated.
func NewBacking(memory []byte) *Backing {
	if len(memory) < minBacked || isBacked(memory) {
		return nil
	}
	return &Backing{memory: memory}
}

// isBacked guesses whether the runtime has used the memory before, and so has just cleared
// it. Asking for such pages to be backed would cost a fiftieth of a decode, and do nothing.
func isBacked(memory []byte) bool {
	const fault = 500 * time.Nanosecond // takes longer than this, and a miss in the caches less
	start := time.Now()
	runtime.KeepAlive(memory[len(memory)/2] == 0)
	return time.Since(start) < fault
}

// Reach says that the bytes before end are about to be written.
func (b *Backing) Reach(end int) {
	for b != nil {
		start := b.done.Load()
		if start >= int64(min(end, len(b.memory))) {
			return
		}
		if stop := min(start+backingStep, int64(len(b.memory))); b.done.CompareAndSwap(start, stop) {
			populate(b.memory[start:stop])
		}
	}
}

// backScratch backs fresh scratch at once. A large amount may be for a size that the
// file only claims, and is left to be backed as it is written.
func backScratch(b []byte) {
	if minBacked <= len(b) && len(b) <= 16*backingStep {
		populate(b)
	}
}
