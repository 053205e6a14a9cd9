package modular

// A stream is a header, maybe a tree and a code of its own, and then the samples
// of its channels, one channel after another.

import (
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
	arena     *budget.Arena
	perStream *budget.Arena // reset after every stream

	layout     layout
	in         entropy.Decoder
	pruner     pruner
	samples    *lossless.Decoder
	references []plane.Int

	// tiles are the planes of the group last decoded or asked for.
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
	isLayout := streamID >= f.header.LayoutStream(0) && streamID < f.header.WeightStream(0)
	d.layout.reset(f.layout.depth)
	for i, p := range channels {
		var shift image.Point
		if isLayout && i < 2 { // Chroma from luma has one factor for 8x8 blocks.
			shift = plane.Both(headers.BlockShift)
		}
		d.layout.add(p, shift)
	}
	return d.decodeLocal(r, streamID, f.model)
}

// decodeLocal decodes the whole stream for the channels in d.layout.
func (d *Decoder) decodeLocal(r *bitio.Reader, streamID int, global *model) error {
	l := &d.layout
	if len(l.channels) == 0 {
		return nil
	}
	defer d.perStream.Reset()
	if err := l.readHeader(r, d.perStream); err != nil {
		return err
	}
	if err := d.decodeChannels(r, streamID, global, l, len(l.channels)); err != nil {
		return err
	}
	w := workspace{arena: d.perStream, planes: l.planes}
	return w.undo(l.steps, everyStep)
}

// decodeChannels reads what follows the header, for the first count channels.
func (d *Decoder) decodeChannels(r *bitio.Reader, streamID int, m *model, l *layout, count int) (err error) {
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
		if m, err = readModel(r, d.perStream, int(min(baseNodes+samples, maxLocalNodes))); err != nil {
			return err
		}
	case m == nil:
		return fault.Malformed("a Modular stream needs a global tree that the frame lacks")
	}
	if err := d.in.Start(m.code, r, d.arena, widest); err != nil {
		return err
	}
	for i := range count {
		if l.channels[i].isEmpty() {
			continue
		}
		c := lossless.Channel{Samples: l.channels[i].in(l.planes), Tree: &m.tree, Tuning: l.tuning, Index: i, Stream: streamID}
		if c.Tree, err = d.pruner.prune(d.arena, &c); err != nil {
			return err
		}
		c.References = d.findReferences(l, i, c.Tree.References())
		if err := d.samples.Decode(&d.in, c); err != nil {
			return err
		}
	}
	return d.in.Finish()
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
