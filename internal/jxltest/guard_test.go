//go:build linux || darwin

package jxltest

import (
	"runtime/debug"
	"testing"
	"unsafe"
)

// faults reports whether writing the byte at an offset from the start of s is stopped.
func faults(s []byte, offset int) (faulted bool) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() { faulted = recover() != nil }()
	*(*byte)(unsafe.Add(unsafe.Pointer(&s[0]), offset)) = 1
	return false
}

func TestGuardsAreAdjacent(t *testing.T) {
	for _, n := range []int{1, 100, 4096, 70000} {
		if s := Guarded[byte](t, n); faults(s, 0) || faults(s, n-1) || !faults(s, n) {
			t.Errorf("%d bytes do not end at a guard page", n)
		}
		if s := GuardedFront[byte](t, n); faults(s, 0) || faults(s, n-1) || !faults(s, -1) {
			t.Errorf("%d bytes do not start at a guard page", n)
		}
	}
}
