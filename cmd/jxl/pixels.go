package main

import (
	"cmp"
	"fmt"
	"image"
	"io"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/rows"
)

// Pixels go from the decoder to the file a band of rows at a time.

const defaultJPEGQuality = 95

func (j *job) writePixels(format *formats.Format) error {
	p := j.settings.newPlan(&j.rendition, format)
	err := j.measure(func() error {
		j.in.bytesRead.Store(0)
		return j.in.eachFrame(p.options, func(*jxl.Frame) {})
	})
	if err != nil || j.settings.disableOutput {
		return err
	}
	files, err := j.divideFrames(p)
	if err != nil {
		return err
	}
	if p.coloring.note != "" {
		j.note(p.coloring.note)
	}
	if err := j.writeFiles(p, files, ""); err != nil {
		return err
	}
	if j.choseFormat {
		j.noteWhatIsLeftOut(p)
	}
	if !j.settings.outputExtraChannels {
		return nil
	}
	for i, channel := range p.leftOut {
		suffix := "-ec" + padded(1+i, len(p.leftOut))
		if err := j.writeFiles(j.settings.extraPlan(p, &j.info, channel), files, suffix); err != nil {
			return err
		}
	}
	return nil
}

// noteWhatIsLeftOut names what the file has and its output has not. Whoever did not choose the format
// may take the output for all there is, and delete the file.
func (j *job) noteWhatIsLeftOut(p *plan) {
	s, depth := &j.settings, j.info.Depth
	if (depth.ExponentBits != 0 || depth.Bits > p.format.MaxBits) && !j.info.XYB && s.bits == unsetBits {
		j.note(fmt.Sprintf("its %s samples became %d-bit; --output_format npy keeps them",
			depthText(depth.Bits, depth.ExponentBits), p.mapping.Pixel.Bits))
	}
	for _, i := range p.leftOut {
		if !s.outputExtraChannels {
			j.note(fmt.Sprintf("its %v channel is left out; --output_extra_channels writes it", j.info.Extra[i].Type))
		}
	}
	if j.metadata == nil || s.strip {
		return
	}
	if len(j.metadata.JUMBF) > 0 {
		j.note("its JUMBF is left out; --output_format jumbf writes it")
	}
	if !p.options.GainMap && j.holdsGainMap() {
		j.note("its gain map is left out; --gain_map applies it")
	}
}

// writeFiles decodes the input once, into files as from divideFrames. Their names get the suffix.
func (j *job) writeFiles(p *plan, files [][]*jxl.Frame, suffix string) error {
	j.in.bytesRead.Store(0)
	d, err := j.in.open(p.options)
	if err != nil {
		return err
	}
	if files == nil {
		files = [][]*jxl.Frame{{{Bounds: image.Rect(0, 0, d.Config().Width, d.Config().Height)}}}
	}
	if d, err = j.leaveMemory(p, d, largestSize(files)); err != nil {
		return err
	}
	if !p.isExtra {
		j.space = d.ColorSpace()
	}
	var last *jxl.Frame
	for i, frames := range files {
		name := j.outputName(p, either(len(files) > 1, "-"+padded(i, len(files)-1), "")+suffix)
		if frames[0].Bounds.Empty() { // a layer outside the crop
			last, err = d.NextRows(dropRows)
		} else {
			last, err = j.writeFile(name, p, d, frames)
		}
		if err != nil {
			return err
		}
	}
	j.noteEnd(last)
	return nil
}

// leaveMemory replaces d, if there is a limit, by a decoder that leaves the encoder what it needs for
// frames of the given size.
func (j *job) leaveMemory(p *plan, d *jxl.Decoder, size image.Point) (*jxl.Decoder, error) {
	options := p.options
	if options.MaxMemory == 0 {
		return d, nil
	}
	need := p.format.Memory(size, p.mapping.Pixel, j.settings.threads())
	options.MaxMemory -= need
	if options.MaxMemory <= 0 {
		words := fmt.Sprintf("writing this %v needs %d bytes", p.format, need)
		return nil, &jxl.LimitError{Option: "MaxMemory", Need: words}
	}
	j.in.bytesRead.Store(0)
	return j.in.open(options)
}

// writeFile decodes the next frames into one file, and returns the last of them.
func (j *job) writeFile(name string, p *plan, d *jxl.Decoder, frames []*jxl.Frame) (last *jxl.Frame, err error) {
	crop := p.options.Crop
	cropped := p.options.Layers || !crop.Empty() && crop.Size() != image.Pt(j.info.Width, j.info.Height)
	h, err := j.newHeader(p, d.ColorSpace(), frames, cropped)
	if err != nil {
		return nil, err
	}
	err = j.encode(name, p, h, func(w *rows.Writer) (err error) {
		for i := 0; i < len(frames) && err == nil; i++ {
			last, err = d.NextRows(w.Write)
		}
		return err
	})
	return last, err
}

// newHeader describes a file of frames of one size, which are in the given space. They are cropped
// if they show only a part of the image.
func (j *job) newHeader(p *plan, space jxl.ColorSpace, frames []*jxl.Frame, cropped bool) (*formats.Header, error) {
	isPage := len(frames) == 1 && (endsPage(frames[0]) || frames[0].Ticks == 0)
	h := &formats.Header{
		Size:        frames[0].Bounds.Size(),
		Pixel:       p.mapping.Pixel,
		Significant: p.significant,
		Delays:      make([]formats.Delay, len(frames)),
		Animated:    j.info.Animated && p.format.Animates && !p.options.Layers && !isPage,
		Loops:       j.info.Loops,
		Quality:     cmp.Or(j.settings.jpegQuality, defaultJPEGQuality),
		Threads:     j.settings.threads(),
	}
	for i, f := range frames {
		if !endsPage(f) {
			h.Delays[i] = j.delay(f)
		}
	}
	if p.isExtra {
		return h, nil
	}
	if p.format.Metadata {
		var err error
		if h.Color, err = j.colorTags(p, space); err != nil {
			return nil, err
		}
	}
	return h, j.addMetadata(h, p.format, cropped, space)
}

// encode makes a file from the rows that fill writes, unless the format cannot hold it.
func (j *job) encode(name string, p *plan, h *formats.Header, fill func(*rows.Writer) error) error {
	if err := p.format.Check(h); err != nil {
		return err
	}
	for _, loss := range p.format.Losses(h) {
		j.note(loss)
	}
	return j.stage.Write(name, func(w io.Writer) error {
		encoder, err := p.format.New(w, h)
		if err != nil {
			return err
		}
		if err := fill(&rows.Writer{Mapping: &p.mapping, Encoder: encoder}); err != nil {
			return err
		}
		return encoder.Close()
	})
}
