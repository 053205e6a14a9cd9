package unbrotli

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand"
	"runtime"
	"strings"
	"testing"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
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
	defer budget.Poison.Store(budget.Poison.Swap(true))
	a := budget.Unlimited()
	for _, windowLog := range []int{10, 16, 17, 18, 22} {
		for _, size := range []int{300_000, 0, 5000, 1} {
			want := distantRepeat(size)
			data := compress(t, want, 4, windowLog)
			got, err := Decode(a, data)
			sized, sizedErr := DecodeSized(a, data, int64(size))
			if err := errors.Join(err, sizedErr); err != nil || !bytes.Equal(got, want) || !bytes.Equal(sized, want) {
				t.Errorf("%d bytes, window 2^%d: got %d and %d bytes, %v", size, windowLog, len(got), len(sized), err)
			}
			a.Reset()
		}
	}
}

func errorOf(_ []byte, err error) error { return err }

func TestRefusals(t *testing.T) {
	data := compress(t, distantRepeat(5000), 4, 22)
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	a := budget.Unlimited()
	for _, c := range []struct {
		name      string
		got, want error
	}{
		{"empty", errorOf(Decode(a, nil)), fault.ErrMalformed},
		{"cut", errorOf(Decode(a, data[:len(data)-1])), fault.ErrMalformed},
		{"bytes after the end", errorOf(Decode(a, append(bytes.Clone(data), 0))), fault.ErrMalformed},
		{"shorter than promised", errorOf(DecodeSized(a, data, 5001)), fault.ErrMalformed},
		{"longer than promised", errorOf(DecodeSized(a, data, 4999)), fault.ErrMalformed},
		{"promises a bomb", errorOf(DecodeSized(a, data, 1<<30)), fault.ErrLimit},
		{"no memory", errorOf(Decode(budget.New(context.Background(), 1<<12), data)), fault.ErrLimit},
		{"cancelled", errorOf(Decode(budget.New(cancelled, 1<<30), data)), context.Canceled},
	} {
		if !errors.Is(c.got, c.want) || errors.Is(c.got, io.ErrUnexpectedEOF) {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}
}

func TestBombIsRefusedInLittleMemory(t *testing.T) {
	data := compress(t, make([]byte, 20<<20), 2, 24)
	_, err := Decode(budget.New(context.Background(), 128<<20), data)
	if memory := new(fault.LimitError); !errors.Is(err, fault.ErrLimit) || errors.As(err, &memory) {
		t.Errorf("got %v, want the limit on Brotli", err)
	}
}

func TestEndlessEmptyMetaBlocksAreRefused(t *testing.T) {
	const start, empty, end = "\x0C", "\x06", "\x03"
	if err := errorOf(Decode(budget.Unlimited(), []byte(start+strings.Repeat(empty, 1000)+end))); err != nil {
		t.Error(err)
	}
	err := errorOf(Decode(budget.Unlimited(), []byte(start+strings.Repeat(empty, 1<<20)+end)))
	if !errors.Is(err, fault.ErrLimit) {
		t.Errorf("got %v", err)
	}
}

func TestIncompressibleDataIsNotIdle(t *testing.T) {
	noise := make([]byte, 200_000)
	rand.New(rand.NewSource(1)).Read(noise)
	for _, quality := range []int{0, 2, 6} {
		if got, err := Decode(budget.Unlimited(), compress(t, noise, quality, 22)); !bytes.Equal(got, noise) {
			t.Errorf("quality %d: got %d bytes, %v", quality, len(got), err)
		}
	}
}

func TestSmallStreamsAreNotChargedTheWindowThatTheyName(t *testing.T) {
	for _, text := range []string{"", "stored", strings.Repeat("compressed ", 500)} {
		got, err := Decode(budget.New(context.Background(), 100<<10), compress(t, []byte(text), 9, 24))
		if err != nil || string(got) != text {
			t.Errorf("got %d bytes, %v; want %d bytes", len(got), err, len(text))
		}
	}
}

// The charge rests on how the library sizes its window, so this holds it to that.
func TestTheLibraryTakesNoMoreThanIsCharged(t *testing.T) {
	const tables = 100 << 10
	streams := [][]byte{[]byte("\x9F\xFF\xFF\xFF")} // the start of 16 MiB
	for _, size := range []int{10, 70_000, 600_000, 3 << 20} {
		streams = append(streams, compress(t, distantRepeat(size), 2, 22), compress(t, distantRepeat(size), 2, 18))
	}
	for _, data := range streams {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _ = io.Copy(io.Discard, brotli.NewReader(bytes.NewReader(data)))
		runtime.ReadMemStats(&after)
		// The windows that it has outgrown are garbage, and add up to a third at most.
		if taken := int64(after.TotalAlloc - before.TotalAlloc); taken > windowSize(data)*4/3+tables {
			t.Errorf("a stream of %d bytes took %d, and is charged %d", len(data), taken, windowSize(data))
		}
	}
}

// A pooled decoder must give what a new one does.
func FuzzDecode(f *testing.F) {
	for _, quality := range []int{0, 2, 5, 11} {
		f.Add(compress(f, distantRepeat(2500), quality, 16))
	}
	const comment, stored = "\x2C\x01abc\x03", "\x20\x00\x10abc\x03"
	f.Add([]byte(comment))
	f.Add([]byte(stored))
	f.Fuzz(func(t *testing.T, data []byte) {
		a := budget.New(context.Background(), 4<<20)
		defer a.Release()
		got, err := Decode(a, data)
		if errors.Is(err, fault.ErrLimit) {
			return
		}
		want, wantErr := io.ReadAll(brotli.NewReader(bytes.NewReader(data)))
		if (err == nil) != (wantErr == nil) || err == nil && !bytes.Equal(got, want) {
			t.Fatalf("got %d bytes, %v; want %d bytes, %v", len(got), err, len(want), wantErr)
		}
	})
}

// Most streams are a JPEG's few segments, or a photo's Exif.
func BenchmarkSmallStream(b *testing.B) {
	data, a := compress(b, []byte(strings.Repeat("<rdf:li>one of some words</rdf:li>", 30)), 9, 22), budget.Unlimited()
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		if _, err := Decode(a, data); err != nil {
			b.Fatal(err)
		}
		a.Reset()
	}
}
