package unbrotli

import (
	"bytes"
	"context"
	"errors"
	"math/rand"
	"testing"

	"github.com/andybalholm/brotli"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

func compress(t *testing.T, data []byte, windowLog int) []byte {
	t.Helper()
	var out bytes.Buffer
	w := brotli.NewWriterOptions(&out, brotli.WriterOptions{Quality: 4, LGWin: windowLog})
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
		for _, size := range []int{0, 1, 5000, 1<<18 - 16, 1 << 18, 600_000} {
			want := distantRepeat(size)
			data := compress(t, want, windowLog)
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
	data := compress(t, distantRepeat(5000), 22)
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
		{"no memory for the window", errorOf(Decode(budget.New(context.Background(), 1<<20), data, 1<<24)), fault.ErrLimit},
		{"cancelled", errorOf(Decode(budget.New(cancelled, 1<<30), data, 5000)), context.Canceled},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, c.got, c.want)
		}
	}
}

func TestSmallOutputNeedsNoLargeWindow(t *testing.T) {
	data := compress(t, distantRepeat(5000), 24)
	if _, err := DecodeSized(budget.New(context.Background(), 1<<20), data, 5000); err != nil {
		t.Error(err)
	}
}
