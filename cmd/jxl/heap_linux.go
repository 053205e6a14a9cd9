package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"syscall"
)

// A thumbnail or a crop of a large file is over in a few hundredths of a second. In a
// virtual machine, a third of that goes to page faults and to collecting a tiny heap.

// ballast is never touched. It makes the heap look large enough not to collect.
var ballast []byte

// prepareHeap leaves the heap with free room that is backed by huge pages.
var prepareHeap = sync.OnceFunc(func() {
	const room = 24 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	ballast = make([]byte, room)
	if !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") {
		_ = syscall.Madvise(make([]byte, room), syscall.MADV_HUGEPAGE) // only advice
	}
	runtime.GC()
	runtime.KeepAlive(ballast)
})
