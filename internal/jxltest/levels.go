package jxltest

import (
	"testing"

	"github.com/jxl/jxl/internal/simd"
)

// A Runner is a *testing.T or a *testing.B.
type Runner[T testing.TB] interface {
	testing.TB
	Run(name string, f func(T)) bool
}

// EachLevel runs f as a subtest or sub-benchmark at every instruction-set level
// of this machine. Tests that use it must not be parallel.
func EachLevel[T Runner[T]](t T, f func(T)) {
	for _, level := range simd.Available() {
		AtLevel(level, func() { t.Run(level.String(), f) })
	}
}

// AtLevel calls f with the kernels of the given level.
func AtLevel(level simd.Level, f func()) {
	defer func(old simd.Level) { simd.Current = old }(simd.Current)
	simd.Current = level
	f()
}
