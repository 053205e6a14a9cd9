package cli

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
)

// A Console prints messages and, on a terminal, one line of progress below them.
// It ignores write errors, having nowhere to report them. It is safe for concurrent use.
type Console struct {
	W        io.Writer
	Terminal bool

	mu    sync.Mutex
	shown int // the length of the progress line
}

// NewConsole returns the console that writes to f.
func NewConsole(f *os.File) *Console {
	info, err := f.Stat()
	return &Console{W: f, Terminal: err == nil && info.Mode()&fs.ModeCharDevice != 0}
}

// Println prints one line, made [Safe].
func (c *Console) Println(line string) {
	c.ClearProgress()
	c.mu.Lock()
	defer c.mu.Unlock()
	_, _ = fmt.Fprintln(c.W, Safe(line))
}

// Progress shows that done of total steps are finished.
func (c *Console) Progress(done, total int) {
	const width = 30
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.Terminal {
		line := fmt.Sprintf("[%-*s] %d/%d", width, strings.Repeat("#", width*done/total), done, total)
		_, _ = fmt.Fprint(c.W, "\r", line)
		c.shown = len(line)
	}
}

// ClearProgress removes the line of progress.
func (c *Console) ClearProgress() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.shown > 0 {
		_, _ = fmt.Fprintf(c.W, "\r%*s\r", c.shown, "")
		c.shown = 0
	}
}
