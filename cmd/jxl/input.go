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

// maxPipedBytes bounds input from a pipe, unless --max_memory does.
const maxPipedBytes = min(4<<30, math.MaxInt/2)

// An input is a file that can be read many times over: for its headers, for its
// list of frames, and for its pixels. One that cannot seek is held in memory.
type input struct {
	ctx       context.Context
	data      io.ReaderAt
	size      int64
	held      int64 // bytes of memory
	bytesRead atomic.Int64
}

// withInput opens a file for the duration of use.
func (p *process) withInput(name string, maxMemory int64, use func(*input) error) error {
	r := p.stdin
	if name != stdin {
		file, err := os.Open(name)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }() // it was only read
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return use(&input{ctx: p.ctx, data: file, size: info.Size()})
		}
		r = file
	}
	data, err := readAll(p.ctx, r, cmp.Or(maxMemory, maxPipedBytes))
	if err != nil {
		return err
	}
	return use(&input{ctx: p.ctx, data: bytes.NewReader(data), size: int64(len(data)), held: int64(len(data))})
}

// readAll reads up to limit bytes, and stops waiting for them when ctx is done.
func readAll(ctx context.Context, r io.Reader, limit int64) ([]byte, error) {
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		if data, err = io.ReadAll(io.LimitReader(r, limit)); int64(len(data)) == limit {
			err = &jxl.LimitError{Option: "MaxMemory", Limit: limit, Need: "input from a pipe is held in memory"}
		}
		done <- err
	}()
	select {
	case err := <-done:
		return data, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// identify returns those of the inputs that exist as files.
func (p *process) identify(names []string) (files []fs.FileInfo) {
	for _, name := range names {
		info, err := os.Stat(name)
		if file, ok := p.stdin.(*os.File); ok && name == stdin {
			info, err = file.Stat()
		}
		if err == nil {
			files = append(files, info)
		}
	}
	return files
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
