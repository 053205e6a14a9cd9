// Package tree lists the files of one kind in a folder and below it, and makes its folders
// again elsewhere.
//
// In comes the name of a folder. Out come its folders, each with the names of its
// files, and what could not be looked at. The package reads no file, and does not know
// what the files are listed for.
package tree

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Folder is one folder of a tree.
type Folder struct {
	Path   string // starts with the name that was given for the root
	Parent *Folder
	Info   fs.FileInfo

	Files   []string // the names of the wanted files, in order
	Folders []string // the names of the folders in it, in order
	Exits   []string // the names of links to folders outside the tree

	Err error // why the lists may lack something
}

// A Walk says what to list.
type Walk struct {
	Wanted func(path string) bool
	Skip   fs.FileInfo // if not nil, a folder to leave out unless it is the root
}

// List returns the folders of a tree, each before those in it. Links to files are
// listed like files. Links to folders are not followed, so that the walk ends and
// meets nothing twice.
func (w Walk) List(ctx context.Context, root string) []*Folder {
	var all []*Folder
	todo := []*Folder{{Path: root}}
	for len(todo) > 0 && ctx.Err() == nil {
		f := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		f.Info, f.Err = os.Stat(f.Path)
		if f.Parent != nil && os.SameFile(f.Info, w.Skip) {
			continue
		}
		if f.Err == nil {
			f.Err = w.read(f, root)
		}
		slices.Sort(f.Files)
		slices.Sort(f.Folders)
		slices.Sort(f.Exits)
		all = append(all, f)
		for _, name := range slices.Backward(f.Folders) {
			todo = append(todo, &Folder{Path: Join(f.Path, name), Parent: f})
		}
	}
	return all
}

// read takes a few entries at a time, and keeps only their names.
func (w Walk) read(f *Folder, root string) error {
	folder, err := os.Open(f.Path)
	if err != nil {
		return err
	}
	defer func() { _ = folder.Close() }() // it was only read
	for {
		entries, err := folder.ReadDir(256)
		for _, entry := range entries {
			w.add(f, entry, root)
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
	}
}

func (w Walk) add(f *Folder, entry fs.DirEntry, root string) {
	name, kind := entry.Name(), entry.Type()
	path := Join(f.Path, name)
	if kind.IsDir() {
		f.Folders = append(f.Folders, name)
		return
	}
	if !kind.IsRegular() {
		behind, err := os.Stat(path)
		if err == nil && behind.IsDir() && !contains(root, path) {
			f.Exits = append(f.Exits, name)
		}
		// A pipe or a device could block for ever. A broken link is listed, to fail when it is opened.
		if err == nil && !behind.Mode().IsRegular() {
			return
		}
	}
	if w.Wanted(path) {
		f.Files = append(f.Files, name)
	}
}

// contains reports whether path leads to the folder root, or to one below it.
func contains(root, path string) bool {
	place := func(name string) string {
		absolute, _ := filepath.Abs(name)
		resolved, _ := filepath.EvalSymlinks(absolute) // empty on failure, which Rel refuses
		return resolved
	}
	relative, err := filepath.Rel(place(root), place(path))
	return err == nil && filepath.IsLocal(relative)
}

// Join returns the path of a name in a folder. Unlike [filepath.Join] it keeps any
// "..", which after a link does not lead back.
func Join(folder, name string) string {
	if folder == "." {
		return name
	}
	isSeparator := func(r rune) bool { return r == '/' || r == filepath.Separator }
	return strings.TrimRightFunc(folder, isSeparator) + string(filepath.Separator) + name
}
