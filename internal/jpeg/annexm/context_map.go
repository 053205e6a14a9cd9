package annexm

// Annex M codes its context map as Brotli does (RFC 7932, section 7.3): prefix-coded
// values in which runs of zeros are shortened, perhaps after a move-to-front transform.

import (
	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// readContextMap reads a count of up to 256, and size values below it.
func readContextMap(r *bitio.Reader, a *budget.Arena, size int) (values []uint8, count int, err error) {
	count = readCount(r)
	if values, err = budget.Zeroed[uint8](a, size); err != nil || count == 1 {
		return values, count, err
	}
	maxRunLog := 0 // the symbols up to this one stand for runs of zeros
	if r.Bool() {
		maxRunLog = 1 + r.Int(4)
	}
	code, err := entropy.ReadPrefixCode(r, a, count+maxRunLog)
	if err != nil {
		return nil, 0, err
	}
	for rest := values; len(rest) > 0; {
		symbol, n := int(code.Read(r)), 1
		if symbol > maxRunLog {
			rest[0] = uint8(symbol - maxRunLog)
		} else {
			n = 1<<symbol + r.Int(uint(symbol))
		}
		if n > len(rest) {
			return nil, 0, r.Fail(fault.Malformed("a run of zeros overflows a context map"))
		}
		rest = rest[n:]
	}
	if r.Bool() {
		entropy.UndoMoveToFront(values) // which keeps them below count
	}
	return values, count, r.Err()
}

// readCount reads a number from 1 to 256.
func readCount(r *bitio.Reader) int {
	if !r.Bool() {
		return 1
	}
	n := uint(r.Bits(3))
	return 1 + 1<<n + r.Int(n)
}
