package frame

import (
	"cmp"
	"errors"
	"sync"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/container"
)

// A policy says when a frame's sections are read.
type policy uint8

const (
	readWanted   policy = iota // those that a view needs, before any is decoded
	readUpTo                   // all up to the last of those, as the file cannot come back for the others
	readOnDemand               // each when it is opened, as a cache may make it needless
	readNothing                // those at hand have to do
)

// sections holds the bytes of those sections of a frame that have been read.
type sections struct {
	toc    *toc
	file   *container.File
	arena  *budget.Arena
	policy policy
	mu     *sync.Mutex // for reading on demand

	wanted []bool   // in file order
	data   [][]byte // likewise, with padding; nil unless read

	allowPartial bool
	truncated    bool // the file ends before some wanted section does

	// Modular data is of use up to its last whole row, and a single section may hold the
	// LF image. So the section that the file ends in may be kept too.
	keepsCut bool
	cut      []byte
	cutAt    int // its position

	only *bitio.Reader // of a single section, where the last of its parts ended
}

// openSections gives a record its sections, unless it has kept them.
func (s *Sequence) openSections(r *record) error {
	if r.sections != nil {
		r.sections.only = nil
		return nil
	}
	a, n := r.arena.Child(), r.toc.count()
	if err := a.Charge(int64(n) * 25); err != nil {
		return err
	}
	t := &sections{toc: r.toc, file: s.file, arena: a, wanted: make([]bool, n), data: make([][]byte, n)}
	t.allowPartial, t.keepsCut = s.request.AllowPartial, s.request.AllowPartial && r.header.Modular
	if !s.file.CanRewind() && (s.progress != nil || !r.settled()) {
		t.policy = readUpTo
	}
	r.sections = t
	return nil
}

// want marks a section for the next load.
func (s *sections) want(section int) { s.wanted[s.toc.position(section)] = true }

// wantUpTo marks the section at a position, and all before it.
func (s *sections) wantUpTo(position int) {
	for i := range position + 1 {
		s.wanted[i] = true
	}
}

// has reports whether all of a section has been read.
func (s *sections) has(section int) bool { return s.data[s.toc.position(section)] != nil }

// load reads the wanted sections. If pause is not nil, it is called with the bytes
// so far of the section at hand whenever the file may have to be waited for.
func (s *sections) load(pause func(position int, start []byte) error) error {
	if s.policy >= readOnDemand {
		return nil
	}
	for last := len(s.wanted) - 1; last >= 0 && s.policy == readUpTo; last-- {
		if s.wanted[last] {
			s.wantUpTo(last)
			break
		}
	}
	missing := func(i int) bool { return i < len(s.data) && s.wanted[i] && s.data[i] == nil }
	for i := 0; i < len(s.data) && !s.truncated; i++ {
		if !missing(i) {
			continue
		}
		first := i
		for pause == nil && missing(i+1) {
			i++
		}
		err := s.loadRun(first, i+1, pause)
		s.truncated = s.allowPartial && errors.Is(err, fault.ErrTruncated)
		if err != nil && !s.truncated {
			return err
		}
	}
	return nil
}

// loadRun reads the sections at the positions from first up to end, at once.
func (s *sections) loadRun(first, end int, pause func(int, []byte) error) (err error) {
	if err := s.file.MoveTo(s.toc.start + s.toc.offsets[first]); err != nil {
		return err
	}
	var run []byte
	size := s.toc.offsets[end] - s.toc.offsets[first]
	if pause == nil {
		run, err = s.file.Read(s.arena, size)
	} else {
		run, err = s.file.ReadPausing(s.arena, size, func(start []byte) error { return pause(first, start) })
	}
	i := first
	for ; run != nil && i < end && s.toc.sizeAt(i) <= int64(len(run)); i++ {
		s.data[i], run = run[:s.toc.sizeAt(i)+bitio.Padding], run[s.toc.sizeAt(i):]
	}
	if run != nil && i < end && (s.keepsCut || s.toc.single()) {
		s.cut, s.cutAt = run[:len(run)+bitio.Padding], i
	}
	return err
}

// soFar returns the sections as they would be if the file ended now.
func (s *sections) soFar() *sections {
	now := *s
	now.policy, now.allowPartial, now.truncated, now.keepsCut = readNothing, true, true, false
	return &now
}

// open returns a reader of a section, or nil if the file ends too soon. A single
// section's parts are opened in order, and each carries on where the last one ended.
func (s *sections) open(section int) (*bitio.Reader, error) {
	position := s.toc.position(section)
	if s.policy == readOnDemand {
		s.mu.Lock()
		defer s.mu.Unlock()
		if s.data[position] == nil {
			if err := s.loadRun(position, position+1, nil); err != nil {
				return nil, err
			}
		}
	}
	data := s.data[position]
	if data == nil && position == s.cutAt {
		data = s.cut
	}
	switch {
	case data == nil || s.only != nil && s.only.Overrun():
		return nil, nil
	case !s.toc.single():
		return bitio.New(data), nil
	case s.only == nil:
		s.only = bitio.New(data)
	}
	if section < s.toc.groupSection(0, 0) {
		return s.only, nil
	}
	again := *s.only // the group may be decoded more than once
	return &again, nil
}

// verdict returns what an error from decoding the given sections amounts to. To
// overrun a section that is all there is not to be truncated, but malformed.
func (s *sections) verdict(err error, readers ...*bitio.Reader) error {
	cut := false
	for _, r := range readers {
		switch {
		case !r.Overrun():
			err = cmp.Or(err, r.Err())
		case s.cut != nil && &r.Data[0] == &s.cut[0] && len(r.Data) == len(s.cut):
			cut = true
		default:
			return errShortSection()
		}
	}
	switch {
	case cut && (err != nil || !s.keepsCut):
		return fault.ErrTruncated
	case errors.Is(err, fault.ErrTruncated):
		return errShortSection()
	}
	return err
}

func errShortSection() error {
	return fault.Malformed("a section of a frame is shorter than its contents")
}
