//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// Signals, descriptors and users belong to a process. So these tests start the test binary, which
// is the command when it has this in its environment.
const asCommand = "JXL_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

// command returns a process that will run in the shell's folder. Script may refer to it as $0.
func (s *shell) command(script string) *exec.Cmd {
	executable := must(os.Executable())
	c := exec.Command("/bin/sh", "-c", script, executable)
	c.Dir, c.Env = s.dir, append(os.Environ(), asCommand+"=1")
	probe := exec.Command(executable, "--version")
	probe.Env = c.Env
	if err := probe.Run(); errors.Is(err, syscall.ENOEXEC) {
		s.Skip("the test binary runs only under an emulator")
	}
	return c
}

func TestDescriptorsThatAreRedirectedToFiles(t *testing.T) {
	s := newShell(t)
	s.put("in", animated())
	s.put("log", []byte("old "))
	s.link("link.ppm", "/dev/stdout")
	must(0, s.command(`{
		"$0" in /dev/stdout --output_format ppm --output_frames && "$0" in link.ppm --quiet && echo end
	} >> log && { echo start >&3; "$0" in /dev/fd/3 --output_format pgm --quiet; } 3> other`).Run())
	s.wantText(string(s.get("log")), "old P6\n1 1\n255\nabcP6\n1 1\n255\ndefP6\n1 1\n255\nabcend\n")
	s.wantWords(string(s.get("other")), "start\nP5\n1 1\n")
	s.wantFiles("in", "link.ppm", "log", "other")
}

// TestSignalsLeaveNoTemporaryFile signals a command that has written a PNG, and is stuck on a pipe.
func TestSignalsLeaveNoTemporaryFile(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		s := newShell(t)
		s.put("in", layered())
		must(0, s.command("mkfifo pipe").Run())
		c := s.command(`exec "$0" in out.png --icc_out pipe`)
		must(0, c.Start())
		for len(s.files()) < 3 {
			time.Sleep(time.Millisecond)
		}
		s.endBy(c, signal)
		s.wantFiles("in", "pipe")
	}
}

func TestSignalsEndABlockedRead(t *testing.T) {
	for _, line := range []string{"pipe out.png", "check pipe", "info pipe", "- out.png < pipe"} {
		s := newShell(t)
		must(0, s.command("mkfifo pipe").Run())
		c := s.command(`exec "$0" ` + line)
		must(0, c.Start())
		pipe := must(os.OpenFile(s.path("pipe"), os.O_WRONLY, 0))
		must(pipe.Write(make([]byte, 1<<20))) // more than a pipe holds, so it is being read
		s.endBy(c, syscall.SIGTERM)
		must(0, pipe.Close())
		s.wantFiles("pipe")
	}
}

func (s *shell) endBy(c *exec.Cmd, signal syscall.Signal) {
	s.Helper()
	if signal == syscall.SIGHUP && !slices.Contains(endingSignals(), os.Signal(signal)) { // under nohup
		signal = syscall.SIGTERM
	}
	must(0, c.Process.Signal(signal))
	if err := c.Wait(); c.ProcessState.ExitCode() != interrupted {
		s.Errorf("after %v: %v", signal, err)
	}
}

// unprivileged runs a script as a user whom modes bind, and returns its standard error. For root, that is
// another user, who is given the shell's folder but not the files in it.
func (s *shell) unprivileged(script string) string {
	const nobody = 65534
	c := s.command(script)
	if os.Geteuid() == 0 {
		temporary := filepath.Dir(s.dir) // from TempDir, which lies in a private folder of the test
		must(0, os.Chmod(s.dir, 0o777))
		must(0, errors.Join(os.Chmod(temporary, 0o755), os.Chmod(filepath.Dir(temporary), 0o755)))
		copied := filepath.Join(temporary, "jxl")
		must(0, os.WriteFile(copied, must(os.ReadFile(c.Args[3])), 0o755))
		c.Args[3] = copied
		c.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: nobody, Gid: nobody}}
	}
	var stderr strings.Builder
	c.Stderr = &stderr
	if err := c.Run(); c.ProcessState == nil {
		s.Skip("cannot run as another user: ", err)
	}
	return stderr.String()
}

func TestUnreadableFolder(t *testing.T) {
	s := newShell(t)
	s.put("in/closed/a.jxl", layered())
	s.put("in/open/b.jxl", layered())
	must(0, os.Chmod(s.path("in/closed"), 0))
	s.errors = s.unprivileged(`"$0" decode in out; echo $? >&2; "$0" check in; echo $? >&2`)
	must(0, os.Chmod(s.path("in/closed"), 0o700))
	const line = "jxl: in/closed: cannot read the folder: permission denied"
	s.wantLines(line, "jxl: 1 written, 1 failed", "1", line, "jxl: 1 good, 1 bad", "1")
	s.wantFiles("in/closed/a.jxl", "in/open/b.jxl", "out/open/b.png")
}

func TestReplacingWhatCannotBeRenamed(t *testing.T) {
	s := newShell(t)
	s.put("in", layered())
	for _, name := range []string{"shared.ppm", "closed/open.ppm"} {
		s.put(name, []byte("old"))
		must(0, os.Chmod(s.path(name), 0o666))
	}
	must(0, os.Chmod(s.path("closed"), 0o555))
	s.wantText(s.unprivileged(`"$0" in shared.ppm; "$0" in closed/open.ppm`), "")
	must(0, os.Chmod(s.path("closed"), 0o700))
	for _, name := range []string{"shared.ppm", "closed/open.ppm"} {
		s.wantText(string(s.get(name)), "P6\n2 1\n255\nabcdef")
		if owner := must(os.Stat(s.path(name))).Sys().(*syscall.Stat_t).Uid; int(owner) != os.Geteuid() {
			t.Errorf("%s now belongs to %d", name, owner)
		}
	}
	s.wantFiles("closed/open.ppm", "in", "shared.ppm")
}

func TestPrivateFilesStayPrivate(t *testing.T) {
	s := newShell(t)
	s.put("in/diary/a.jxl", layered())
	must(0, errors.Join(os.Chmod(s.path("in/diary/a.jxl"), 0o400), os.Chmod(s.path("in/diary"), 0o700)))
	s.ok("jxl decode @in @out")
	s.wantText(must(os.Stat(s.path("out/diary"))).Mode().Perm().String(), "-rwx------")
	s.wantText(must(os.Stat(s.path("out/diary/a.png"))).Mode().String(), "-rw-------")
}
