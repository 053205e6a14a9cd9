//go:build purego || !(amd64 || arm64)

package simd

// Available returns the levels that this build runs.
func Available() []Level { return []Level{Plain} }
