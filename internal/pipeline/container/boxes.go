package container

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/unbrotli"
)

// A container is a row of boxes, each a size, a four-letter type and contents.
// The codestream is in one jxlc box, or cut into jxlp boxes that are numbered and
// may come in any order. A brob box is any other box, compressed.

// The types of metadata box.
const (
	Exif    = "Exif"
	XMP     = "xml "
	JUMBF   = "jumb"
	GainMap = "jhgm"
	JBRD    = "jbrd"
)

const (
	lastPart = 1 << 31 // marks the number of the last jxlp box

	// maxPending bounds the boxes that are remembered for later: metadata, and
	// parts that come before their turn.
	maxPending = 1 << 16
)

// A Box is a metadata box.
type Box struct {
	Type string

	compressed bool
	src        *source
	extent     extent
}

// Contents returns the box's bytes, decompressed, in a's memory.
func (b Box) Contents(a *budget.Arena) ([]byte, error) {
	data, err := b.src.contents(a, b.extent)
	if err != nil || !b.compressed {
		return data, err
	}
	return unbrotli.Decode(a, data, unbrotli.Bound(data))
}

// A walk is the progress through a file's boxes.
type walk struct {
	pos   int64 // of the next box
	ended bool

	keep  bool
	boxes []Box

	parts    map[uint32]extent // those found and not yet begun
	nextPart uint32
	found    uint32 // parts, in all
	total    uint32 // parts, or 0 until the last one is found
}

// Boxes returns all metadata boxes, in order. The codestream's position stays.
func (f *File) Boxes() (_ []Box, err error) {
	w := &f.walk
	if !w.ended {
		if f.part, err = f.src.hold(f.part); err != nil {
			f.err = err
			return nil, err
		}
	}
	for !w.ended {
		switch err := f.nextBox(false); {
		case errors.Is(err, fault.ErrTruncated):
		case errors.Is(err, fault.ErrMalformed) && !f.LacksParts():
			// Bytes after the image need not be boxes.
		case err != nil:
			return nil, err
		}
	}
	return w.boxes, nil
}

// LacksParts reports whether parts of a boxed codestream have yet to be found.
// After [File.Boxes], it means that the file is cut short.
func (f *File) LacksParts() bool {
	return f.Kind == Boxed && (f.walk.total == 0 || f.walk.found < f.walk.total)
}

// nextPart returns the next part of the codestream.
func (f *File) nextPart() (extent, error) {
	w := &f.walk
	for {
		if part, ok := w.parts[w.nextPart]; ok {
			delete(w.parts, w.nextPart)
			w.nextPart++
			return part, nil
		}
		if w.ended || w.total != 0 && w.nextPart >= w.total {
			return extent{}, fault.ErrTruncated
		}
		if err := f.nextBox(true); err != nil {
			return extent{}, err
		}
	}
}

// nextBox notes what the next box holds. If streaming, the codestream's next part
// is about to be read, and need not be held.
func (f *File) nextBox(streaming bool) error {
	w := &f.walk
	w.ended = true // unless all goes well
	kind, body, err := f.src.boxHeader(w.pos)
	if err != nil {
		return err
	}
	if len(w.parts)+len(w.boxes) >= maxPending {
		return fault.Limit("more than %d boxes of metadata, or out of order", maxPending)
	}
	if kind == "jxlc" || kind == "jxlp" {
		err = f.notePart(kind, body, streaming)
	} else if w.keep {
		err = f.noteMetadata(kind, body)
	}
	w.pos, w.ended = body.pos+body.size, err != nil || body.size == endless
	return err
}

func (s *source) boxHeader(pos int64) (kind string, body extent, err error) {
	var header [16]byte
	if _, err := s.readAt(header[:8], pos); err != nil {
		return "", body, err
	}
	kind, size, length := string(header[4:8]), uint64(binary.BigEndian.Uint32(header[:])), int64(8)
	switch size {
	case 0:
		return kind, extent{pos: pos + length, size: endless}, nil
	case 1:
		if _, err := s.readAt(header[8:], pos+8); err != nil {
			return "", body, err
		}
		size, length = binary.BigEndian.Uint64(header[8:]), 16
	}
	if size < uint64(length) || size >= endless {
		return "", body, fault.Malformed("a %q box claims a size of %d", kind, size)
	}
	return kind, extent{pos: pos + length, size: int64(size) - length}, nil
}

// prefix consumes the four bytes that jxlp and brob boxes start with.
func (s *source) prefix(kind string, body *extent) (prefix [4]byte, err error) {
	if body.size < 4 {
		return prefix, fault.Malformed("a %s box is too short", kind)
	}
	open := body.size == endless
	if _, err = s.read(body, prefix[:]); open {
		body.size = endless
	}
	return prefix, err
}

func (f *File) notePart(kind string, body extent, streaming bool) (err error) {
	w := &f.walk
	number := uint32(lastPart)
	if kind == "jxlp" {
		prefix, err := f.src.prefix(kind, &body)
		if err != nil {
			return err
		}
		number = binary.BigEndian.Uint32(prefix[:])
	}
	index := number &^ lastPart
	if _, seen := w.parts[index]; seen || index < w.nextPart {
		return fault.Malformed("part %d of the codestream comes twice", index)
	}
	if number&lastPart != 0 {
		w.total = index + 1
	}
	switch {
	case body.size == endless && number&lastPart == 0:
		// Other parts follow it, so its end must be found.
		body.held, err = f.src.contents(f.src.arena, body)
		body.size = int64(len(body.held))
	case !streaming || index != w.nextPart:
		body, err = f.src.hold(body)
	}
	w.parts[index] = body
	w.found++
	return err
}

func (f *File) noteMetadata(kind string, body extent) (err error) {
	box := Box{Type: kind, compressed: kind == "brob" && body.size >= 4, src: f.src}
	if box.compressed {
		inner, err := f.src.prefix(kind, &body)
		if err != nil {
			return err
		}
		box.Type = string(inner[:])
	}
	if !slices.Contains([]string{Exif, XMP, JUMBF, GainMap, JBRD}, box.Type) {
		return nil
	}
	box.extent, err = f.src.hold(body)
	f.walk.boxes = append(f.walk.boxes, box)
	return err
}
