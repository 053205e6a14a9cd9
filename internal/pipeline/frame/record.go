package frame

// A frame that goes into a slot may never be read from there. Most animations save
// each frame and then replace it, and a seek passes over many. So a slot holds not
// pixels but a record: where the frame lies, and the records that it would read in
// turn. The pixels are made when a later frame asks for them.

import (
	"cmp"
	"errors"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pipeline/cache"
	"github.com/jxl/jxl/internal/plane"
)

// An entry is what precedes a frame's sections.
type entry struct {
	header *headers.Frame
	toc    *toc
}

// A noiseSeed counts the shown frames, and the others since the last of them.
type noiseSeed struct{ visible, invisible uint32 }

// A record is a frame that the sequence has come to. It lives while it has users.
type record struct {
	header *headers.Frame
	toc    *toc
	seed   noiseSeed
	arena  *budget.Arena
	users  int

	// A slot may need the frame in two forms. Until it has them, the record is
	// unsettled, and keeps its sources and, if the file cannot go back, its sections.
	coded       kept // the whole frame before its colour transform, for patches or as an LF image
	canvas      kept // the part of the image that is in view, with the frame drawn on it
	lacksCoded  bool
	lacksCanvas bool

	sources   sources
	sections  *sections
	truncated bool // the file ends before a section that was wanted
}

// sources is the records that a frame reads. Those that it does not are nil.
type sources struct {
	slots [4]*record
	lf    *record
}

func (s *sources) all() [5]*record {
	return [...]*record{s.slots[0], s.slots[1], s.slots[2], s.slots[3], s.lf}
}

// kept is the planes of a frame, and their memory.
type kept struct {
	planes []plane.Float
	arena  *budget.Arena // nil if they are the record's own, or have been handed on
	hold   *cache.Hold   // nil unless they are shared
}

func (r *record) settled() bool { return !r.lacksCoded && !r.lacksCanvas }

// replace makes *place a user of r, and no longer of what it held. Either may be nil.
func replace(place **record, r *record) {
	if r != nil {
		r.users++
	}
	(*place).drop()
	*place = r
}

func (r *record) drop() {
	if r == nil {
		return
	}
	r.users--
	if r.users > 0 {
		return
	}
	r.lacksCoded, r.lacksCanvas = false, false
	r.tidy(false)
	if r.canvas.arena != nil {
		r.canvas.arena.Release()
	}
	r.arena.Release()
}

// tidy lets go of what no later decode of the frame will need.
func (r *record) tidy(canRewind bool) {
	if r.sections != nil && (r.settled() || canRewind) {
		r.sections.arena.Release()
		r.sections = nil
	}
	if r.settled() {
		for _, source := range r.sources.all() {
			source.drop()
		}
		r.sources = sources{}
	}
}

// readRecord reads the next frame's header and table of contents. The caller is the
// record's one user.
func (s *Sequence) readRecord(img *headers.Image) (*record, error) {
	if err := errors.Join(s.arena.Err(), s.arena.Spend(frameWork)); err != nil {
		return nil, err
	}
	if err := s.leaveFrame(); err != nil {
		return nil, err
	}
	a := s.arena.Child()
	e, err := s.shared.entries.Get(a, s.offset, func(a *budget.Arena) (entry, error) { return s.readEntry(a, img) })
	if err != nil {
		return nil, err
	}
	r := &record{header: e.header, toc: e.toc, arena: a, users: 1}
	s.seed.invisible++
	if r.header.IsShown() && !s.atPreview {
		s.seed = noiseSeed{visible: s.seed.visible + 1}
	}
	r.seed, s.offset = s.seed, r.toc.end()
	return r, nil
}

// leaveFrame reads the rest of the previous frame, if it may yet be decoded and the
// file cannot come back to it.
func (s *Sequence) leaveFrame() error {
	r := s.previous
	s.previous = nil
	if r == nil || r.settled() || s.file.CanRewind() {
		return nil
	}
	return s.loadAll(r)
}

