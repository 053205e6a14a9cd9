package jxl

import (
	"cmp"
	"context"
	"image"
	"io"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/cache"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/internal/pipeline/frame"
)

const defaultCache = 64 << 20

// A File is an image that is opened once and decoded many times, by many goroutines
// at once. Its Decoders share what was read and decoded, in a cache: two that need
// the same group of pixels decode it once. One Decoder's cancellation, limits or read
// error do not affect another. A File need not be closed.
type File struct {
	boxes   *container.Shared
	headers Decoder // is copied, and decodes nothing itself
}

// shared is the tables in a File's cache. The zero value keeps nothing.
type shared struct {
	frames frame.Shared
	jpeg   *cache.Table[struct{}, image.Image]
	gain   sharedGain
}

func newShared(c *cache.Cache) shared {
	return shared{frames: frame.NewShared(c), jpeg: cache.NewTable[struct{}, image.Image](c)}
}

// Open reads the headers of the file in the first size bytes of r, which must not change
// while the File is in use. The context is for this call only.
//
// Of the options, which may be nil, it takes [Options.MaxCache], and MaxPixels, MaxMemory
// and Threads for the Decoders that do not set their own.
func Open(ctx context.Context, r io.ReaderAt, size int64, o *Options) (_ *File, err error) {
	defer fault.Recover(&err)
	if size < 0 {
		return nil, fault.Option("the size of the file is %d; it must not be negative", size)
	}
	f := new(File)
	d := &f.headers
	if d.options, err = cmp.Or(o, new(Options)).withDefaults(); err != nil {
		return nil, err
	}
	d.arena = budget.New(ctx, d.options.MaxMemory)
	if f.boxes, err = container.OpenShared(d.arena, r, size); err != nil {
		return nil, err
	}
	d.file = f.boxes.Fork(d.arena)
	if err := d.readHeaders(forAll); err != nil {
		return nil, err
	}
	limit := cmp.Or(d.options.MaxCache, defaultCache)
	c := cache.New(limit)
	d.shared = newShared(c)
	d.shared.gain = newSharedGain(c, limit)
	return f, nil
}

// Info describes the file.
func (f *File) Info() Info { return f.headers.Info() }

// NewDecoder returns a Decoder at the first frame. A nil o means the zero value, but
// limits that are 0 are those given to [Open]. Cancelling ctx stops this call and every
// later one on the Decoder.
func (f *File) NewDecoder(ctx context.Context, o *Options) (_ *Decoder, err error) {
	defer fault.Recover(&err)
	d := f.headers
	options := *cmp.Or(o, new(Options))
	options.MaxPixels = cmp.Or(options.MaxPixels, d.options.MaxPixels)
	options.MaxMemory = cmp.Or(options.MaxMemory, d.options.MaxMemory)
	options.Threads = cmp.Or(options.Threads, d.options.Threads)
	if d.options, err = options.withDefaults(); err != nil {
		return nil, err
	}
	d.arena = budget.New(ctx, d.options.MaxMemory)
	if err := d.arena.Err(); err != nil {
		return nil, err
	}
	d.file = f.boxes.Fork(d.arena)
	if err := d.applyOptions(); err != nil {
		return nil, err
	}
	return &d, nil
}
