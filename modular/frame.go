// Package modular decodes Modular images: lists of integer channels, coded with
// MA trees after reversible transforms. They hold the colours of lossless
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

// A Frame is the Modular image of one frame, as far as LF global tells. It never changes, so any number of
// goroutines may use it, each with its own Decoder.
type Frame struct {
	header    *headers.Frame
	model     *model // nil if there is no global tree
	hasFloats bool   // some samples are the bits of floats

	results []channel // colour and then extra, as the transforms leave them
	layout  layout    // the planes of the results have no samples
	coded   []channel // the layout's channels of pixels
	// global has the samples of the first of those, which the global stream holds. The others are cut into tiles.
	// If there are no others, the transforms are undone at once, and the coded channels are the results.
	global     []plane.Int
	needsWhole bool
}

// ReadFrame reads the Modular part of the LF global section: the global tree and the global stream. The frame
// lasts as long as a.
func ReadFrame(r *bitio.Reader, a *budget.Arena, d *Decoder, img *headers.Image, fh *headers.Frame) (*Frame, error) {
	f := &Frame{header: fh, hasFloats: fh.Modular && fh.Transform != headers.XYB && img.Depth.IsFloat()}
	if hasTree := r.Bool(); hasTree {
		// Colour always counts, and encoders overshoot the format's 1/16.
		samples := min(area(fh.Coded().Size()), 16*maxGlobalNodes) * int64(3+len(img.Extra))
		var err error
		if f.model, err = readModel(r, a, int(min(2*baseNodes+samples/8, maxGlobalNodes))); err != nil {
			return nil, err
		}
	}
	f.layout.reset(img.Depth.Bits)
	add := func(shift image.Point) { f.layout.add(plane.Int{Rect: plane.Shrink(fh.Coded(), shift)}, shift) }
	for c := range fh.ColorChannels(img) {
		add(fh.ChannelShift(c))
	}
	for i, upsampling := range fh.ExtraUpsampling {
		add(plane.Both(upsampling - fh.Upsampling))
		f.hasFloats = f.hasFloats || img.Extra[i].Depth.IsFloat()
	}
	f.results = slices.Clone(f.layout.channels)
	if len(f.results) == 0 {
		return f, r.Err()
	}
	if err := f.decodeGlobal(a, d, r); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *Frame) decodeGlobal(a *budget.Arena, d *Decoder, r *bitio.Reader) error {
	l := &f.layout
	if err := l.readHeader(r, a); err != nil {
		return err
	}
	meta := l.metaChannels()
	f.coded = l.channels[meta:]
	groupSide := 1 << f.header.GroupShift
	global := slices.IndexFunc(f.coded, func(c channel) bool { return max(c.size.X, c.size.Y) > groupSide })
	if global < 0 {
		return f.decodeAll(a, d, r)
	}
	for _, c := range f.coded[global:] {
		if !c.isEmpty() && max(c.shift.X, c.shift.Y) > f.gridOf(&c).Shift {
			return fault.Malformed("a channel is squeezed to less than a sample for each group")
		}
	}
	f.needsWhole = global > 0 ||
		slices.ContainsFunc(f.coded, func(c channel) bool { return c.fineness() >= headers.BlockShift }) ||
		slices.ContainsFunc(l.steps, func(s step) bool { return isOnPixels(s) && !s.isPointwise() })

	// The planes that these channels are parts of do not exist, so each gets one of its own.
	apart := layout{usesGlobalTree: l.usesGlobalTree, wpHeader: l.wpHeader}
	apart.channels, apart.planes = slices.Clone(l.channels[:meta]), slices.Clone(l.planes)
	for _, c := range f.coded[:global] {
		samples, err := plane.New[int32](a, image.Rectangle{Max: c.size})
		if err != nil {
			return err
		}
		apart.add(samples, c.shift)
		f.global = append(f.global, samples)
	}
	if err := f.decodeGlobalSamples(d, r, apart); err != nil {
		return err
	}
	w := workspace{arena: a, planes: l.planes}
	return w.undo(l.steps, func(s step) bool { return !isOnPixels(s) })
}

// decodeAll decodes a global stream that holds every channel.
func (f *Frame) decodeAll(a *budget.Arena, d *Decoder, r *bitio.Reader) (err error) {
	l := &f.layout
	for i := range f.results {
		if l.planes[i], err = plane.New[int32](a, l.planes[i].Rect); err != nil {
			return err
		}
	}
	if err := f.decodeGlobalSamples(d, r, *l); err != nil {
		return err
	}
	w := workspace{arena: a, planes: l.planes}
	err = w.undo(l.steps, everyStep)
	f.coded, f.global, l.steps = f.results, l.planes[:len(f.results)], nil
	return err
}

// decodeGlobalSamples decodes all that follows the global stream's header.
func (f *Frame) decodeGlobalSamples(d *Decoder, r *bitio.Reader, l layout) error {
	s := d.take(1)[0]
	defer s.perStream.Reset()
	s.layout = l
	s.reset(f.stream(d, r, 0))
	s.startSamples()
	s.decodeAlone()
	err := s.endSamples()
	s.layout = layout{} // Its lists are the frame's, and must not be used again.
	return err
}

func (f *Frame) stream(d *Decoder, r *bitio.Reader, id int) stream {
	return stream{r: r, id: id, model: f.model, mayCut: d.AllowCut}
}

func isOnPixels(s step) bool { return !s.target().isMeta() }

// NeedsWhole reports whether groups depend on each other, or on LF groups, so that the frame must be decoded
// through [Frame.NewWhole] and not [Frame.DecodeGroup].
func (f *Frame) NeedsWhole() bool { return f.needsWhole }
