package jxl

import (
	"image"
	"math"
	"strconv"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// Info describes a file, from its headers. It does not depend on [Options].
type Info struct {
	// Format is "codestream" or "container" for the two forms of JPEG XL,
	// "brunsli" for a JPEG recompressed by Annex M of the 2019 draft, or "jpeg".
	Format string

	// Width and Height are the size as displayed, after orientation.
	Width, Height int
	Orientation   int         // 1 to 8, as in Exif
	IntrinsicSize image.Point // the recommended display size, or zero
	PreviewSize   image.Point // zero if there is no preview

	Gray       bool // there is one colour channel, not three
	CMYK       bool // the colour channels and the first Black channel are inks; 0 is full ink
	XYB        bool // colour is coded in XYB, as in lossy files, not as samples of ColorSpace
	Depth      Depth
	Extra      []Channel
	ColorSpace ColorSpace

	IntensityTarget      float64 // the luminance of a sample of 1, in nits
	MinNits              float64
	LinearBelow          float64 // tone mapping should leave darker pixels alone
	RelativeToMaxDisplay bool    // LinearBelow is a fraction of the display's peak, not nits

	Animated     bool
	Loops        int // how many times an animation is played; 0 is for ever
	HasTimecodes bool
	// An animation has TickRate[0]/TickRate[1] ticks a second.
	TickRate [2]uint32
}

// Depth is the precision of a channel's original samples.
type Depth struct {
	Bits         int
	ExponentBits int // 0 for integers
}

// A Channel describes an extra channel: any but the colour ones.
type Channel struct {
	Type          ChannelType
	Name          string
	Depth         Depth
	Premultiplied bool       // for AlphaChannel
	Ink           [4]float32 // for SpotColorChannel: red, green, blue and solidity
	CFAIndex      int        // for CFAChannel
}

// A ChannelType says what an extra channel holds.
type ChannelType int

// The types of extra channel.
const (
	AlphaChannel         = ChannelType(headers.Alpha)
	DepthChannel         = ChannelType(headers.Depth)
	SpotColorChannel     = ChannelType(headers.SpotColor)
	SelectionMaskChannel = ChannelType(headers.SelectionMask)
	BlackChannel         = ChannelType(headers.Black)
	CFAChannel           = ChannelType(headers.CFA) // one colour of a sensor's filter array
	ThermalChannel       = ChannelType(headers.Thermal)
	UnknownChannel       = ChannelType(headers.Unknown)
	OptionalChannel      = ChannelType(headers.Optional)
)

var channelNames = [...]string{
	AlphaChannel: "Alpha", DepthChannel: "Depth", SpotColorChannel: "SpotColor",
	SelectionMaskChannel: "SelectionMask", BlackChannel: "Black", CFAChannel: "CFA",
	ThermalChannel: "Thermal", UnknownChannel: "Unknown", OptionalChannel: "Optional",
}

// String returns the constant's name without "Channel".
func (t ChannelType) String() string { return nameOf(channelNames[:], int(t)) }

func nameOf(names []string, i int) string {
	if i < 0 || i >= len(names) || names[i] == "" {
		return strconv.Itoa(i)
	}
	return names[i]
}

// Info describes the file.
func (d *Decoder) Info() Info {
	img := d.header
	upright := render.OrientationOf(img.Orientation)
	size := upright.Size(img.Size)
	info := Info{
		Format:               d.file.Kind.String(),
		Width:                size.X,
		Height:               size.Y,
		Orientation:          img.Orientation,
		IntrinsicSize:        upright.Size(img.IntrinsicSize),
		PreviewSize:          upright.Size(img.PreviewSize),
		Gray:                 img.IsGrey(),
		CMYK:                 d.cmyk,
		XYB:                  img.XYB,
		Depth:                Depth(img.Depth),
		ColorSpace:           given(d.space),
		IntensityTarget:      float64(img.ToneMapping.IntensityTarget),
		MinNits:              float64(img.ToneMapping.MinNits),
		LinearBelow:          float64(img.ToneMapping.LinearBelow),
		RelativeToMaxDisplay: img.ToneMapping.RelativeToMaxDisplay,
	}
	for _, c := range img.Extra {
		channel := Channel{ChannelType(c.Type), c.Name, Depth(c.Depth), c.Premultiplied, c.Ink, c.CFAIndex}
		info.Extra = append(info.Extra, channel)
	}
	if a := img.Animation; a != nil {
		info.Animated, info.Loops, info.HasTimecodes = true, int(min(a.Loops, math.MaxInt32)), a.HasTimecodes
		info.TickRate = [2]uint32{a.TicksPerSecond.Numerator, a.TicksPerSecond.Denominator}
	}
	return info
}
