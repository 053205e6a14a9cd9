// Package budget meters the memory of one decode, and recycles it between
// decodes. It knows nothing of the format.
//
// Memory whose size comes from the file is taken from an [Arena], which charges
// it to the decode's limit before it exists, and gives it all back at once.
// An arena also carries the decode's context, as the other thing that a long
// loop must ask for leave to go on.
package budget

import (
	"context"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/jxl/jxl/internal/fault"
)

// An account is what all arenas of one decode share.
type account struct {
	ctx   context.Context
	limit int64
	used  atomic.Int64

	work       atomic.Int64 // what is left of it
	overworked error
}

// An Arena owns memory with one lifetime. It is safe for concurrent use.
type Arena struct {
	*account

	mu       sync.Mutex
	charged  int64
	blocks   []*block
	spare    []byte // the rest of the block that small requests are cut from
	children []*Arena
	parent   *Arena
	slot     int // the index in parent.children, or -1; guarded by parent.mu
}

// New returns the first arena of a decode that may use limit bytes.
func New(ctx context.Context, limit int64) *Arena {
	return &Arena{account: &account{ctx: ctx, limit: limit}}
}

// Unlimited returns an arena that is never cancelled and refuses only what
// could not be addressed.
func Unlimited() *Arena { return New(context.Background(), math.MaxInt/2) }

// Child returns an arena under the same limit, which may be released before a
// and is released with a at the latest.
func (a *Arena) Child() *Arena {
	a.mu.Lock()
	defer a.mu.Unlock()
	child := &Arena{account: a.account, parent: a, slot: len(a.children)}
	a.children = append(a.children, child)
	return child
}

// Err reports whether the decode has been cancelled.
func (a *Arena) Err() error {
	select {
	case <-a.ctx.Done():
		return fault.Wrap("cancelled", a.ctx.Err())
	default:
		return nil
	}
}

// Remaining returns the number of bytes that can still be taken.
func (a *Arena) Remaining() int64 { return a.limit - a.used.Load() }

// Charge accounts for bytes that the caller is about to allocate by itself.
func (a *Arena) Charge(bytes int64) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.charge(bytes)
}

func (a *Arena) charge(bytes int64) error {
	if bytes < 0 || bytes > a.limit {
		return a.refusal(max(bytes, a.limit))
	}
	if used := a.used.Add(bytes); used > a.limit {
		a.used.Add(-bytes)
		return a.refusal(used)
	}
	a.charged += bytes
	return nil
}

func (a *Arena) refusal(need int64) error {
	return &fault.LimitError{Option: "MaxMemory", Limit: a.limit, Need: fmt.Sprintf("decoding needs %d bytes or more", need)}
}

// Reset gives back all memory of a and its children, and leaves a ready for use.
// Slices from them must not be used again.
func (a *Arena) Reset() {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, child := range a.children {
		child.slot = -1
		child.Reset()
	}
	for _, b := range a.blocks {
		b.recycle()
	}
	a.used.Add(-a.charged)
	clear(a.children)
	clear(a.blocks)
	a.charged, a.children, a.blocks, a.spare = 0, a.children[:0], a.blocks[:0], nil
}

// Release is Reset for an arena that is done with: its parent forgets it.
func (a *Arena) Release() {
	a.Reset()
	p := a.parent
	if p == nil {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if a.slot >= 0 {
		n := len(p.children) - 1
		last := p.children[n]
		p.children[a.slot], last.slot = last, a.slot
		p.children[n], p.children, a.slot = nil, p.children[:n], -1
	}
}

// Dirty returns n elements, aligned to 64 bytes, that hold whatever an earlier
// decode left there. T must hold no pointers.
func Dirty[T any, N int | int64](a *Arena, n N) ([]T, error) { return alloc[T](a, int64(n), false) }

// Zeroed is like [Dirty], with all elements zero.
func Zeroed[T any, N int | int64](a *Arena, n N) ([]T, error) { return alloc[T](a, int64(n), true) }

// Grow returns s, or a copy of it, with capacity for n more elements. The old
// copy stays in the arena, which doubling bounds to the size of the new one.
func Grow[T any](a *Arena, s []T, n int) ([]T, error) {
	if n <= cap(s)-len(s) {
		return s, nil
	}
	grown, err := Dirty[T](a, max(int64(len(s))+int64(n), 2*int64(cap(s))))
	if err != nil {
		return nil, err
	}
	return grown[:copy(grown, s)], nil
}

func alloc[T any](a *Arena, n int64, zero bool) ([]T, error) {
	var element T
	size := int64(unsafe.Sizeof(element))
	if n < 0 || n > math.MaxInt/2/size {
		return nil, a.refusal(max(n, a.limit))
	}
	if n == 0 {
		return []T{}, nil
	}
	bytes, fresh, err := a.take(int(n * size))
	if err != nil {
		return nil, err
	}
	if zero && !fresh {
		clear(bytes)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), n), nil
}

// take returns n bytes, and whether they are known to be zero.
func (a *Arena) take(n int) (bytes []byte, fresh bool, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if n > smallRequest {
		bytes, fresh, err = a.takeBlock(n)
		return bytes, fresh, err
	}
	if n > len(a.spare) {
		if a.spare, _, err = a.takeBlock(minBlock * 4); err != nil {
			return nil, false, err
		}
	}
	bytes, a.spare = a.spare[:n], a.spare[(n+alignment-1)&^(alignment-1):]
	return bytes, false, nil
}

func (a *Arena) takeBlock(n int) (bytes []byte, fresh bool, err error) {
	class, size := classify(n)
	if err := a.charge(int64(size)); err != nil {
		return nil, false, err
	}
	b, fresh := getBlock(class, size)
	a.blocks = append(a.blocks, b)
	return b.bytes[:n], fresh, nil
}
