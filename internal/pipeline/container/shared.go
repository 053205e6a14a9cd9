package container

import (
	"errors"
	"io"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// A Shared is a file whose boxes have all been found. It never changes, so any
// number of goroutines can fork it.
type Shared struct {
	Kind Kind

	reader io.ReaderAt
	size   int64
	index  *index
}

// OpenShared finds the boxes of the file in the first size bytes of r. Damage is
// left for the forks to meet. The index counts against a, which must not be released
// while the file is in use; forks do not heed its context.
func OpenShared(a *budget.Arena, r io.ReaderAt, size int64) (*Shared, error) {
	src := newSourceAt(a, r, size)
	src.window = make([]byte, 0, identifySize)
	kind, err := sniff(src)
	if err != nil {
		return nil, err
	}
	src.window = make([]byte, 0, 2*partHeaderSize) // one read for a box's header, and little beyond it
	x := newIndex(kind, true)
	if err := x.complete(src); err != nil && !errors.Is(err, fault.ErrMalformed) {
		return nil, err
	}
	return &Shared{Kind: kind, reader: r, size: size, index: x}, nil
}

// Fork returns a File at the start of the codestream, with its own memory, context
// and errors. It reads only the bytes that it is asked for.
func (s *Shared) Fork(a *budget.Arena) *File {
	return &File{Kind: s.Kind, src: newSourceAt(a, s.reader, s.size), index: s.index}
}
