package container

import (
	"bufio"
	"errors"
	"io"
	"math"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	// endless is the size of whatever runs to the end of the file.
	endless = math.MaxInt64 / 4
	// piece is the most bytes that are read between looks at the context.
	piece = 1 << 20
)

// A source reads a file by position. Unless it can seek, positions must not go back.
type source struct {
	arena    *budget.Arena
	raw      io.Reader
	buffered *bufio.Reader
	seeker   io.Seeker // nil if raw cannot seek
	pos      int64     // of the next byte of buffered
	size     int64     // known only with a seeker
}

func newSource(a *budget.Arena, r io.Reader) (*source, error) {
	s := &source{arena: a, raw: r, buffered: bufio.NewReader(r)}
	seeker, ok := r.(io.Seeker)
	if !ok {
		return s, nil
	}
	// Pipes and terminals have the method too, and fail.
	start, errStart := seeker.Seek(0, io.SeekCurrent)
	end, errEnd := seeker.Seek(0, io.SeekEnd)
	if errEnd != nil {
		return s, nil
	}
	if _, err := seeker.Seek(start, io.SeekStart); errStart != nil || err != nil {
		return nil, readError(errors.Join(errStart, err))
	}
	if end > start {
		s.seeker, s.size = seeker, end-start
	}
	return s, nil
}

func readError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fault.ErrTruncated
	}
	return fault.Wrap("reading", err)
}

// moveTo makes pos the position of the next byte.
func (s *source) moveTo(pos int64) error {
	if distance := pos - s.pos; s.seeker != nil && (distance < 0 || distance > int64(s.buffered.Buffered())) {
		if pos > s.size {
			return fault.ErrTruncated
		}
		if _, err := s.seeker.Seek(distance-int64(s.buffered.Buffered()), io.SeekCurrent); err != nil {
			return readError(err)
		}
		s.buffered.Reset(s.raw)
		s.pos = pos
	}
	for s.pos < pos {
		if err := s.arena.Err(); err != nil {
			return err
		}
		n, err := s.buffered.Discard(int(min(pos-s.pos, piece)))
		if s.pos += int64(n); err != nil {
			return readError(err)
		}
	}
	return nil
}

// readAt fills p from pos on, or says why it could fill only n bytes.
func (s *source) readAt(p []byte, pos int64) (n int, err error) {
	if err := s.moveTo(pos); err != nil {
		return 0, err
	}
	for n < len(p) {
		if err := s.arena.Err(); err != nil {
			return n, err
		}
		got, err := io.ReadFull(s.buffered, p[n:n+min(len(p)-n, piece)])
		n, s.pos = n+got, s.pos+int64(got)
		if err != nil {
			return n, readError(err)
		}
	}
	return n, nil
}

// An extent is a run of the file's bytes that has not been consumed yet.
type extent struct {
	pos, size int64  // size is what the file claims; it may end sooner
	held      []byte // if not nil, the bytes that exist: the source has moved on
}

// hold makes sure that e can still be read after the source has moved past it.
func (s *source) hold(e extent) (extent, error) {
	if s.seeker != nil || e.held != nil {
		return e, nil
	}
	held, err := s.contents(s.arena, e)
	if errors.Is(err, fault.ErrTruncated) {
		err = nil // it is for whoever wants the missing bytes to say so
	}
	e.held = held
	return e, err
}

// contents returns the bytes of e, or the first of them and an error.
func (s *source) contents(a *budget.Arena, e extent) ([]byte, error) {
	open := e.size == endless
	data, err := s.gather(a, e.size, 0, func(p []byte) (int, error) { return s.read(&e, p) })
	if open && errors.Is(err, fault.ErrTruncated) {
		err = nil
	}
	return data, err
}

// read consumes len(p) bytes of e, which claims to have that many.
func (s *source) read(e *extent, p []byte) (n int, err error) {
	if e.held == nil {
		n, err = s.readAt(p, e.pos)
	} else if n = copy(p, e.held); n < len(p) {
		err = fault.ErrTruncated
	}
	e.advance(int64(n))
	return n, err
}

// skip consumes n bytes of e, which claims to have that many.
func (s *source) skip(e *extent, n int64) (err error) {
	if e.held == nil {
		err = s.moveTo(e.pos + n)
	} else if n > int64(len(e.held)) {
		err = fault.ErrTruncated
	}
	e.advance(n)
	return err
}

func (e *extent) advance(n int64) {
	e.pos, e.size, e.held = e.pos+n, e.size-n, e.held[min(n, int64(len(e.held))):]
}

// gather returns n bytes from read, or those that came before an error, with
// spare capacity after them. A size that the file claims proves nothing, so
// memory is taken in steps as bytes arrive, unless the file's size is known.
func (s *source) gather(a *budget.Arena, n int64, spare int, read func([]byte) (int, error)) ([]byte, error) {
	step := int64(4 * piece)
	switch {
	case s.seeker != nil && s.size < endless:
		step = s.size + 1
	case n == endless:
		step = 1 << 16
	}
	var data []byte
	var owner *budget.Arena
	for {
		size := min(n, int64(len(data))+step)
		next := a.Child()
		grown, err := budget.Dirty[byte](next, size+int64(spare))
		if err != nil {
			return nil, err
		}
		have := copy(grown, data)
		if owner != nil {
			owner.Release()
		}
		got, err := read(grown[have:size])
		data, owner, step = grown[:have+got], next, size
		clear(data[len(data) : len(data)+spare])
		if err != nil || size == n {
			return data, err
		}
	}
}
