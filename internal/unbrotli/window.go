package unbrotli

// A stream starts with the size of its window, which encoders set to megabytes for
// any input. But the library takes only the power of two that holds the output. A
// stream is a series of meta-blocks that each state their length, so the output's
// size can be read off unless a compressed meta-block, whose end is not stated, has
// another after it.

import (
	"cmp"
	"math/bits"

	"github.com/jxl/jxl/internal/bitio"
)

// windowSize bounds the memory that the library takes for the window of data.
func windowSize(data []byte) int64 {
	const maxHeader = 8 // bytes, with the size of the window
	r := bitio.Copy(data[:min(len(data), maxHeader)])
	window := int64(1) << readWindowLog(r)
	output, isAll := readFirstMetaBlock(r, data)
	if !isAll {
		return window + window/2 // while it grows, the one before is there too
	}
	return min(window, 1<<bits.Len(uint(max(output, 1024)-1)))
}

// readWindowLog reads WBITS (RFC 7932, section 9.1).
func readWindowLog(r *bitio.Reader) int {
	if !r.Bool() {
		return 16
	}
	if n := r.Int(3); n != 0 {
		return 17 + n
	}
	return 8 + cmp.Or(r.Int(3), 9)
}

// readFirstMetaBlock returns its length, and whether that is known to be all of the
// output (section 9.2).
func readFirstMetaBlock(r *bitio.Reader, data []byte) (length int, isAll bool) {
	isLast := r.Bool()
	if isLast && r.Bool() {
		return 0, true
	}
	nibbles := 4 + uint(r.Bits(2))
	if nibbles == 7 {
		return 0, false // a comment
	}
	length = 1 + r.Int(4*nibbles)
	if isLast {
		return length, true
	}
	// Stored bytes cannot be marked as the last, and an empty meta-block of one byte
	// follows. One with contents would take more.
	isStored := r.Bool()
	return length, isStored && len(data) <= int(r.Pos+7)/8+length+1
}
