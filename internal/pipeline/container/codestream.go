package container

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// Peek returns the next n bytes of the codestream without consuming them, or
// fewer and the reason. They are valid until the next call of any method, and
// have [bitio.Padding] bytes of spare capacity.
func (f *File) Peek(n int) (data []byte, err error) {
	have := len(f.ahead)
	if size := max(n, have) + bitio.Padding; size > cap(f.ahead) {
		if f.buffer, err = budget.Grow(f.src.arena, f.buffer, size); err != nil {
			f.err = err
			return nil, err
		}
		f.ahead = append(f.buffer, f.ahead...)
	}
	if have < n {
		got, err := f.fill(f.ahead[have:n])
		if f.ahead = f.ahead[:have+got]; err != nil {
			return f.ahead, err
		}
	}
	return f.ahead[:n], nil
}

// Parse calls parse with the bits ahead, and consumes the bytes that it read.
// Headers do not state their length, so parse is called again with more bits for
// as long as it overruns them. Its memory goes into the arena that it is given,
// a child of a. Guess is the number of bytes to try first.
func (f *File) Parse(a *budget.Arena, guess int, parse func(*bitio.Reader, *budget.Arena) error) error {
	for n := guess; ; n += 3 * min(n, 1<<26) {
		data, short := f.Peek(n)
		if data == nil {
			return short
		}
		r, attempt := bitio.New(data[:len(data)+bitio.Padding]), a.Child()
		err := parse(r, attempt)
		if !r.Overrun() {
			if err == nil {
				f.ahead = f.ahead[(r.Pos+7)/8:]
			}
			return err
		}
		if attempt.Release(); short != nil {
			return short
		}
	}
}

// Read consumes n bytes of the codestream, and returns them in a's memory with
// [bitio.Padding] bytes of spare capacity. With an error it returns those that
// came before it.
func (f *File) Read(a *budget.Arena, n int64) ([]byte, error) {
	return f.src.gather(a, n, bitio.Padding, func(p []byte) (int, error) {
		buffered := copy(p, f.ahead)
		f.ahead = f.ahead[buffered:]
		got, err := f.fill(p[buffered:])
		return buffered + got, err
	})
}

// Skip consumes n bytes of the codestream, without reading them if it can.
func (f *File) Skip(n int64) error {
	buffered := min(n, int64(len(f.ahead)))
	f.ahead = f.ahead[buffered:]
	return f.consume(n-buffered, func(n int64) error { return f.src.skip(&f.part, n) })
}

// fill reads the bytes that follow those in f.ahead.
func (f *File) fill(p []byte) (filled int, err error) {
	err = f.consume(int64(len(p)), func(n int64) error {
		got, err := f.src.read(&f.part, p[filled:filled+int(n)])
		filled += got
		return err
	})
	return filled, err
}

// consume has take consume n bytes in all, from one part after another.
func (f *File) consume(n int64, take func(n int64) error) error {
	for n > 0 {
		switch step := min(n, f.part.size); {
		case f.err != nil:
			return f.err
		case step == 0:
			f.part, f.err = f.nextPart()
		default:
			f.err = take(step)
			n -= step
			if f.err != nil {
				return f.err
			}
		}
	}
	return nil
}
