// Package jpegfile opens the files that hold a JPEG in place of a codestream: a
// plain JPEG, and an Annex M stream that recompresses or merely wraps one. The
// file's bytes come in; out go the JPEG's own bytes, its metadata or its pixels.
//
// Package image/jpeg computes the samples, and is not called before its work and
// memory have been checked. This package knows nothing of JPEG XL codestreams.
package jpegfile

import (
	"bytes"
	"errors"
	"image"
	"image/color"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jpeg/annexm"
	"github.com/jxl/jxl/jpegrecon"
)

// A File is a JPEG whose segments have been read.
type File struct {
	// JPEG has at least the APP segments that come before the first scan, and the tail.
	JPEG *jpegrecon.JPEG

	stream *annexm.Stream // if the JPEG is recompressed
	plain  []byte         // if not
	cut    bool           // the file ends before the JPEG does
}

// unwrap returns a recompressed JPEG's stream, or else the bytes of the JPEG. With
// [fault.ErrTruncated] it returns as many of them as there are.
func unwrap(data []byte) (stream *annexm.Stream, plain []byte, err error) {
	if !bytes.HasPrefix(data, []byte(annexm.Signature)) {
		return nil, data, nil
	}
	if stream, err = annexm.Open(data); err != nil || stream.JPEG != nil {
		return stream, nil, err
	}
	plain, err = stream.Wrapped()
	return nil, plain, err
}

// Config describes the image that [File.Decode] gives. It needs only the start of
// a file, and returns [fault.ErrTruncated] if that is too short.
func Config(start []byte) (image.Config, error) {
	stream, plain, err := unwrap(start)
	if err != nil && !errors.Is(err, fault.ErrTruncated) {
		return image.Config{}, err
	}
	if stream == nil {
		return plainConfig(plain)
	}
	j := stream.JPEG
	models := [...]color.Model{1: color.GrayModel, 2: color.GrayModel, 3: color.RGBAModel, 4: color.CMYKModel}
	return image.Config{ColorModel: models[len(j.Components)], Width: j.Width, Height: j.Height}, nil
}

// Open reads all of a file but its coefficients. The result refers to data.
func Open(a *budget.Arena, data []byte) (*File, error) {
	stream, plain, err := unwrap(data)
	if err != nil {
		return nil, err
	}
	if stream == nil {
		j, whole := readPlainSegments(plain)
		whole = whole && !endsInsideAnotherPicture(j)
		// A stream wraps just what could not be recompressed, so there a cut JPEG is the original.
		return &File{JPEG: j, plain: plain, cut: !whole && len(plain) == len(data)}, nil
	}
	if err := stream.ReadSegments(a); err != nil {
		return nil, err
	}
	return &File{JPEG: stream.JPEG, stream: stream}, nil
}

// Original returns the bytes of the JPEG, which last as long as a and the file's.
func (f *File) Original(a *budget.Arena, maxPixels int64) ([]byte, error) {
	if f.cut {
		return nil, fault.ErrTruncated
	}
	if f.stream == nil {
		return f.plain, nil
	}
	if err := fault.CheckPixels("JPEG", f.JPEG.Width, f.JPEG.Height, maxPixels); err != nil {
		return nil, err
	}
	w, err := jpegrecon.NewWriter(a, f.JPEG, maxPixels)
	if err != nil {
		return nil, err
	}
	if err := f.stream.Decode(a, w.Encode); err != nil {
		return nil, err
	}
	return w.Bytes()
}

// Decode returns the pixels in a new image, which is charged to a.
func (f *File) Decode(a *budget.Arena, maxPixels int64) (image.Image, error) {
	if f.stream == nil {
		return f.decodePlain(a, maxPixels)
	}
	if err := fault.CheckPixels("JPEG", f.JPEG.Width, f.JPEG.Height, maxPixels); err != nil {
		return nil, err
	}
	return rasterize(a, f.stream)
}
