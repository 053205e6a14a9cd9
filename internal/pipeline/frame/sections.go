package frame

import (
	"cmp"
	"errors"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/container"
)

// sections reads the sections of a frame that are wanted, and skips the rest.
type sections struct {
	toc
	file  *container.File
	arena *budget.Arena

	allowPartial bool
	truncated    bool // the file ends before some wanted section does

	// Modular data is of use up to its last whole row, so the section that the file
	// ends in may be kept too.
	keepsCut bool
	cut      *bitio.Reader
	cutAt    int // its position

	wanted []bool   // in file order
	data   [][]byte // likewise, with padding; nil unless read
	next   int      // the first section that the file has not moved past
	only   *bitio.Reader
}

func newSections(a *budget.Arena, file *container.File, t toc, allowPartial bool) (*sections, error) {
	n := len(t.sizes)
	if err := a.Charge(int64(n) * 25); err != nil {
		return nil, err
	}
	return &sections{toc: t, file: file, arena: a, allowPartial: allowPartial, wanted: make([]bool, n), data: make([][]byte, n)}, nil
}

// want marks a section for the next load.
func (s *sections) want(section int) { s.wanted[s.position(section)] = true }

// loadGlobal reads LF global, which says what else is needed. As the file cannot
// go back, it also reads whatever comes before that.
func (s *sections) loadGlobal() error {
	for i := range s.position(lfGlobalSection) + 1 {
		s.wanted[i] = true
	}
	return s.load()
}

// load reads the wanted sections, each unbroken run of them at once.
func (s *sections) load() error {
	var gap int64
	for i := s.next; i < len(s.sizes) && !s.truncated; i++ {
		if !s.wanted[i] {
			gap += int64(s.sizes[i])
			continue
		}
		first, size := i, int64(s.sizes[i])
		for ; i+1 < len(s.sizes) && s.wanted[i+1]; i++ {
			size += int64(s.sizes[i+1])
		}
		err := s.file.Skip(gap)
		if gap, s.next = 0, i+1; err == nil {
			err = s.loadRun(first, size)
		}
		if s.truncated = s.allowPartial && errors.Is(err, fault.ErrTruncated); err != nil && !s.truncated {
			return err
		}
	}
	return nil
}

func (s *sections) loadRun(first int, size int64) error {
	run, err := s.file.Read(s.arena, size)
	if run == nil {
		return err
	}
	if s.single() {
		// Even a part of it may hold the LF image.
		if s.only = bitio.New(run[:len(run)+bitio.Padding]); err != nil {
			s.cut = s.only
		}
		return err
	}
	i := first
	for ; i < s.next && int64(s.sizes[i]) <= int64(len(run)); i++ {
		s.data[i], run = run[:s.sizes[i]+bitio.Padding], run[s.sizes[i]:]
	}
	if i < s.next && s.keepsCut {
		s.cut, s.cutAt = bitio.New(run[:len(run)+bitio.Padding]), i
	}
	return err
}

// unread returns the number of bytes from the file's position to the frame's end.
func (s *sections) unread() int64 {
	rest := toc{sizes: s.sizes[s.next:]}
	return rest.size()
}

// open returns a reader of a section, or nil if the file ends too soon. A single
// section's one reader carries on from where it was.
func (s *sections) open(section int) *bitio.Reader {
	if s.single() {
		if s.only == nil || s.only.Overrun() {
			return nil
		}
		return s.only
	}
	if data := s.data[s.position(section)]; data != nil {
		return bitio.New(data)
	}
	if s.position(section) == s.cutAt {
		return s.cut
	}
	return nil
}

// verdict returns what an error from decoding the given sections amounts to. To
// overrun a section that is all there is not to be truncated, but malformed.
func (s *sections) verdict(err error, readers ...*bitio.Reader) error {
	cut := false
	for _, r := range readers {
		switch {
		case !r.Overrun():
			err = cmp.Or(err, r.Err())
		case r == s.cut:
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
