package container

// Headers do not state their length. So they are parsed from the bytes at hand, and
// again from more for as long as they overrun them. To wait for a fixed number of
// bytes would stall on a slow connection, or on a pipe that stays open after a tiny
// file. But to try again after every Read would let a sender of single bytes make
// the work quadratic, so that is done only until it has cost eagerWork.

import (
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
)

// eagerWork counts the bytes that attempts have been given and have allocated.
const eagerWork = 8 << 20

// Parse calls parse with the bits ahead until it does not overrun them, and consumes
// the bytes that it read. Its memory goes into the arena that it is given, a child
// of a. Guess is the number of bytes that the header is likely to fit in.
func (f *File) Parse(a *budget.Arena, guess int, parse func(*bitio.Reader, *budget.Arena) error) error {
	return f.Inspect(a, guess, func(data []byte, a *budget.Arena) (bool, error) {
		r := bitio.New(data[:len(data)+bitio.Padding])
		err := parse(r, a)
		if err == nil && !r.Overrun() {
			f.ahead = f.ahead[(r.Pos+7)/8:]
		}
		return !r.Overrun(), err
	})
}

// Inspect is like [File.Parse] for bytes, and consumes none. It calls look with more
// and more of them until look has had enough, and returns that call's error. The
// bytes are valid only during the call.
func (f *File) Inspect(a *budget.Arena, guess int, look func([]byte, *budget.Arena) (enough bool, err error)) error {
	least, most := 1, max(guess, cap(f.src.window), 1)
	for work := int64(0); ; {
		cut := f.peek(least, most)
		have := len(f.ahead)
		if have == 0 {
			return cut
		}
		attempt := a.Child()
		if enough, err := look(f.ahead, attempt); enough {
			return err
		}
		work += int64(have) + attempt.Size()
		attempt.Release()
		if cut != nil {
			return cut
		}
		least, most = have+1, max(most, have+3*min(have, 1<<26))
		if work > eagerWork {
			least += min(have/2, 1<<26)
		}
	}
}

// peek makes f.ahead hold least bytes or more, with [bitio.Padding] bytes of spare
// capacity, or says why it holds fewer. If it has to read, it asks for most.
func (f *File) peek(least, most int) error {
	if len(f.ahead) >= least {
		return nil
	}
	if size := most + bitio.Padding; size > cap(f.ahead) {
		buffer, err := budget.Grow(f.src.arena, f.buffer, size)
		if err != nil {
			return err
		}
		f.buffer, f.ahead = buffer, append(buffer, f.ahead...)
	}
	for len(f.ahead) < least {
		n, err := f.fetch(f.ahead[len(f.ahead):most])
		if err != nil {
			return err
		}
		f.ahead = f.ahead[:len(f.ahead)+n]
	}
	return nil
}
