package staging

import (
	"bufio"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
)

// A Policy says how a [Stage] makes its files.
type Policy struct {
	// Keep makes an existing file an [*ExistsError], where it would be replaced.
	Keep bool
	// Like, if not nil, is a file whose modification time the files get. New ones are
	// also no more open to other users than it is.
	Like fs.FileInfo
}

// A Stage holds the files of one job.
type Stage struct {
	site    *Site
	policy  Policy
	drafts  []*draft
	targets map[string]bool // of the drafts
}

// NewStage returns a stage without files.
func (s *Site) NewStage(policy Policy) *Stage {
	return &Stage{site: s, policy: policy, targets: map[string]bool{}}
}

// Write makes a file from what fill writes. What renaming cannot replace is written
// at once: [Stdout], an open descriptor, a device or a pipe.
func (s *Stage) Write(name string, fill func(io.Writer) error) error {
	if name == Stdout {
		return s.fill(s.site.stdout, "standard output", fill)
	}
	if err := s.finishLast(); err != nil {
		return err
	}
	t, err := s.examine(name)
	if err != nil {
		return writeError(name, err)
	}
	if t.isDirect() {
		return s.writeDirectly(t, fill)
	}
	d, err := s.newDraft(t)
	if err != nil {
		return writeError(name, err)
	}
	s.drafts, s.targets[t.path] = append(s.drafts, d), true
	return s.fill(d.file, name, fill)
}

// WriteBytes is [Stage.Write] for data that is at hand.
func (s *Stage) WriteBytes(name string, data []byte) error {
	return s.Write(name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// examine finds what a name stands for, and refuses it if it must not be written.
func (s *Stage) examine(name string) (*target, error) {
	t, err := resolve(name)
	switch {
	case err != nil:
		return nil, err
	case s.targets[t.path]:
		return nil, errSameName
	case t.old == nil:
		return t, nil
	case t.old.IsDir():
		return nil, errors.New("it is a folder")
	case s.policy.Keep && t.old.Mode().IsRegular():
		return nil, &ExistsError{Name: name, File: t.old}
	case s.policy.Keep:
		return nil, errors.New("a device or a pipe has that name")
	case !t.old.Mode().IsRegular():
		return t, nil
	}
	if err := s.site.locked(func() error { return s.site.mayWrite(t.old) }); err != nil {
		return nil, err
	}
	if err := s.site.veto(name); err != nil || t.isDirect() {
		return t, err
	}
	return t, t.checkWritable()
}

func (s *Stage) writeDirectly(t *target, fill func(io.Writer) error) error {
	if t.descriptor == stdoutDescriptor {
		return s.fill(s.site.stdout, t.name, fill)
	}
	file, err := t.open()
	if err != nil {
		return writeError(t.name, err)
	}
	err = s.fill(file, t.name, fill)
	if closeErr := file.Close(); err == nil && closeErr != nil {
		return writeError(t.name, closeErr)
	}
	return err
}

var buffers = sync.Pool{New: func() any { return bufio.NewWriterSize(nil, 256<<10) }}

func (s *Stage) fill(w io.Writer, name string, fill func(io.Writer) error) error {
	buffered := buffers.Get().(*bufio.Writer)
	defer buffers.Put(buffered)
	buffered.Reset(namedWriter{s.site.ctx, w, name})
	if err := fill(buffered); err != nil {
		return err
	}
	return buffered.Flush()
}

// finishLast syncs and closes the newest draft. That is put off until the next one or
// the commit, so that a job of one file waits for the disk only after all its work.
func (s *Stage) finishLast() error {
	if len(s.drafts) == 0 {
		return nil
	}
	d := s.drafts[len(s.drafts)-1]
	return writeError(d.target.name, d.finish(s.site.sync))
}

// Commit puts the job's files into place, and returns their names.
func (s *Stage) Commit() (names []string, err error) {
	if err := s.finishLast(); err != nil {
		return nil, err
	}
	err = s.site.locked(func() error {
		for ; len(s.drafts) > 0; s.drafts = s.drafts[1:] {
			d := s.drafts[0]
			if err := s.place(d); err != nil {
				return writeError(d.target.name, err)
			}
			names = append(names, d.target.name)
		}
		return nil
	})
	return names, err
}

// Discard removes the job's files that have not been committed.
func (s *Stage) Discard() {
	s.site.mu.Lock()
	defer s.site.mu.Unlock()
	for _, d := range s.drafts {
		if d.file != nil {
			_ = d.file.Close() // the job's own error is the one to report
		}
		_ = os.Remove(d.path)
		delete(s.site.temporaries, d.path)
	}
	s.drafts = nil
	clear(s.targets)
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
	return n, writeError(w.name, err)
}
