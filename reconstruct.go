package jxl

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jpeg/exif"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/jpegrecon"
)

// ReconstructJPEG writes to w the JPEG file that the one in r was made from, byte
// for byte and without computing a pixel. A plain JPEG is copied. It keeps to the
// default limits of [Options].
//
// The JPEG is built in memory and given to w in one call, so w gets nothing if
// anything else fails. The error is [ErrNoJPEG] if the file was not made from a
// JPEG, and [ErrJPEGMismatch] if it has been changed so that the JPEG is lost. In both
// cases [Decode] still gives its pixels. If the change is to the metadata, the error is
// also [ErrJPEGEdited].
func ReconstructJPEG(w io.Writer, r io.Reader) error {
	options := defaults()
	options.GainMap = false // a damaged one is just bytes of the JPEG
	d, err := open(context.Background(), r, options, forJPEG)
	if err != nil {
		return err
	}
	defer d.release()
	return d.ReconstructJPEG(w)
}

// ReconstructJPEG is like the function [ReconstructJPEG], with the Decoder's
// context, limits and threads. Its other options do not apply.
//
// It takes the place of the frames, and must be called before any is asked for.
// But after [ErrNoJPEG] or [ErrJPEGEdited] the frames can still be decoded, and
// after the latter [Decoder.ReconstructEditedJPEG] can be called.
func (d *Decoder) ReconstructJPEG(w io.Writer) error { return d.writeJPEG(w, d.originalSegments) }

// ReconstructEditedJPEG is like [Decoder.ReconstructJPEG], but gives the JPEG the Exif
// and XMP that [Decoder.Metadata] finds now, whether they were changed, added or
// removed. Exif's orientation is set to [Info.Orientation]. The image data and the
// other segments are the original's, so a file that was not edited gives the original.
func (d *Decoder) ReconstructEditedJPEG(w io.Writer) error { return d.writeJPEG(w, d.editedSegments) }

// A segmentReader describes the JPEG that a JPEG XL file was made from, in a's memory.
type segmentReader func(a *budget.Arena) (*jpegrecon.JPEG, error)

func (d *Decoder) writeJPEG(w io.Writer, read segmentReader) error {
	if d.frames != nil || d.err != nil {
		return fault.Option("the JPEG can be rebuilt only once, before the first frame")
	}
	a := d.arena.Child()
	defer a.Release()
	file, err := d.buildJPEG(a, read)
	if err != nil {
		return err
	}
	d.err = io.EOF
	if len(file) == 0 {
		return fault.ErrNoJPEG // Annex M can wrap nothing
	}
	n, err := w.Write(file)
	if err == nil && n < len(file) {
		err = io.ErrShortWrite
	}
	if err != nil {
		return fault.Wrap("writing", err)
	}
	return nil
}

func (d *Decoder) buildJPEG(a *budget.Arena, read segmentReader) (file []byte, err error) {
	defer fault.Recover(&err)
	if d.jpeg != nil {
		return d.jpeg.file.Original(a, d.options.MaxPixels)
	}
	j, err := read(a)
	if err != nil {
		return nil, err
	}
	frames := d.newSequence()
	defer frames.Release()
	file, d.err = frames.JPEG(a, j)
	return file, d.err
}

// readJBRD returns the jbrd box, and all boxes.
func (d *Decoder) readJBRD(a *budget.Arena) (*jpegrecon.JBRD, []container.Box, error) {
	boxes, err := d.file.Boxes()
	if err != nil {
		return nil, nil, err
	}
	if d.file.LacksParts() {
		return nil, nil, fault.ErrTruncated // and so may lack any box
	}
	box, err := firstBox(a, boxes, container.JBRD)
	if err != nil {
		return nil, nil, err
	}
	if box == nil {
		return nil, nil, fault.ErrNoJPEG
	}
	jbrd, err := jpegrecon.ReadJBRD(a, box)
	return jbrd, boxes, err
}

// firstBox returns the contents of the first box of a type, or nil.
func firstBox(a *budget.Arena, boxes []container.Box, boxType string) ([]byte, error) {
	if i := slices.IndexFunc(boxes, func(b container.Box) bool { return b.Type == boxType }); i >= 0 {
		return boxes[i].Contents(a)
	}
	return nil, nil
}

func (d *Decoder) originalSegments(a *budget.Arena) (*jpegrecon.JPEG, error) {
	jbrd, boxes, err := d.readJBRD(a)
	if err != nil {
		return nil, err
	}
	fetch := func(boxType string) ([]byte, error) {
		contents, err := firstBox(a, boxes, boxType)
		if errors.Is(err, fault.ErrMalformed) {
			err = fault.Join(err, fault.ErrEdited) // the JPEG can be had without the box
		}
		return contents, err
	}
	return jbrd.Original(jpegrecon.Sources{
		Profile: d.space.Profile,
		Exif:    func() ([]byte, error) { return fetch(container.Exif) },
		XMP:     func() ([]byte, error) { return fetch(container.XMP) },
	})
}

func (d *Decoder) editedSegments(a *budget.Arena) (*jpegrecon.JPEG, error) {
	jbrd, boxes, err := d.readJBRD(a)
	if err != nil {
		return nil, err
	}
	var m jpegrecon.Metadata
	if m.Exif, err = firstIntact(a, boxes, container.Exif); err != nil {
		return nil, err
	}
	m.Exif = exif.WithOrientation(m.Exif, d.header.Orientation)
	if m.XMP, err = firstIntact(a, boxes, container.XMP); err != nil {
		return nil, err
	}
	if d.header.Color.HasProfile {
		if m.Profile, err = d.space.Profile(); err != nil {
			return nil, err
		}
	}
	return jbrd.Edited(a, m)
}

// jpegSegments describes the JPEG that the file is or was made from, as far as its APP
// segments and its tail, or returns nil if there is none. It decodes no coefficient.
func (d *Decoder) jpegSegments(a *budget.Arena) (*jpegrecon.JPEG, error) {
	if d.jpeg != nil {
		return d.jpeg.file.JPEG, nil
	}
	j, err := d.editedSegments(a)
	if errors.Is(err, fault.ErrNoJPEG) {
		return nil, nil
	}
	return j, err
}
