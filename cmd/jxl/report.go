package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

// Every failure is one line on standard error: "jxl: FILE: cause".

const prefix = "jxl: "

func (p *process) misuse(err error) int {
	p.console.Println(prefix + strings.Replace(err.Error(), ": "+prefix+"bad option", "", 1))
	return misused
}

// print writes text to standard output, and returns the exit status.
func (p *process) print(text string) int {
	if err := p.write([]byte(text)); err != nil {
		p.console.Println(prefix + err.Error())
		return failed
	}
	return succeeded
}

func (p *process) write(data []byte) error {
	return p.site.NewStage(staging.Policy{}).WriteBytes(staging.Stdout, data)
}

func (p *process) printLines(lines []string) {
	for _, line := range lines {
		p.console.Println(line)
	}
}

// fail reports the failure of an input. MaxMemory is the value of that flag.
func (p *process) fail(name string, err error, maxMemory int64) {
	p.console.Println(about(name, cause(err, maxMemory)))
}

// about returns a line that says something of an input.
func about(name, text string) string { return prefix + displayName(name) + ": " + text }

func displayName(input string) string {
	if input == stdin {
		return "standard input"
	}
	return input
}

// cause puts an error in the command's terms.
func cause(err error, maxMemory int64) string {
	var limit *jxl.LimitError
	var existing *staging.ExistsError
	switch {
	case errors.As(err, &limit):
		flag, value := "--max_pixels", limit.Limit
		if needsMemory(err) { // the decoder may have been given only a share
			flag, value = "--max_memory", cmp.Or(maxMemory, value)
		}
		return fmt.Sprintf("over a limit: %s, and the limit is %d; raise %s to allow it", limit.Need, value, flag)
	case errors.As(err, &existing):
		return err.Error() + "; --overwrite replaces it"
	}
	return bare(err).Error()
}

// bare returns err without what a line of the command says anyway: a path, or the name jxl.
func bare(err error) error {
	var path *fs.PathError
	if errors.As(err, &path) {
		return path.Err
	}
	return unprefixed{err}
}

type unprefixed struct{ err error }

func (u unprefixed) Error() string { return strings.TrimPrefix(u.err.Error(), prefix) }
func (u unprefixed) Unwrap() error { return u.err }

func folderError(name string, err error) error {
	return fmt.Errorf("cannot make the folder %s: %w", name, bare(err))
}

// needsMemory reports whether err says that the memory limit is too low.
func needsMemory(err error) bool {
	var limit *jxl.LimitError
	return errors.As(err, &limit) && limit.Option == "MaxMemory"
}

// isTruncation reports whether err says that the file ends too soon.
func isTruncation(err error) bool { return errors.Is(err, io.ErrUnexpectedEOF) }

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
