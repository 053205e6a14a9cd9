// Package unbrotli keeps github.com/andybalholm/brotli within a decode's limits. A
// Brotli stream (RFC 7932) comes in and the original bytes go out; it knows nothing
// of what they mean.
//
// A kilobyte of Brotli can stand for a gigabyte, so the output is bounded. The window
// that the library allocates is charged first; its code tables, which cannot pass 3 MB,
// are not. The context is heeded throughout.
package unbrotli

import (
	"cmp"
	"errors"
	"io"
	"sync"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	outputStep      = 1 << 20 // the most bytes that come out between looks at the context
	maxPooledWindow = 1 << 18
)

var errExcess = errors.New("too much output")

// bound returns a limit on the output of data that real metadata stays under:
// whatever is larger than 16 MiB, such as an embedded video, hardly compresses.
func bound(data []byte) int64 { return 16<<20 + 64*int64(len(data)) }

func tooLarge(data []byte) error {
	return fault.Limit("%d bytes of Brotli expand to more than %d", len(data), bound(data))
}

// Decode returns the contents of the stream that fills data, in memory from a.
func Decode(a *budget.Arena, data []byte) ([]byte, error) {
	out, err := decode(a, data, min(4*int64(len(data)), outputStep), bound(data))
	if errors.Is(err, errExcess) {
		return nil, tooLarge(data)
	}
	return out, err
}

// DecodeSized is [Decode] for a stream whose contents the file says are size
// bytes long.
func DecodeSized(a *budget.Arena, data []byte, size int64) ([]byte, error) {
	if size > bound(data) {
		return nil, tooLarge(data)
	}
	out, err := decode(a, data, size, size)
	if errors.Is(err, errExcess) || err == nil && int64(len(out)) != size {
		return nil, fault.Malformed("a Brotli stream does not hold the %d bytes that the file promises", size)
	}
	return out, err
}

// A decoder is the library's reader and its input. Making one costs more than a small
// stream does, so they are pooled.
type decoder struct {
	reader brotli.Reader
	input  input
}

var decoders = sync.Pool{New: func() any { return new(decoder) }}

// decode expects guess bytes, and returns errExcess for more than limit.
func decode(a *budget.Arena, data []byte, guess, limit int64) ([]byte, error) {
	scratch := a.Child()
	defer scratch.Release()
	window := windowSize(data)
	if err := scratch.Charge(window); err != nil {
		return nil, err
	}
	d := decoders.Get().(*decoder)
	d.input = newInput(a, data)
	out, err := d.readAll(a, guess, limit)
	d.input = input{}
	if err == nil && window <= maxPooledWindow {
		decoders.Put(d)
	}
	return out, err
}

func (d *decoder) readAll(a *budget.Arena, guess, limit int64) ([]byte, error) {
	out, err := budget.Dirty[byte](a, guess+1) // with room to find the end, or an excess
	if err := cmp.Or(err, d.reader.Reset(&d.input)); err != nil {
		return nil, err
	}
	for out = out[:0]; ; {
		if out, err = budget.Grow(a, out, 1); err != nil {
			return nil, err
		}
		room := min(int64(cap(out)-len(out)), outputStep, limit+1-int64(len(out)))
		n, err := d.reader.Read(out[len(out):][:room])
		out = out[:len(out)+n]
		d.input.yield += n
		switch {
		case d.input.err != nil:
			return nil, d.input.err
		case a.Err() != nil:
			return nil, a.Err()
		case int64(len(out)) > limit:
			return nil, errExcess
		case errors.Is(err, io.EOF):
			return out, nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			return nil, fault.Malformed("a Brotli stream ends too soon")
		case err != nil:
			return nil, fault.Malformed("a Brotli stream is damaged (%v)", err)
		}
	}
}
