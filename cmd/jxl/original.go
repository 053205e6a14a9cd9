package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
	"github.com/jxl/jxl/cmd/jxl/internal/metadata"
)

// writeJPEG writes the JPEG that the file was made from, and otherwise a new one.
func (j *job) writeJPEG() error {
	err := j.writeOriginal((*jxl.Decoder).ReconstructJPEG)
	switch {
	case j.settings.reconstructJPEG:
		return err
	case errors.Is(err, jxl.ErrJPEGEdited):
		j.stage.Discard()
		j.note("its metadata is not the original's, so the JPEG has the original's picture with the present metadata")
		if _, err := j.loadMetadata(); err != nil {
			return err
		}
		return j.writeOriginal((*jxl.Decoder).ReconstructEditedJPEG)
	case errors.Is(err, jxl.ErrNoJPEG), j.settings.options.AllowPartial && isTruncation(err):
		j.stage.Discard()
		j.note("it holds no whole JPEG, so a new one was encoded from its pixels")
		return j.writePixels(formats.JPEG)
	case errors.Is(err, jxl.ErrJPEGMismatch):
		return fmt.Errorf("%w; --pixels_to_jpeg encodes a new one", err)
	}
	return err
}

// writeOriginal writes the JPEG that rebuild gives.
func (j *job) writeOriginal(rebuild func(*jxl.Decoder, io.Writer) error) error {
	reconstruct := func(w io.Writer) error {
		j.in.bytesRead.Store(0)
		d, err := j.in.open(j.settings.options)
		if err != nil {
			return err
		}
		return rebuild(d, w)
	}
	if err := j.measure(func() error { return reconstruct(io.Discard) }); err != nil || j.settings.disableOutput {
		return err
	}
	return j.stage.Write(j.output, func(w io.Writer) error {
		if !j.settings.strip {
			return reconstruct(w)
		}
		var original bytes.Buffer
		if err := reconstruct(&original); err != nil {
			return err
		}
		stripped, err := metadata.StripJPEG(original.Bytes(), j.info.Orientation)
		if err != nil {
			return err
		}
		if g, _ := j.headers.GainMap(); g != nil { // a damaged map is no loss
			j.note("--strip leaves out its gain map, so only the base picture remains")
		}
		_, err = w.Write(stripped)
		return err
	})
}
