package unbrotli

import (
	"bytes"
	"context"
	"errors"
	"hash/crc32"
	"io"
	"math/bits"
	"math/rand"
	"testing"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
)

func compress(t testing.TB, data []byte, quality, windowLog int) []byte {
	t.Helper()
	var out bytes.Buffer
	w := brotli.NewWriterOptions(&out, brotli.WriterOptions{Quality: quality, LGWin: windowLog})
	if _, err := w.Write(data); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

// distantRepeat returns n bytes whose end repeats their start, so that decoding
// them needs a window as large as they are.
func distantRepeat(n int) []byte {
	data := make([]byte, n)
	rand.New(rand.NewSource(1)).Read(data[:n/100])
	copy(data[n-n/100:], data[:n/100])
	return data
}

func TestRoundTrip(t *testing.T) {
	for _, windowLog := range []int{10, 16, 17, 18, 22} {
		for _, size := range []int{0, 1, 5000, 300_000} {
			want := distantRepeat(size)
			data := compress(t, want, 4, windowLog)
			for name, decode := range map[string]func(*budget.Arena, []byte, int64) ([]byte, error){"Decode": Decode, "DecodeSized": DecodeSized} {
				got, err := decode(budget.Unlimited(), data, int64(size))
				if err != nil || !bytes.Equal(got, want) {
					t.Errorf("%s of %d bytes, window 2^%d: got %d bytes, %v", name, size, windowLog, len(got), err)
				}
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	data := compress(t, distantRepeat(5000), 4, 22)
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	errorOf := func(_ []byte, err error) error { return err }
	a := budget.Unlimited()
	for _, c := range []struct {
		name      string
		got, want error
	}{
		{"over the limit", errorOf(Decode(a, data, 4999)), fault.ErrLimit},
		{"empty", errorOf(Decode(a, nil, 5000)), fault.ErrMalformed},
		{"cut", errorOf(Decode(a, data[:len(data)-1], 5000)), fault.ErrMalformed},
		{"bytes after the end", errorOf(Decode(a, append(bytes.Clone(data), 0), 5000)), fault.ErrMalformed},
		{"shorter than promised", errorOf(DecodeSized(a, data, 5001)), fault.ErrMalformed},
		{"longer than promised", errorOf(DecodeSized(a, data, 4999)), fault.ErrMalformed},
		{"promises a bomb", errorOf(DecodeSized(a, data, 1<<30)), fault.ErrLimit},
		{"no memory", errorOf(Decode(budget.New(context.Background(), 1<<12), data, 1<<24)), fault.ErrLimit},
		{"cancelled", errorOf(Decode(budget.New(cancelled, 1<<30), data, 5000)), context.Canceled},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}
}

// mixture returns stretches of dictionary text, of small signed numbers and of
// noise, which lead an encoder to use several block types and context modes.
func mixture(rng *rand.Rand, size int) []byte {
	var data []byte
	for len(data) < size {
		kind := rng.Intn(3)
		for range 50 + rng.Intn(200) {
			switch kind {
			case 0:
				data, _ = appendWord(data, 4+rng.Intn(21), rng.Intn(1<<12))
			case 1:
				data = append(data, byte(int(rng.NormFloat64()*9)), 0, byte(rng.Intn(3)))
			default:
				data = append(data, byte(rng.Intn(256)))
			}
		}
	}
	return data
}

func TestEveryQuality(t *testing.T) {
	rng := rand.New(rand.NewSource(2))
	for quality := range 12 {
		for _, windowLog := range []int{10, 22} {
			want := mixture(rng, 12_000)
			got, err := Decode(budget.Unlimited(), compress(t, want, quality, windowLog), 1<<20)
			if err != nil || !bytes.Equal(got, want) {
				t.Errorf("quality %d, window 2^%d: got %d of %d bytes, %v", quality, windowLog, len(got), len(want), err)
			}
		}
	}
}

// agree checks that data gives the reference's output, or that both refuse it.
func agree(t *testing.T, data []byte) (valid bool) {
	t.Helper()
	const limit = 1 << 20
	a := budget.Unlimited()
	defer a.Release()
	got, err := Decode(a, data, limit)
	if errors.Is(err, fault.ErrLimit) {
		return false
	}
	want, wantErr := io.ReadAll(io.LimitReader(brotli.NewReader(bytes.NewReader(data)), 2*limit))
	if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) || err != nil && !errors.Is(err, fault.ErrMalformed) {
		t.Fatalf("%x: got %d bytes, %v; want %d bytes, %v", data, len(got), err, len(want), wantErr)
	}
	return err == nil
}

// oneCommand returns a stream of size bytes whose codes have one symbol each: a
// command that copies length bytes, 4 to 9, from the given distance.
func oneCommand(size, length, distance int) []byte {
	var w jxltest.Writer
	w.Bits(1, 0) // a 64 KiB window
	w.Bits(4, 1) // the last meta-block, whose size has 16 bits
	w.Bits(16, uint64(size-1))
	w.Bits(13, 0) // one type of each kind, no distance parameters, no context maps
	n := uint(bits.Len(uint(distance+3)) - 2)
	for _, code := range [][2]uint{{8, 0}, {10, uint(128 + length - 2)}, {6, 16 + 2*(n-1) + uint(distance+3)>>n&1}} {
		w.Bits(4, 1) // a list of one symbol
		w.Bits(code[0], uint64(code[1]))
	}
	w.Bits(n, uint64(distance+3)&(1<<n-1))
	return w.Bytes()
}

func TestDictionary(t *testing.T) {
	if sum := crc32.ChecksumIEEE([]byte(words)); sum != 0x5136CB04 {
		t.Errorf("the dictionary's CRC-32 is %08x, not the RFC's", sum)
	}
	rng := rand.New(rand.NewSource(3))
	for transform := range transforms {
		for length := 4; length <= 9; length++ {
			count := 1 << wordBits[length]
			number := transform*count + count - 1 - rng.Intn(count/4) // words in other scripts come last
			word, _ := appendWord(nil, length, number)
			if len(word) > 0 && !agree(t, oneCommand(len(word), length, 1+number)) {
				t.Fatalf("transform %d of a word of %d bytes is refused", transform, length)
			}
		}
	}
}

func seeds(t testing.TB) (streams [][]byte) {
	rng := rand.New(rand.NewSource(4))
	for _, quality := range []int{0, 2, 5, 11} {
		streams = append(streams, compress(t, mixture(rng, 1)[:50], quality, 10), compress(t, mixture(rng, 2500), quality, 16))
	}
	const comment, stored = "\x2C\x01abc\x03", "\x20\x00\x10abc\x03"
	return append(streams, []byte(comment), []byte(stored))
}

func TestDamage(t *testing.T) {
	rng := rand.New(rand.NewSource(5))
	for _, stream := range seeds(t) {
		if !agree(t, stream) {
			t.Errorf("%x is refused", stream)
		}
		for range 150 {
			damaged := bytes.Clone(stream)
			damaged[rng.Intn(len(damaged))] ^= 1 << rng.Intn(8)
			agree(t, damaged)
		}
	}
}

func TestBombIsRefusedInLittleMemory(t *testing.T) {
	data := compress(t, make([]byte, 20<<20), 2, 24)
	_, err := Decode(budget.New(context.Background(), 80<<20), data, 16<<20)
	if memory := new(fault.LimitError); !errors.Is(err, fault.ErrLimit) || errors.As(err, &memory) {
		t.Errorf("got %v, want the limit on Brotli", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, stream := range seeds(f) {
		f.Add(stream)
	}
	f.Fuzz(func(t *testing.T, data []byte) { agree(t, data) })
}

func BenchmarkDecode(b *testing.B) {
	want := mixture(rand.New(rand.NewSource(6)), 100_000)
	data := compress(b, want, 11, 22)
	b.SetBytes(int64(len(want)))
	b.ReportAllocs()
	b.ResetTimer()
	a := budget.Unlimited()
	for range b.N {
		if _, err := DecodeSized(a, data, int64(len(want))); err != nil {
			b.Fatal(err)
		}
		a.Reset()
	}
}