// loadAll reads all of a frame's sections.
func (s *Sequence) loadAll(r *record) error {
	if err := s.openSections(r); err != nil {
		return err
	}
	r.sections.wantUpTo(r.toc.count() - 1)
	return r.sections.load(nil)
}

func (s *Sequence) readEntry(a *budget.Arena, img *headers.Image) (e entry, err error) {
	if err := s.file.MoveTo(s.offset); err != nil {
		return e, err
	}
	if s.progress != nil && s.file.Paused() {
		if err := s.showLatest(); err != nil {
			return e, err
		}
	}
	err = s.file.Parse(a, 1024, func(r *bitio.Reader, a *budget.Arena) (err error) {
		if e.header, err = headers.ReadFrame(r, img); err == nil {
			e.toc, err = readTOC(r, a, e.header)
		}
		return err
	})
	if err == nil {
		e.toc.start = s.file.Offset()
	}
	return e, err
}

// peekHeader returns the header of the frame after r, which is the latest, if that can be
// had without making the caller wait for bytes that it may not want. A failure is left
// for that frame's turn.
func (s *Sequence) peekHeader(r *record) (h *headers.Frame) {
	if !s.file.CanRewind() && (!s.request.AllFrames || s.loadAll(r) != nil) || s.file.MoveTo(s.offset) != nil {
		return nil
	}
	a := s.arena.Child()
	defer a.Release()
	_ = s.file.Inspect(a, 64, func(data []byte, _ *budget.Arena) (enough bool, _ error) {
		bits := bitio.New(data[:len(data)+bitio.Padding])
		h, _ = headers.ReadFrame(bits, s.image)
		return !bits.Overrun(), nil
	})
	return h
}

// nextRecord is readRecord for a frame of the image, which it also links to its
// sources and puts in its slot.
func (s *Sequence) nextRecord() (*record, error) {
	if r := s.unshown; r != nil {
		s.unshown = nil
		return r, nil
	}
	r, err := s.readRecord(s.image)
	if err != nil || s.request.HeadersOnly {
		return r, err
	}
	h := r.header
	for i, slot := range s.slots {
		forPatches := slot != nil && slot.header.SaveBeforeColorTransform && h.Has(headers.Patches)
		if forPatches || !s.request.Layers && h.Blends() && slices.ContainsFunc(blendings(h), from(i)) {
			replace(&r.sources.slots[i], slot)
		}
	}
	if h.Has(headers.UseLFFrame) && h.LFLevel < len(s.lfFrames) {
		replace(&r.sources.lf, s.lfFrames[h.LFLevel])
	}
	switch {
	case h.Type == headers.LFFrame:
		r.lacksCoded, s.previous = true, r
		replace(&s.lfFrames[h.LFLevel-1], r)
	case h.IsSaved():
		r.lacksCoded, s.previous = h.SaveBeforeColorTransform, r
		r.lacksCanvas = hasCanvas(h) && !s.request.Layers
		replace(&s.slots[h.SaveSlot], r)
	case h.Last:
		for i := range s.slots {
			replace(&s.slots[i], nil)
		}
	}
	return r, nil
}

// settle makes the forms that the given records lack. That may take their sources',
// and theirs in turn. The oldest is decoded first, so that few are held at a time.
func (s *Sequence) settle(records ...*record) error {
	var unsettled []*record
	var seen map[*record]bool
	for len(records) > 0 {
		r := records[0]
		records = records[1:]
		if r == nil || r.settled() || seen[r] {
			continue
		}
		if seen == nil {
			seen = map[*record]bool{}
		}
		sources := r.sources.all()
		seen[r], unsettled, records = true, append(unsettled, r), append(slices.Clip(records), sources[:]...)
	}
	slices.SortFunc(unsettled, func(a, b *record) int { return cmp.Compare(a.toc.start, b.toc.start) })
	for _, r := range unsettled {
		if err := s.makeForms(r); err != nil {
			return err
		}
		if r.header.IsShown() {
			s.renewWork()
		}
	}
	return nil
}
