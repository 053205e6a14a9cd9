package container

import (
	"cmp"
	"errors"
	"io"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	// readAhead is the least that a Read asks for, so that small fields share a call.
	readAhead = 4096
	// maxRead is the most bytes that are read between looks at the context.
	maxRead = 1 << 20
	// maxEmptyReads is how often in a row a reader may give neither bytes nor an error.
	maxEmptyReads = 100
)

var errBadCount = errors.New("the reader returned an impossible count")

// A source reads a file by position, and is all that touches the caller's reader.
// Unless it can seek, positions must not go back.
//
// Only [io.EOF] itself ends the file, and becomes [fault.ErrTruncated]. Any other
// error is the reader's own, whatever it wraps, and the reader is not called again.
type source struct {
	arena  *budget.Arena
	reader io.Reader
	seeker io.Seeker // nil if reader cannot seek
	size   int64     // [endless] or more if it is not known

	pos    int64  // the reader's
	window []byte // the bytes just before pos; its capacity is the read-ahead
	short  bool   // the last Read gave less than it was asked for, so the next may block
	atEnd  bool   // the file ends at pos
	err    error  // the reader's own

	field [8]byte // room to read a field of a box into
}

// newSource returns a source that starts where r stands.
func newSource(a *budget.Arena, r io.Reader) (*source, error) {
	buffer, err := budget.Dirty[byte](a, readAhead)
	if err != nil {
		return nil, err
	}
	s := &source{arena: a, reader: r, size: endless, window: buffer[:0]}
	seeker, ok := r.(io.Seeker)
	if !ok {
		return s, nil
	}
	// Pipes and terminals have the method too, and fail.
	start, err := seeker.Seek(0, io.SeekCurrent)
	if err != nil {
		return s, nil
	}
	end, err := seeker.Seek(0, io.SeekEnd)
	if err != nil {
		return s, nil
	}
	if _, err := seeker.Seek(start, io.SeekStart); err != nil {
		return nil, fault.Wrap("seeking", err)
	}
	if end > start {
		s.seeker, s.size = seeker, end-start
	}
	return s, nil
}

// newSourceAt returns a source with a position of its own, and no read-ahead.
func newSourceAt(a *budget.Arena, r io.ReaderAt, size int64) *source {
	section := io.NewSectionReader(r, 0, size)
	return &source{arena: a, reader: section, seeker: section, size: size}
}

// buffered returns the bytes from pos on that have been read already.
func (s *source) buffered(pos int64) []byte {
	if behind := s.pos - pos; behind > 0 && behind <= int64(len(s.window)) {
		return s.window[len(s.window)-int(behind):]
	}
	return nil
}

// readSome reads at least one byte from pos on, or fails. It waits for no more.
func (s *source) readSome(p []byte, pos int64) (int, error) {
	if err := s.reach(pos); err != nil {
		return 0, err
	}
	if n := copy(p, s.buffered(pos)); n > 0 {
		return n, nil
	}
	if err := s.seek(pos); err != nil {
		return 0, err
	}
	s.window = s.window[:0]
	if len(p) >= cap(s.window) {
		return s.read(p[:min(len(p), maxRead)])
	}
	err := s.widenWindow()
	return copy(p, s.window), err
}

// readFull fills p from pos on.
func (s *source) readFull(p []byte, pos int64) error {
	for len(p) > 0 {
		n, err := s.readSome(p, pos)
		if err != nil {
			return err
		}
		p, pos = p[n:], pos+int64(n)
	}
	return nil
}

// reach checks that the file has pos bytes. Unless the source can seek, it
// passes over them.
func (s *source) reach(pos int64) error {
	if s.seeker != nil && pos > max(s.size, s.pos) { // a file may grow as it is read
		return fault.ErrTruncated
	}
	for s.seeker == nil && s.pos < pos {
		s.window = s.window[:0]
		if err := s.widenWindow(); err != nil {
			return err
		}
	}
	return nil
}

// seek brings the reader to pos.
func (s *source) seek(pos int64) error {
	if pos == s.pos || s.err != nil {
		return s.err
	}
	if _, err := s.seeker.Seek(pos-s.pos, io.SeekCurrent); err != nil {
		s.err = fault.Wrap("seeking", err)
		return s.err
	}
	s.pos, s.atEnd = pos, false
	return nil
}

// widenWindow adds at least one byte to the window, which must have room.
func (s *source) widenWindow() error {
	n, err := s.read(s.window[len(s.window):cap(s.window)])
	s.window = s.window[:len(s.window)+n]
	return err
}

// read returns some bytes or an error. An error that came with bytes is kept for
// whoever asks for more.
func (s *source) read(p []byte) (int, error) {
	for range maxEmptyReads {
		if err := s.obstacle(); err != nil {
			return 0, err
		}
		n, err := s.reader.Read(p)
		if n < 0 || n > len(p) {
			n, err = 0, cmp.Or(err, errBadCount)
		}
		s.pos += int64(n)
		s.short = n < len(p) && err == nil
		s.atEnd = err == io.EOF //nolint:errorlint // an error that wraps io.EOF is a failure
		if err != nil && !s.atEnd {
			s.err = fault.Wrap("reading", err)
		}
		if n > 0 {
			return n, nil
		}
	}
	if s.obstacle() == nil {
		s.err = fault.Wrap("reading", io.ErrNoProgress)
	}
	return 0, s.obstacle()
}

// obstacle returns the reason why the reader must not be read, if there is one.
func (s *source) obstacle() error {
	switch {
	case s.err != nil:
		return s.err
	case s.atEnd:
		return fault.ErrTruncated
	}
	return s.arena.Err()
}
