package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"image"
	"io"
	"io/fs"
	"math"
	"os"
	"sync/atomic"

	"github.com/jxl/jxl"
)

// stdin is the name of standard input.
const stdin = "-"

// defaultMemory is the library's default for [jxl.Options.MaxMemory]: 4 GiB, or 1 GiB on 32-bit targets.
const defaultMemory = min(4<<30, math.MaxInt/2+1)

// An input is a file that can be read many times over: for its headers, for its
// list of frames, and for its pixels. One that cannot seek is held in memory.
type input struct {
	ctx       context.Context
	name      string
	file      fs.FileInfo // nil unless it is a regular file
	data      io.ReaderAt
	size      int64
	held      int64 // bytes of memory
	bytesRead atomic.Int64
}

// openInput opens a file, or reads standard input. MaxMemory is the value of that flag.
func openInput(ctx context.Context, name string, standardInput io.Reader, maxMemory int64) (*input, error) {
	in := &input{ctx: ctx, name: name}
	if name == stdin {
		return in, in.hold(standardInput, maxMemory)
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() {
		in.file, in.data, in.size = info, file, info.Size()
		return in, nil
	}
	defer func() { _ = file.Close() }() // it was only read
	if err == nil && info.IsDir() {
		return nil, errors.New(`it is a folder; "jxl decode FOLDER OUT" takes one, and "jxl check" many`)
	}
	return in, in.hold(file, maxMemory)
}

// hold reads all of r into memory.
func (in *input) hold(r io.Reader, maxMemory int64) error {
	limit := cmp.Or(maxMemory, defaultMemory)
	data, err := io.ReadAll(io.LimitReader(r, limit))
	in.data, in.size, in.held = bytes.NewReader(data), int64(len(data)), int64(len(data))
	if in.size == limit {
		return &jxl.LimitError{Option: "MaxMemory", Limit: limit, Need: "input from a pipe is held in memory"}
	}
	return err
}

func (in *input) close() {
	if file, ok := in.data.(*os.File); ok {
		_ = file.Close() // it was only read
	}
}

// eachInput calls do with one file after another, whether or not others fail, and returns the
// exit status. MaxMemory is the value of that flag.
func (p *process) eachInput(names []string, maxMemory int64, do func(i int, in *input) error) int {
	defer p.console.ClearProgress()
	status := succeeded
	for i, name := range names {
		in, err := openInput(p.ctx, name, p.stdin, maxMemory)
		if err == nil {
			err = do(i, in)
			in.close()
		}
		if p.ctx.Err() != nil {
			return interrupted
		}
		if err != nil {
			p.fail(name, err, maxMemory)
			status = failed
		}
	}
	return status
}

// protect keeps the inputs from being outputs.
func (p *process) protect(names ...string) {
	for _, name := range names {
		info, err := os.Stat(name)
		if file, ok := p.stdin.(*os.File); ok && name == stdin {
			info, err = file.Stat()
		}
		if err == nil {
			p.site.Protect(info)
		}
	}
}

// ReadAt counts the bytes that it reads.
func (in *input) ReadAt(p []byte, offset int64) (int, error) {
	n, err := in.data.ReadAt(p, offset)
	in.bytesRead.Add(int64(n))
	return n, err
}

// open starts a decoder at the beginning of the file.
func (in *input) open(options jxl.Options) (*jxl.Decoder, error) {
	if options.MaxMemory != 0 {
		options.MaxMemory = max(options.MaxMemory-in.held, 1)
	}
	return jxl.NewDecoder(in.ctx, io.NewSectionReader(in, 0, in.size), &options)
}

// eachFrame runs through the frames of a file, and drops their pixels.
func (in *input) eachFrame(options jxl.Options, visit func(*jxl.Frame)) error {
	d, err := in.open(options)
	for seen := false; err == nil; seen = true {
		var f *jxl.Frame
		switch f, err = d.NextRows(dropRows); {
		case err == nil:
			visit(f)
		case errors.Is(err, io.EOF), seen && options.AllowPartial && isTruncation(err):
			return nil
		}
	}
	return err
}

func dropRows(image.Image) error { return nil }
