package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jxl/jxl/cmd/jxl/internal/cli"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

const decodeUsage = `Usage:
  jxl decode FOLDER OUT [flags]        get a library back, with its shape, names and dates
  jxl decode INPUT [flags]             the same for one file, beside it
  jxl decode INPUT OUTPUT [flags]      write one file; --strip makes it fit for the web
  jxl decode INPUT... FOLDER [flags]   write NAME.png for each file

In the first two forms each .jxl file becomes its original JPEG if it holds one, and
else a PNG, and no file is replaced without --overwrite. A run can be repeated.

OUTPUT's extension, in any letter case, gives its format:
  %s
JPEG output is the original JPEG, if the file was made from one. "-" is standard input
or output.

Flags:
%s`

// decode is the subcommand of that name.
func (p *process) decode(args []string) int {
	s := newSettings()
	files, err := cli.Parse(s.flags(), args)
	switch {
	case err != nil:
		return p.misuse(err)
	case s.help:
		return p.print(fmt.Sprintf(decodeUsage, strings.Join(formatNames(), " "), cli.Describe(s.flags())))
	case s.version:
		return p.print(version())
	case len(files) == 0:
		return p.misuse(errors.New("decode needs an INPUT; --help says more"))
	case len(files) <= 2 && folderExists(files[0]):
		return p.decodeTree(s, files)
	case len(files) == 1 && !s.disableOutput:
		return p.decodeBeside(s, files[0])
	}
	b, err := newBatch(s, files)
	if err != nil {
		return p.misuse(err)
	}
	return p.decodeBatch(s, b)
}

// decodeBeside writes one input's output next to it, as a run on its folder would.
func (p *process) decodeBeside(s *settings, name string) int {
	if name == stdin {
		return p.misuse(errors.New("standard input has no name to give its output; give an OUTPUT"))
	}
	if err := s.checkOwnFormat(); err != nil {
		return p.misuse(err)
	}
	p.protect(name)
	return p.eachInput([]string{name}, s.options.MaxMemory, func(_ int, in *input) error {
		formatName, err := s.ownFormat(in, s.options)
		if err != nil {
			return err
		}
		j := newJob(*s, p.site.NewStage(s.ownPolicy(in)), in, ownName(name, formatName), formatName)
		j.choseFormat = s.outputFormat == ""
		return p.runJob(j)
	})
}

// A batch is the work for inputs that are named one by one.
type batch struct {
	inputs     []string
	output     string // a file, or empty for a folder or no output
	folder     string
	formatName string
}

func newBatch(s *settings, files []string) (*batch, error) {
	b := &batch{formatName: s.outputFormat}
	last := len(files) - 1
	switch {
	case last > 0 && isFolder(files[last]):
		b.inputs, b.folder = files[:last], files[last]
	case s.disableOutput && (last != 1 || isJXL(files[last])):
		b.inputs = files
	case last == 1:
		b.inputs, b.output, b.formatName = files[:1], files[1], cmp.Or(s.outputFormat, extension(files[1]))
	default:
		return nil, fmt.Errorf("many inputs need a folder to go to, and %s is not one; end its name with / to make it",
			files[last])
	}
	if !isFormatName(b.formatName) {
		if b.folder == "" && !s.disableOutput {
			return nil, noFormat(b.output)
		}
		b.formatName = either(s.reconstructJPEG, "jpg", "png")
	}
	switch {
	case b.folder != "" && slices.Contains(b.inputs, stdin):
		return nil, errors.New("standard input has no name to have in a folder; give an OUTPUT file")
	case len(b.inputs) > 1 && s.hasSideFiles():
		return nil, errSideFiles
	}
	return b, s.check(b.formatName)
}

var errSideFiles = errors.New("--preview_out, --icc_out, --orig_icc_out and --metadata_out take one INPUT")

func (b *batch) outputFor(i int) string {
	if b.folder == "" {
		return b.output
	}
	return filepath.Join(b.folder, withoutExtension(filepath.Base(b.inputs[i]))+"."+b.formatName)
}

func (p *process) decodeBatch(s *settings, b *batch) int {
	p.protect(b.inputs...)
	many := len(b.inputs) > 1
	return p.eachInput(b.inputs, s.options.MaxMemory, func(i int, in *input) error {
		if many && !s.quiet {
			p.console.Progress(i, len(b.inputs))
		}
		if b.folder != "" && !s.disableOutput {
			if err := os.MkdirAll(b.folder, 0o777); err != nil {
				return folderError(b.folder, err)
			}
		}
		j := newJob(*s, p.site.NewStage(staging.Policy{}), in, b.outputFor(i), b.formatName)
		j.oneOfMany = many
		return p.runJob(j)
	})
}

// largeInput is the size of file from which preparing the heap pays.
const largeInput = 256 << 10

// runJob does all of a job, and prints what it has to say.
func (p *process) runJob(j *job) error {
	if j.in.size >= largeInput {
		prepareHeap()
	}
	defer j.stage.Discard()
	if err := j.write(); err != nil {
		return err
	}
	err := j.commit()
	p.printLines(j.lines)
	return err
}
