package frame

import (
	"errors"
	"image"

	"github.com/jxl/jxl/features"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/internal/pipeline/render"
	"github.com/jxl/jxl/internal/plane"
)

// A Request says what is wanted of every frame.
type Request struct {
	View    render.View // of the image
	Cropped bool        // View was asked for, and so also cuts layers
	Color   render.Color
	Format  render.Format

	Layers       bool // show each layer by itself
	HeadersOnly  bool
	AllowPartial bool

	Threads    int
	MaxPixels  int64
	SharedWork bool // the limit on work is for all frames together, not for each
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
	Request
	arena  *budget.Arena
	file   *container.File
	image  *headers.Image
	routes *render.Routes

	slots    [4]kept // the reference frames
	lfFrames [4]kept // by level-1

	atPreview          bool
	unread             int64 // the rest of the previous frame, which is skipped only on the way to another
	visible, invisible uint32
	done               bool
}

// kept is the planes of a frame, and their memory.
type kept struct {
	features.Reference
	arena *budget.Arena
}

func (k *kept) replace(with kept) {
	if k.arena != nil && k.arena != with.arena {
		k.arena.Release()
	}
	*k = with
}

// NewSequence returns the frames that follow img's headers in file.
func NewSequence(a *budget.Arena, file *container.File, img *headers.Image, request Request) *Sequence {
	a = a.Child()
	s := &Sequence{Request: request, arena: a, file: file, image: img, routes: render.NewRoutes(img, request.Color)}
	s.atPreview = img.PreviewSize != image.Point{}
	s.allowWork()
	return s
}

// Done reports whether the last frame has been shown.
func (s *Sequence) Done() bool { return s.done }

// Release gives back the sequence's memory.
func (s *Sequence) Release() { s.arena.Release() }

// Next decodes frames up to the next one that is shown, and shows it.
func (s *Sequence) Next(to render.Destination) (Shown, error) {
	if err := s.start(); err != nil {
		return Shown{}, err
	}
	var latest *headers.Frame // of those decoded on the way
	for {
		d, err := s.nextFrame(s.image)
		var shown *Shown
		if err == nil {
			shown, err = d.decode(to)
			d.release()
		}
		switch {
		case errors.Is(err, fault.ErrTruncated) && s.AllowPartial && !s.HeadersOnly && !s.Layers:
			s.done = true
			return s.salvage(latest, to)
		case err != nil:
			return Shown{}, err
		case shown != nil:
			s.done = shown.Header.Last || shown.Partial
			return *shown, nil
		case d.header.Type != headers.ReferenceFrame:
			latest = d.header
		}
	}
}

// start gets ready to decode towards another shown frame.
func (s *Sequence) start() error {
	if !s.SharedWork {
		s.allowWork()
	}
	if !s.HeadersOnly {
		if err := fault.CheckPixels("image", s.image.Size.X, s.image.Size.Y, s.MaxPixels); err != nil {
			return err
		}
	}
	if !s.atPreview {
		return nil
	}
	d, err := s.previewFrame()
	if err == nil {
		d.release()
	}
	return err
}

// Preview shows the preview frame, which must be the next one.
func (s *Sequence) Preview(to render.Destination) (Shown, error) {
	d, err := s.previewFrame()
	if err != nil {
		return Shown{}, err
	}
	defer d.release()
	view := render.NewView(d.header.Size, s.View.Orientation)
	view.Pitch = float64(s.image.Size.X) / float64(d.header.Size.X)
	if !s.HeadersOnly {
		err = d.show(view, to)
	}
	h := *d.header
	h.Last = false
	return Shown{&h, view.Bounds(), d.sections.truncated}, err
}

func (s *Sequence) previewFrame() (*decoder, error) {
	img := *s.image
	img.Size = img.PreviewSize
	d, err := s.nextFrame(&img)
	if s.atPreview = false; err != nil {
		return nil, err
	}
	if h := d.header; h.Type != headers.RegularFrame || h.Blends() || h.Bounds() != (image.Rectangle{Max: img.Size}) {
		return nil, fault.Malformed("the preview is not one plain frame")
	}
	return d, nil
}

// nextFrame reads a frame's header and table of contents.
func (s *Sequence) nextFrame(img *headers.Image) (*decoder, error) {
	if err := errors.Join(s.arena.Err(), s.arena.Spend(frameWork)); err != nil {
		return nil, err
	}
	if err := s.file.Skip(s.unread); err != nil {
		return nil, err
	}
	d := &decoder{Sequence: s, arena: s.arena.Child()}
	var contents toc
	err := s.file.Parse(d.arena, 1024, func(r *bitio.Reader, a *budget.Arena) (err error) {
		if d.header, err = headers.ReadFrame(r, img); err == nil {
			contents, err = readTOC(r, a, d.header)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	// Noise is seeded by these counts.
	if s.invisible++; d.header.IsShown() && !s.atPreview {
		s.visible, s.invisible = s.visible+1, 0
	}
	if d.sections, err = newSections(d.arena, s.file, contents, s.AllowPartial); err != nil {
		return nil, err
	}
	d.sections.keepsCut = s.AllowPartial && d.header.Modular
	return d, nil
}

// references returns the slots as patches see them.
func (s *Sequence) references() *[4]features.Reference {
	var refs [4]features.Reference
	for i, slot := range s.slots {
		refs[i] = slot.Reference
	}
	return &refs
}

// newKept returns dirty planes over r, with memory of their own.
func (s *Sequence) newKept(r image.Rectangle) (k kept, err error) {
	if err := s.arena.Spend(s.work(r)); err != nil {
		return k, err
	}
	k.arena = s.arena.Child()
	k.Planes, err = render.NewPlanes(k.arena, s.image, r)
	return k, err
}

// output returns the sink that shows a view of a picture to the caller.
func (s *Sequence) output(t headers.ColorTransform, view render.View, to render.Destination) (render.Sink, error) {
	return render.NewOutput(s.arena, s.routes, t, view, s.Format, to)
}

// replay shows kept planes to the caller.
func (s *Sequence) replay(planes []plane.Float, t headers.ColorTransform, view render.View, to render.Destination) error {
	sink, err := s.output(t, view, to)
	if err != nil {
		return err
	}
	return render.Replay(s.arena, s.newCrew(render.Flat(s.image, view.Area.Size())), s.image, planes, sink)
}
