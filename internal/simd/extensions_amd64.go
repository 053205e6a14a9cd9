//go:build !purego

package simd

import "slices"

// An extension is a set of instructions that an amd64 processor may lack.
type extension int

const (
	// The AVX2 level needs these, which make up x86-64-v3. Virtual machines can hide any one of them.
	avx extension = iota
	avx2
	bmi1
	bmi2
	f16c
	fma
	lzcnt
	movbe
	popcnt

	// The AVX512 level also needs these, which make up x86-64-v4.
	avx512F
	avx512BW
	avx512CD
	avx512DQ
	avx512VL

	extensions // their number
)

// levelsWith returns the levels of a processor that has the given extensions.
func levelsWith(has [extensions]bool) []Level {
	switch {
	case slices.Contains(has[:avx512F], false):
		return []Level{Plain}
	case slices.Contains(has[:], false):
		return []Level{Plain, AVX2}
	}
	return []Level{Plain, AVX2, AVX512}
}
