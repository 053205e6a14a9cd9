// Package unbrotli decompresses a Brotli stream (RFC 7932) within bounds.
// Compressed bytes come in and the original bytes go out; it knows nothing of what
// they mean.
//
// A kilobyte of Brotli can stand for a gigabyte. But a stream is a series of
// meta-blocks, each of which states its length first, so an excess is refused
// before it is decoded. The output is whole in memory, and is its own window.
//
// The usual library, github.com/andybalholm/brotli, imports net/http, which would
// add megabytes and milliseconds to every program that opens an image. Only this
// package's tests use it, as their reference.
package unbrotli

import (
	"cmp"
	"errors"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// Bound returns a limit on the output of data that real metadata stays under:
// whatever is larger than 16 MiB, such as an embedded video, hardly compresses.
func Bound(data []byte) int64 { return 16<<20 + 64*int64(len(data)) }

// Decode returns the contents of the stream that fills data, in memory from a.
// More than limit bytes of them are an error.
func Decode(a *budget.Arena, data []byte, limit int64) ([]byte, error) {
	out, err := decode(a, data, []byte{}, limit)
	if errors.Is(err, errExcess) {
		return nil, tooLarge(data, limit)
	}
	return out, err
}

// DecodeSized is [Decode] for a stream whose contents the file says are size
// bytes long. The limit is [Bound].
func DecodeSized(a *budget.Arena, data []byte, size int64) ([]byte, error) {
	if size > Bound(data) {
		return nil, tooLarge(data, Bound(data))
	}
	out, err := budget.Dirty[byte](a, size)
	if err != nil {
		return nil, err
	}
	out, err = decode(a, data, out[:0], size)
	if errors.Is(err, errExcess) || err == nil && int64(len(out)) != size {
		return nil, fault.Malformed("a Brotli stream does not hold the %d bytes that the file promises", size)
	}
	return out, err
}

var errExcess = errors.New("too much output")

func tooLarge(data []byte, limit int64) error {
	return fault.Limit("%d bytes of Brotli expand to more than %d", len(data), limit)
}

// A stream is the state that lasts from one meta-block to the next.
type stream struct {
	r       *bitio.Reader
	arena   *budget.Arena // for the output
	scratch *budget.Arena // for one meta-block's codes
	out     []byte
	limit   int64

	window int    // the longest distance that refers to the output
	recent [4]int // distances, the latest first
}

// decode appends to out, which is empty.
func decode(a *budget.Arena, data, out []byte, limit int64) ([]byte, error) {
	input := a.Child()
	defer input.Release()
	padded, err := budget.Zeroed[byte](input, len(data)+bitio.Padding)
	if err != nil {
		return nil, err
	}
	copy(padded, data)
	s := stream{r: bitio.New(padded), arena: a, scratch: input.Child(), out: out, limit: limit, recent: [4]int{4, 11, 15, 16}}
	if err := s.read(); errors.Is(err, fault.ErrTruncated) {
		return nil, fault.Malformed("a Brotli stream ends too soon")
	} else if err != nil {
		return nil, err
	}
	return s.out, nil
}

func (s *stream) malformed(what string) error {
	return s.r.Fail(fault.Malformed("a Brotli stream has %s", what))
}

func (s *stream) read() error {
	r := s.r
	s.window = 1<<s.readWindowLog() - 16
	for last := false; !last; {
		if last = r.Bool(); last && r.Bool() {
			break // the last meta-block is empty
		}
		if err := cmp.Or(s.readMetaBlock(last), r.Err(), s.arena.Err()); err != nil {
			return err
		}
	}
	if r.Align(); r.Pos < r.End {
		return s.malformed("bytes after its end")
	}
	return r.Err()
}

func (s *stream) readWindowLog() int {
	if !s.r.Bool() {
		return 16
	}
	if n := s.r.Int(3); n != 0 {
		return 17 + n
	}
	n := s.r.Int(3)
	if n == 1 {
		s.r.Fail(fault.Malformed("a Brotli stream has a reserved window size"))
	}
	return 8 + cmp.Or(n, 9)
}

func (s *stream) readMetaBlock(last bool) (err error) {
	r := s.r
	nibbles := 4 + uint(r.Bits(2))
	if nibbles == 7 {
		return s.skipComment()
	}
	size := r.Int(4 * nibbles)
	if nibbles > 4 && size>>(4*nibbles-4) == 0 {
		return s.malformed("a length with leading zeros")
	}
	if size++; int64(len(s.out))+int64(size) > s.limit {
		return r.Fail(errExcess)
	}
	if s.out, err = budget.Grow(s.arena, s.out, size); err != nil {
		return err
	}
	if !last && r.Bool() {
		s.out = append(s.out, s.readBytes(size)...)
		return nil
	}
	defer s.scratch.Reset()
	m := metaBlock{stream: s, end: len(s.out) + size}
	if err := m.readCodes(); err != nil {
		return err
	}
	return m.readCommands()
}

// skipComment passes over a meta-block whose bytes are not part of the output.
func (s *stream) skipComment() error {
	reserved, bytes := s.r.Bool(), uint(s.r.Bits(2))
	size := s.r.Int(8 * bytes)
	if reserved || bytes > 1 && size>>(8*bytes-8) == 0 {
		return s.malformed("a damaged comment")
	}
	s.readBytes(size + int(min(bytes, 1)))
	return nil
}

// readBytes returns n bytes from the next byte boundary, or none after an overrun.
func (s *stream) readBytes(n int) []byte {
	s.r.Align()
	start := s.r.Pos / 8
	if s.r.Skip(8 * uint(n)); s.r.Overrun() {
		return nil
	}
	return s.r.Data[start:][:n]
}
