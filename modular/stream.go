package modular

// A stream is a header, maybe a tree and a code of its own, and then the samples
// of its channels, one channel after another.

import (
	"errors"
	"image"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/lossless"
)

// A Decoder is one worker's scratch memory. It may serve one frame after another.
type Decoder struct {
	// AllowCut accepts streams of the frame's Modular image that end too soon. Their
	// whole rows are kept, the rest counts as zeros, and the reader is left overrun.
	// Only the global stream must at least get as far as its samples.
	AllowCut bool

	arena     *budget.Arena
	perStream *budget.Arena // reset after every stream

	layout     layout
	in         entropy.Decoder
	pruner     pruner
	samples    *lossless.Decoder
	references []plane.Int

	// tiles are the planes of the group last decoded.
	tiles    []plane.Int
	tileData []int32
}

// NewDecoder returns a decoder whose memory comes from a.
func NewDecoder(a *budget.Arena) *Decoder {
	return &Decoder{arena: a, perStream: a.Child(), samples: lossless.NewDecoder(a)}
}

// DecodeStream decodes a stream that is no part of the frame's Modular image, and
// undoes its transforms. It writes nothing outside the channels' rectangles.
func (f *Frame) DecodeStream(d *Decoder, r *bitio.Reader, streamID int, channels []plane.Int) error {
	isLayout := streamID >= f.header.HFMetadataStream(0) && streamID < f.header.WeightStream(0)
	d.layout.reset(f.layout.depth)
	for i, p := range channels {
		var shift image.Point
		if isLayout && i < 2 { // Chroma from luma has one factor for 8x8 blocks.
			shift = plane.Both(headers.BlockShift)
		}
		d.layout.add(p, shift)
	}
	return d.decodeLocal(stream{r: r, id: streamID, model: f.model})
}

// A stream says where and how the samples of a layout's channels are coded.
type stream struct {
	r      *bitio.Reader
	id     int
	model  *model // at first the global one, if any
	mayCut bool
	// unwanted is how many channels at its end need not be decoded, unless its transforms join them with others.
	unwanted int
}

func (s *stream) isCut(err error) bool { return s.mayCut && errors.Is(err, fault.ErrTruncated) }

// decodeLocal decodes the whole stream for the channels in d.layout.
func (d *Decoder) decodeLocal(s stream) error {
	l := &d.layout
	results := len(l.planes)
	if results == s.unwanted {
		return nil
	}
	defer d.perStream.Reset()
	err := l.readHeader(s.r, d.perStream)
	if l.transforms > 0 {
		s.unwanted = 0
	}
	if err == nil {
		err = d.decodeChannels(s, l, len(l.channels))
	}
	if s.isCut(err) {
		for _, p := range l.planes[:results] {
			p.Fill(0)
		}
		return nil
	} else if err != nil {
		return err
	}
	w := workspace{arena: d.perStream, planes: l.planes}
	return w.undo(l.steps, everyStep)
}

// decodeChannels reads what follows the header, for the first count channels.
func (d *Decoder) decodeChannels(s stream, l *layout, count int) (err error) {
	widest, samples := 0, int64(0)
	for i := range l.channels[:count] {
		if c := &l.channels[i]; !c.isEmpty() {
			widest, samples = max(widest, c.size.X), samples+area(c.size)
		}
	}
	switch {
	case samples == 0:
		return nil
	case !l.usesGlobalTree:
		if s.model, err = readModel(s.r, d.perStream, int(min(baseNodes+samples, maxLocalNodes))); err != nil {
			return err
		}
	case s.model == nil:
		return fault.Malformed("a Modular stream needs a global tree that the frame lacks")
	}
	err = d.in.Start(s.model.code, s.r, d.arena, widest)
	for i := range count - s.unwanted {
		if l.channels[i].isEmpty() {
			continue
		}
		p, rows := l.channels[i].in(l.planes), 0
		if err == nil {
			rows, err = d.decodeChannel(&s, l, i)
		}
		if s.isCut(err) {
			p.Sub(image.Rect(0, rows, p.Rect.Dx(), p.Rect.Dy())).Fill(0)
		}
	}
	switch {
	case err == nil && s.unwanted == 0:
		return d.in.Finish()
	case s.isCut(err):
		return nil
	}
	return err
}

func (d *Decoder) decodeChannel(s *stream, l *layout, index int) (rows int, err error) {
	c := lossless.Channel{
		Samples: l.channels[index].in(l.planes),
		Tree:    &s.model.tree, Tuning: l.tuning,
		Index: index, Stream: s.id,
	}
	if c.Tree, err = d.pruner.prune(d.arena, &c); err != nil {
		return 0, err
	}
	c.References = d.findReferences(l, index, c.Tree.References())
	return d.samples.Decode(&d.in, c)
}

// findReferences returns up to limit channels before the given one that have its
// shape, the latest first.
func (d *Decoder) findReferences(l *layout, index, limit int) []plane.Int {
	d.references = d.references[:0]
	for i := index - 1; i >= 0 && len(d.references) < limit; i-- {
		if c := &l.channels[i]; c.sameShape(&l.channels[index]) {
			d.references = append(d.references, c.in(l.planes))
		}
	}
	return d.references
}
