package container

import (
	"errors"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// Offset returns the position in the codestream: the number of bytes consumed.
func (f *File) Offset() int64 { return f.unread - int64(len(f.ahead)) }

// CanRewind reports whether [File.MoveTo] can go back.
func (f *File) CanRewind() bool { return f.src.seeker != nil }

// MoveTo makes offset the position in the codestream. Going forward is [File.Skip].
func (f *File) MoveTo(offset int64) error {
	switch distance := offset - f.Offset(); {
	case distance >= 0:
		return f.Skip(distance)
	case !f.CanRewind():
		return fault.Option("going back needs a reader that can seek")
	}
	f.unread, f.ahead = offset, nil
	return nil
}

// Skip consumes n bytes of the codestream, without reading them if it can.
func (f *File) Skip(n int64) error {
	peeked := min(n, int64(len(f.ahead)))
	f.ahead = f.ahead[peeked:]
	for n -= peeked; n > 0; {
		rest, err := f.restOfPart()
		if err != nil {
			return err
		}
		step := min(n, rest.size)
		if err := rest.reach(f.src, step); err != nil {
			return err
		}
		f.unread, n = f.unread+step, n-step
	}
	return nil
}

// Read consumes n bytes of the codestream, and returns them in a's memory with
// [bitio.Padding] bytes of spare capacity. With an error it returns those that
// came before it.
func (f *File) Read(a *budget.Arena, n int64) ([]byte, error) {
	return f.src.gather(a, n, bitio.Padding, f.readOnce)
}

// ReadAll is [File.Read] for all that is left.
func (f *File) ReadAll(a *budget.Arena) ([]byte, error) {
	data, err := f.Read(a, endless)
	if errors.Is(err, fault.ErrTruncated) {
		err = nil
	}
	return data, err
}

// readOnce consumes at least one byte, or fails.
func (f *File) readOnce(p []byte) (int, error) {
	if n := copy(p, f.ahead); n > 0 {
		f.ahead = f.ahead[n:]
		return n, nil
	}
	return f.fetch(p)
}

// fetch reads at least one of the bytes that follow f.ahead, or fails.
func (f *File) fetch(p []byte) (int, error) {
	rest, err := f.restOfPart()
	if err != nil {
		return 0, err
	}
	n, err := rest.readSome(f.src, p)
	f.unread += int64(n)
	return n, err
}

// restOfPart returns the bytes from f.unread to the end of their part.
func (f *File) restOfPart() (extent, error) {
	for f.unread >= f.index.length {
		if err := f.index.extend(f.src); err != nil {
			return extent{}, err
		}
	}
	p := f.index.partAt(f.unread)
	return p.body.from(f.unread - p.offset), nil
}
