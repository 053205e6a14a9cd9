//go:build unix

package staging

import (
	"io/fs"
	"os"
	"syscall"
)

// hash is the same for all names of a file.
func hash(file fs.FileInfo) uint64 { return file.Sys().(*syscall.Stat_t).Ino }

// standIn gives a new file the owner of an old one, and reports whether it can then
// take that one's place unnoticed.
func standIn(file *os.File, old fs.FileInfo) bool {
	stat := old.Sys().(*syscall.Stat_t)
	return stat.Nlink <= 1 && file.Chown(int(stat.Uid), int(stat.Gid)) == nil
}

// duplicate opens a descriptor with its position and its mode, such as appending,
// which opening its name would lose.
func duplicate(descriptor int, name string) (*os.File, error) {
	twin, err := syscall.Dup(descriptor)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(twin), name), nil
}
