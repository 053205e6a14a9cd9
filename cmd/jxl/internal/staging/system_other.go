//go:build !unix

package staging

import (
	"errors"
	"io/fs"
	"os"
)

// hash is the same for all names of a file.
func hash(file fs.FileInfo) uint64 { return uint64(file.Size()) }

// standIn reports whether a new file can take the place of an old one unnoticed. Here
// a file's links and owner are not known.
func standIn(*os.File, fs.FileInfo) bool { return true }

func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }
