package jpegfile

// Package image/jpeg allocates whatever a frame header asks for, passes over the
// whole image for every scan, and cannot be cancelled. This file makes up for that.

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"image/color"
	"image/jpeg"
	"io"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/jpegrecon"
)

const (
	// Every block costs a bit in the first scan, so a file of any content may have
	// 32 scans. One of a real picture may have hundreds.
	maxVisitsPerByte = 8 * 32

	maxPlainApps = 1024 // ICC allows for 255, and other metadata needs few
)

// readPlainSegments collects the frame's marker, the APP segments before the first
// scan, and the tail. It reports whether it came to the end of the image. It is as
// lenient as image/jpeg, and leaves other complaints to it.
func readPlainSegments(data []byte) (j *jpegrecon.JPEG, whole bool) {
	j = new(jpegrecon.JPEG)
	scanned := false
	for rest := data[min(2, len(data)):]; ; {
		_, rest, _ = bytes.Cut(rest, []byte{0xFF})
		switch {
		case len(rest) > 0 && rest[0] == jpegrecon.EOI:
			j.Tail = rest[1:]
			return j, true
		case len(rest) < 3:
			return j, false
		}
		marker, size := rest[0], 1+int(binary.BigEndian.Uint16(rest[1:]))
		switch {
		case !startsSegment(marker) || size < 3:
			continue
		case size > len(rest):
			return j, false
		case marker == jpegrecon.SOS:
			scanned = true
		case jpegrecon.IsApp(marker) && !scanned && len(j.Apps) < maxPlainApps:
			j.Apps = append(j.Apps, rest[:size])
		case marker >= jpegrecon.SOF0 && marker <= jpegrecon.SOF2 && j.Markers == nil:
			j.Markers = []byte{marker}
		}
		rest = rest[size:]
	}
}

// endsInsideAnotherPicture reports whether j has an MPF index, which puts further JPEGs
// such as a gain map in its tail, and one of those is cut short.
func endsInsideAnotherPicture(j *jpegrecon.JPEG) bool {
	if j.Tagged(2, jpegrecon.MPFTag) == nil {
		return false
	}
	whole := true
	for whole && bytes.HasPrefix(j.Tail, []byte{0xFF, jpegrecon.SOI}) {
		j, whole = readPlainSegments(j.Tail)
	}
	return !whole
}

// startsSegment reports whether a length follows 0xFF and this byte. None follows a
// stuffed zero, a fill byte, a restart or the start of an image.
func startsSegment(marker byte) bool {
	return marker >= jpegrecon.SOF0 && marker != 0xFF && (marker < jpegrecon.RST0 || marker > jpegrecon.EOI)
}

func plainConfig(data []byte) (image.Config, error) {
	r := &reader{data: data}
	config, err := jpeg.DecodeConfig(r)
	if err == nil && (config.Width == 0 || config.Height == 0) {
		return image.Config{}, fault.Unsupported("a JPEG that does not state its size in its frame header")
	}
	return config, r.explain(err)
}

func (f *File) decodePlain(a *budget.Arena, maxPixels int64) (image.Image, error) {
	config, err := plainConfig(f.plain)
	if err != nil {
		return nil, err
	}
	if err := fault.CheckPixels("JPEG", config.Width, config.Height, maxPixels); err != nil {
		return nil, err
	}
	size, blocks := int64(len(f.plain)), int64((config.Width+7)/8)*int64((config.Height+7)/8)
	if blocks > 8*size {
		return nil, fault.ErrTruncated
	}
	if scans := int64(bytes.Count(f.plain, []byte{0xFF, jpegrecon.SOS})); scans*blocks > maxVisitsPerByte*size {
		return nil, fault.Limit("a JPEG of %d bytes has %d scans of %d blocks", size, scans, blocks)
	}
	sequential := f.JPEG.Count(jpegrecon.SOF0)+f.JPEG.Count(jpegrecon.SOF1) > 0
	return decodeCharged(a, f.plain, config, sequential)
}

// decodeCharged charges a bound on what image/jpeg allocates for data, and calls it.
func decodeCharged(a *budget.Arena, data []byte, config image.Config, sequential bool) (image.Image, error) {
	const largestMCU = 32
	components, converted := int64(3), int64(0) // bytes for each pixel
	switch config.ColorModel {
	case color.GrayModel:
		components = 1
	case color.RGBAModel:
		converted = 4
	case color.CMYKModel:
		components, converted = 4, 4
	}
	if !sequential {
		components *= 1 + 4 // all coefficients are kept
	}
	pixels := int64(config.Width+largestMCU) * int64(config.Height+largestMCU)
	if err := a.Charge(pixels * (components + converted)); err != nil {
		return nil, err
	}
	r := &reader{data: data, arena: a}
	m, err := jpeg.Decode(r)
	return m, r.explain(err)
}

// A reader feeds image/jpeg until its arena, if it has one, is cancelled.
type reader struct {
	data  []byte
	arena *budget.Arena
	err   error // why it stopped
}

func (r *reader) Read(p []byte) (int, error) {
	if r.arena != nil {
		r.err = r.arena.Err()
	}
	if r.err == nil && len(r.data) == 0 {
		r.err = fault.ErrTruncated
	}
	if r.err != nil {
		return 0, io.EOF
	}
	n := copy(p, r.data)
	r.data = r.data[n:]
	return n, nil
}

// explain turns an error of image/jpeg into one of ours.
func (r *reader) explain(err error) error {
	var unsupported jpeg.UnsupportedError
	switch {
	case err == nil:
		return nil
	case r.err != nil:
		return r.err
	case errors.As(err, &unsupported):
		return fault.Unsupported("a JPEG that image/jpeg cannot decode: %s", string(unsupported))
	}
	return fault.Malformed("%v", err)
}
