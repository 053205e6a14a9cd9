package staging

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error about %q", err, want)
	}
}

func wantFiles(t *testing.T, dir string, want map[string]string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	check(t, err)
	got := map[string]string{}
	for _, e := range entries {
		data, err := os.ReadFile(filepath.Join(dir, e.Name()))
		check(t, err)
		got[e.Name()] = string(data)
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestFilesAppearTogetherOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	a, b := filepath.Join(dir, "a"), filepath.Join(dir, "b")
	check(t, os.WriteFile(a, []byte("old"), 0o600))
	s := New(context.Background(), nil, nil)

	check(t, s.WriteBytes(a, []byte("new")))
	wantError(t, s.Write(b, func(io.Writer) error { return errors.New("broken") }), "broken")
	s.Discard()
	wantFiles(t, dir, map[string]string{"a": "old"})

	check(t, errors.Join(s.WriteBytes(a, []byte("new")), s.WriteBytes(b, nil)))
	if names, err := s.Commit(); err != nil || len(names) != 2 {
		t.Errorf("committed %q, %v", names, err)
	}
	s.Discard()
	wantFiles(t, dir, map[string]string{"a": "new", "b": ""})
	if info, err := os.Stat(a); err != nil || runtime.GOOS == "linux" && info.Mode().Perm() != 0o600 {
		t.Errorf("the replaced file is %v, %v; want its mode kept", info, err)
	}
	wantError(t, s.WriteBytes(b, nil), "another output")
}

func TestLinks(t *testing.T) {
	dir := t.TempDir()
	path := func(name string) string { return filepath.Join(dir, name) }
	check(t, errors.Join(os.WriteFile(path("in"), []byte("input"), 0o600), os.WriteFile(path("out"), nil, 0o600)))
	if err := errors.Join(os.Symlink("in", path("soft")), os.Link(path("in"), path("hard")), os.Symlink("out", path("link"))); err != nil {
		t.Skip(err)
	}
	input, err := os.Stat(path("in"))
	check(t, err)
	s := New(context.Background(), nil, []fs.FileInfo{input})
	for _, name := range []string{"in", "soft", "hard"} {
		wantError(t, s.WriteBytes(path(name), nil), "it is an input")
	}
	check(t, s.WriteBytes(path("link"), []byte("through")))
	_, err = s.Commit()
	check(t, err)
	wantFiles(t, dir, map[string]string{"in": "input", "soft": "input", "hard": "input", "link": "through", "out": "through"})
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) {
	return 0, &fs.PathError{Op: "write", Path: "hidden", Err: errors.New("no space left")}
}

func TestErrorsNameTheOutput(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	s := New(ctx, fullDisk{}, nil)
	wantError(t, s.WriteBytes(Stdout, []byte("x")), "cannot write standard output: no space left")
	missing := filepath.Join(t.TempDir(), "missing", "out")
	wantError(t, s.WriteBytes(missing, nil), "cannot write "+missing+": ")
	cancel()
	if err := s.WriteBytes(Stdout, []byte("x")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
