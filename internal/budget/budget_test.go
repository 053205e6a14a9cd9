package budget

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/jxl/jxl/internal/fault"
)

func TestSlicesAreAlignedZeroedAndDisjoint(t *testing.T) {
	rng, a := rand.New(rand.NewPCG(1, 2)), Unlimited()
	for range 3 { // later rounds get the memory that earlier ones filled
		var all [][]uint16
		for i := range 200 {
			s, err := Zeroed[uint16](a, 1+rng.IntN(1<<rng.IntN(17)))
			if err != nil || uintptr(unsafe.Pointer(&s[0]))%alignment != 0 || slices.Max(s) != 0 || cap(s) != len(s) {
				t.Fatalf("error %v, or a bad slice of %d", err, len(s))
			}
			for j := range s {
				s[j] = uint16(i)
			}
			all = append(all, s)
		}
		for i, s := range all {
			if slices.Min(s) != uint16(i) || slices.Max(s) != uint16(i) {
				t.Fatalf("slice %d was overwritten", i)
			}
		}
		a.Reset()
	}
}

func TestClassesFitAndWasteLittle(t *testing.T) {
	sizes := map[int]int{}
	for n := minBlock + 1; n <= 1<<maxBlockLog; n += 1 + n/64 {
		class, size := classify(n)
		if old, seen := sizes[class]; size < n || size > n+n/4 || class >= len(pools) || seen && old != size {
			t.Fatalf("%d bytes: class %d of %d", n, class, size)
		}
		sizes[class] = size
	}
}

func TestChildrenShareTheLimitAndRefundIt(t *testing.T) {
	root := New(context.Background(), 1000)
	a, b := root.Child(), root.Child()
	inner := b.Child()
	if err := errors.Join(a.Charge(300), inner.Charge(600)); err != nil {
		t.Fatal(err)
	}
	var limit *fault.LimitError
	if err := b.Charge(101); !errors.As(err, &limit) || limit.Limit != 1000 {
		t.Errorf("error %v", err)
	}
	for i, step := range []struct {
		release *Arena
		want    int64
	}{{a, 400}, {a, 400}, {root, 1000}, {inner, 1000}} {
		step.release.Release()
		if root.Remaining() != step.want {
			t.Errorf("step %d leaves %d, want %d", i, root.Remaining(), step.want)
		}
	}
}

func TestImpossibleSizesAreRefused(t *testing.T) {
	for _, n := range []int64{-1, math.MaxInt64 / 2, math.MaxInt64} {
		if _, err := Dirty[uint64](Unlimited(), n); !errors.Is(err, fault.ErrLimit) {
			t.Errorf("%d elements: error %v", n, err)
		}
	}
}

func TestGrowKeepsContents(t *testing.T) {
	s, err := Grow(Unlimited(), []int32{1, 2, 3}, 5000)
	if err != nil || !slices.Equal(s, []int32{1, 2, 3}) || cap(s) < 5003 {
		t.Errorf("%v with capacity %d, error %v", s, cap(s), err)
	}
}

func TestWorkAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	a, tired := New(ctx, 0).Child(), errors.New("tired")
	if err := errors.Join(a.Spend(1<<50), a.Err()); err != nil {
		t.Errorf("error %v at the start", err)
	}
	a.AllowWork(10, tired)
	if a.Spend(10) != nil || !errors.Is(a.Spend(1), tired) {
		t.Error("the allowance is not 10")
	}
	cancel()
	if !errors.Is(a.Err(), context.Canceled) {
		t.Errorf("error %v after cancelling", a.Err())
	}
}

func TestBackingChangesNoByte(t *testing.T) {
	for _, n := range []int{0, 100, minBacked, 3*backingStep + 77} {
		memory := bytes.Repeat([]byte{7}, n)
		b := NewBacking(memory)
		b.Reach(n / 2)
		b.Reach(n + 1)
		if bytes.Count(memory, []byte{7}) != n || b != nil && b.done.Load() != int64(n) {
			t.Errorf("%d bytes were changed, or not all backed", n)
		}
	}
}

func TestDetachedArenaOutlivesItsDecode(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	a := New(ctx, 100)
	kept, cleanups := a.Child(), 0
	inner := kept.Child()
	kept.Defer(func() { cleanups++ })
	if err := errors.Join(kept.Charge(30), inner.Charge(40)); err != nil {
		t.Fatal(err)
	}
	kept.Detach()
	cancel()
	a.Release()
	if a.Remaining() != 100 || kept.Size() != 70 || inner.Err() != nil || inner.Charge(500) != nil || cleanups != 0 {
		t.Errorf("%d bytes remain, %d are kept, error %v", a.Remaining(), kept.Size(), inner.Err())
	}
	kept.Release()
	if cleanups != 1 {
		t.Errorf("%d cleanups", cleanups)
	}
}
