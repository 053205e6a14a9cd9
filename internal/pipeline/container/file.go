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

var signatures = [...]string{Bare: headers.Signature, Boxed: BoxSignature, AnnexM: AnnexMSignature, PlainJPEG: jpegSignature}

func (k Kind) String() string { return [...]string{"codestream", "container", "brunsli", "jpeg"}[k] }

// IsJPEG reports whether the file has a JPEG in place of a codestream. The
// methods that read the codestream then read the whole file.
func (k Kind) IsJPEG() bool { return k == AnnexM || k == PlainJPEG }

// A File is an open file, with a position in its codestream.
type File struct {
	Kind Kind

	src *source

	// The codestream is read from ahead, then from part, then from later parts.
	ahead  []byte
	buffer []byte // empty; ahead lies in its capacity
	part   extent
	err    error // why no more of the codestream can be read

	walk walk
}

// Open finds out what kind of file r holds. Unless keepBoxes is set, metadata
// is passed over and [File.Boxes] finds none.
func Open(a *budget.Arena, r io.Reader, keepBoxes bool) (*File, error) {
	src, err := newSource(a, r)
	if err != nil {
		return nil, err
	}
	f := &File{src: src}
	if f.Kind, err = src.sniff(); err != nil {
		return nil, err
	}
	if f.Kind == Boxed {
		f.walk = walk{pos: int64(len(BoxSignature)), keep: keepBoxes, parts: map[uint32]extent{}}
	} else {
		f.part.size, f.walk.ended = endless, true
	}
	return f, nil
}

func (s *source) sniff() (Kind, error) {
	start, err := s.buffered.Peek(len(BoxSignature))
	cut := false
	for kind, signature := range signatures {
		if strings.HasPrefix(string(start), signature) {
			return Kind(kind), nil
		}
		cut = cut || len(start) > 0 && strings.HasPrefix(signature, string(start))
	}
	if cut || err != nil && !errors.Is(err, io.EOF) {
		return 0, readError(err)
	}
	start, _ = s.buffered.Peek(256) // whatever came is enough to go by
	return 0, fault.Format("%s", identify(string(start)))
}
