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
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

const decodeUsage = `Usage:
  jxl decode INPUT OUTPUT [flags]
  jxl decode INPUT... FOLDER [flags]

OUTPUT's extension, in any letter case, gives its format:
  %s
JPEG output is the original JPEG, if the file was made from one. Files in a FOLDER
are PNG unless --output_format says otherwise. "-" is standard input or output.

Flags:
%s`

// largeInput is the size of file from which preparing the heap pays.
const largeInput = 256 << 10

// A batch is the work that the arguments of "jxl decode" ask for.
type batch struct {
	inputs     []string
	output     string // a file, or empty for a folder or no output
	folder     string
	formatName string
}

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
	}
	b, err := newBatch(s, files)
	if err != nil {
		return p.misuse(err)
	}
	stage := staging.New(p.ctx, p.stdout, p.identify(b.inputs))
	return p.eachFile(b.inputs, s.options.MaxMemory, func(i int) error {
		if len(b.inputs) > 1 && !s.quiet {
			p.console.Progress(i, len(b.inputs))
		}
		if b.folder != "" && !s.disableOutput {
			if err := os.MkdirAll(b.folder, 0o777); err != nil {
				return fmt.Errorf("cannot make the folder %s: %s", b.folder, cause(err, 0))
			}
		}
		return p.withInput(b.inputs[i], s.options.MaxMemory, func(in *input) error {
			if in.size >= largeInput {
				prepareHeap()
			}
			j := job{settings: s, console: p.console, stage: stage, in: in, name: b.inputs[i], output: b.outputFor(i), formatName: b.formatName}
			return j.run()
		})
	})
}

func newBatch(s *settings, files []string) (*batch, error) {
	var b batch
	last := len(files) - 1
	switch {
	case last == 0 && s.disableOutput:
		b.inputs, b.formatName = files, cmp.Or(s.outputFormat, "png")
		if s.reconstructJPEG {
			b.formatName = cmp.Or(s.outputFormat, "jpg")
		}
	case last < 1:
		return nil, errors.New("decode needs an INPUT and an OUTPUT; --help says more")
	case isFolder(files[last]):
		b.inputs, b.folder, b.formatName = files[:last], files[last], cmp.Or(s.outputFormat, "png")
	case last == 1:
		b.inputs, b.output, b.formatName = files[:1], files[1], cmp.Or(s.outputFormat, extension(files[1]))
	default:
		return nil, fmt.Errorf("many inputs need a folder to go to, and %s is not one; end its name with / to make it", files[last])
	}
	switch {
	case !slices.Contains(formatNames(), b.formatName):
		return nil, fmt.Errorf("%s names no format; give it an extension or --output_format from: %s", b.output, strings.Join(formatNames(), ", "))
	case b.folder != "" && slices.Contains(b.inputs, stdin):
		return nil, errors.New("standard input has no name to have in a folder; give an OUTPUT file")
	case len(b.inputs) > 1 && s.previewOut+s.iccOut+s.origICCOut+s.metadataOut != "":
		return nil, errors.New("--preview_out, --icc_out, --orig_icc_out and --metadata_out take one INPUT")
	}
	return &b, s.check(formats.Named(b.formatName))
}

func (b *batch) outputFor(i int) string {
	if b.folder == "" {
		return b.output
	}
	name := filepath.Base(b.inputs[i])
	return filepath.Join(b.folder, strings.TrimSuffix(name, filepath.Ext(name))+"."+b.formatName)
}

// isFolder reports whether name is a folder, or ends like one.
func isFolder(name string) bool {
	if name == "" || name == staging.Stdout {
		return false
	}
	info, err := os.Stat(name)
	return err == nil && info.IsDir() || os.IsPathSeparator(name[len(name)-1])
}

func extension(name string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(name), "."))
}

// formatNames lists the formats of images, and then those of metadata.
func formatNames() (names []string) {
	for _, f := range formats.All {
		names = append(names, f.Names...)
	}
	return append(names, "exif", "xmp", "xml", "jumbf", "jumb")
}
