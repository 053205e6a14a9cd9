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

func newStage(policy Policy) *Stage {
	return NewSite(context.Background(), nil, func(string) error { return nil }).NewStage(policy)
}

func replace(s *Stage, name, contents string) error {
	defer s.Discard()
	if err := s.WriteBytes(name, []byte(contents)); err != nil {
		return err
	}
	_, err := s.Commit()
	return err
}

func TestFilesAppearTogetherOrNotAtAll(t *testing.T) {
	dir := t.TempDir()
	a, b := filepath.Join(dir, "a"), filepath.Join(dir, "b")
	check(t, os.WriteFile(a, []byte("old"), 0o600))
	s := newStage(Policy{})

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
	soft, hard := os.Symlink("in", path("soft")), os.Link(path("in"), path("hard"))
	link, dangling := os.Symlink("out", path("link")), os.Symlink("new", path("dangling"))
	if err := errors.Join(soft, hard, link, dangling); err != nil {
		t.Skip(err)
	}
	input, err := os.Stat(path("in"))
	check(t, err)
	s := newStage(Policy{})
	s.site.Protect(input)
	for _, name := range []string{"in", "soft", "hard"} {
		wantError(t, s.WriteBytes(path(name), nil), "it is an input")
	}
	check(t, s.WriteBytes(path("link"), []byte("through")))
	check(t, replace(s, path("dangling"), "made"))
	wantFiles(t, dir, map[string]string{
		"in": "input", "soft": "input", "hard": "input",
		"link": "through", "out": "through", "dangling": "made", "new": "made",
	})
	check(t, os.Symlink("loop", path("loop")))
	wantError(t, s.WriteBytes(path("loop"), nil), "cannot write")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) {
	return 0, &fs.PathError{Op: "write", Path: "hidden", Err: errors.New("no space left")}
}

func TestErrorsNameTheOutput(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	s := NewSite(ctx, fullDisk{}, nil).NewStage(Policy{})
	wantError(t, s.WriteBytes(Stdout, []byte("x")), "cannot write standard output: no space left")
	missing := filepath.Join(t.TempDir(), "missing", "out")
	wantError(t, s.WriteBytes(missing, nil), "cannot write "+missing+": ")
	cancel()
	if err := s.WriteBytes(Stdout, []byte("x")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}

func TestReadOnlyFileIsKept(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "a"), []byte("old"), 0o444))
	wantError(t, replace(newStage(Policy{}), filepath.Join(dir, "a"), "new"), "it is read-only")
	wantFiles(t, dir, map[string]string{"a": "old"})
}

func TestDataIsSyncedBeforeItIsRenamed(t *testing.T) {
	dir := t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "a"), []byte("old"), 0o666))
	s := newStage(Policy{})
	s.site.sync = func(file *os.File) error {
		wantFiles(t, dir, map[string]string{"a": "old", filepath.Base(file.Name()): "new"})
		return errors.New("the disk has failed")
	}
	wantError(t, replace(s, filepath.Join(dir, "a"), "new"), "the disk has failed")
	wantFiles(t, dir, map[string]string{"a": "old"})
}

func TestKeepHoldsAgainstAFileThatAppearsMeanwhile(t *testing.T) {
	dir, s := t.TempDir(), newStage(Policy{Keep: true})
	a := filepath.Join(dir, "a")
	check(t, s.WriteBytes(a, []byte("mine")))
	check(t, os.WriteFile(a, []byte("theirs"), 0o666))
	_, err := s.Commit()
	wantError(t, err, "meanwhile")
	s.Discard()
	var existing *ExistsError
	if err := s.WriteBytes(a, nil); !errors.As(err, &existing) || existing.File.Size() != 6 {
		t.Errorf("got %v", err)
	}
	wantFiles(t, dir, map[string]string{"a": "theirs"})
}

func TestJobsDoNotReplaceEachOthersFiles(t *testing.T) {
	dir, first := t.TempDir(), newStage(Policy{})
	second := first.site.NewStage(Policy{})
	check(t, second.WriteBytes(filepath.Join(dir, "a"), []byte("second")))
	check(t, replace(first, dir+"/./a", "first"))
	_, err := second.Commit()
	wantError(t, err, "same name")
	second.Discard()
	wantFiles(t, dir, map[string]string{"a": "first"})
}

func TestCloseEndsJobsThatAreUnderWay(t *testing.T) {
	dir, s := t.TempDir(), newStage(Policy{})
	check(t, errors.Join(s.WriteBytes(filepath.Join(dir, "a"), nil), s.finishLast()))
	s.site.Close()
	wantError(t, s.WriteBytes(filepath.Join(dir, "b"), nil), "canceled")
	_, err := s.Commit()
	wantError(t, err, "canceled")
	wantFiles(t, dir, map[string]string{})
}
