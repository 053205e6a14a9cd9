package jpegrecon

import (
	"bytes"
	"math/rand"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

func TestFindNonzero(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := rand.New(rand.NewSource(1))
		for n := range 20 {
			masks, coefficients := jxltest.Guarded[uint64](t, n), jxltest.Guarded[int16](t, 64*n)
			for i := range coefficients {
				coefficients[i] = []int16{0, 0, 0, 1, -1, 256, -256, 32767, -32768}[rng.Intn(9)]
			}
			findNonzero(masks, coefficients)
			for i, v := range coefficients {
				if set := masks[i/64]>>(i%64)&1 == 1; set != (v != 0) {
					t.Fatalf("coefficient %d is %d, and its bit is %t", i, v, set)
				}
			}
		}
	})
}

// TestPutSmallStaysInItsRoom codes a full block with the longest codes, up to a
// value that is not small.
func TestPutSmallStaysInItsRoom(t *testing.T) {
	const code, length = 0x2ABCDE, 22
	jxltest.EachLevel(t, func(t *testing.T) {
		codes := &jxltest.Guarded[smallCodes](t, 1)[0]
		codes[0][64+63] = code<<8 | length
		for _, last := range []int16{63, 64, -64, -65, 1, -32768} {
			b := &jxltest.Guarded[block](t, 1)[0]
			got, want := bitBuffer{bytes: jxltest.Guarded[byte](t, smallRoom)[:0]}, bitBuffer{bytes: make([]byte, 0, smallRoom)}
			for k := range b {
				b[k] = 63
			}
			b[63] = last
			end := 63 + int(bit(last == 63))
			for range end - 1 {
				want.put(code, length)
			}
			if next := got.putSmall(codes, b, ^uint64(1), 1); next != end || !bytes.Equal(got.bytes, want.bytes) || got.pending != want.pending {
				t.Errorf("ending with %d: stopped at %d with %x, want %d and %x", last, next, got.bytes, end, want.bytes)
			}
		}
	})
}
