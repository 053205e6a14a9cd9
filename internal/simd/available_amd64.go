//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Available returns the levels that this processor runs, the best one last.
func Available() []Level {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasBMI2:
		return []Level{Plain}
	case !x.HasAVX512F || !x.HasAVX512BW || !x.HasAVX512DQ || !x.HasAVX512VL || !x.HasAVX512CD:
		return []Level{Plain, AVX2}
	}
	return []Level{Plain, AVX2, AVX512}
}
