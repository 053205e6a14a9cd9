//go:build linux || darwin

package jxltest

import (
	"os"
	"syscall"
	"testing"
)

// guardedPages returns whole pages of at least size bytes, between two that can't be touched.
func guardedPages(t testing.TB, size int) []byte {
	t.Helper()
	page := os.Getpagesize()
	end := page + (size+page-1)/page*page
	all, err := syscall.Mmap(-1, 0, end+page, syscall.PROT_READ|syscall.PROT_WRITE,
		syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := syscall.Munmap(all); err != nil {
			t.Error(err)
		}
	})
	for _, guard := range [][]byte{all[:page], all[end:]} {
		if err := syscall.Mprotect(guard, syscall.PROT_NONE); err != nil {
			t.Fatal(err)
		}
	}
	return all[page:end:end]
}
