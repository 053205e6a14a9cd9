package budget

import (
	"os"
	"strings"
	"sync"
	"syscall"
	"unsafe"
)

const (
	hugePage = 2 << 20
	// adviceToPopulate is MADV_POPULATE_WRITE, of Linux 5.14 and later.
	adviceToPopulate = 23
)

// wantsHugePages follows the setting with which a program turns them off for Go's heap.
var wantsHugePages = sync.OnceValue(func() bool { return !strings.Contains(os.Getenv("GODEBUG"), "disablethp=1") })

// These are only advice, so their errors are of no concern.

func preferHugePages(b []byte) {
	if huge := wholePages(b, hugePage); len(huge) > 0 && wantsHugePages() {
		_ = syscall.Madvise(huge, syscall.MADV_HUGEPAGE)
	}
}

func backNow(b []byte) { _ = syscall.Madvise(wholePages(b, os.Getpagesize()), adviceToPopulate) }

// wholePages returns the pages of the given size that lie inside b.
func wholePages(b []byte, size int) []byte {
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(b))) % uintptr(size))
	b = b[min(skip, len(b)):]
	return b[:len(b)-len(b)%size]
}
