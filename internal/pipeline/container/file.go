// Package container finds the codestream and the metadata boxes in a file.
//
// A reader comes in; out go the codestream's bytes in order, wherever the boxes
// put them, and the contents of the metadata boxes. Only what is asked for is
// read. The package knows nothing of what the codestream says.
package container

import (
	"errors"
	"io"
	"strings"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

// The first bytes of the kinds of file, beside [headers.Signature].
const (
	BoxSignature    = "\x00\x00\x00\x0cJXL \r\n\x87\n"
	AnnexMSignature = "\x0a\x04B\xd2\xd5N"
	jpegSignature   = "\xff\xd8\xff"
)

// A Kind is a form that a file can take.
type Kind uint8

// The kinds of file.
const (
	Bare Kind = iota // only a codestream
	Boxed
	AnnexM
	PlainJPEG
)

var signatures = [...]string{
	Bare:      headers.Signature,
	Boxed:     BoxSignature,
	AnnexM:    AnnexMSignature,
	PlainJPEG: jpegSignature,
}

func (k Kind) String() string { return [...]string{"codestream", "container", "brunsli", "jpeg"}[k] }

// IsJPEG reports whether the file has a JPEG in place of a codestream. The
// methods that read the codestream then read the whole file.
func (k Kind) IsJPEG() bool { return k == AnnexM || k == PlainJPEG }

// A File is an open file, with a position in its codestream. It is not safe for
// concurrent use: see [Shared].
type File struct {
	Kind Kind

	src   *source
	index *index

	ahead  []byte // bytes of the codestream that have been read, and not consumed
	buffer []byte // empty; ahead lies in its capacity
	unread int64  // the offset in the codestream of what follows ahead
}

// Open finds out what kind of file r holds. Unless wantsMetadata is set, metadata
// is passed over and [File.Boxes] finds none.
func Open(a *budget.Arena, r io.Reader, wantsMetadata bool) (*File, error) {
	src, err := newSource(a, r)
	if err != nil {
		return nil, err
	}
	kind, err := sniff(src)
	if err != nil {
		return nil, err
	}
	return &File{Kind: kind, src: src, index: newIndex(kind, wantsMetadata)}, nil
}

// sniff reads the start of a file until that matches one signature, or none.
func sniff(s *source) (Kind, error) {
	for possible := true; possible; {
		err := s.widenWindow()
		if len(s.window) == 0 && errors.Is(err, fault.ErrTruncated) {
			break
		}
		if err != nil {
			return 0, err
		}
		start := string(s.window[:min(len(s.window), len(BoxSignature))])
		possible = false
		for kind, signature := range signatures {
			if strings.HasPrefix(start, signature) {
				return Kind(kind), nil
			}
			possible = possible || strings.HasPrefix(signature, start)
		}
	}
	for len(s.window) < identifySize {
		if s.widenWindow() != nil {
			break // whatever came is enough to go by
		}
	}
	return 0, fault.Format("%s", identify(string(s.window[:min(len(s.window), identifySize)])))
}
