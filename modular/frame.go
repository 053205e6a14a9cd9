// Package modular decodes Modular images: lists of integer channels, coded with
// context trees after reversible transforms. They hold the colours of lossless
// frames, all extra channels, and the side information of VarDCT frames.
//
// A frame's Modular image is spread over its sections. The global stream has the
// palettes and the channels that fit in one group. Each larger channel is cut
// into tiles, which go to the LF groups if it is subsampled by 8 or more, and
// otherwise to the groups of one pass. Every stream has transforms of its own,
// inside those of the global one.
//
// Sections come in and planes of integers go out. The package does not know what
// the integers mean, nor how sections are found or scheduled.
package modular

import (
	"image"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
)

// Storage says where a frame's samples are kept.
type storage uint8

const (
	inTiles     storage = iota // each group has its own, in a Decoder
	inPlanes                   // groups are decoded into whole planes
	alreadyDone                // the global stream held them all
)

// A Frame is the Modular image of one frame. Different groups and LF groups may
// be decoded concurrently, each with its own Decoder.
type Frame struct {
	arena  *budget.Arena
	header *headers.Frame
	model  *model // nil if there is no global tree

	results []channel // colour and then extra, as the transforms leave them
	layout  layout
	tiled   []channel // the coded channels that the global stream leaves out
	storage storage
}

// ReadFrame reads the Modular part of the LF global section: the global tree and
// the global stream.
func ReadFrame(r *bitio.Reader, a *budget.Arena, d *Decoder, img *headers.Image, fh *headers.Frame) (f *Frame, err error) {
	f = &Frame{arena: a, header: fh}
	if hasTree := r.Bool(); hasTree {
		// Colour always counts, and encoders overshoot the format's 1/16.
		samples := min(area(fh.Coded().Size()), 16*maxGlobalNodes) * int64(3+len(img.Extra))
		if f.model, err = readModel(r, a, int(min(2*baseNodes+samples/8, maxGlobalNodes))); err != nil {
			return nil, err
		}
	}
	f.layout.reset(img.Depth.Bits)
	add := func(shift image.Point) { f.layout.add(plane.Int{Rect: plane.Shrink(fh.Coded(), shift)}, shift) }
	for c := range fh.ColorChannels(img) {
		add(fh.ChannelShift(c))
	}
	for _, upsampling := range fh.ExtraUpsampling {
		add(plane.Both(upsampling - fh.Upsampling))
	}
	if f.results = slices.Clone(f.layout.channels); len(f.results) == 0 {
		return f, r.Err()
	}
	if err := f.decodeGlobal(d, r); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Frame) decodeGlobal(d *Decoder, r *bitio.Reader) error {
	defer d.perStream.Reset()
	l := &f.layout
	if err := l.readHeader(r, f.arena); err != nil {
		return err
	}
	global := l.metaChannels()
	for global < len(l.channels) && max(l.channels[global].size.X, l.channels[global].size.Y) <= 1<<f.header.GroupShift {
		global++
	}
	f.tiled = l.channels[global:]
	for i := range f.tiled {
		if c := &f.tiled[i]; !c.isEmpty() && max(c.shift.X, c.shift.Y) > f.gridOf(c).Shift {
			return fault.Malformed("a channel is squeezed to less than a sample for each group")
		}
	}
	f.storage = f.chooseStorage()
	if err := f.allocate(); err != nil {
		return err
	}
	if err := d.decodeChannels(f.stream(d, r, 0), l, global); err != nil {
		return err
	}
	w := workspace{arena: f.arena, planes: l.planes}
	return w.undo(l.steps, func(s step) bool { return f.storage == alreadyDone || !isOnPixels(s) })
}

func (f *Frame) stream(d *Decoder, r *bitio.Reader, id int) stream {
	return stream{r, id, f.model, d.AllowCut}
}

func isOnPixels(s step) bool { return !s.target().isMeta() }

func (f *Frame) chooseStorage() storage {
	l := &f.layout
	switch {
	case len(f.tiled) == 0:
		return alreadyDone
	case len(f.tiled) < len(l.channels)-l.metaChannels(),
		slices.ContainsFunc(f.tiled, func(c channel) bool { return c.fineness() >= headers.BlockShift }),
		slices.ContainsFunc(l.steps, func(s step) bool { return isOnPixels(s) && !s.isPointwise() }):
		return inPlanes
	}
	return inTiles
}

func (f *Frame) allocate() (err error) {
	planes := f.layout.planes[:len(f.results)]
	for i := 0; i < len(planes) && err == nil; i++ {
		switch f.storage {
		case inPlanes:
			planes[i], err = plane.Zeroed[int32](f.arena, planes[i].Rect)
		case alreadyDone:
			planes[i], err = plane.New[int32](f.arena, planes[i].Rect)
		case inTiles:
		}
	}
	return err
}

// Whole reports whether groups depend on each other, so that none is final
// before [Frame.Finish].
func (f *Frame) Whole() bool { return f.storage == inPlanes }

// Channels returns the whole channels after [Frame.Finish], colour and then extra.
func (f *Frame) Channels() []plane.Int { return f.layout.planes[:len(f.results)] }
