package main

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"slices"
	"strconv"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/rows"
	"github.com/jxl/jxl/cmd/jxl/internal/staging"
)

// Pixels go from the decoder to the file a band of rows at a time. A file's header
// must say how many frames follow, so those are listed first, without their pixels.

const defaultJPEGQuality = 95

func (j *job) writePixels(format *formats.Format) error {
	size := image.Pt(j.info.Width, j.info.Height)
	if !j.options.Crop.Empty() {
		size = j.options.Crop.Size()
	}
	p := j.newPlan(&j.info, format, size)
	err := j.measure(func() error {
		j.in.bytesRead.Store(0)
		return j.in.eachFrame(p.options, func(*jxl.Frame) {})
	})
	if err != nil || j.disableOutput {
		return err
	}
	frames, err := j.framesToWrite(p)
	if err != nil {
		return err
	}
	if err := j.writeFrames(p, frames, ""); err != nil {
		return err
	}
	if p.coloring.note != "" {
		j.note(p.coloring.note)
	}
	if !j.outputExtraChannels {
		return nil
	}
	for i, channel := range p.leftOut {
		if err := j.writeFrames(j.extraPlan(p, &j.info, channel), frames, "-ec"+padded(1+i, len(p.leftOut))); err != nil {
			return err
		}
	}
	return nil
}

// framesToWrite lists the frames, or returns nil if only the first one is wanted.
func (j *job) framesToWrite(p *plan) ([]*jxl.Frame, error) {
	if j.options.Layers || j.info.Animated && (p.format.Animates || j.outputFrames) {
		return j.listFrames(p.options)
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

// writeFrames decodes the file once, into one output or one for each frame. Their
// names get the suffix.
func (j *job) writeFrames(p *plan, frames []*jxl.Frame, suffix string) error {
	d, err := j.openFor(p, frames)
	if err != nil {
		return err
	}
	if frames == nil {
		frames = []*jxl.Frame{{Bounds: image.Rect(0, 0, d.Config().Width, d.Config().Height)}}
	}
	h, err := j.newHeader(p, d.ColorSpace())
	if err != nil {
		return err
	}
	if !p.isExtra {
		j.space = d.ColorSpace()
	}
	h.Animated = j.info.Animated && p.format.Animates && !j.options.Layers
	sizesDiffer := slices.ContainsFunc(frames, func(f *jxl.Frame) bool { return f.Bounds.Size() != frames[0].Bounds.Size() })
	if len(frames) == 1 || h.Animated || p.format.Stacks && !sizesDiffer {
		return j.writeFile(j.outputName(p, suffix), p, d, *h, frames)
	}
	for i := range frames {
		if frames[i].Bounds.Empty() { // a layer outside the crop
			_, err = d.NextRows(dropRows)
		} else {
			err = j.writeFile(j.outputName(p, "-"+padded(i, len(frames)-1)+suffix), p, d, *h, frames[i:i+1])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// openFor starts a decoder with the memory that resizing and encoding leave it.
func (j *job) openFor(p *plan, frames []*jxl.Frame) (*jxl.Decoder, error) {
	j.in.bytesRead.Store(0)
	options := p.options
	d, err := j.in.open(options)
	if err != nil || options.MaxMemory == 0 {
		return d, err
	}
	size := image.Pt(d.Config().Width, d.Config().Height)
	for _, f := range frames {
		size = image.Pt(max(size.X, f.Bounds.Dx()), max(size.Y, f.Bounds.Dy()))
	}
	var need int64
	if p.resizes() {
		need, size = rows.ResizeMemory(size, p.resized), p.resized
	}
	need += p.format.Memory(size, p.recipe.Pixel, j.threads())
	if options.MaxMemory -= need; options.MaxMemory <= 0 {
		return nil, &jxl.LimitError{Option: "MaxMemory", Need: fmt.Sprintf("writing this %v needs %d bytes", p.format, need)}
	}
	j.in.bytesRead.Store(0)
	return j.in.open(options)
}

// outputName names one of several outputs as djxl does: out.png-1.png.
func (j *job) outputName(p *plan, suffix string) string {
	switch {
	case suffix == "" || j.output == staging.Stdout:
		return j.output
	case p.format != formats.Named(j.formatName):
		return j.output + suffix + "." + p.format.Names[0]
	}
	return j.output + suffix + "." + j.formatName
}

// padded writes n with as many digits as largest has.
func padded(n, largest int) string { return fmt.Sprintf("%0*d", len(strconv.Itoa(largest)), n) }

// newHeader returns a header without its size and frames.
func (j *job) newHeader(p *plan, space jxl.ColorSpace) (h *formats.Header, err error) {
	h = &formats.Header{
		Pixel:   p.recipe.Pixel,
		Loops:   j.info.Loops,
		Quality: cmp.Or(j.jpegQuality, defaultJPEGQuality),
		Threads: j.threads(),
	}
	if !p.format.Metadata || p.isExtra {
		return h, nil
	}
	if h.Color, err = j.colorTags(p, space); err != nil {
		return nil, err
	}
	if m, err := j.headers.Metadata(); err == nil { // damaged metadata must not cost the pixels
		h.Exif, h.XMP = formats.UprightExif(m.Exif), m.XMP
	}
	return h, nil
}

// writeFile decodes the next frames into one file.
func (j *job) writeFile(name string, p *plan, d *jxl.Decoder, h formats.Header, frames []*jxl.Frame) error {
	h.Size = cmp.Or(p.resized, frames[0].Bounds.Size())
	for _, f := range frames {
		h.Delays = append(h.Delays, j.delay(f))
	}
	return j.encode(name, p, &h, func(w *rows.Writer) error {
		for range frames {
			f, err := p.decodeFrame(d, w)
			if err != nil {
				return err
			}
			if f.Partial && !p.isExtra {
				j.note("it is truncated, so the picture is partial")
			}
		}
		return nil
	})
}

func (j *job) delay(f *jxl.Frame) formats.Delay {
	rate := j.info.TickRate
	return formats.Delay{Numerator: uint64(f.Ticks) * uint64(rate[1]), Denominator: uint64(rate[0])}
}

// encode makes a file from the rows that fill writes.
func (j *job) encode(name string, p *plan, h *formats.Header, fill func(*rows.Writer) error) error {
	return j.stage.Write(name, func(w io.Writer) error {
		encoder, err := p.format.New(w, h)
		if err != nil {
			return err
		}
		if err := fill(&rows.Writer{Recipe: &p.recipe, Encoder: encoder}); err != nil {
			return err
		}
		return encoder.Close()
	})
}

func (p *plan) decodeFrame(d *jxl.Decoder, w *rows.Writer) (*jxl.Frame, error) {
	if !p.resizes() {
		return d.NextRows(w.Write)
	}
	f, err := d.Next()
	if err != nil {
		return nil, err
	}
	return f, rows.Resize(f.Image, p.resized, p.recipe.Colors, w.Write)
}
