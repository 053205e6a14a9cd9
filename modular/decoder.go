package modular

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/lossless"
)

// A Decoder is one worker's scratch memory. It may serve one frame after another.
type Decoder struct {
	// AllowCut accepts streams of the frame's Modular image that end too soon. Their
	// whole rows are kept, the rest counts as zeros, and the reader is left overrun.
	// Only the global stream must at least get as far as its samples.
	AllowCut bool

	arena   *budget.Arena
	streams []*streamDecoder // one for each stream that has been decoded side by side with others
	lanes   *lossless.Lanes
}

// NewDecoder returns a decoder whose memory comes from a.
func NewDecoder(a *budget.Arena) *Decoder { return &Decoder{arena: a} }

// take returns n stream decoders.
func (d *Decoder) take(n int) []*streamDecoder {
	for len(d.streams) < n {
		d.streams = append(d.streams, newStreamDecoder(d.arena))
	}
	return d.streams[:n]
}

// DecodeStream decodes a stream that is no part of the frame's Modular image, and
// undoes its transforms. It writes nothing outside the channels' rectangles.
func (f *Frame) DecodeStream(d *Decoder, r *bitio.Reader, streamID int, channels []plane.Int) error {
	isHFMetadata := streamID >= f.header.HFMetadataStream(0) && streamID < f.header.WeightStream(0)
	s := d.take(1)[0]
	s.layout.reset(f.layout.depth)
	for i, p := range channels {
		var shift image.Point
		if isHFMetadata && i < 2 { // Chroma from luma has one factor for 8x8 blocks.
			shift = plane.Both(headers.BlockShift)
		}
		s.layout.add(p, shift)
	}
	s.open(stream{r: r, id: streamID, model: f.model})
	s.decodeAlone()
	return s.close()
}

// decodeSideBySide decodes the channels of up to lossless.MaxLanes streams. Each goes on by itself until it comes to
// a channel that suits lanes, and waits there for the others.
func (d *Decoder) decodeSideBySide(streams []*streamDecoder) {
	if len(streams) == 1 {
		streams[0].decodeAlone()
		return
	}
	if d.lanes == nil {
		d.lanes = lossless.NewLanes(d.arena)
	}
	for {
		waiting := make([]*lossless.Job, 0, lossless.MaxLanes)
		for _, s := range streams {
			for s.nextChannel() {
				if s.job.SuitsLanes(s.samplesLeft) {
					waiting = append(waiting, &s.job)
					break
				}
				s.job.Run()
			}
		}
		if len(waiting) == 0 {
			return
		}
		d.lanes.Run(waiting)
	}
}
