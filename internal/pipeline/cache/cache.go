// Package cache keeps what the decodes of one file have in common, up to a number
// of bytes. It knows nothing of what it keeps.
//
// A value is built by the first decode that needs it, under that decode's limits
// and context, while others that need it wait. If the build fails, the error is the
// builder's alone, and one of the others builds the value anew.
//
// A decode holds a value for as long as the arena lives that it was asked for with,
// and is charged for it. The value's memory is recycled once the cache has dropped
// it and nobody holds it.
package cache

import (
	"container/list"
	"sync"

	"github.com/jxl/jxl/internal/budget"
)

// bookkeeping is about the bytes that an entry takes beside its arena.
const bookkeeping = 512

// A Cache is the bound that some tables share. The least recently used value goes
// first.
type Cache struct {
	limit int64

	mu     sync.Mutex
	used   int64
	recent list.List // of the kept entries, the latest first
}

// New returns a cache that keeps at most limit bytes.
func New(limit int64) *Cache { return &Cache{limit: limit} }

// Used returns the number of bytes that are kept.
func (c *Cache) Used() int64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.used
}

// A Hold is a value's memory. The nil Hold is that of a value outside any cache.
type Hold struct {
	cache *Cache
	arena *budget.Arena // nil unless the build succeeded
	built chan struct{}

	// These are guarded by the cache's lock.
	size    int64
	holders int           // with the cache itself, and those who wait
	place   *list.Element // nil unless the value is kept
	forget  func()        // takes it out of its table
}

// A Table is the values of one type in a cache. The nil Table keeps nothing.
type Table[K comparable, V any] struct {
	cache   *Cache
	entries map[K]*entry[V]
}

type entry[V any] struct {
	hold  Hold
	value V
}

// NewTable returns an empty table within c's bound.
func NewTable[K comparable, V any](c *Cache) *Table[K, V] { return &Table[K, V]{c, map[K]*entry[V]{}} }

// Get returns the value for key, which is valid while a lives and must not be
// changed. If it is not there, build makes it, in the arena that it is given.
func (t *Table[K, V]) Get(a *budget.Arena, key K, build func(*budget.Arena) (V, error)) (V, error) {
	value, _, err := t.Hold(a, key, build)
	return value, err
}

// Hold is like Get, and also returns the means to hold the value for longer.
func (t *Table[K, V]) Hold(a *budget.Arena, key K, build func(*budget.Arena) (V, error)) (v V, _ *Hold, err error) {
	if t == nil {
		v, err = build(a)
		return v, nil, err
	}
	for {
		e, isNew := t.find(key)
		if isNew {
			err = e.build(a, build)
		} else {
			err = e.hold.await(a)
		}
		succeeded := err == nil && e.hold.arena != nil
		if succeeded {
			v, err = e.value, e.hold.Extend(a)
		}
		e.hold.drop()
		if succeeded || err != nil {
			return v, &e.hold, err
		}
	}
}

// find returns the entry for key, which the caller then holds.
func (t *Table[K, V]) find(key K) (e *entry[V], isNew bool) {
	t.cache.mu.Lock()
	defer t.cache.mu.Unlock()
	e = t.entries[key]
	isNew = e == nil
	if isNew {
		e = &entry[V]{hold: Hold{cache: t.cache, built: make(chan struct{}), forget: func() { delete(t.entries, key) }}}
		t.entries[key] = e
	}
	e.hold.holders++
	if e.hold.place != nil {
		t.cache.recent.MoveToFront(e.hold.place)
	}
	return e, isNew
}

func (e *entry[V]) build(a *budget.Arena, build func(*budget.Arena) (V, error)) (err error) {
	defer e.hold.publish() // even after a panic, nobody is left waiting
	own := a.Child()
	if e.value, err = build(own); err != nil {
		own.Release()
		return err
	}
	own.Detach()
	e.hold.arena, e.hold.size = own, own.Size()+bookkeeping
	return nil
}

// publish ends a build. A value that is too large to keep still serves those who
// have been waiting for it.
func (h *Hold) publish() {
	c := h.cache
	c.mu.Lock()
	if h.arena == nil || h.size > c.limit {
		h.forget()
	} else {
		h.holders++
		h.place, c.used = c.recent.PushFront(h), c.used+h.size
	}
	evicted := c.evict()
	c.mu.Unlock()
	close(h.built)
	for _, old := range evicted {
		old.drop()
	}
}

// evict brings the cache within its bound, and returns the holds that it must drop.
func (c *Cache) evict() (evicted []*Hold) {
	for c.used > c.limit {
		h := c.recent.Remove(c.recent.Back()).(*Hold)
		h.forget()
		h.place, c.used = nil, c.used-h.size
		evicted = append(evicted, h)
	}
	return evicted
}

func (h *Hold) await(a *budget.Arena) error {
	select {
	case <-h.built:
		return nil
	case <-a.Done():
		return a.Err()
	}
}

// Extend keeps a value that is being held valid while a lives, and charges a for it.
func (h *Hold) Extend(a *budget.Arena) error {
	if h == nil {
		return nil
	}
	if err := a.Charge(h.size); err != nil {
		return err
	}
	h.cache.mu.Lock()
	h.holders++
	h.cache.mu.Unlock()
	a.Defer(h.drop)
	return nil
}

func (h *Hold) drop() {
	h.cache.mu.Lock()
	h.holders--
	unused := h.holders == 0
	h.cache.mu.Unlock()
	if unused && h.arena != nil {
		h.arena.Release()
	}
}
