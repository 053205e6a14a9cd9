package jxl

import (
	"context"
	"io"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/pipeline/container"
	"github.com/jxl/jxl/jpegrecon"
)

// ReconstructJPEG writes to w the JPEG file that the one in r was made from, byte
// for byte and without computing a pixel. A plain JPEG is copied. It keeps to the
// default limits of [Options].
//
// The JPEG is built in memory and given to w in one call, so w gets nothing if
// anything else fails. The error is [ErrNoJPEG] if the file was not made from a
// JPEG, and [ErrJPEGMismatch] if it has been edited so that the JPEG is lost. In both
// cases [Decode] still gives its pixels.
func ReconstructJPEG(w io.Writer, r io.Reader) error {
	d, err := open(context.Background(), r, Options{}, forJPEG)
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
// But if the error is [ErrNoJPEG], or an [ErrJPEGMismatch] for edited metadata, the
// frames can still be decoded.
func (d *Decoder) ReconstructJPEG(w io.Writer) error {
	if d.frames != nil || d.err != nil {
		return fault.Option("the JPEG can be rebuilt only once, before the first frame")
	}
	a := d.arena.Child()
	defer a.Release()
	file, err := d.originalJPEG(a)
	if err != nil {
		return err
	}
	if d.err = io.EOF; len(file) == 0 {
		return fault.ErrNoJPEG // Annex M can wrap nothing
	}
	if _, err := w.Write(file); err != nil {
		return fault.Wrap("writing", err)
	}
	return nil
}

func (d *Decoder) originalJPEG(a *budget.Arena) (file []byte, err error) {
	defer fault.Recover(&err)
	if d.jpeg != nil {
		return d.jpeg.Original(a, d.options.MaxPixels)
	}
	j, err := d.readJBRD(a)
	if err != nil {
		return nil, err
	}
	frames := d.newSequence()
	defer frames.Release()
	file, d.err = frames.JPEG(a, j)
	return file, d.err
}

func (d *Decoder) readJBRD(a *budget.Arena) (*jpegrecon.JPEG, error) {
	boxes, err := d.file.Boxes()
	if err != nil {
		return nil, err
	}
	if d.file.LacksParts() {
		return nil, fault.ErrTruncated // and so may lack any box
	}
	first := func(boxType string) ([]byte, error) {
		if i := slices.IndexFunc(boxes, func(b container.Box) bool { return b.Type == boxType }); i >= 0 {
			return boxes[i].Contents(a)
		}
		return nil, nil
	}
	box, err := first(container.JBRD)
	if err != nil {
		return nil, err
	}
	if box == nil {
		return nil, fault.ErrNoJPEG
	}
	return jpegrecon.ReadJBRD(a, box, jpegrecon.Metadata{
		Profile: d.space.Profile,
		Exif:    func() ([]byte, error) { return first(container.Exif) },
		XMP:     func() ([]byte, error) { return first(container.XMP) },
	})
}
