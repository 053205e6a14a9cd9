//go:build !amd64 || purego || goloops

package simd

// AssemblyLoops reports whether the scalar loops, which read and write entropy streams, run in assembly.
// They exist only for amd64. There the goloops build tag leaves them out and keeps the vector kernels, so that
// arm64's mix of code can be timed and tested.
func AssemblyLoops() bool { return false }
