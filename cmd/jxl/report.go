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
	return staging.New(p.ctx, p.stdout, nil).WriteBytes(staging.Stdout, data)
}

// eachFile calls do for every file, whether or not others fail, and returns the
// exit status. MaxMemory is the value of that flag.
func (p *process) eachFile(names []string, maxMemory int64, do func(i int) error) int {
	defer p.console.ClearProgress()
	status := succeeded
	for i, name := range names {
		switch err := do(i); {
		case err != nil && p.ctx.Err() != nil:
			p.console.Println(prefix + "interrupted")
			return interrupted
		case err != nil:
			p.console.Println(prefix + displayName(name) + ": " + cause(err, maxMemory))
			status = failed
		}
	}
	return status
}

func displayName(input string) string {
	if input == stdin {
		return "standard input"
	}
	return input
}

// cause puts an error in the command's terms.
func cause(err error, maxMemory int64) string {
	var limit *jxl.LimitError
	var path *fs.PathError
	switch {
	case errors.As(err, &limit):
		flag, value := "--max_pixels", limit.Limit
		if limit.Option == "MaxMemory" { // the decoder may have been given only a share
			flag, value = "--max_memory", cmp.Or(maxMemory, value)
		}
		return fmt.Sprintf("over a limit: %s, and the limit is %d; raise %s to allow it", limit.Need, value, flag)
	case errors.As(err, &path):
		return path.Err.Error()
	}
	return strings.TrimPrefix(err.Error(), prefix)
}

// isTruncation reports whether err says that the file ends too soon.
func isTruncation(err error) bool { return errors.Is(err, io.ErrUnexpectedEOF) }
