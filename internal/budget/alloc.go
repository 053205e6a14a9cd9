package budget

import (
	"math"
	"unsafe"
)

// Dirty returns n elements, aligned to 64 bytes, that hold whatever an earlier
// decode left there. T must hold no pointers.
func Dirty[T any, N int | int64](a *Arena, n N) ([]T, error) { return alloc[T](a, int64(n), false) }

// Zeroed is like [Dirty], with all elements zero.
func Zeroed[T any, N int | int64](a *Arena, n N) ([]T, error) { return alloc[T](a, int64(n), true) }

// Grow returns s, or a copy of it, with capacity for n more elements. The old
// copy stays in the arena, which doubling bounds to the size of the new one.
func Grow[T any](a *Arena, s []T, n int) ([]T, error) {
	if n <= cap(s)-len(s) {
		return s, nil
	}
	grown, err := Dirty[T](a, max(int64(len(s))+int64(n), 2*int64(cap(s))))
	if err != nil {
		return nil, err
	}
	return grown[:copy(grown, s)], nil
}

func alloc[T any](a *Arena, n int64, zero bool) ([]T, error) {
	var element *T // a T itself might be too large for the stack
	size := int64(unsafe.Sizeof(*element))
	if n < 0 || n > math.MaxInt/2/size {
		return nil, a.refusal(max(n, a.account.limit))
	}
	if n == 0 {
		return []T{}, nil
	}
	bytes, fresh, err := a.take(int(n * size))
	if err != nil {
		return nil, err
	}
	if zero && !fresh {
		clear(bytes)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&bytes[0])), n), nil
}

// take returns n bytes, and whether they are known to be zero.
func (a *Arena) take(n int) (bytes []byte, fresh bool, err error) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if n > smallRequest {
		bytes, fresh, err = a.takeBlock(n)
		return bytes, fresh, err
	}
	if n > len(a.spare) {
		if a.spare, _, err = a.takeBlock(minBlock * 4); err != nil {
			return nil, false, err
		}
	}
	bytes, a.spare = a.spare[:n], a.spare[(n+alignment-1)&^(alignment-1):]
	return bytes, false, nil
}

func (a *Arena) takeBlock(n int) (bytes []byte, fresh bool, err error) {
	class, size := classify(n)
	if err := a.charge(int64(size)); err != nil {
		return nil, false, err
	}
	b, fresh := getBlock(class, size)
	if fresh {
		backScratch(b.bytes[:n])
	}
	a.blocks = append(a.blocks, b)
	return b.bytes[:n], fresh, nil
}
