//go:build !linux && !darwin

package jxltest

import "testing"

// guardedPages returns at least size bytes of ordinary memory, aligned at both ends.
func guardedPages(_ testing.TB, size int) []byte { return make([]byte, (size+63)&^63) }
