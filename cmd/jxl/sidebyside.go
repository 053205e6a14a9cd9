package main

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"iter"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/pool"
	"github.com/jxl/jxl/cmd/jxl/internal/tree"
)

// The files of a tree are decoded side by side, which wastes less than spreading each one over all
// threads. Each gets its threads' part of the memory limit. One that needs more starts again with more
// of both, so whatever decodes alone decodes here.

// A crowd is a run over many files.
type crowd struct {
	process *process
	options jxl.Options // with the limits of the whole run
	pool    *pool.Pool
	total   int // files

	ctx  context.Context // done when the process's is, or the run has no point any more
	stop context.CancelFunc
}

func (p *process) newCrowd(options jxl.Options, total int) *crowd {
	options.Threads = cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	options.MaxMemory = cmp.Or(options.MaxMemory, defaultMemory)
	c := &crowd{process: p, options: options, pool: pool.New(options.Threads, options.MaxMemory), total: total}
	c.ctx, c.stop = context.WithCancel(p.ctx)
	return c
}

// withInput calls use with a file, and options that hold its share of the limits. It may do so more than
// once. Left counts this file and those after it: the last few share the threads that would be idle.
func (c *crowd) withInput(name string, left int, use func(*input, jxl.Options) error) (err error) {
	in, err := openInput(c.ctx, name, c.process.stdin, c.options.MaxMemory)
	if err != nil {
		return err
	}
	defer in.close()
	c.pool.Use(c.options.Threads/left, func(share pool.Share) bool {
		options := c.options
		options.Threads, options.MaxMemory = share.Threads, share.Memory
		err = use(in, options)
		return needsMemory(err)
	})
	return err
}

// An outcome is what came of one file, or of a folder that could not be read.
type outcome struct {
	name     string
	isFolder bool
	lines    []string // for standard error
	clash    string   // the line that says that its output has another name than it wanted
	err      error
}

// A task does the work for one outcome.
type task = func() outcome

func done(o outcome) task { return func() outcome { return o } }

// run does the tasks side by side, and reports their outcomes in order.
func (c *crowd) run(tasks iter.Seq[task], showProgress bool, report func(outcome)) {
	// Tasks that wait for the disk hold no thread. Syncing many files at once costs little more than one.
	const waiting = 64
	console, files := c.process.console, 0
	defer c.stop()
	defer console.ClearProgress()
	if c.total > 1 {
		prepareHeap()
		defer limitHeap(c.options.MaxMemory)()
	}
	pool.InOrder(tasks, c.options.Threads+waiting, func(o outcome) {
		if c.process.ctx.Err() != nil {
			return
		}
		report(o)
		if !o.isFolder {
			files++
		}
		if showProgress && c.total > 1 {
			console.Progress(files, c.total)
		}
	})
}

// limitHeap has the collector free what one file leaves behind before the next ones fill the limit
// again. A lower GOMEMLIMIT stays. It returns the function that undoes this.
func limitHeap(maxMemory int64) (restore func()) {
	const ownNeeds = 48 << 20
	before := debug.SetMemoryLimit(-1) // which only asks
	if maxMemory < before-ownNeeds {
		debug.SetMemoryLimit(maxMemory + ownNeeds)
	}
	return func() { debug.SetMemoryLimit(before) }
}

// listTree returns the folders of a tree with their JPEG XL files, and the number of those.
func listTree(ctx context.Context, root string, skip fs.FileInfo) (folders []*tree.Folder, files int) {
	wanted := func(path string) bool { return hasJXLName(path) && !isAppleDouble(path) }
	folders = tree.Walk{Wanted: wanted, Skip: skip}.List(ctx, root)
	for _, f := range folders {
		files += len(f.Files)
	}
	return folders, files
}

// folderOutcome says what the walk has left out of a folder.
func folderOutcome(f *tree.Folder, quiet bool) outcome {
	o := outcome{name: f.Path, isFolder: true}
	if f.Err != nil {
		o.err = fmt.Errorf("cannot read the folder: %w", bare(f.Err))
	}
	for _, name := range f.Exits {
		if !quiet {
			o.lines = append(o.lines, about(tree.Join(f.Path, name), "it is a link to a folder, and was not followed"))
		}
	}
	return o
}

// A count is one part of a run's last line.
type count struct {
	n      int
	label  string
	always bool // it is shown even if it is 0
}

func (p *process) printCounts(counts ...count) {
	var parts []string
	for _, c := range counts {
		if c.n > 0 || c.always {
			parts = append(parts, fmt.Sprint(c.n, " ", c.label))
		}
	}
	p.console.Println(prefix + strings.Join(parts, ", "))
}
