package entropy

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/jxltest"
)

// compareBulk reads up to n integers in bulk, in random steps, and the same ones
// singly, until the stream runs out.
func compareBulk(t *testing.T, code *Code, r *bitio.Reader, a *budget.Arena, width, n int) {
	rng := rand.New(rand.NewPCG(1, 2))
	var single, bulk Decoder
	other := *r
	if single.Start(code, r, a, width) != nil || bulk.Start(code, &other, a, width) != nil {
		return
	}
	storage := jxltest.Guarded[int32](t, 300)
	for last := int32(0); n > 0; {
		cluster, got := code.Clusters[rng.IntN(len(code.Clusters))], storage[rng.IntN(len(storage)):]
		if rng.IntN(3) == 0 {
			got = slices.Repeat([]int32{last}, bulk.SkipRepeats(cluster, Unsigned(last), len(got)))
		} else {
			bulk.ReadSigned(cluster, got)
		}
		for _, last = range got {
			want := Signed(single.ReadCluster(cluster))
			if single.Err() != nil {
				return
			}
			if last != want {
				t.Fatalf("got %d, want %d", last, want)
			}
		}
		if other.Pos != r.Pos || bulk.State != single.State {
			t.Fatalf("at bit %d in state %x, want %d and %x", other.Pos, bulk.State, r.Pos, single.State)
		}
		n -= max(len(got), 1)
	}
}

// sampleStreams returns streams of two contexts with every kind of code.
func sampleStreams(length int) (streams [][]byte) {
	rng := rand.New(rand.NewPCG(3, 4))
	for i := range 24 {
		tokens := randomTokens(rng, length, 2, []int{0, 1, 5, 20}[i%4])
		for j := 0; i >= 8 && j < length; j += 1 + rng.IntN(50) {
			tokens[j].Length, tokens[j].Distance = 3+rng.Uint32N(20), rng.Uint32N(200)*uint32(i/16)
		}
		for j := 0; i%8 == 1 && j < length; j++ { // Some have a nearly certain token.
			tokens[j].Value = tokens[j].Value*uint32(rng.IntN(100)/99) ^ uint32(i/8)
		}
		streams = append(streams, write(jxltest.Coding{Contexts: 2, Prefix: i/4%2 == 0}, tokens).Bytes())
	}
	return streams
}

func TestBulkEqualsSingle(t *testing.T) {
	streams := sampleStreams(8000)
	jxltest.EachLevel(t, func(t *testing.T) {
		for _, data := range streams {
			a, r := budget.Unlimited(), bitio.Copy(data)
			code, err := ReadCode(r, a, 2)
			if err != nil {
				t.Fatal(err)
			}
			compareBulk(t, code, r, a, 0, 20000)
		}
	})
}

func FuzzStream(f *testing.F) {
	for i, data := range sampleStreams(100) {
		f.Add(data, uint8(1), uint8(i%3))
	}
	f.Add(write(jxltest.Coding{Contexts: 40}, literals(3, 1, 0, 2)).Bytes(), uint8(39), uint8(0))
	f.Fuzz(func(t *testing.T, data []byte, contexts, width uint8) {
		a, r := budget.New(context.Background(), 1<<25), bitio.Copy(data)
		defer a.Release()
		code, err := ReadCode(r, a, 1+int(contexts))
		if err != nil {
			return
		}
		other := *r
		compareBulk(t, code, r, a, int(width), 5000)

		var d Decoder
		perm := make([]int32, width)
		if len(code.Clusters) < PermutationContexts || d.Start(code, &other, a, 0) != nil ||
			d.ReadPermutation(perm, len(perm)/4) != nil {
			return
		}
		slices.Sort(perm)
		for i, v := range perm {
			if int(v) != i {
				t.Fatalf("not a permutation: %v", perm)
			}
		}
	})
}

func BenchmarkReadSigned(b *testing.B) {
	tokens, row := randomTokens(rand.New(rand.NewPCG(5, 6)), 1<<16, 1, 8), make([]int32, 256)
	for _, prefix := range []bool{false, true} {
		b.Run(fmt.Sprint("prefix=", prefix), func(b *testing.B) {
			r := write(jxltest.Coding{Contexts: 1, Prefix: prefix}, tokens).Reader()
			d := start(b, r, 1, 0)
			pos, state := r.Pos, d.State
			jxltest.EachLevel(b, func(b *testing.B) {
				b.ReportAllocs()
				b.SetBytes(int64(len(tokens)))
				for range b.N {
					r.Pos, d.State = pos, state
					for range len(tokens) / len(row) {
						d.ReadSigned(0, row)
					}
				}
			})
		})
	}
}
