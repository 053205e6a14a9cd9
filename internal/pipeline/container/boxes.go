package container

import (
	"errors"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/unbrotli"
)

// The types of metadata box.
const (
	Exif    = "Exif"
	XMP     = "xml "
	JUMBF   = "jumb"
	GainMap = "jhgm"
	JBRD    = "jbrd"

	compressed = "brob"
)

func isMetadata(boxType string) bool {
	return slices.Contains([]string{Exif, XMP, JUMBF, GainMap, JBRD, compressed}, boxType)
}

// A Box is a metadata box, or a compressed box of any type. It is read through the [File] that gave it.
type Box struct {
	Type string

	src        *source
	body       extent
	compressed bool
	damage     error // what is wrong with its header
}

// Contents returns the box's bytes, decompressed, in a's memory. If the box itself
// is at fault, the error names it.
func (b Box) Contents(a *budget.Arena) (data []byte, err error) {
	err = b.damage
	if err == nil {
		data, err = b.body.contents(b.src, a)
	}
	if err == nil && b.compressed {
		data, err = unbrotli.Decode(a, data)
	}
	if err != nil {
		return nil, fault.InBox(b.Type, err)
	}
	return data, nil
}

// Boxes returns all of the file's [Box]es, in order; with an error, those that came before
// it. The codestream's position stays.
func (f *File) Boxes() ([]Box, error) {
	var err error
	if f.index.end == nil {
		err = f.keepCurrentPart()
	}
	if err == nil {
		err = f.index.complete(f.src)
	}
	return f.BoxesSoFar(), err
}

// BoxesSoFar returns the [Box]es that have been passed, and reads nothing.
func (f *File) BoxesSoFar() []Box {
	boxes := slices.Clone(f.index.metadata)
	for i := range boxes {
		boxes[i].src = f.src
	}
	return boxes
}

// keepCurrentPart lets the source move on to the boxes after the part being read.
func (f *File) keepCurrentPart() error {
	if f.CanRewind() || f.unread >= f.index.length {
		return nil
	}
	p := f.index.partAt(f.unread)
	p.offset, p.body = f.unread, p.body.from(f.unread-p.offset)
	p.body.keep(f.src)
	if errors.Is(p.body.lost, fault.ErrTruncated) {
		return nil
	}
	return p.body.lost
}

// LacksParts reports whether parts of a boxed codestream have yet to be found.
// After [File.Boxes], it means that the file is cut short.
func (f *File) LacksParts() bool { return !f.index.hasAllParts() }
