package staging

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// Stdout is the name of standard output.
const Stdout = "-"

const noDescriptor, stdoutDescriptor, stderrDescriptor = -1, 1, 2

// A target is what the name of an output stands for.
type target struct {
	name       string      // as the user gave it
	path       string      // where its symbolic links lead, even if nothing is there yet
	old        fs.FileInfo // what is there, or nil
	descriptor int         // of this process, for a name such as /dev/stdout; or noDescriptor
}

// IsStream reports whether files that are written to name follow each other, as on
// [Stdout], rather than replace each other.
func IsStream(name string) bool {
	if name == Stdout {
		return true
	}
	t, err := resolve(name)
	return err == nil && (t.descriptor != noDescriptor || t.old != nil && t.old.Mode()&fs.ModeCharDevice != 0)
}

// resolve follows a name's links one by one. [filepath.EvalSymlinks] would fail at a
// dangling one, and would go through a descriptor to the file that is open there.
func resolve(name string) (*target, error) {
	t := &target{name: name, path: name}
	var err error
	if t.old, err = os.Stat(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err // as for a loop of links, so the loop below ends
	}
	for {
		t.descriptor = descriptorOf(t.path)
		if t.descriptor != noDescriptor {
			return t, nil
		}
		next, err := os.Readlink(t.path)
		if err != nil {
			return t, nil // it is no link
		}
		if !filepath.IsAbs(next) {
			next = t.folder() + next
		}
		t.path = next
	}
}

// folder returns the start of the path, ready for a name to be appended. It is not
// cleaned, as ".." after a link does not lead back.
func (t *target) folder() string {
	folder, _ := filepath.Split(t.path)
	return folder
}

func descriptorOf(path string) int {
	switch folder, name := filepath.Split(filepath.Clean(path)); {
	case folder == "/dev/" && name == "stdout":
		return stdoutDescriptor
	case folder == "/dev/" && name == "stderr":
		return stderrDescriptor
	case folder == "/dev/fd/", folder == "/proc/self/fd/":
		if n, err := strconv.ParseUint(name, 10, 31); err == nil {
			return int(n)
		}
	}
	return noDescriptor
}

// isDirect reports whether the target is something that renaming cannot replace.
func (t *target) isDirect() bool {
	return t.descriptor != noDescriptor || t.old != nil && !t.old.Mode().IsRegular()
}

// open opens what is there for writing, and changes nothing in it.
func (t *target) open() (*os.File, error) {
	if t.descriptor != noDescriptor {
		return duplicate(t.descriptor, t.name)
	}
	return os.OpenFile(t.path, os.O_WRONLY, 0)
}

// checkWritable refuses a file that is marked read-only, even for a user who may write
// anything, and one that this user may not write. Renaming would replace either.
func (t *target) checkWritable() error {
	if t.old.Mode().Perm()&0o222 == 0 {
		return errors.New("it is read-only")
	}
	file, err := t.open()
	if err != nil {
		return err
	}
	return file.Close()
}
