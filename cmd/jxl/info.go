package main

import (
	"cmp"
	"errors"
	"image"
	"math"
	"slices"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
)

const infoUsage = `Usage:
  jxl info FILE... [flags]

Describes each file, its channels and its frames, without decoding pixels.

Flags:
`

// infoSettings holds the flags of "jxl info".
type infoSettings struct {
	options             jxl.Options
	json, verbose, help bool
}

func (s *infoSettings) flags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		cli.Switch("--json", "print one JSON object for each file", &s.json),
		cli.Switch("-v --verbose", "also print fields that have their usual values", &s.verbose),
	}, limitFlags(&s.options), []cli.Flag{
		cli.Switch("-h --help", "print this help", &s.help),
	})
}

// info is the subcommand of that name.
func (p *process) info(args []string) int {
	s := &infoSettings{options: jxl.Options{Samples: jxl.NoSamples, Layers: true, MaxPixels: math.MaxInt64}}
	files, err := cli.Parse(s.flags(), args)
	switch {
	case err != nil:
		return p.misuse(err)
	case s.help:
		return p.print(infoUsage + cli.Describe(s.flags()))
	case len(files) == 0:
		return p.misuse(errors.New("info needs a FILE; --help says more"))
	}
	return p.eachInput(files, s.options.MaxMemory, func(_ int, in *input) error { return p.printInfo(s, in) })
}

// printInfo prints what it can of a damaged file, and then returns the error.
func (p *process) printInfo(s *infoSettings, in *input) error {
	d, err := in.open(s.options)
	if err != nil {
		return err
	}
	file := describe(in.name, in.size, d.Info())
	framesErr := in.eachFrame(s.options, file.addLayer)
	file.countPages()
	m, metadataErr := d.Metadata()
	if m != nil {
		file.addMetadata(m)
	}
	file.addGainMap(d)
	text := file.text(s.verbose)
	if s.json {
		if text, err = cli.JSON(file); err != nil {
			return err
		}
	}
	return cmp.Or(p.write(text), framesErr, metadataErr)
}

// A description is all that "jxl info" says of a file.
type description struct {
	File          string `json:"file"`
	Bytes         int64  `json:"bytes"`
	Format        string `json:"format"`
	Width         int    `json:"width"` // as displayed
	Height        int    `json:"height"`
	Orientation   int    `json:"orientation"`
	IntrinsicSize *size  `json:"intrinsic_size,omitempty"`
	Preview       *size  `json:"preview,omitempty"`

	ColorModel    string    `json:"color_model"`
	ColorSpace    string    `json:"color_space"` // a description, or the profile's name
	ICC           bool      `json:"icc"`
	XYB           bool      `json:"xyb"`
	Bits          int       `json:"bits_per_sample"`
	ExponentBits  int       `json:"exponent_bits"`
	ExtraChannels []channel `json:"extra_channels"`

	IntensityTarget      float64 `json:"intensity_target"`
	MinNits              float64 `json:"min_nits"`
	LinearBelow          float64 `json:"linear_below"`
	RelativeToMaxDisplay bool    `json:"relative_to_max_display"`

	Animation *animation `json:"animation,omitempty"`
	Pages     int        `json:"pages,omitempty"` // if any frame ends one
	Frames    []frame    `json:"frames"`
	open      bool       // more layers of the last frame are to come

	HasJPEG      bool `json:"has_jpeg"`
	ExifBytes    int  `json:"exif_bytes"`
	XMPBytes     int  `json:"xmp_bytes"`
	JUMBFBytes   int  `json:"jumbf_bytes"`
	GainMapBytes int  `json:"gain_map_bytes"`

	GainMap      *gainMap `json:"gain_map,omitempty"`
	GainMapError string   `json:"gain_map_error,omitempty"`
}

type size struct {
	Width  int `json:"width"`
	Height int `json:"height"`
}

