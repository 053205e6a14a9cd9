// Package simd chooses the instruction set that the kernels use.
package simd

import (
	"os"
	"slices"
)

// A Level is an instruction set for which kernels exist.
type Level uint8

// The levels. AVX2 stands for all of x86-64-v3, and AVX512 for all of x86-64-v4.
const (
	Plain Level = iota
	AVX2
	AVX512
	NEON
)

func (l Level) String() string { return [...]string{"plain", "avx2", "avx512", "neon"}[l] }

// Current is the level in use: the best available, unless the environment
// variable JXL_SIMD names another available one. Only tests change it, and only
// while nothing is being decoded.
var Current = choose(os.Getenv("JXL_SIMD"))

func choose(name string) Level {
	levels := Available()
	if i := slices.IndexFunc(levels, func(l Level) bool { return l.String() == name }); i >= 0 {
		return levels[i]
	}
	return levels[len(levels)-1]
}
