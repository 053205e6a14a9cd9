//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// Available returns the levels that this processor runs, the best one last.
func Available() []Level { return levelsWith(detect()) }

func detect() [extensions]bool {
	const (
		basicLeaf, f16cBit, movbeBit = 1, 29, 22
		extendedLeaf, lzcntBit       = 0x80000001, 5 // Every amd64 processor has this leaf.
	)
	x, basic := &cpu.X86, cpuidECX(basicLeaf)
	return [extensions]bool{
		avx: x.HasAVX, avx2: x.HasAVX2, fma: x.HasFMA, bmi1: x.HasBMI1, bmi2: x.HasBMI2, popcnt: x.HasPOPCNT,
		f16c: basic>>f16cBit&1 != 0, movbe: basic>>movbeBit&1 != 0, lzcnt: cpuidECX(extendedLeaf)>>lzcntBit&1 != 0,
		avx512F: x.HasAVX512F, avx512BW: x.HasAVX512BW, avx512CD: x.HasAVX512CD,
		avx512DQ: x.HasAVX512DQ, avx512VL: x.HasAVX512VL,
	}
}

// cpuidECX returns the flags that package cpu does not.
func cpuidECX(leaf uint32) uint32
