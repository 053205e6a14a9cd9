// Package bitio reads the codestream's bits, least significant first, and the
// small field codings built on them. It knows nothing of what the fields mean.
//
// A Reader's whole state is a bit position: every read is one unaligned 64-bit
// load and a shift. There is no buffer to refill, so a hot loop, in Go or in
// assembly, takes over by copying three fields and hands back by storing one.
package bitio

import (
	"encoding/binary"

	"github.com/jxl/jxl/internal/fault"
)

const (
	// Padding is the number of readable bytes that follow a Reader's last one.
	Padding = 16
	// MaxPeek is the number of valid bits that Peek returns.
	MaxPeek = 57
)

// A Reader reads one run of bytes. Reading past its end is safe and gives junk,
// so callers check [Reader.Err] once a row or section, not once a field.
type Reader struct {
	Data []byte // End/8 bytes of input, then Padding bytes of anything
	Pos  uint64 // in bits; beyond End after an overrun
	End  uint64 // in bits; a multiple of 8
	err  error  // the first failure
}

// New returns a reader of all of padded but its last Padding bytes.
func New(padded []byte) *Reader {
	return &Reader{Data: padded, End: uint64(len(padded)-Padding) * 8}
}

// Copy returns a reader of a padded copy of data.
func Copy(data []byte) *Reader {
	padded := make([]byte, len(data)+Padding)
	copy(padded, data)
	return New(padded)
}

// Peek returns the next MaxPeek bits or more, without consuming them.
func (r *Reader) Peek() uint64 {
	i := min(r.Pos, r.End) >> 3
	return binary.LittleEndian.Uint64(r.Data[i:]) >> (r.Pos & 7)
}

// Skip consumes n bits.
func (r *Reader) Skip(n uint) { r.Pos += uint64(n) }

// Bits reads an unsigned integer of n bits, at most 32.
func (r *Reader) Bits(n uint) uint32 {
	v := r.Peek() & (1<<(n&63) - 1)
	r.Pos += uint64(n)
	return uint32(v)
}

// Int is Bits for a field of at most 31 bits that is used as an int.
func (r *Reader) Int(n uint) int { return int(r.Bits(n)) }

// Bool reads one bit.
func (r *Reader) Bool() bool { return r.Bits(1) != 0 }

// Align moves to the next byte boundary. The bits that it passes must be zero.
func (r *Reader) Align() {
	if r.Bits(uint(-r.Pos&7)) != 0 {
		r.Fail(fault.Malformed("padding bits are not zero"))
	}
}

// Overrun reports whether more bits were consumed than there are.
func (r *Reader) Overrun() bool { return r.Pos > r.End }

// Fail records err for [Reader.Err], and returns what Err now returns. The first
// failure stands. One found after an overrun is dropped, since junk caused it.
func (r *Reader) Fail(err error) error {
	if r.err == nil && !r.Overrun() {
		r.err = err
	}
	return r.Err()
}

// Err returns the first failure, or [fault.ErrTruncated] after an overrun.
func (r *Reader) Err() error {
	if r.err == nil && r.Overrun() {
		return fault.ErrTruncated
	}
	return r.err
}
