package frame

import (
	"errors"
	"image"
	"io"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// A Source is the frames of one image.
type Source struct {
	File   *container.File
	Image  *headers.Image
	Start  int64  // the offset of the first frame in the codestream
	Shared Shared // zero unless other decodes read the same file
}

// A Request says what is wanted of every frame.
type Request struct {
	View    render.View // of the image
	Cropped bool        // View was asked for, and so also cuts layers
	Color   render.Color
	Format  render.Format

	Layers       bool // show each layer by itself
	HeadersOnly  bool
	AllowPartial bool

	Threads   int
	MaxPixels int64
	AllFrames bool // the caller wants them all, so they share one limit on work
}

// Shown describes a frame that was given to the caller.
type Shown struct {
	Header  *headers.Frame
	Bounds  image.Rectangle
	Partial bool
}

// A Sequence is a position among a codestream's frames, with all that the frames
// before it have left for those after.
type Sequence struct {
	request Request
	arena   *budget.Arena
	file    *container.File
	image   *headers.Image
	shared  Shared
	routes  *render.Routes

	offset    int64 // of the next frame
	atPreview bool
	position  int // the number of frames that were shown or passed over
	done      bool
	seed      noiseSeed

	slots    [4]*record // the reference frames
	lfFrames [4]*record // by level-1
	previous *record    // the frame that the file stands in, if a slot holds it
	unshown  *record    // a frame that was read ahead, and is still to be dealt with
	latest   *record    // the last layer or LF frame on the way to the next shown frame

	progress *progress // nil except during NextProgressive
}

// NewSequence returns the frames of a source, from the first.
func NewSequence(a *budget.Arena, source Source, request Request) *Sequence {
	s := &Sequence{
		request:   request,
		arena:     a.Child(),
		file:      source.File,
		image:     source.Image,
		shared:    source.Shared,
		routes:    render.NewRoutes(source.Image, request.Color),
		offset:    source.Start,
		atPreview: source.Image.PreviewSize != image.Point{},
	}
	s.allowWork()
	return s
}

// Position returns the number of the frame that is shown next.
func (s *Sequence) Position() int { return s.position }

// Done reports whether the last frame has been shown.
func (s *Sequence) Done() bool { return s.done }

// Release gives back the sequence's memory.
func (s *Sequence) Release() { s.arena.Release() }

// Next decodes frames up to the next one that is shown, and shows it.
func (s *Sequence) Next(to render.Destination) (Shown, error) {
	if err := s.start(); err != nil {
		return Shown{}, err
	}
	shown, err := s.advance(to)
	if errors.Is(err, fault.ErrTruncated) && s.request.AllowPartial && s.latest != nil {
		shown, err = s.salvage(to)
	}
	if err != nil {
		return Shown{}, err
	}
	replace(&s.latest, nil)
	s.position, s.done = s.position+1, shown.Header.Last || shown.Partial
	return shown, nil
}

func (s *Sequence) advance(to render.Destination) (Shown, error) {
	for {
		r, err := s.nextRecord()
		if err != nil {
			return Shown{}, err
		}
		if s.shows(r.header) {
			shown, err := s.show(r, to)
			if err == nil { // or else it may have the canvas that is to be salvaged
				r.drop()
			}
			return shown, err
		}
		if s.request.HeadersOnly {
			err = s.file.MoveTo(s.offset)
		} else {
			err = s.settle(r)
		}
		if err != nil {
			return Shown{}, err
		}
		if r.header.Type != headers.ReferenceFrame && !s.request.HeadersOnly && !s.request.Layers {
			replace(&s.latest, r)
		}
		r.drop()
	}
}

// shows reports whether a frame is one of those that the caller gets.
func (s *Sequence) shows(h *headers.Frame) bool {
	return h.IsShown() || s.request.Layers && h.IsLayer()
}

// start gets ready to decode towards another shown frame.
func (s *Sequence) start() error {
	s.renewWork()
	if !s.request.HeadersOnly {
		if err := fault.CheckPixels("image", s.image.Size.X, s.image.Size.Y, s.request.MaxPixels); err != nil {
			return err
		}
	}
	if !s.atPreview {
		return nil
	}
	r, err := s.previewRecord()
	r.drop()
	return err
}

// maxPutOff is the most memory that the frames passed over may hold before those
// that the slots depend on are decoded after all.
const maxPutOff = 64 << 20

// Seek passes over shown frames until frame n is the next, and returns [io.EOF] if
// there is none. It only reads their headers: what a later frame turns out to need
// of them is decoded then.
func (s *Sequence) Seek(n int) error {
	room := s.arena.Remaining()
	for s.position < n {
		if err := s.start(); err != nil {
			return err
		}
		for passed := false; !passed; {
			r, err := s.nextRecord()
			if err != nil {
				return err
			}
			passed, s.done = s.shows(r.header), r.header.Last
			r.drop()
			if room-s.arena.Remaining() > min(maxPutOff, room/4) {
				if err := s.settle(append(s.slots[:], s.lfFrames[:]...)...); err != nil {
					return err
				}
				room = s.arena.Remaining()
			}
		}
		s.position++
		if s.done {
			return io.EOF
		}
	}
	return nil
}

// Preview shows the preview frame, which must be the next one.
func (s *Sequence) Preview(to render.Destination) (Shown, error) {
	r, err := s.previewRecord()
	if err != nil {
		return Shown{}, err
	}
	defer r.drop()
	view := render.NewView(r.header.Size, s.request.View.Orientation)
	view.Pitch = float64(s.image.Size.X) / float64(r.header.Size.X)
	if !s.request.HeadersOnly {
		err = s.showAlone(r, view, to)
	}
	h := *r.header
	h.Last = false
	return Shown{&h, view.Bounds(), r.truncated}, err
}

func (s *Sequence) previewRecord() (*record, error) {
	img := *s.image
	img.Size = img.PreviewSize
	r, err := s.readRecord(&img)
	if err != nil {
		return nil, err
	}
	s.atPreview = false
	if h := r.header; h.Type != headers.RegularFrame || h.Blends() || h.Bounds() != (image.Rectangle{Max: img.Size}) {
		return nil, fault.Malformed("the preview is not one plain frame")
	}
	return r, nil
}

// SkipStill passes over the only frame of a picture that [Sequence.Still] would show.
func (s *Sequence) SkipStill() error {
	s.position, s.done = 1, true
	return io.EOF
}
