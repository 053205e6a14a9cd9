package staging

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

// A draft is an output under its temporary name.
//
// Renaming it over an old file is atomic, but makes another file of that name. Where
// that would show, the draft is copied into the old file instead: if that has other
// hard links, an owner that the draft cannot be given, or a folder that takes no new file.
type draft struct {
	target *target
	path   string
	file   *os.File // nil once it is finished
	copied bool
}

func (s *Stage) newDraft(t *target) (*draft, error) {
	const private = 0o600
	d := &draft{target: t}
	if t.old == nil {
		mode := fs.FileMode(0o666)
		if s.policy.Like != nil {
			mode &= s.policy.Like.Mode().Perm() | private
		}
		return d, s.create(d, t.folder(), mode)
	}
	err := s.create(d, t.folder(), private)
	if errors.Is(err, fs.ErrPermission) {
		d.copied = true
		return d, s.create(d, os.TempDir()+string(filepath.Separator), private)
	}
	if err != nil {
		return nil, err
	}
	d.copied = !standIn(d.file, t.old)
	if !d.copied {
		_ = d.file.Chmod(t.old.Mode().Perm()) // some file systems have no modes
	}
	return d, nil
}

func (s *Stage) create(d *draft, folder string, mode fs.FileMode) error {
	d.path = fmt.Sprintf("%s.jxl-%016x.tmp", folder, rand.Uint64())
	return s.site.locked(func() (err error) {
		if d.file, err = os.OpenFile(d.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode); err == nil {
			s.site.temporaries[d.path] = true
		}
		return err
	})
}

// finish closes the draft, once its bytes are on the disk. Otherwise a crash soon after
// the renaming could leave an empty file in place of the old one.
func (d *draft) finish(sync func(*os.File) error) error {
	file := d.file
	if file == nil {
		return nil
	}
	d.file = nil
	return cmp.Or(sync(file), file.Close())
}

// syncFile is [os.File.Sync], but content with a file system that cannot do it.
func syncFile(file *os.File) error {
	err := file.Sync()
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

// place gives a draft its target's name. The caller holds the site's lock.
func (s *Stage) place(d *draft) error {
	dateErr := s.setDate(d.path) // first, so that the file never has another
	if err := s.move(d); err != nil {
		return err
	}
	delete(s.site.temporaries, d.path)
	s.site.changed[cmp.Or(d.target.folder(), ".")] = true
	if d.copied {
		dateErr = s.setDate(d.target.path)
	}
	if !s.policy.Keep {
		if placed, err := os.Stat(d.target.path); err == nil {
			s.site.outputs.add(placed)
		}
	}
	return dateErr
}

func (s *Stage) setDate(path string) error {
	if s.policy.Like == nil {
		return nil
	}
	if err := os.Chtimes(path, time.Time{}, s.policy.Like.ModTime()); err != nil {
		return fmt.Errorf("it is whole, but its date cannot be set: %w", errors.Unwrap(err))
	}
	return nil
}

// move looks at the target once more, as another job or program may have made it since.
func (s *Stage) move(d *draft) error {
	if s.policy.Keep && os.Link(d.path, d.target.path) == nil { // unlike renaming, this replaces nothing
		return os.Remove(d.path)
	}
	if now, err := os.Lstat(d.target.path); err == nil {
		if s.policy.Keep {
			return errors.New("another file took its name meanwhile")
		}
		if err := s.site.mayWrite(now); err != nil {
			return err
		}
	}
	if !d.copied {
		return os.Rename(d.path, d.target.path)
	}
	if err := d.copyIntoOld(s.site.sync); err != nil {
		return err
	}
	return os.Remove(d.path)
}

// copyIntoOld writes the part beyond the old file's end first. So a disk that is too
// full shows before any old byte is lost.
func (d *draft) copyIntoOld(sync func(*os.File) error) (err error) {
	from, err := os.Open(d.path)
	if err != nil {
		return err
	}
	defer func() { _ = from.Close() }() // it was only read
	to, err := d.target.open()
	if err != nil {
		return err
	}
	defer func() { err = cmp.Or(err, to.Close()) }()
	size, sizeErr := from.Seek(0, io.SeekEnd)
	oldSize, oldSizeErr := to.Seek(0, io.SeekEnd)
	if err := cmp.Or(sizeErr, oldSizeErr); err != nil {
		return err
	}
	copyRange := func(start, end int64) error {
		_, err := io.Copy(io.NewOffsetWriter(to, start), io.NewSectionReader(from, start, end-start))
		return err
	}
	shared := min(size, oldSize)
	if err := copyRange(shared, size); err != nil {
		return cmp.Or(err, to.Truncate(oldSize))
	}
	return cmp.Or(copyRange(0, shared), to.Truncate(size), sync(to))
}
