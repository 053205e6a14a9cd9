// Package unbrotli decompresses a Brotli stream within bounds. Compressed bytes
// come in and the original bytes go out; it knows nothing of what they mean.
//
// A kilobyte of Brotli can stand for a gigabyte, and its first byte can ask for
// a 16 MiB window, so both the output and the window are limited and charged.
package unbrotli

import (
	"bytes"
	"errors"
	"io"
	"math/bits"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// chunk is the most output between two checks for cancellation.
const chunk = 1 << 20

// Bound returns a limit on the output of data that real metadata stays under:
// whatever is larger than 16 MiB, such as an embedded video, hardly compresses.
func Bound(data []byte) int64 { return 16<<20 + 64*int64(len(data)) }

// Decode returns the contents of the stream that fills data, in memory from a.
// More than limit bytes of them are an error.
func Decode(a *budget.Arena, data []byte, limit int64) ([]byte, error) {
	out, err := decode(a, data, min(limit, 4*int64(len(data))), limit)
	if err == nil && int64(len(out)) > limit {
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
	out, err := decode(a, data, size, size)
	if err == nil && int64(len(out)) != size {
		return nil, fault.Malformed("a Brotli stream does not hold the %d bytes that the file promises", size)
	}
	return out, err
}

func tooLarge(data []byte, limit int64) error {
	return fault.Limit("%d bytes of Brotli expand to more than %d", len(data), limit)
}

// decode reads until the stream ends or its output exceeds limit. It starts with
// room for guess bytes.
func decode(a *budget.Arena, data []byte, guess, limit int64) ([]byte, error) {
	if len(data) == 0 {
		return nil, fault.Malformed("a Brotli stream is empty")
	}
	first, window := narrowWindow(data[0], limit)
	scratch := a.Child()
	defer scratch.Release()
	if err := scratch.Charge(2 * window); err != nil { // the decoder reaches it by doubling
		return nil, err
	}
	out, err := budget.Dirty[byte](a, guess+1)
	if err != nil {
		return nil, err
	}
	r := brotli.NewReader(io.MultiReader(bytes.NewReader([]byte{first}), bytes.NewReader(data[1:])))
	for out = out[:0]; int64(len(out)) <= limit; {
		if out, err = budget.Grow(a, out, 1); err != nil {
			return nil, err
		}
		n, err := r.Read(out[len(out):min(cap(out), len(out)+chunk)])
		out = out[:len(out)+n]
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fault.Malformed("a Brotli stream is damaged (%v)", err)
		}
		if err := a.Err(); err != nil {
			return nil, err
		}
	}
	return out, nil
}

// narrowWindow rewrites a stream's first byte to ask for no larger a window than
// limit bytes of output can use, which leaves those bytes as they were. It also
// returns a bound on the window's size.
//
// Windows of 2^18 bytes and more are coded as a set bit and three bits that hold
// the logarithm less 17 (RFC 7932, section 9.1). Smaller ones are left alone.
func narrowWindow(first byte, limit int64) (rewritten byte, window int64) {
	const base, unusable = 17, 16 // distances stop 16 short of the window
	code := int(first >> 1 & 7)
	if first&1 == 0 || code == 0 {
		return first, 1 << base
	}
	code = min(code, max(1, bits.Len64(uint64(limit)+unusable)-base))
	return first&^(7<<1) | byte(code)<<1, 1 << (base + code)
}
