package jxl

import (
	"bytes"
	"encoding/binary"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/container"
)

// Metadata is what a file holds beside its pixels. Compressed boxes are expanded.
// Absent parts are nil; of several Exif, XMP or gain map boxes the first counts.
type Metadata struct {
	// Exif starts at its TIFF header. Its orientation is to be ignored:
	// [Info.Orientation] replaces it.
	Exif    []byte
	XMP     []byte
	JUMBF   [][]byte // the contents of each jumb box
	GainMap []byte   // the contents of the jhgm box
	HasJPEG bool     // the file was made from a JPEG: see [ReconstructJPEG]
}

// Metadata reads the file's metadata, without decoding pixels. It may be called
// before, between or after frames. As metadata can follow the pixels, it keeps
// their bytes in memory unless the reader can seek.
func (d *Decoder) Metadata() (_ *Metadata, err error) {
	defer fault.Recover(&err)
	if d.jpeg != nil {
		return d.jpeg.metadata(), nil
	}
	scratch := d.arena.Child()
	defer scratch.Release()
	boxes, err := d.file.Boxes()
	if err != nil {
		return nil, err
	}
	var m Metadata
	for _, box := range boxes {
		if err := m.add(scratch, box); err != nil {
			return nil, err
		}
	}
	return &m, nil
}

func (m *Metadata) add(a *budget.Arena, box container.Box) (err error) {
	switch {
	case box.Type == container.JBRD:
		m.HasJPEG = true
	case box.Type == container.Exif && m.Exif == nil:
		m.Exif, err = ownedContents(a, box)
		m.Exif = fromTIFFHeader(m.Exif)
	case box.Type == container.XMP && m.XMP == nil:
		m.XMP, err = ownedContents(a, box)
	case box.Type == container.GainMap && m.GainMap == nil:
		m.GainMap, err = ownedContents(a, box)
	case box.Type == container.JUMBF:
		var contents []byte
		contents, err = ownedContents(a, box)
		m.JUMBF = append(m.JUMBF, contents)
	}
	return err
}

// ownedContents returns a box's contents in memory that the caller may keep.
func ownedContents(a *budget.Arena, box container.Box) ([]byte, error) {
	contents, err := box.Contents(a)
	if err != nil {
		return nil, err
	}
	if err := a.Charge(int64(len(contents))); err != nil {
		return nil, err
	}
	return bytes.Clone(contents), nil
}

// fromTIFFHeader drops the start of an Exif box: a count of bytes, and those
// bytes. It returns nil if no Exif is left.
func fromTIFFHeader(box []byte) []byte {
	if len(box) <= 4 || int64(binary.BigEndian.Uint32(box)) >= int64(len(box)-4) {
		return nil
	}
	return box[4+binary.BigEndian.Uint32(box):]
}
