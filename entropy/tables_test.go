package entropy

import (
	"cmp"
	"image"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/jxltest"
)

// The table follows a rule: the earlier samples from 8 columns to the left to 7 to the right and up to 7 rows
// above, the nearest first, then the one in the nearer column, and then the one to the left.
func TestNearbyOffsetsAreTheNearestSamples(t *testing.T) {
	var offsets []image.Point
	for y := range 8 {
		for x := -7; x <= 8; x++ {
			if y > 0 || x > 0 {
				offsets = append(offsets, image.Pt(x, y))
			}
		}
	}
	slices.SortFunc(offsets, func(p, q image.Point) int {
		return cmp.Or(p.X*p.X+p.Y*p.Y-q.X*q.X-q.Y*q.Y, p.X*p.X-q.X*q.X, q.X-p.X)
	})
	const width, count = 20, 160
	var counting []uint32
	for i := range uint32(count) {
		counting = append(counting, i)
	}
	for coded, offset := range offsets {
		tokens := append(literals(counting...), jxltest.Token{Length: jxltest.MinCopy, Distance: uint32(coded)})
		d := start(t, write(jxltest.Coding{Contexts: 1}, tokens).Reader(), 1, width)
		d.ReadSigned(0, make([]int32, count))
		if got := count - int(d.Read(0)); got != offset.X+offset.Y*width {
			t.Errorf("distance %d is %d samples, want the offset %v", coded, got, offset)
		}
	}
}

// Every word is as libjxl and RFC 7932 have it, with the stream's first bit on the left.
func TestFixedCodes(t *testing.T) {
	for _, c := range []struct {
		code  []fixedWord
		words []string // by value
	}{
		{countLengthCode[:], []string{
			"10001", "1101", "1111", "1100", "1001", "1110", "001", "010", "101", "011", "000", "100001", "1000000",
			"1000001",
		}},
		{lengthCodeLengthCode[:], []string{"00", "1110", "110", "01", "10", "1111"}},
	} {
		for want, word := range c.words {
			r := bitsOf(word)
			if got := readFixedCode(r, c.code); int(got) != want || int(r.Pos) != len(word) {
				t.Errorf("%s gives %d after %d bits, want %d", word, got, r.Pos, want)
			}
		}
	}
}
