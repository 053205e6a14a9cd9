package main

import (
	"cmp"
	"encoding/json"
	"image"
	"strconv"
	"strings"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/rows"
)

// writeSideFiles writes what the flags that end in _out ask for.
func (j *job) writeSideFiles() error {
	for _, side := range []struct {
		name     string
		contents func() ([]byte, error)
	}{
		{j.settings.iccOut, j.space.ICC},
		{j.settings.origICCOut, j.info.ColorSpace.ICC},
		{j.settings.metadataOut, j.conformanceJSON},
	} {
		if side.name == "" {
			continue
		}
		data, err := side.contents()
		if err != nil {
			return err
		}
		if err := j.stage.WriteBytes(side.name, data); err != nil {
			return err
		}
	}
	return j.writePreview()
}

// writePreview writes in the format that its file's name gives, or else the output's.
func (j *job) writePreview() error {
	s := j.settings
	if s.previewOut == "" || j.info.PreviewSize == (image.Point{}) {
		return nil
	}
	format := cmp.Or(formats.Named(extension(s.previewOut)), formats.Named(j.formatName), formats.Named("png"))
	if s.bits > format.MaxBits {
		s.bits = unsetBits
	}
	p := s.newPlan(&j.rendition, format)
	d, err := j.in.open(p.options)
	if err != nil {
		return err
	}
	preview, err := d.Preview()
	if err != nil {
		return err
	}
	h, err := j.newHeader(p, d.ColorSpace(), []*jxl.Frame{{Bounds: preview.Bounds}}, false)
	if err != nil {
		return err
	}
	return j.encode(s.previewOut, p, h, func(w *rows.Writer) error { return w.Write(preview.Image) })
}

// conformanceMetadata is what libjxl's conformance runner compares.
type conformanceMetadata struct {
	Frames               []conformanceFrame `json:"frames"`
	IntensityTarget      json.Number        `json:"intensity_target"`
	MinNits              json.Number        `json:"min_nits"`
	RelativeToMaxDisplay int                `json:"relative_to_max_display"`
	LinearBelow          json.Number        `json:"linear_below"`
	Preview              *struct{}          `json:"preview,omitempty"`
	ExtraChannelTypes    []string           `json:"extra_channel_type"`
	Bits                 []int              `json:"bits_per_sample"` // of colour, then of each extra channel
	ExponentBits         []int              `json:"exp_bits_per_sample"`
}

type conformanceFrame struct {
	Duration json.Number `json:"duration,omitempty"` // seconds
	Name     string      `json:"name"`
	Timecode *uint32     `json:"timecode,omitempty"`
}

// decimal always writes a point, since the runner takes 255 for an integer.
func decimal(v float64) json.Number {
	text := strconv.FormatFloat(v, 'f', -1, 64)
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return json.Number(text)
}

func (j *job) conformanceJSON() ([]byte, error) {
	info := &j.info
	m := conformanceMetadata{
		IntensityTarget:   decimal(info.IntensityTarget),
		MinNits:           decimal(info.MinNits),
		LinearBelow:       decimal(info.LinearBelow),
		ExtraChannelTypes: []string{},
		Bits:              []int{info.Depth.Bits},
		ExponentBits:      []int{info.Depth.ExponentBits},
	}
	if info.RelativeToMaxDisplay {
		m.RelativeToMaxDisplay = 1
	}
	if info.PreviewSize != (image.Point{}) {
		m.Preview = new(struct{})
	}
	for _, c := range info.Extra {
		name := c.Type.String()
		if c.Type > jxl.ThermalChannel {
			name = "UNKNOWN"
		}
		m.ExtraChannelTypes = append(m.ExtraChannelTypes, name)
		m.Bits, m.ExponentBits = append(m.Bits, c.Depth.Bits), append(m.ExponentBits, c.Depth.ExponentBits)
	}
	frames, err := j.listFrames(j.settings.options)
	if err != nil {
		return nil, err
	}
	for _, f := range frames {
		frame := conformanceFrame{Name: f.Name}
		if info.Animated {
			frame.Duration = decimal(j.delay(f).Seconds())
		}
		if info.HasTimecodes {
			frame.Timecode = &f.Timecode
		}
		m.Frames = append(m.Frames, frame)
	}
	return cli.JSON(m)
}
