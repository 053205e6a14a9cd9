package frame

// A frame that is watched as it arrives keeps what it has decoded (whole.go). At a
// pause in the input it decodes the sections that are new, and renders the part of the
// picture that they change. Until it has a picture of its own, the LF frame or the
// layers before it are shown.

import (
	"errors"
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/render"
)

// showings is about how often a frame is shown on its way. Each costs up to half a decode.
const showings = 8

// progress is the state of one call of NextProgressive.
type progress struct {
	to   render.Destination
	show func(Shown) error
	err  error // show's

	latest *record // the last frame before the wanted one that was shown
	offset int64   // of the file at that time
	early  *record // the last LF frame that was shown before it was complete
}

// NextProgressive is like Next, but also renders the picture so far and calls show, at
// pauses in the input. The destination must be Whole, and give the same memory each time.
func (s *Sequence) NextProgressive(to render.Destination, show func(Shown) error) (Shown, error) {
	if s.request.Layers || s.request.HeadersOnly || s.shared.exists() {
		return s.Next(to)
	}
	p := &progress{to: to, show: show}
	s.progress = p
	defer func() { s.progress = nil }()
	shown, err := s.Next(to)
	if p.err != nil {
		return Shown{}, p.err
	}
	return shown, err
}

var errStopped = errors.New("jxl: stopped by the function that shows the picture")

// offer shows a picture that was just rendered, unless it turned out to be blank.
func (p *progress) offer(shown Shown, err error) error {
	if errors.Is(err, fault.ErrTruncated) {
		return nil
	}
	if err != nil {
		return err
	}
	p.err = p.show(shown)
	if p.err != nil {
		return errStopped // whatever it is, it must not pass for the end of a partial file
	}
	return nil
}

// showLatest shows what the latest frame left behind, if that is worth it.
func (s *Sequence) showLatest() error {
	p := s.progress
	if s.latest == nil || s.latest == p.latest || s.file.Offset()-p.offset < p.offset/showings {
		return nil
	}
	p.latest, p.offset = s.latest, s.file.Offset()
	return p.offer(s.salvage(p.to))
}

// showEarlier is the pause of a frame that is not watched. An LF frame is often one
// section and a quarter of the file, so it is shown once from its start, which is
// decoded again later.
func (d *decoder) showEarlier(position int, start []byte) error {
	s, h, p := d.seq, d.header, d.seq.progress
	arrived := d.toc.offsets[position] + int64(len(start))
	if h.Type != headers.LFFrame || !h.Modular || s.latest != nil || p.early == d.frame || arrived < d.toc.size()/4 {
		return s.showLatest()
	}
	p.early = d.frame
	soFar := *d.frame
	soFar.arena, soFar.sections = d.arena.Child(), d.sections.soFar()
	defer soFar.arena.Release()
	soFar.sections.keepsCut, soFar.sections.cut, soFar.sections.cutAt = true, start[:len(start)+bitio.Padding], position
	planes, err := s.store(soFar.arena, &soFar)
	if err != nil {
		return p.offer(Shown{}, err)
	}
	return p.offer(s.showKept(h, planes, nil, p.to))
}

// A watcher shows a view of a frame while its sections are read.
type watcher struct {
	decoder *decoder
	view    render.View
	cells   image.Rectangle

	looked  int   // the position of the section that was arriving at the last look
	offset  int64 // within the frame, at the last showing
	shown   bool
	lacksLF int // LF groups that were missing at the last showing
}

// watch reads the sections that a view needs, and shows the picture on the way. It
// does not if the frame asks for that, or what it would keep is too much.
func (d *decoder) watch(view render.View) error {
	w := &watcher{decoder: d, view: view, cells: d.picture.Cells(view), looked: -1}
	channels := d.header.ColorChannels(d.image) + len(d.image.Extra)
	modularBytes := 2 * 4 * int64(channels) * pixels(d.header.Coded().Size()) >> (2 * d.modularShrink)
	if d.toc.single() || d.header.Type == headers.SkipProgressiveFrame || w.cells.Empty() ||
		modularBytes+d.toc.size()*keptPerByte > d.arena.Remaining()/2 {
		return nil
	}
	if err := d.startWhole(d.arena, true); err != nil {
		return err
	}
	if d.modular.NeedsWhole() {
		w.cells = image.Rectangle{Max: d.header.Groups().Size()}
	}
	d.want(w.cells)
	return d.sections.load(w.pause)
}

func (w *watcher) pause(position int, _ []byte) error {
	d := w.decoder
	if position == w.looked {
		return nil
	}
	w.looked = position
	view := w.view
	switch changed, lacksLF := w.news(); {
	case changed.Empty() && !w.shown:
		return d.seq.showLatest()
	case changed.Empty():
		return nil
	case d.toc.offsets[position]-w.offset < d.toc.size()/showings && (lacksLF > 0 || w.shown && w.lacksLF == 0):
		return nil
	case w.shown && view.Shrink == 0 && !view.Resamples():
		view.Area = view.Area.Intersect(changed)
		view.Origin = w.view.Place(view.Area).Min
		fallthrough
	default:
		w.offset, w.lacksLF = d.toc.offsets[position], lacksLF
	}
	return d.seq.progress.offer(Shown{d.header, w.view.Bounds(), true}, w.render(view))
}

// news returns the part of the picture that sections have arrived for since the last
// showing, and the number of LF groups that are still missing.
func (w *watcher) news() (changed image.Rectangle, lacksLF int) {
	d, groups := w.decoder, w.decoder.header.Groups()
	// Filters and upsampling carry a change a little way. Squeeze carries it anywhere.
	reach := d.picture.Border()
	everything := !w.shown && d.vardct == nil && d.modular.NeedsWhole()
	for _, index := range d.lfGroupsFor(w.cells) {
		if !d.sections.has(d.toc.lfGroupSection(index)) {
			lacksLF++
		} else if !d.header.Has(headers.UseLFFrame) || d.modular.NeedsWhole() {
			everything = true
		}
	}
	for i := range cellCount(w.cells) {
		group := groups.Index(nthCell(w.cells, i))
		if pass := int(d.whole.decoded[group]); pass < d.passes() && d.sections.has(d.toc.groupSection(group, pass)) {
			changed = changed.Union(d.picture.Grid.Rect(group).Inset(-reach))
		}
	}
	if everything || d.modular.NeedsWhole() && !changed.Empty() {
		changed = d.picture.Grid.Area
	}
	return changed.Intersect(w.view.Area), lacksLF
}

// render renders a view from the sections so far.
func (w *watcher) render(view render.View) error {
	d, complete := w.decoder, w.decoder.sections
	d.sections = complete.soFar()
	defer func() { d.sections = complete }()
	if !w.shown {
		if err := d.refuseBlank(view); err != nil {
			return err
		}
	}
	sink, err := d.seq.output(d.header.Transform, view, d.seq.progress.to)
	if err != nil {
		return err
	}
	w.shown = true
	return d.renderLoaded(d.picture, sink)
}
