package jxl

import (
	"bytes"
	"errors"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jpeg/exif"
	"github.com/jxl/jxl/internal/pipeline/container"
)

// maxDamagedBoxes is how many boxes may fail before the rest are given up. Each can
// take megabytes of decompression to fail.
const maxDamagedBoxes = 16

// Metadata is what a file holds beside its pixels. Compressed boxes are expanded.
// Absent parts are nil; of several Exif, XMP or gain map boxes the first intact one
// counts.
type Metadata struct {
	// Exif starts at its TIFF header. In a JPEG XL file its orientation is to be
	// ignored: [Info.Orientation] replaces it. But where [Info.Format] is "jpeg" or
	// "brunsli" it still holds, as those pixels are not turned.
	Exif    []byte
	XMP     []byte
	JUMBF   [][]byte // the contents of each jumb box
	GainMap []byte   // the contents of the jhgm box
	HasJPEG bool     // the file was made from a JPEG: see [ReconstructJPEG]
}

// Metadata reads the file's metadata, without decoding pixels. It may be called
// before, between or after frames. As metadata can follow the pixels, it keeps
// their bytes in memory unless the reader can seek.
//
// A box that is malformed, cut short or over a limit loses only itself: the other
// parts are returned together with an error that names it, and the frames can still
// be decoded. If the reader or the context fails, the result is nil.
func (d *Decoder) Metadata() (_ *Metadata, err error) {
	defer fault.Recover(&err)
	if d.jpeg != nil {
		return d.jpeg.metadata()
	}
	scratch := d.arena.Child()
	defer scratch.Release()
	boxes, damage := d.file.Boxes()
	if damage != nil && !fault.IsDamage(damage) {
		return nil, damage
	}
	m, damaged := new(Metadata), 0
	for _, box := range boxes {
		err := m.add(scratch, box)
		if err == nil {
			continue
		}
		if !fault.IsDamage(err) {
			return nil, err
		}
		damage, damaged = fault.Join(damage, err), damaged+1
		if damaged == maxDamagedBoxes {
			return m, fault.Join(damage, fault.Limit("no more boxes are read after %d damaged ones", damaged))
		}
	}
	return m, damage
}

// add reads a box, also one that m has no place for, so that any damage is found.
// What it reads stays charged to a, which bounds the work for all boxes together.
func (m *Metadata) add(a *budget.Arena, box container.Box) error {
	if box.Type == container.JBRD {
		m.HasJPEG = true
		return nil
	}
	scratch := a.Child()
	defer scratch.Release()
	contents, err := boxContents(scratch, box)
	if err == nil {
		err = fault.InBox(box.Type, a.Charge(int64(len(contents))))
	}
	switch {
	case err != nil:
		return err
	case box.Type == container.Exif && m.Exif == nil:
		m.Exif = bytes.Clone(contents)
	case box.Type == container.XMP && m.XMP == nil:
		m.XMP = bytes.Clone(contents)
	case box.Type == container.GainMap && m.GainMap == nil:
		m.GainMap = bytes.Clone(contents)
	case box.Type == container.JUMBF:
		m.JUMBF = append(m.JUMBF, bytes.Clone(contents))
	}
	return nil
}

// boxContents returns a box as [Metadata] holds it, in a's memory.
func boxContents(a *budget.Arena, box container.Box) ([]byte, error) {
	contents, err := box.Contents(a)
	if err != nil || box.Type != container.Exif {
		return contents, err
	}
	tiff := exif.FromBox(contents)
	if tiff == nil && len(contents) > exif.OffsetSize {
		return nil, fault.InBox(box.Type, errNoTIFFHeader())
	}
	return tiff, nil
}

func errNoTIFFHeader() error { return fault.Malformed("the Exif metadata has no TIFF header") }

// firstIntact returns the box of a type that counts, or nil.
func firstIntact(a *budget.Arena, boxes []container.Box, boxType string) ([]byte, error) {
	damaged := 0
	for _, box := range boxes {
		if box.Type != boxType || damaged == maxDamagedBoxes {
			continue
		}
		contents, err := boxContents(a, box)
		if errors.Is(err, fault.ErrMalformed) {
			damaged++
		} else if contents != nil || err != nil {
			return contents, err
		}
	}
	return nil, nil
}
