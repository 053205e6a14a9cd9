package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

// A job turns one input into its output files. They all appear, or none does.
type job struct {
	*settings
	console *cli.Console
	stage   *staging.Stage

	in           *input
	name, output string
	formatName   string

	headers *jxl.Decoder // has read no frame
	info    jxl.Info
	space   jxl.ColorSpace // of the output
}

func (j *job) run() (err error) {
	defer j.stage.Discard()
	if j.headers, err = j.in.open(j.options); err != nil {
		return err
	}
	j.info = j.headers.Info()
	j.space = j.info.ColorSpace
	if err := j.writeOutput(); err != nil {
		return err
	}
	if j.printReadBytes {
		j.console.Println(fmt.Sprint("Decoded bytes: ", j.in.bytesRead.Load()))
	}
	if j.disableOutput {
		return nil
	}
	if err := j.writeSideFiles(); err != nil {
		return err
	}
	names, err := j.stage.Commit()
	for _, name := range names {
		if j.verbose {
			j.note("wrote " + name)
		}
	}
	return err
}

// note tells the user something that is not a failure.
func (j *job) note(text string) {
	if !j.quiet {
		j.console.Println(prefix + displayName(j.name) + ": " + text)
	}
}

func (j *job) writeOutput() error {
	format := formats.Named(j.formatName)
	if format == nil {
		return j.writeBox()
	}
	if format != formats.JPEG || j.changesPixels() {
		return j.writePixels(format)
	}
	err := j.writeOriginalJPEG()
	if j.reconstructJPEG || !errors.Is(err, jxl.ErrNoJPEG) && (!j.options.AllowPartial || !isTruncation(err)) {
		return err
	}
	j.stage.Discard()
	if err := j.writePixels(format); err != nil {
		return err
	}
	j.note("it holds no whole JPEG, so a new one was encoded from its pixels")
	return nil
}

func (j *job) writeOriginalJPEG() error {
	reconstruct := func(w io.Writer) error {
		j.in.bytesRead.Store(0)
		d, err := j.in.open(j.options)
		if err != nil {
			return err
		}
		return d.ReconstructJPEG(w)
	}
	if err := j.measure(func() error { return reconstruct(io.Discard) }); err != nil || j.disableOutput {
		return err
	}
	return j.stage.Write(j.output, reconstruct)
}

// writeBox writes metadata in place of pixels.
func (j *job) writeBox() error {
	m, err := j.headers.Metadata()
	if err != nil {
		return err
	}
	var data []byte
	switch j.formatName {
	case "exif":
		data = formats.UprightExif(m.Exif)
	case "xmp", "xml":
		data = m.XMP
	default:
		data = slices.Concat(m.JUMBF...)
	}
	if len(data) == 0 {
		j.note("it holds no " + j.formatName + ", so the output is empty")
	}
	if j.disableOutput {
		return nil
	}
	return j.stage.WriteBytes(j.output, data)
}

// measure times decode, if the flags ask for that, and prints its median speed.
func (j *job) measure(decode func() error) error {
	if j.repetitions == 1 && !j.disableOutput {
		return nil
	}
	var speeds []float64
	for range j.repetitions {
		start := time.Now()
		if err := decode(); err != nil {
			return err
		}
		elapsed := max(time.Since(start), time.Microsecond)
		speeds = append(speeds, float64(j.info.Width)*float64(j.info.Height)/1e6/elapsed.Seconds())
	}
	if slices.Sort(speeds); !j.quiet {
		j.console.Println(fmt.Sprintf("%d x %d, median: %.3f MP/s [%.3f, %.3f], %d reps.",
			j.info.Width, j.info.Height, speeds[len(speeds)/2], speeds[0], speeds[len(speeds)-1], len(speeds)))
	}
	return nil
}
