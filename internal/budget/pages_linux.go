package budget

import (
	"os"
	"syscall"
	"unsafe"
)

// adviceToPopulate is MADV_POPULATE_WRITE, of Linux 5.14 and later. It acts once,
// unlike MADV_HUGEPAGE, which would outlive the memory and swell the program's heap.
const adviceToPopulate = 23

// populate has the whole pages of b backed in one call.
func populate(b []byte) {
	size := os.Getpagesize()
	start := min(int(-uintptr(unsafe.Pointer(unsafe.SliceData(b)))%uintptr(size)), len(b))
	if end := len(b) - (len(b)-start)%size; start < end {
		_ = syscall.Madvise(b[start:end], adviceToPopulate) // it is only advice
	}
}
