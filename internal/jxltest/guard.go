package jxltest

import (
	"testing"
	"unsafe"
)

// Guarded returns n zero elements, which hold no pointers, directly before a page that can't be
// touched. A kernel that runs past their end crashes the test. They are freed when t ends.
// Where pages can't be protected, they are ordinary memory.
func Guarded[T any](t testing.TB, n int) []T {
	size := n * int(unsafe.Sizeof(*new(T)))
	pages := guardedPages(t, size+1)
	return elements[T](pages[len(pages)-size:], n)
}

// GuardedFront is like Guarded, but the elements lie directly after such a page.
func GuardedFront[T any](t testing.TB, n int) []T {
	return elements[T](guardedPages(t, n*int(unsafe.Sizeof(*new(T)))+1), n)
}

func elements[T any](memory []byte, n int) []T {
	if n == 0 {
		return []T{}
	}
	return unsafe.Slice((*T)(unsafe.Pointer(&memory[0])), n)
}
