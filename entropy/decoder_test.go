package entropy

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
)

// randomTokens returns integers of up to maxBits bits, the short ones likeliest.
func randomTokens(rng *rand.Rand, n, contexts, maxBits int) []jxltest.Token {
	tokens := make([]jxltest.Token, n)
	for i := range tokens {
		length := min(int(rng.ExpFloat64()*float64(maxBits)/4), maxBits)
		tokens[i] = jxltest.Token{Context: rng.IntN(contexts), Value: uint32(rng.Uint64() & (1<<length - 1))}
	}
	return tokens
}

func start(t testing.TB, r *bitio.Reader, contexts, width int) *Decoder {
	t.Helper()
	a := budget.Unlimited()
	code, err := ReadCode(r, a, contexts)
	if err != nil {
		t.Fatal(err)
	}
	var d Decoder
	if err := d.Start(code, r, a, width); err != nil {
		t.Fatal(err)
	}
	return &d
}

func write(coding jxltest.Coding, tokens []jxltest.Token) *jxltest.Writer {
	var w jxltest.Writer
	w.StreamWith(coding, tokens)
	return &w
}

func TestRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	hybrids := []jxltest.Hybrid{
		{Exponent: 4, High: 2}, {}, {Exponent: 4, High: 1, Low: 1}, {Exponent: 6}, {Exponent: 2, Low: 2},
	}
	for i := range 200 {
		coding := jxltest.Coding{
			Contexts: 1 + rng.IntN(1<<rng.IntN(7)), Prefix: i%2 == 1, Hybrid: &hybrids[i%len(hybrids)],
		}
		tokens := randomTokens(rng, rng.IntN(1<<rng.IntN(13)), coding.Contexts, rng.IntN(33))
		w := write(coding, tokens)
		r := w.Reader()
		d := start(t, r, coding.Contexts, 0)
		for j, token := range tokens {
			if got := d.Read(token.Context); got != token.Value {
				t.Fatalf("stream %d: integer %d is %d, want %d", i, j, got, token.Value)
			}
		}
		if err := d.Finish(); err != nil || r.Pos != uint64(w.Len()) {
			t.Fatalf("stream %d: ended at bit %d of %d: %v", i, r.Pos, w.Len(), err)
		}
	}
}

func literals(values ...uint32) (tokens []jxltest.Token) {
	for _, v := range values {
		tokens = append(tokens, jxltest.Token{Value: v})
	}
	return tokens
}

func TestCopies(t *testing.T) {
	copyOf := func(length, distance uint32) jxltest.Token { return jxltest.Token{Length: length, Distance: distance} }
	for _, c := range []struct {
		name   string
		width  int
		tokens []jxltest.Token
		want   []uint32
	}{
		{"overlap", 0, append(literals(1, 2), copyOf(5, 1)), []uint32{1, 2, 1, 2, 1, 2, 1}},
		{"at the start", 0, append([]jxltest.Token{copyOf(3, 9)}, literals(4)...), []uint32{0, 0, 0, 4}},
		{"before the start", 0, append(literals(7, 8), copyOf(3, 99)), []uint32{7, 8, 7, 8, 7}},
		{"row above", 3, append(literals(9, 1, 2, 3), copyOf(3, 0)), []uint32{9, 1, 2, 3, 1, 2, 3}},
		{"offset past the row", 1, append(literals(1, 2), copyOf(3, 9)), []uint32{1, 2, 2, 2, 2}},
		{"after the offsets", 9, append(literals(1, 2, 3), copyOf(3, 121)), []uint32{1, 2, 3, 2, 3, 2}},
	} {
		for _, prefix := range []bool{false, true} {
			d := start(t, write(jxltest.Coding{Contexts: 1, Prefix: prefix}, c.tokens).Reader(), 1, c.width)
			got := make([]uint32, len(c.want))
			for i := range got {
				got[i] = d.Read(0)
			}
			if err := d.Finish(); err != nil || !slices.Equal(got, c.want) {
				t.Errorf("%s: got %v, %v; want %v", c.name, got, err, c.want)
			}
		}
	}
}

func TestDistanceStopsAtWindow(t *testing.T) {
	tokens := append(literals(1, 2, 3, 4, 5),
		jxltest.Token{Length: maxWindow - 3},
		jxltest.Token{Length: 3, Distance: 2 * maxWindow})
	d := start(t, write(jxltest.Coding{Contexts: 1}, tokens).Reader(), 1, 0)
	for range maxWindow + 2 {
		d.Read(0)
	}
	if got := [3]uint32{d.Read(0), d.Read(0), d.Read(0)}; got != [3]uint32{3, 4, 5} {
		t.Errorf("got %v, want 3 4 5", got)
	}
}

func TestFinishFindsDamage(t *testing.T) {
	tokens := randomTokens(rand.New(rand.NewPCG(3, 4)), 2000, 1, 4)
	data := write(jxltest.Coding{Contexts: 1}, tokens).Bytes()
	finish := func(data []byte, n int) error {
		d := start(t, bitio.Copy(data), 1, 0)
		for range n {
			d.Read(0)
		}
		return d.Finish()
	}
	if err := finish(data[:len(data)-9], len(tokens)); !errors.Is(err, fault.ErrTruncated) {
		t.Errorf("short stream: %v", err)
	}
	if err := finish(data, len(tokens)-1); !errors.Is(err, fault.ErrMalformed) {
		t.Errorf("wrong final state: %v", err)
	}
}

func TestPermutation(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, size := range []int{1, 2, 3, 64, 65, 1000} {
		want := make([]int32, size)
		for i := range want {
			want[i] = int32(i)
		}
		skip := rng.IntN(size)
		part := want[skip : skip+rng.IntN(size-skip+1)]
		rng.Shuffle(len(part), func(i, j int) { part[i], part[j] = part[j], part[i] })
		w := write(jxltest.Coding{Contexts: PermutationContexts}, jxltest.PermutationTokens(want, skip))
		d, got := start(t, w.Reader(), PermutationContexts, 0), make([]int32, size)
		if err := errors.Join(d.ReadPermutation(got, skip), d.Finish()); err != nil || !slices.Equal(got, want) {
			t.Errorf("size %d: got %v, %v; want %v", size, got, err, want)
		}
	}
}

func TestInvalidPermutation(t *testing.T) {
	for name, tokens := range map[string][]jxltest.Token{"too long": literals(5), "rank too high": literals(2, 0, 3)} {
		coding := jxltest.Coding{Contexts: PermutationContexts, Clusters: make([]uint8, PermutationContexts)}
		d := start(t, write(coding, tokens).Reader(), PermutationContexts, 0)
		if err := d.ReadPermutation(make([]int32, 4), 0); !errors.Is(err, fault.ErrMalformed) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	tokens := randomTokens(rand.New(rand.NewPCG(7, 8)), 1<<16, 8, 8)
	for _, prefix := range []bool{false, true} {
		b.Run(fmt.Sprint("prefix=", prefix), func(b *testing.B) {
			r := write(jxltest.Coding{Contexts: 8, Prefix: prefix}, tokens).Reader()
			d := start(b, r, 8, 0)
			pos, state := r.Pos, d.State
			b.ReportAllocs()
			b.SetBytes(int64(len(tokens)))
			b.ResetTimer()
			for range b.N {
				r.Pos, d.State = pos, state
				for i := range tokens {
					d.Read(tokens[i].Context)
				}
			}
		})
	}
}
