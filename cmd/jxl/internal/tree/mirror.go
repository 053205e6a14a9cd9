package tree

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// A Mirror makes the folders of a tree again in another place, as they are needed.
type Mirror struct {
	root  string
	paths map[*Folder]string
	made  []*Folder // those that were not there before
}

// NewMirror returns a mirror that has the folder root for the root of the tree.
func NewMirror(root string) *Mirror { return &Mirror{root: root, paths: map[*Folder]string{}} }

// Make returns the path of f's twin, which it makes if it is missing. A new folder is no more
// open to other users than f. With an error, the path is of the folder that could not be made.
func (m *Mirror) Make(f *Folder) (path string, err error) {
	if path, ok := m.paths[f]; ok {
		return path, nil
	}
	path = m.root
	if f.Parent != nil {
		if path, err = m.Make(f.Parent); err != nil {
			return path, err
		}
		path = Join(path, filepath.Base(f.Path))
	}
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		mode := fs.ModePerm
		if f.Info != nil {
			mode = f.Info.Mode().Perm() | 0o700
		}
		if err := os.MkdirAll(path, mode); err != nil {
			return path, err
		}
		m.made = append(m.made, f)
	}
	m.paths[f] = path
	return path, nil
}

// IgnoresCase reports whether f's twin, which must have been made, takes names that differ only in
// letter case for the same. It finds out with an empty file, and says yes if it cannot.
func (m *Mirror) IgnoresCase(f *Folder) bool {
	file, err := os.CreateTemp(m.paths[f], ".jxl-*.tmp")
	if err != nil {
		return true
	}
	_, err = os.Lstat(Join(m.paths[f], strings.ToUpper(filepath.Base(file.Name()))))
	_, _ = file.Close(), os.Remove(file.Name()) // it holds nothing
	return err == nil
}

// CopyTimes gives the new folders the modification times of their originals, where the system
// allows it. Making a file in one changes its time, so this comes last.
func (m *Mirror) CopyTimes() {
	for _, f := range m.made {
		if f.Info != nil {
			_ = os.Chtimes(m.paths[f], time.Time{}, f.Info.ModTime())
		}
	}
}
