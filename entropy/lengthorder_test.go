package entropy

import (
	"bytes"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

// A length code of one word takes no bits, and gives every token the length that its place in
// RFC 7932's order stands for. That is a complete code only for an alphabet of 2^length tokens.
func TestEachPlaceOfTheLengthCode(t *testing.T) {
	order := []uint8{1, 2, 3, 4, 0, 5, repeatZero, 6, repeatNonzero, 7, 8, 9, 10, 11, 12, 13, 14, 15}
	for place, length := range order {
		if length == 0 || length > 15 {
			continue
		}
		var w jxltest.Writer
		w.Bits(2, 0)
		for i := range 18 {
			if i == place {
				w.Bits(2, 0b01) // a word of 4 bits
			} else {
				w.Bits(2, 0b00) // none
			}
		}
		got := make([]uint8, 1<<length)
		_, err := readWordLengths(w.Reader(), got)
		if err != nil || !bytes.Equal(got, bytes.Repeat([]byte{length}, len(got))) {
			t.Errorf("place %d: error %v and length %d, want %d", place, err, got[0], length)
		}
	}
}
