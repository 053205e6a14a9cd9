package main

import (
	"fmt"
	"slices"
	"time"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

// A job turns one input into its output files. They all appear, or none does.
type job struct {
	settings    settings
	stage       *staging.Stage
	in          *input
	output      string
	formatName  string
	oneOfMany   bool // even its figures need the input's name
	choseFormat bool // the command did, not the user

	headers   *jxl.Decoder // has read no frame
	info      jxl.Info
	rendition jxl.Info       // as info would be if the file held what --gain_map makes of it
	metadata  *jxl.Metadata  // nil until it is needed
	space     jxl.ColorSpace // of the output

	lines []string // for standard error, if the files are written
}

func newJob(s settings, stage *staging.Stage, in *input, output, formatName string) *job {
	return &job{settings: s, stage: stage, in: in, output: output, formatName: formatName}
}

// write does all the decoding, and leaves the files on the stage.
func (j *job) write() (err error) {
	if j.headers, err = j.in.open(j.settings.options); err != nil {
		return err
	}
	j.info = j.headers.Info()
	j.space = j.info.ColorSpace
	if err := j.chooseRendition(); err != nil {
		return err
	}
	if err := j.writeOutput(); err != nil {
		return err
	}
	if j.settings.printReadBytes {
		j.figure(fmt.Sprint("Decoded bytes: ", j.in.bytesRead.Load()))
	}
	if j.settings.disableOutput {
		return nil
	}
	return j.writeSideFiles()
}

// commit puts the files into place. It only waits for the disk.
func (j *job) commit() error {
	names, err := j.stage.Commit()
	if err != nil {
		j.lines = nil
	}
	for _, name := range names {
		if j.settings.verbose {
			j.note("wrote " + name)
		}
	}
	return err
}

// note tells the user, once, something that is not a failure.
func (j *job) note(text string) {
	line := about(j.in.name, text)
	if !j.settings.quiet && !slices.Contains(j.lines, line) {
		j.lines = append(j.lines, line)
	}
}

// figure prints a measurement, in djxl's words.
func (j *job) figure(text string) {
	j.lines = append(j.lines, either(j.oneOfMany, displayName(j.in.name)+": ", "")+text)
}

func (j *job) writeOutput() error {
	switch format := formats.Named(j.formatName); {
	case format == nil:
		return j.writeBox()
	case format == formats.JPEG && !j.settings.changesPixels():
		return j.writeJPEG()
	default:
		return j.writePixels(format)
	}
}

// measure times decode, if the flags ask for that, and prints its median speed.
func (j *job) measure(decode func() error) error {
	if j.settings.repetitions == 1 && !j.settings.disableOutput {
		return nil
	}
	var speeds []float64
	for range j.settings.repetitions {
		start := time.Now()
		if err := decode(); err != nil {
			return err
		}
		elapsed := max(time.Since(start), time.Microsecond)
		speeds = append(speeds, float64(j.info.Width)*float64(j.info.Height)/1e6/elapsed.Seconds())
	}
	slices.Sort(speeds)
	if !j.settings.quiet {
		j.figure(fmt.Sprintf("%d x %d, median: %.3f MP/s [%.3f, %.3f], %d reps.",
			j.info.Width, j.info.Height, speeds[len(speeds)/2], speeds[0], speeds[len(speeds)-1], len(speeds)))
	}
	return nil
}
