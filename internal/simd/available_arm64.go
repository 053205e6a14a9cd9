//go:build !purego

package simd

// Available returns the levels that this processor runs, the best one last.
// Every arm64 processor has NEON.
func Available() []Level { return []Level{Plain, NEON} }
