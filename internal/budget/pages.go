package budget

import "sync/atomic"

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
	if len(memory) < minBacked {
		return nil
	}
	return &Backing{memory: memory}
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

// freshBlock returns n zero bytes of scratch. A large block may be for a size that
// the file only claims, and is left to be backed as it is written.
func freshBlock(n int) []byte {
	b := make([]byte, n)
	if minBacked <= n && n <= 16*backingStep {
		populate(b)
	}
	return b
}
