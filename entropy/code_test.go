package entropy

import (
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
)

// bitsOf returns a reader of the digits in s, in that order, and then zeros.
func bitsOf(s string) *bitio.Reader {
	var w jxltest.Writer
	for _, digit := range strings.ReplaceAll(s, " ", "") {
		w.Bool(digit == '1')
	}
	w.Bits(64, 0)
	return w.Reader()
}

// TestHistogramForms covers the forms that the test encoder does not write.
func TestHistogramForms(t *testing.T) {
	for name, c := range map[string]struct {
		bits string
		want []uint16
	}{
		"flat":          {"0 1 1 100 0", []uint16{1366, 1365, 1365}},
		"powers of two": {"0 0 0 0 101 000 1111", []uint16{128, 3966, 2}},
		"a run":         {"0 0 0 1 100 1 1100 1000001 0 000", []uint16{4, 4, 4, 4, 4, 4076}},
		"leading bits":  {"0 0 110 10 0 100001 000 011 001 10", []uint16{3008, 768, 320}},
	} {
		var h histogram
		if err := h.read(bitsOf(c.bits)); err != nil || !slices.Equal(h.counts[:h.size], c.want) {
			t.Errorf("%s: got %v, %v; want %v", name, h.counts[:h.size], err, c.want)
		}
	}
}

func TestAliasTableIsABijection(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 200 {
		logAlphabet := 5 + i%4
		used, grain := 1+rng.IntN(1<<logAlphabet), 1<<rng.IntN(13)
		frequencies := make([]uint16, used)
		for range slots / grain {
			frequencies[rng.IntN(1+rng.IntN(used))] += uint16(grain)
		}
		c := Code{LogAlphabet: uint(logAlphabet), Hybrids: make([]Hybrid, 1), likeliest: make([]likeliest, 1)}
		c.arena = budget.Unlimited()
		if err := c.allocateTables(c.arena); err != nil {
			t.Fatal(err)
		}
		c.fillTable(0, frequencies)
		seen := map[[2]uint32]bool{}
		for slot := range uint32(slots) {
			token, next := c.Table(0).Step(slots+slot, c.LogBucket())
			rank := next - uint32(frequencies[token])
			b, position := c.Compact().Buckets[c.Compact().Runs[slot>>c.LogBucket()]], slot&(1<<c.LogBucket()-1)
			agrees := uint32(b.Alias) == token && (slot+uint32(b.AliasOffset))%slots == rank
			if position >= uint32(b.Cutoff) && !agrees {
				t.Fatalf("table %d: the compact form differs in slot %d", i, slot)
			}
			if rank >= uint32(frequencies[token]) || seen[[2]uint32{token, rank}] {
				t.Fatalf("table %d: slot %d has token %d and rank %d", i, slot, token, rank)
			}
			seen[[2]uint32{token, rank}] = true
		}
	}
}

func TestWordLengthRuns(t *testing.T) {
	// The length code has the words 0 for a run of zeros and 1 for a run of eights.
	// Three repeats in a row are digits: 4, 13 and 48 zeros give 4, 19 and 139.
	const lengthCode = "00 00 00 00 00 00 00 1110 00 1110"
	lengths := make([]uint8, 400)
	lone, err := readWordLengths(bitsOf(lengthCode+"1100 1000 1000 001 001 001 010"), lengths)
	want := slices.Concat(make([]uint8, 139), slices.Repeat([]uint8{8}, 256), make([]uint8, 5))
	if err != nil || lone != severalTokens || !slices.Equal(lengths, want) {
		t.Errorf("got %v, %v", lengths, err)
	}
}

func TestInvalidCodes(t *testing.T) {
	for name, c := range map[string]struct {
		contexts      int
		bits, message string
	}{
		"hybrid":             {1, "0 0 00 010 11", "hybrid"},
		"token twice":        {1, "0 0 00 101 1 1 0 0", "twice"},
		"alphabet":           {1, "0 0 00 101 1 0 1 101 00000", "larger than its alphabet"},
		"sum":                {1, "0 0 00 101 0 0 0 0 1000000 1000000 1000000", "sum"},
		"only repeats":       {1, "0 0 00 101 0 0 0 0 1000001 0", "invalid ANS"},
		"prefix alphabet":    {1, "0 1 1111 1 1111 111111111111111", "too large"},
		"listed twice":       {1, "0 1 1111 1 0000 10 10 1 1", "invalid token"},
		"incomplete":         {1, "0 1 1111 1 0000 00 1110 110", "not complete"},
		"skipped cluster":    {2, "0 1 01 00 01", "skips"},
		"nested context map": {2, "0 0 0 1 00 00 0001", "LZ77"},
	} {
		_, err := ReadCode(bitsOf(c.bits), budget.Unlimited(), c.contexts)
		if !errors.Is(err, fault.ErrMalformed) || !strings.Contains(err.Error(), c.message) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestContextMap(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, count := range []int{1, 2, 8, 9, maxClusters} {
		want := make([]uint8, 3*count)
		for i, position := range rng.Perm(len(want)) {
			want[position] = uint8(i % count)
		}
		var w jxltest.Writer
		w.ContextMap(want)
		got, n, err := ReadContextMap(w.Reader(), budget.Unlimited(), len(want))
		if err != nil || n != count || !slices.Equal(got, want) {
			t.Errorf("%d clusters: got %d, %v, %v", count, n, got, err)
		}
	}
}
