package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"sync"
	"time"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
	"github.com/jxl/jxl/cmd/jxl/internal/tree"
)

// A treeRun is "jxl decode FOLDER OUT".
//
// Outputs are named one after another, in the order of their inputs' names, and only then decoded side
// by side. So the names depend on nothing but the inputs, and a second run finds those of the first.
type treeRun struct {
	process  *process
	settings *settings
	crowd    *crowd
	mirror   *tree.Mirror

	written, kept, clashes, failures, untried int
	full                                      error // why the run has stopped
}

// decodeTree takes the arguments FOLDER and OUT.
func (p *process) decodeTree(s *settings, files []string) int {
	if err := checkTreeArguments(s, files); err != nil {
		return p.misuse(err)
	}
	root, out := files[0], files[1]
	r := &treeRun{process: p, settings: s, mirror: tree.NewMirror(out)}
	outInfo, _ := os.Stat(out) // if it is missing, the walk cannot meet it
	folders, total := listTree(p.ctx, root, outInfo)
	if len(folders) == 0 {
		return interrupted
	}
	if _, err := r.mirror.Make(folders[0]); err != nil {
		p.fail(root, folderError(out, err), 0)
		return failed
	}
	r.crowd = p.newCrowd(s.options, total)
	r.crowd.run(r.tasks(folders), !s.quiet, r.report)
	if p.ctx.Err() != nil {
		return interrupted
	}
	r.mirror.CopyTimes()
	return r.finish()
}

func checkTreeArguments(s *settings, files []string) error {
	switch {
	case s.disableOutput:
		return fmt.Errorf(`%s is a folder; "jxl check" decodes one without writing`, files[0])
	case len(files) == 1:
		return fmt.Errorf("%s is a folder, and needs one to go to; name it twice to write beside its files", files[0])
	case files[1] == "" || files[1] == staging.Stdout:
		return fmt.Errorf("%s is a folder, and needs one to go to", files[0])
	case !isFolder(files[1]) && isFormatName(extension(files[1])):
		return fmt.Errorf("%s is a folder, and needs one to go to; end the name %q with / to make it",
			files[0], files[1])
	case s.hasSideFiles():
		return errSideFiles
	}
	return s.checkOwnFormat()
}

// tasks yields one task for each folder and each file.
func (r *treeRun) tasks(folders []*tree.Folder) iter.Seq[task] {
	return func(yield func(task) bool) {
		left := r.crowd.total
		for _, f := range folders {
			if !yield(done(folderOutcome(f, r.settings.quiet))) {
				return
			}
			owners := newOwners(sync.OnceValue(func() bool { return r.mirror.IgnoresCase(f) }))
			for _, name := range f.Folders {
				owners.add(name, name)
			}
			for _, name := range f.Files {
				if r.process.ctx.Err() != nil || !yield(r.newTask(f, name, owners, left)) {
					return
				}
				left--
			}
		}
	}
}

// newTask names a file's output, and returns the task that writes it.
func (r *treeRun) newTask(f *tree.Folder, name string, owners *owners, left int) task {
	o := outcome{name: tree.Join(f.Path, name)}
	if o.err = r.crowd.ctx.Err(); o.err != nil {
		return done(o)
	}
	var formatName string
	o.err = r.crowd.withInput(o.name, r.crowd.options.Threads, func(in *input, share jxl.Options) (err error) {
		formatName, err = r.settings.ownFormat(in, share)
		return err
	})
	if o.err != nil {
		return done(o)
	}
	folder, err := r.mirror.Make(f)
	if err != nil {
		o.err = r.watchDisk(folderError(folder, err))
		return done(o)
	}
	output, rival := owners.claim(name, formatName)
	if rival != "" {
		o.clash = about(o.name, fmt.Sprintf("%s wants the name %s too, so this one's output is %s",
			tree.Join(f.Path, rival), ownName(name, formatName), tree.Join(folder, output)))
	}
	return func() outcome {
		o.lines, o.err = r.decode(o.name, tree.Join(folder, output), formatName, left)
		o.err = r.watchDisk(o.err)
		return o
	}
}

// decode does one file's job, and returns what that has to say.
func (r *treeRun) decode(name, output, formatName string, left int) (lines []string, err error) {
	var j *job
	err = r.crowd.withInput(name, left, func(in *input, share jxl.Options) error {
		s := *r.settings
		s.options = share
		j = newJob(s, r.process.site.NewStage(s.ownPolicy(in)), in, output, formatName)
		j.oneOfMany, j.choseFormat = true, s.outputFormat == ""
		err := j.write()
		if err != nil {
			j.stage.Discard()
		}
		return err
	})
	var existing *staging.ExistsError
	if errors.As(err, &existing) {
		j.lines = nil
		if !isOutputOf(existing.File, j.in.file) {
			j.note(existing.Name + " is already there with another date, and was kept; --overwrite replaces it")
		}
		return j.lines, err
	}
	if err != nil {
		return nil, err
	}
	defer j.stage.Discard()
	err = j.commit()
	return j.lines, err
}

// isOutputOf reports whether a file looks as if an earlier run had made it from input.
func isOutputOf(file, input fs.FileInfo) bool {
	const coarsestClock = 2 * time.Second // FAT's
	return file.ModTime().Sub(input.ModTime()).Abs() <= coarsestClock
}

// watchDisk stops the run if err says that the disk is full, and returns err.
func (r *treeRun) watchDisk(err error) error {
	if staging.IsFull(err) {
		r.crowd.stop()
	}
	return err
}

func (r *treeRun) report(o outcome) {
	var existing *staging.ExistsError
	r.process.printLines(o.lines)
	switch {
	case staging.IsFull(o.err), errors.Is(o.err, context.Canceled):
		r.untried++
		if r.full == nil && staging.IsFull(o.err) {
			r.full = o.err
		}
		return
	case errors.As(o.err, &existing):
		r.kept++
	case o.err != nil:
		r.failures++
		r.process.fail(o.name, o.err, r.crowd.options.MaxMemory)
		return
	case !o.isFolder:
		r.written++
	}
	if o.clash != "" {
		r.clashes++
		r.process.console.Println(o.clash)
	}
}

// finish prints the last lines, and returns the exit status.
func (r *treeRun) finish() int {
	if r.full != nil {
		r.process.console.Println(prefix + "stopped, as the disk is full: " + r.full.Error() +
			"; make room, and the same command does the rest")
	}
	if !r.settings.quiet {
		r.process.printCounts(count{r.written, "written", true}, count{r.kept, "already there", false},
			count{r.clashes, "under another name", false}, count{r.failures, "failed", true},
			count{r.untried, "left to do", false})
	}
	if r.failures+r.clashes+r.untried > 0 {
		return failed
	}
	return succeeded
}
