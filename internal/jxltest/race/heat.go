package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"

	"github.com/jxl/jxl"
)

// A job is what both sides make of a file.
type job string

const (
	toPixels job = "pixels" // of every frame
	toJPEG   job = "jpeg"
)

// A heat is one job on one file.
type heat struct {
	path      string
	job       job
	djxlFlags []string // they make djxl do the same job
}

func heatsOf(path string) ([]heat, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), nil)
	if err != nil {
		return nil, err
	}
	// djxl keeps the file's colour space unless it is told otherwise.
	flags := []string{"--output_format=pam"}
	if space := d.ColorSpace().String(); space != d.Info().ColorSpace.String() {
		flags = append(flags, "--color_space="+space)
		if d.Info().IntensityTarget > 255 {
			flags = append(flags, "--display_nits=255")
		}
	}
	heats := []heat{{path, toPixels, flags}}
	switch err := d.ReconstructJPEG(io.Discard); {
	case err == nil:
		heats = append(heats, heat{path, toJPEG, []string{"--output_format=jpg"}})
	case !errors.Is(err, jxl.ErrNoJPEG):
		return nil, err
	}
	return heats, nil
}

// rules say how the sides are run and timed.
type rules struct {
	djxl          string
	threads       int
	rounds        int
	seconds       float64
	processorTime bool
}

// A lap is one process that does a job several times. Its times are in seconds.
type lap struct {
	each      float64 // of one decode, as the process reports it; the first of several is left out
	processor float64 // of the whole process
}

// A side runs a lap of some decodes.
type side func(h heat, decodes int) (lap, error)

// race returns each side's seconds for one decode.
func (r rules) race(h heat) (ours, theirs float64, err error) {
	sides := [2]side{r.ourLap, r.djxlLap}
	// A short lap tells how many decodes fill a turn.
	var decodes [2]int
	for i, run := range sides {
		trial, err := run(h, 2)
		if err != nil {
			return 0, 0, err
		}
		decodes[i] = int(min(max(r.seconds/min(trial.each, trial.processor), 2), 5000))
	}
	best := [2]float64{math.Inf(1), math.Inf(1)}
	for range r.rounds {
		for i, run := range sides {
			seconds, err := r.turn(run, h, decodes[i])
			if err != nil {
				return 0, 0, err
			}
			if seconds > 0 {
				best[i] = min(best[i], seconds)
			}
		}
	}
	if math.IsInf(max(best[0], best[1]), 1) {
		return 0, 0, errors.New("the turns are too short to time; raise -seconds")
	}
	return best[0], best[1], nil
}

// turn returns the seconds for one decode, averaged over some that follow a first.
func (r rules) turn(run side, h heat, decodes int) (float64, error) {
	long, err := run(h, 1+decodes)
	if err != nil || !r.processorTime {
		return long.each, err
	}
	// The start of the process, its first decode and its output cancel out.
	short, err := run(h, 1)
	return (long.processor - short.processor) / float64(decodes), err
}
