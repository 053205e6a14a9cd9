package container

import (
	"errors"
	"math"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// endless is the size of whatever runs to the end of the file.
const endless = math.MaxInt64 / 4

// An extent is a run of the file's bytes, such as the contents of a box.
type extent struct {
	pos, size int64 // size is what the file claims; it may end sooner

	// A source that cannot seek moves on for good, so what is wanted later is held.
	held []byte // if not nil, all of the extent that can be had
	lost error  // why no more of it is held
}

// from returns e without its first n bytes.
func (e extent) from(n int64) extent {
	if e.size != endless {
		e.size -= n
	}
	e.pos, e.held = e.pos+n, e.held[min(n, int64(len(e.held))):]
	return e
}

// readSome reads at least one of the first bytes of e, or fails.
func (e extent) readSome(s *source, p []byte) (int, error) {
	switch {
	case e.held == nil:
		return s.readSome(p[:min(int64(len(p)), e.size)], e.pos)
	case len(e.held) == 0:
		return 0, e.lost
	}
	return copy(p, e.held), nil
}

// reach checks that the first n bytes of e exist.
func (e extent) reach(s *source, n int64) error {
	switch {
	case e.held == nil:
		return s.reach(e.pos + n)
	case n > int64(len(e.held)):
		return e.lost
	}
	return nil
}

// contents returns the bytes of e in a's memory, or the first of them and an error.
func (e extent) contents(s *source, a *budget.Arena) ([]byte, error) {
	rest := e
	data, err := s.gather(a, e.size, 0, func(p []byte) (int, error) {
		n, err := rest.readSome(s, p)
		rest = rest.from(int64(n))
		return n, err
	})
	if e.size == endless && errors.Is(err, fault.ErrTruncated) {
		err = nil
	}
	return data, err
}

// keep makes sure that e can still be read after s has moved past it. If bytes
// are lost, that is for whoever wants them to find.
func (e *extent) keep(s *source) {
	if s.seeker == nil && e.held == nil {
		e.hold(s)
	}
}

func (e *extent) hold(s *source) {
	e.held, e.lost = e.contents(s, s.arena)
	if e.held == nil {
		e.held = []byte{}
	}
	if e.lost == nil {
		e.lost = fault.ErrTruncated
	}
}

// gather calls readSome until it has n bytes, and returns them with spare capacity
// after them. If reading fails, it returns those that came before. A size that the
// file claims proves nothing, so memory is taken in steps as bytes arrive, unless
// the file's size is known.
func (s *source) gather(a *budget.Arena, n int64, spare int, readSome func([]byte) (int, error)) ([]byte, error) {
	size := int64(4 * maxRead)
	switch {
	case s.size < endless:
		size = s.size + 1 // so that the end is found
	case n == endless:
		size = 1 << 16
	}
	var data []byte
	var owner *budget.Arena // of data, while data may be outgrown
	for ; ; size *= 2 {
		next := a
		if size < n {
			next = a.Child()
		}
		size = min(size, n)
		grown, err := budget.Dirty[byte](next, size+int64(spare))
		have := copy(grown, data)
		if owner != nil {
			owner.Release()
		}
		if err != nil {
			return nil, err
		}
		for int64(have) < size && err == nil {
			var got int
			got, err = readSome(grown[have:size])
			have += got
		}
		data, owner = grown[:have], next
		clear(grown[have : have+spare])
		if err != nil || size == n {
			return data, err
		}
	}
}
