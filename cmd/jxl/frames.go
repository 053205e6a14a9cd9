package main

import (
	"fmt"
	"image"
	"math"
	"slices"
	"strconv"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

// Which frames go into which file. A file's header must say how many follow, so they are listed
// first, without their pixels.

// endsPage reports whether a frame ends a page: it stays until the viewer asks for the next.
func endsPage(f *jxl.Frame) bool { return f.Ticks == math.MaxUint32 }

// splitPages returns the frames of each page. An animation is one page.
func splitPages(frames []*jxl.Frame) (pages [][]*jxl.Frame) {
	start := 0
	for i, f := range frames {
		if endsPage(f) || i == len(frames)-1 {
			pages, start = append(pages, frames[start:i+1]), i+1
		}
	}
	return pages
}

// divideFrames returns the frames of each output file, from the first on and without a gap. It
// returns nil if only the first frame is wanted.
func (j *job) divideFrames(p *plan) ([][]*jxl.Frame, error) {
	f, layers, all := p.format, p.options.Layers, j.settings.outputFrames
	takesSeveral := all || f.Animates || f.Pages
	if !layers && (!j.info.Animated || !takesSeveral) {
		return nil, nil
	}
	frames, err := j.listFrames(p.options)
	if err != nil && (layers || all || f.Animates) { // else the first frame may still be whole
		return nil, err
	}
	pages := splitPages(frames)
	sizeDiffers := func(f *jxl.Frame) bool { return f.Bounds.Size() != frames[0].Bounds.Size() }
	switch {
	case f.Stacks && !slices.ContainsFunc(frames, sizeDiffers):
		return [][]*jxl.Frame{frames}, nil
	case layers, all && !f.Animates:
		return slices.Collect(slices.Chunk(frames, 1)), nil
	case all:
		return pages, nil
	case f.Animates:
		return pages[:1], nil
	case err == nil && len(pages) == len(frames) && len(pages) > 1:
		j.note(fmt.Sprintf("its %d pages are in one %v, of which many programs show only the first; "+
			"--output_frames writes a file for each", len(pages), f))
		return [][]*jxl.Frame{frames}, nil
	}
	return nil, nil
}

func (j *job) listFrames(options jxl.Options) (frames []*jxl.Frame, err error) {
	if !options.AllowPartial { // else only decoding shows whether the last frame gives a picture
		options.Samples = jxl.NoSamples
	}
	err = j.in.eachFrame(options, func(f *jxl.Frame) { frames = append(frames, f) })
	return frames, err
}

// largestSize returns a size that holds every frame.
func largestSize(files [][]*jxl.Frame) (size image.Point) {
	for _, frames := range files {
		for _, f := range frames {
			size = image.Pt(max(size.X, f.Bounds.Dx()), max(size.Y, f.Bounds.Dy()))
		}
	}
	return size
}

// noteEnd tells the user what the last frame that was written says about the rest.
func (j *job) noteEnd(last *jxl.Frame) {
	switch {
	case last.Partial:
		j.note("it is truncated, so the picture is partial")
	case last.Last:
	case j.settings.outputFrames || j.settings.options.Layers:
		j.note("it is truncated, so its last frames are missing")
	case endsPage(last):
		j.note("only its first page was written; --output_frames writes every one")
	default:
		j.note("it has more frames than were written; --output_frames writes every one")
	}
}

// delay returns a frame's duration as the file states it.
func (j *job) delay(f *jxl.Frame) formats.Delay {
	rate := j.info.TickRate
	return formats.Delay{Numerator: uint64(f.Ticks) * uint64(rate[1]), Denominator: uint64(rate[0])}
}

// outputName names one of several outputs as djxl does: out.png-1.png.
func (j *job) outputName(p *plan, suffix string) string {
	switch {
	case suffix == "" || staging.IsStream(j.output):
		return j.output
	case p.format != formats.Named(j.formatName):
		return j.output + suffix + "." + p.format.Names[0]
	}
	return j.output + suffix + "." + j.formatName
}

// padded writes n with as many digits as largest has.
func padded(n, largest int) string { return fmt.Sprintf("%0*d", len(strconv.Itoa(largest)), n) }
