package budget

// What one decode has made can outlive it, in a cache that others read.

// Detach takes a and its children out of their decode. From then on they count
// against no limit, are never cancelled, and live until a itself is released. No
// other goroutine may be using them.
func (a *Arena) Detach() {
	a.account.used.Add(-a.Size())
	a.leaveParent()
	a.parent = nil
	a.moveTo(Unlimited().account)
}

func (a *Arena) moveTo(to *account) {
	a.account = to
	to.used.Add(a.charged)
	for _, child := range a.children {
		child.moveTo(to)
	}
}

// Size returns the bytes that a and its children have been charged.
func (a *Arena) Size() int64 {
	a.mu.Lock()
	defer a.mu.Unlock()
	size := a.charged
	for _, child := range a.children {
		size += child.Size()
	}
	return size
}

// Defer has cleanup called when a is next reset. It must not use a.
func (a *Arena) Defer(cleanup func()) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.cleanups = append(a.cleanups, cleanup)
}
