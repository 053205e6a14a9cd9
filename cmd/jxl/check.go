package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
	"github.com/jxl/jxl/cmd/jxl/internal/tree"
)

const checkUsage = `Usage:
  jxl check PATH... [flags]

Checks files, and the .jxl files in folders and below them. It decodes every frame,
rebuilds the JPEG where there is one, and reads every box. It writes nothing, names
each bad file with its reason, and then exits with 1.

JPEG XL has no checksum. Damage that leaves a valid file, with other pixels or other
metadata, cannot be seen: keep checksums of your own, such as sha256sum's, for that.

Flags:
`

// checkSettings holds the flags of "jxl check".
type checkSettings struct {
	options                    jxl.Options
	json, quiet, verbose, help bool
}

func (s *checkSettings) flags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		cli.Switch("--json", "print one line of JSON for each file", &s.json),
		threadsFlag(&s.options),
	}, limitFlags(&s.options), []cli.Flag{
		cli.Switch("--quiet", "print nothing but the bad files", &s.quiet),
		cli.Switch("-v --verbose", "also name each good file", &s.verbose),
		cli.Switch("-h --help", "print this help", &s.help),
	})
}

// A verdict is a line of "jxl check --json".
type verdict struct {
	File  string `json:"file"`
	OK    bool   `json:"ok"`
	Error string `json:"error,omitempty"`
}

// A checkRun is "jxl check".
type checkRun struct {
	process  *process
	settings checkSettings
	crowd    *crowd

	good, bad int
	writeErr  error // the first from standard output
}

// check is the subcommand of that name.
func (p *process) check(args []string) int {
	r := &checkRun{process: p}
	s := &r.settings
	paths, err := cli.Parse(s.flags(), args)
	switch {
	case err != nil:
		return p.misuse(err)
	case s.help:
		return p.print(checkUsage + cli.Describe(s.flags()))
	case len(paths) == 0:
		return p.misuse(errors.New("check needs a PATH; --help says more"))
	}
	trees, total := make([][]*tree.Folder, len(paths)), 0
	for i, path := range paths {
		files := 1
		if folderExists(path) {
			trees[i], files = listTree(p.ctx, path, nil)
		}
		total += files
	}
	r.crowd = p.newCrowd(s.options, total)
	r.crowd.run(r.tasks(paths, trees), !s.quiet && !s.json, r.report)
	return r.finish()
}

// tasks yields one task for each folder and each file. A path that is a file has no tree.
func (r *checkRun) tasks(paths []string, trees [][]*tree.Folder) iter.Seq[task] {
	return func(yield func(task) bool) {
		started := 0
		file := func(name string) bool {
			left := r.crowd.total - started
			started++
			return r.crowd.ctx.Err() == nil && yield(func() outcome {
				return outcome{name: name, err: r.crowd.withInput(name, left, checkFile)}
			})
		}
		for i, path := range paths {
			if trees[i] == nil && !file(path) {
				return
			}
			for _, f := range trees[i] {
				if !yield(done(folderOutcome(f, r.settings.quiet))) {
					return
				}
				for _, name := range f.Files {
					if !file(tree.Join(f.Path, name)) {
						return
					}
				}
			}
		}
	}
}

func (r *checkRun) report(o outcome) {
	p, v := r.process, verdict{File: o.name, OK: o.err == nil}
	p.printLines(o.lines)
	switch {
	case r.writeErr != nil, o.isFolder && v.OK:
		return
	case v.OK:
		r.good++
		if r.settings.verbose {
			p.console.Println(about(o.name, "good"))
		}
	default:
		r.bad++
		v.Error = cause(o.err, r.crowd.options.MaxMemory)
		p.console.Println(about(o.name, v.Error))
	}
	if r.settings.json {
		line, err := cli.JSONLine(v)
		if r.writeErr = cmp.Or(err, p.write(line)); r.writeErr != nil {
			r.crowd.stop()
		}
	}
}

// finish prints the last line, and returns the exit status.
func (r *checkRun) finish() int {
	switch {
	case r.process.ctx.Err() != nil:
		return interrupted
	case r.writeErr != nil:
		r.process.console.Println(prefix + r.writeErr.Error())
		return failed
	case !r.settings.quiet:
		r.process.printCounts(count{r.good, "good", true}, count{r.bad, "bad", true})
	}
	if r.bad > 0 {
		return failed
	}
	return succeeded
}

// checkFile returns the first thing that is wrong with a file.
func checkFile(in *input, options jxl.Options) error {
	d, err := in.open(options)
	if err != nil {
		return err
	}
	// Only these samples hold every channel, so that none may be passed over.
	if extra := d.Info().Extra; len(extra) > 1 || len(extra) == 1 && extra[0].Type != jxl.AlphaChannel {
		options.Samples = jxl.FloatSamples
	}
	if err := in.eachFrame(options, func(*jxl.Frame) {}); err != nil {
		return err
	}
	m, err := d.Metadata()
	if err != nil {
		return err
	}
	if m.HasJPEG {
		if err := d.ReconstructJPEG(io.Discard); err != nil {
			return fmt.Errorf("its pixels decode, but its JPEG does not come back: %w", bare(err))
		}
	} else if _, err := d.Preview(); err != nil {
		return fmt.Errorf("in its preview: %w", bare(err))
	}
	return checkGainMap(in, d, options)
}
