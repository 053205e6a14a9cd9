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

// advise asks for huge pages where they fit, and has the small pages at both ends
// backed in one call each. The huge ones are backed only when they are written, so a
// file that claims a vast size and then fails does not get it.
func advise(b []byte) {
	head, huge, tail := splitAtPages(b, hugePage)
	if len(huge) > 0 && wantsHugePages() {
		_ = syscall.Madvise(huge, syscall.MADV_HUGEPAGE) // it is only advice
	}
	for _, end := range [...][]byte{head, tail} {
		if _, pages, _ := splitAtPages(end, os.Getpagesize()); len(pages) > 0 {
			_ = syscall.Madvise(pages, adviceToPopulate)
		}
	}
}

// splitAtPages returns the whole pages of the given size in b, and what lies round them.
func splitAtPages(b []byte, size int) (head, pages, tail []byte) {
	start := min(int(-uintptr(unsafe.Pointer(unsafe.SliceData(b)))%uintptr(size)), len(b))
	end := len(b) - (len(b)-start)%size
	return b[:start], b[start:end], b[end:]
}
