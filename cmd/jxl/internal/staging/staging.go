// Package staging writes files so that they appear whole or not at all.
//
// Each file is written beside its target under a temporary name, and all files of
// a job are renamed into place together at its end. The package does not know what
// the files hold.
package staging

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
)

// Stdout is the name of standard output.
const Stdout = "-"

// A Stage holds the files of one job after another.
type Stage struct {
	ctx     context.Context
	stdout  io.Writer
	inputs  []fs.FileInfo
	written map[string]bool // the targets of all jobs
	pending []rename
}

type rename struct{ from, to, name string }

// New returns a stage that will not replace any of inputs. Writes fail once ctx is
// done.
func New(ctx context.Context, stdout io.Writer, inputs []fs.FileInfo) *Stage {
	return &Stage{ctx: ctx, stdout: stdout, inputs: inputs, written: map[string]bool{}}
}

// Write makes a file from what fill writes. What cannot be replaced by renaming
// is written at once: [Stdout], a device or a pipe.
func (s *Stage) Write(name string, fill func(io.Writer) error) error {
	if name == Stdout {
		return s.fill(s.stdout, "standard output", fill)
	}
	file, err := s.create(name)
	if err != nil {
		return writeError(name, err)
	}
	err = s.fill(file, name, fill)
	if closeErr := file.Close(); err == nil && closeErr != nil {
		return writeError(name, closeErr)
	}
	return err
}

// WriteBytes is [Stage.Write] for data that is at hand.
func (s *Stage) WriteBytes(name string, data []byte) error {
	return s.Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

func (s *Stage) fill(w io.Writer, name string, fill func(io.Writer) error) error {
	buffered := bufio.NewWriterSize(namedWriter{s.ctx, w, name}, 256<<10)
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

func (s *Stage) create(name string) (*os.File, error) {
	old, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return s.createBeside(name, name)
	case err != nil:
		return nil, err
	case !old.Mode().IsRegular():
		return os.OpenFile(name, os.O_WRONLY, 0)
	case slices.ContainsFunc(s.inputs, func(input fs.FileInfo) bool { return os.SameFile(input, old) }):
		return nil, errors.New("it is an input")
	}
	target, err := filepath.EvalSymlinks(name)
	if err != nil {
		return nil, err
	}
	file, err := s.createBeside(target, name)
	if err == nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	return file, err
}

func (s *Stage) createBeside(target, name string) (*os.File, error) {
	target, err := filepath.Abs(target)
	if err != nil {
		return nil, err
	}
	if s.written[target] {
		return nil, errors.New("another output has the same name")
	}
	temporary := filepath.Join(filepath.Dir(target), fmt.Sprintf(".jxl-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		s.written[target], s.pending = true, append(s.pending, rename{temporary, target, name})
	}
	return file, err
}

// Commit puts the job's files into place, and returns their names.
func (s *Stage) Commit() (names []string, err error) {
	for ; len(s.pending) > 0; s.pending = s.pending[1:] {
		r := s.pending[0]
		if err := os.Rename(r.from, r.to); err != nil {
			return names, writeError(r.name, err)
		}
		names = append(names, r.name)
	}
	return names, nil
}

// Discard removes the job's files that have not been committed.
func (s *Stage) Discard() {
	for _, r := range s.pending {
		_ = os.Remove(r.from) // the job's own error is the one to report
		delete(s.written, r.to)
	}
	s.pending = nil
}

// A namedWriter reports errors under the name that the user gave.
type namedWriter struct {
	ctx  context.Context
	w    io.Writer
	name string
}

func (w namedWriter) Write(p []byte) (n int, err error) {
	if err = w.ctx.Err(); err == nil {
		n, err = w.w.Write(p)
	}
	if err != nil {
		return n, writeError(w.name, err)
	}
	return n, nil
}

func writeError(name string, err error) error {
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	} else if errors.As(err, &linkErr) {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
