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
	account *account

	mu       sync.Mutex
	charged  int64
	blocks   []*block
	spare    []byte // the rest of the block that small requests are cut from
	children []*Arena
	cleanups []func()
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

// Done returns a channel that is closed when the decode is cancelled.
func (a *Arena) Done() <-chan struct{} { return a.account.ctx.Done() }

// Err reports whether the decode has been cancelled.
func (a *Arena) Err() error {
	select {
	case <-a.Done():
		return fault.Wrap("cancelled", a.account.ctx.Err())
	default:
		return nil
	}
}

// Remaining returns the number of bytes that can still be taken.
func (a *Arena) Remaining() int64 { return a.account.limit - a.account.used.Load() }

// Charge accounts for bytes that the caller is about to allocate by itself.
func (a *Arena) Charge(bytes int64) error {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.charge(bytes)
}

func (a *Arena) charge(bytes int64) error {
	if bytes < 0 || bytes > a.account.limit {
		return a.refusal(max(bytes, a.account.limit))
	}
	if used := a.account.used.Add(bytes); used > a.account.limit {
		a.account.used.Add(-bytes)
		return a.refusal(used)
	}
	a.charged += bytes
	return nil
}

func (a *Arena) refusal(need int64) error {
	words := fmt.Sprintf("decoding needs %d bytes or more", need)
	return &fault.LimitError{Option: "MaxMemory", Limit: a.account.limit, Need: words}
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
	for _, cleanup := range a.cleanups {
		cleanup()
	}
	a.cleanups = nil
	a.account.used.Add(-a.charged)
	clear(a.children)
	clear(a.blocks)
	a.charged, a.children, a.blocks, a.spare = 0, a.children[:0], a.blocks[:0], nil
}

// Release is Reset for an arena that is done with: its parent forgets it.
func (a *Arena) Release() {
	a.Reset()
	a.leaveParent()
}

func (a *Arena) leaveParent() {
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