type channel struct {
	Type          string    `json:"type"`
	Name          string    `json:"name"`
	Bits          int       `json:"bits_per_sample"`
	ExponentBits  int       `json:"exponent_bits"`
	Premultiplied bool      `json:"premultiplied,omitempty"`
	Ink           []float32 `json:"ink,omitempty"`
}

type animation struct {
	Loops        int       `json:"loops"`
	TickRate     [2]uint32 `json:"ticks_per_second"`
	HasTimecodes bool      `json:"has_timecodes"`
}

type frame struct {
	Name     string  `json:"name"`
	Seconds  float64 `json:"duration"`
	EndsPage bool    `json:"ends_page,omitempty"`
	Timecode uint32  `json:"timecode,omitempty"`
	Layers   []layer `json:"layers"`
}

type layer struct {
	Name   string `json:"name"`
	X      int    `json:"x"`
	Y      int    `json:"y"`
	Width  int    `json:"width"`
	Height int    `json:"height"`
	Blend  string `json:"blend"`
}

func describe(name string, bytes int64, info jxl.Info) *description {
	d := &description{
		File: name, Bytes: bytes, Format: info.Format,
		Width: info.Width, Height: info.Height, Orientation: info.Orientation,
		IntrinsicSize: optionalSize(info.IntrinsicSize), Preview: optionalSize(info.PreviewSize),
		ColorModel: "RGB", ColorSpace: info.ColorSpace.String(), ICC: info.ColorSpace.IsICC(), XYB: info.XYB,
		Bits: info.Depth.Bits, ExponentBits: info.Depth.ExponentBits,
		ExtraChannels: []channel{}, Frames: []frame{},
		IntensityTarget: info.IntensityTarget, MinNits: info.MinNits,
		LinearBelow: info.LinearBelow, RelativeToMaxDisplay: info.RelativeToMaxDisplay,
	}
	if info.Gray {
		d.ColorModel = "Gray"
	} else if info.CMYK {
		d.ColorModel = "CMYK"
	}
	for _, c := range info.Extra {
		described := channel{
			Type: c.Type.String(), Name: c.Name, Premultiplied: c.Premultiplied,
			Bits: c.Depth.Bits, ExponentBits: c.Depth.ExponentBits,
		}
		if c.Type == jxl.SpotColorChannel {
			described.Ink = c.Ink[:]
		}
		d.ExtraChannels = append(d.ExtraChannels, described)
	}
	if info.Animated {
		d.Animation = &animation{info.Loops, info.TickRate, info.HasTimecodes}
	}
	return d
}

func optionalSize(p image.Point) *size {
	if p == (image.Point{}) {
		return nil
	}
	return &size{p.X, p.Y}
}

// addLayer takes the next layer. One that has a duration ends its frame.
func (d *description) addLayer(l *jxl.Frame) {
	if !d.open {
		d.Frames = append(d.Frames, frame{})
	}
	f, r := &d.Frames[len(d.Frames)-1], l.Bounds
	f.Layers = append(f.Layers, layer{l.Name, r.Min.X, r.Min.Y, r.Dx(), r.Dy(), l.Blend.String()})
	f.Name, f.Seconds, f.Timecode, f.EndsPage = l.Name, l.Duration.Seconds(), l.Timecode, endsPage(l)
	d.open = l.Ticks == 0
}

// countPages follows the last layer. A file whose every frame is a page is no animation.
func (d *description) countPages() {
	if !slices.ContainsFunc(d.Frames, func(f frame) bool { return f.EndsPage }) {
		return
	}
	d.Pages = 1
	for _, f := range d.Frames[:len(d.Frames)-1] {
		if f.EndsPage {
			d.Pages++
		}
	}
	if d.Pages == len(d.Frames) {
		d.Animation = nil
	}
}

func (d *description) addMetadata(m *jxl.Metadata) {
	d.HasJPEG, d.ExifBytes, d.XMPBytes, d.GainMapBytes = m.HasJPEG, len(m.Exif), len(m.XMP), len(m.GainMap)
	for _, box := range m.JUMBF {
		d.JUMBFBytes += len(box)
	}
}
