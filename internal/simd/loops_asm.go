//go:build amd64 && !purego && !goloops

package simd

// AssemblyLoops reports whether the scalar loops, which read and write entropy streams, run in assembly.
func AssemblyLoops() bool { return Current != Plain }
