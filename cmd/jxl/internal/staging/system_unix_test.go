//go:build unix

package staging

import (
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestHardLinksStayOneFile(t *testing.T) {
	dir := t.TempDir()
	a := filepath.Join(dir, "a")
	check(t, os.WriteFile(a, []byte("old"), 0o666))
	check(t, os.Link(a, filepath.Join(dir, "b")))
	for _, contents := range []string{"longer than before", "short", "equal", ""} {
		check(t, replace(newStage(Policy{}), a, contents))
		wantFiles(t, dir, map[string]string{"a": contents, "b": contents})
	}
}

func TestOwnerAndModeAreKept(t *testing.T) {
	a := filepath.Join(t.TempDir(), "a")
	check(t, os.WriteFile(a, []byte("old"), 0o600))
	check(t, os.Chmod(a, 0o662))
	if err := os.Chown(a, 1234, 5678); err != nil {
		t.Skip("only root gives files away: ", err)
	}
	check(t, replace(newStage(Policy{}), a, "new"))
	info, err := os.Stat(a)
	check(t, err)
	if stat := info.Sys().(*syscall.Stat_t); stat.Uid != 1234 || stat.Gid != 5678 || info.Mode() != 0o662 {
		t.Errorf("it belongs to %d:%d, and has the mode %v", stat.Uid, stat.Gid, info.Mode())
	}
}
