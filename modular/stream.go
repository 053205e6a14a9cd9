package modular

// A stream is a header, maybe a tree and a code of its own, and then the samples
// of its channels, one channel after another.

import (
	"errors"
	"image"

	"github.com/jxl/jxl/entropy"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/lossless"
)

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

// A streamDecoder goes through one stream, a channel at a time, so that several can do so side by side. Its first
// error stops it, and is returned at the end.
type streamDecoder struct {
	arena     *budget.Arena
	perStream *budget.Arena // reset after every stream

	stream  stream
	layout  layout
	results int // the number of the layout's planes that are not palettes
	in      entropy.Decoder
	pruner  pruner

	started     bool // it has got as far as the samples
	next, end   int  // the channels that are still to come
	samplesLeft int64
	job         lossless.Job // for the channel before next
	err         error

	// tiles are the planes of the group last decoded.
	tiles    []plane.Int
	tileData []int32
}

func newStreamDecoder(a *budget.Arena) *streamDecoder {
	s := &streamDecoder{arena: a, perStream: a.Child()}
	s.job = lossless.Job{Decoder: lossless.NewDecoder(a), In: &s.in}
	return s
}

func (s *streamDecoder) reset(from stream) {
	s.stream, s.results, s.started, s.next, s.end, s.err = from, len(s.layout.planes), false, 0, 0, nil
	s.job.Channel.Samples, s.job.Err = plane.Int{}, nil
}

// open reads all that comes before the samples, for the channels in s.layout.
func (s *streamDecoder) open(from stream) {
	s.reset(from)
	if s.results == from.unwanted {
		return
	}
	if s.err = s.layout.readHeader(from.r, s.perStream); s.err != nil {
		return
	}
	if s.layout.transforms > 0 {
		s.stream.unwanted = 0
	}
	s.startSamples()
}

// startSamples reads what follows the header.
func (s *streamDecoder) startSamples() {
	widest, from := 0, &s.stream
	s.samplesLeft = 0
	for i := range s.layout.channels {
		if c := &s.layout.channels[i]; !c.isEmpty() {
			widest, s.samplesLeft = max(widest, c.size.X), s.samplesLeft+area(c.size)
		}
	}
	switch {
	case s.samplesLeft == 0:
		return
	case !s.layout.usesGlobalTree:
		from.model, s.err = readModel(from.r, s.perStream, int(min(baseNodes+s.samplesLeft, maxLocalNodes)))
	case from.model == nil:
		s.err = fault.Malformed("a Modular stream needs a global tree that the frame lacks")
	}
	if s.err == nil {
		s.started, s.end = true, len(s.layout.channels)-from.unwanted
		s.err = s.in.Start(from.model.code, from.r, s.arena, widest)
	}
}

func (s *streamDecoder) decodeAlone() {
	for s.nextChannel() {
		s.job.Run()
	}
}

// nextChannel takes the result of s.job, and reports whether it has made that the job for another channel.
func (s *streamDecoder) nextChannel() bool {
	if s.err == nil {
		s.err, s.samplesLeft = s.job.Err, s.samplesLeft-area(s.job.Channel.Samples.Rect.Size())
	}
	for s.next < s.end && s.layout.channels[s.next].isEmpty() {
		s.next++
	}
	if s.err != nil || s.next == s.end {
		return false
	}
	c := &s.job.Channel
	*c = lossless.Channel{
		Samples: s.layout.channels[s.next].in(s.layout.planes),
		Tree:    &s.stream.model.tree, WPHeader: s.layout.wpHeader,
		Index: s.next, Stream: s.stream.id, References: c.References[:0],
	}
	if c.Tree, s.err = s.pruner.prune(s.arena, c); s.err != nil {
		return false
	}
	for i := s.next - 1; i >= 0 && len(c.References) < c.Tree.References(); i-- {
		if other := &s.layout.channels[i]; other.sameShape(&s.layout.channels[s.next]) {
			c.References = append(c.References, other.in(s.layout.planes))
		}
	}
	s.next++
	return true
}

// endSamples follows the last channel. If the stream may be cut and is, the samples that it lacks become zeros.
func (s *streamDecoder) endSamples() error {
	switch {
	case s.started && s.err == nil && s.stream.unwanted == 0:
		return s.in.Finish()
	case !s.started || !s.stream.isCut(s.err):
		return s.err
	}
	if s.job.Err != nil {
		p := s.job.Channel.Samples
		p.Sub(image.Rect(0, s.job.Rows, p.Rect.Dx(), p.Rect.Dy())).Fill(0)
	}
	for _, c := range s.layout.channels[s.next:s.end] {
		c.in(s.layout.planes).Fill(0)
	}
	return nil
}

// close ends a stream that was opened, and undoes its transforms.
func (s *streamDecoder) close() error {
	defer s.perStream.Reset()
	switch err := s.endSamples(); {
	case s.stream.isCut(err):
		for _, p := range s.layout.planes[:s.results] {
			p.Fill(0)
		}
		return nil
	case err != nil:
		return err
	}
	w := workspace{arena: s.perStream, planes: s.layout.planes}
	return w.undo(s.layout.steps, everyStep)
}
