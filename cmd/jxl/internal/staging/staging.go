// Package staging writes files so that they appear whole or not at all, and so that
// none takes the place of a file that must be kept.
//
// In come names, and functions that write. Each file is written beside its target
// under a temporary name and synced, and all files of a job are put in place together
// at its end. The package does not know what the files hold.
package staging

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"sync"
)

// A Site is what the jobs of one command share: the files that none of them may
// replace, and those that must not outlive the command. It is safe for concurrent use.
type Site struct {
	ctx    context.Context
	stdout io.Writer
	veto   func(name string) error
	sync   func(*os.File) error // a field, so that tests see when it is called

	mu          sync.Mutex // held while files are made or put in place
	inputs      fileSet
	outputs     fileSet // so far; only those of stages that replace files
	temporaries map[string]bool
	changed     map[string]bool // the folders that have new entries
	closed      bool
}

// NewSite returns a site whose writes fail once ctx is done. An existing file is
// replaced only if veto has no error for it.
func NewSite(ctx context.Context, stdout io.Writer, veto func(name string) error) *Site {
	return &Site{
		ctx: ctx, stdout: stdout, veto: veto, sync: syncFile,
		inputs: fileSet{}, outputs: fileSet{}, temporaries: map[string]bool{}, changed: map[string]bool{},
	}
}

// Protect keeps an input from being written to, under any of its names.
func (s *Site) Protect(input fs.FileInfo) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.inputs.add(input)
}

// Close removes every temporary file, and makes the new names durable. Jobs need
// not have ended, as one may be stuck in a read: they can make no file afterwards.
func (s *Site) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	for name := range s.temporaries {
		_ = os.Remove(name) // nothing more can be done about it
	}
	for name := range s.changed {
		if folder, err := os.Open(name); err == nil {
			_, _ = folder.Sync(), folder.Close() // not every system can sync a folder
		}
	}
}

var errSameName = errors.New("another output has the same name")

// mayWrite refuses an existing file that is an input or an output of this command.
// The caller holds the lock.
func (s *Site) mayWrite(old fs.FileInfo) error {
	switch {
	case s.inputs.has(old):
		return errors.New("it is an input")
	case s.outputs.has(old):
		return errSameName
	}
	return nil
}

// locked calls do under the lock, unless the site is closed.
func (s *Site) locked(do func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return context.Canceled
	}
	return do()
}

// A fileSet holds files by what they are rather than by name: links, and file
// systems that ignore letter case, give one file many names.
type fileSet map[uint64][]fs.FileInfo

func (s fileSet) add(file fs.FileInfo) {
	_ = os.SameFile(file, file) // Windows looks a file's identity up by name, on first use
	s[hash(file)] = append(s[hash(file)], file)
}

func (s fileSet) has(file fs.FileInfo) bool {
	return slices.ContainsFunc(s[hash(file)], func(other fs.FileInfo) bool { return os.SameFile(file, other) })
}
