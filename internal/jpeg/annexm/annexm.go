// Package annexm reads the recompressed JPEGs of Annex M of the 2019 Committee
// Draft of JPEG XL, a format that shipped under the name Brunsli. A stream's bytes
// come in; out go the description that package jpegrecon writes a JPEG from, and
// the coefficients, a row at a time. It knows nothing of pixels.
//
// Clause and table numbers are the draft's. Where real streams differ from the
// draft, they are followed: docs/jpeg.md lists each case.
package annexm

import (
	"errors"
	"image"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/jpegrecon"
)

// Signature is the first section of every stream.
const Signature = "\x0A\x04\x42\xD2\xD5\x4E"

// The tags of the sections.
const (
	tagSignature = 1 + iota
	tagHeader
	tagMetadata
	tagInternals
	tagQuant
	tagHistograms
	tagDC
	tagAC
	tagWrapped
)

// The tags of the header's fields.
const (
	tagWidth = 1 + iota
	tagHeight
	tagVersion // and the number of components
	tagSampling
)

const (
	versionDrafted = 0
	versionWrapped = 1
	versionCurrent = 2 // predicts other coefficients from their neighbours
)

// A Stream is an Annex M stream whose header has been read.
type Stream struct {
	// JPEG has its size and its components' sampling from the start, and all else
	// after ReadSegments. It is nil if the stream only wraps a JPEG file.
	JPEG *jpegrecon.JPEG

	version    uint64
	rest       message // what follows the header
	histograms *histograms
	dc, ac     []byte
}

// Open reads the header of data, which may be a mere prefix of a stream. If it is
// too short for that, the error is [fault.ErrTruncated].
func Open(data []byte) (*Stream, error) {
	s := &Stream{rest: message{data: data}}
	signature, err := s.rest.expect(tagSignature)
	if err != nil {
		return nil, err
	}
	if string(signature) != Signature[2:] {
		return nil, fault.Malformed("not an Annex M stream")
	}
	header, err := s.rest.expect(tagHeader)
	if err != nil {
		return nil, err
	}
	if err := s.readHeader(message{data: header}); err != nil {
		return nil, inSection("header", err)
	}
	return s, nil
}

func (s *Stream) readHeader(m message) error {
	var values [maxTag + 1]uint64
	var present tagSet
	for len(m.data) > 0 {
		f, err := m.next()
		if err != nil {
			return err
		}
		if f.payload == nil {
			values[f.tag], present = f.value, present|1<<f.tag
		}
	}
	if !present.has(tagVersion) {
		return fault.Malformed("the Annex M header has no version")
	}
	s.version = values[tagVersion] >> 2
	switch s.version {
	case versionWrapped:
		return nil
	case versionDrafted, versionCurrent:
	default:
		return fault.Unsupported("Annex M version %d", s.version)
	}
	width, height := values[tagWidth], values[tagHeight]
	if min(width, height) < 1 || max(width, height) > 0xFFFF || !present.has(tagSampling) {
		return fault.Malformed("the Annex M header has no sampling, or a size that no JPEG has")
	}
	s.JPEG = &jpegrecon.JPEG{Width: int(width), Height: int(height)}
	for c := range 1 + values[tagVersion]&3 {
		code := int(values[tagSampling] >> (8 * c) & 0xFF)
		sampling := image.Pt(1+code>>4, 1+code&15)
		if max(sampling.X, sampling.Y) > 15 {
			return fault.Malformed("the Annex M header has a sampling factor of 16")
		}
		s.JPEG.Components = append(s.JPEG.Components, jpegrecon.Component{Sampling: sampling})
	}
	return nil
}

// Wrapped returns the file inside a stream whose JPEG is nil. If the stream is cut
// short, it returns as much as there is, and [fault.ErrTruncated].
func (s *Stream) Wrapped() ([]byte, error) {
	m := s.rest
	return m.expect(tagWrapped)
}

// ReadSegments reads everything but the coefficients of a stream whose JPEG is not
// nil. The sections may come in any order, and bytes after the last are ignored.
func (s *Stream) ReadSegments(a *budget.Arena) error {
	const required tagSet = 1<<(tagAC+1) - 1<<tagSignature
	var sections [maxTag + 1][]byte
	for m := s.rest; m.seen&required != required; {
		f, err := m.next()
		if err != nil {
			return err
		}
		if f.tag == tagWrapped || f.payload == nil && required.has(f.tag) {
			return fault.Malformed("Annex M section %d is out of place", f.tag)
		}
		sections[f.tag] = f.payload
	}
	s.dc, s.ac = sections[tagDC], sections[tagAC]
	if err := readMetadata(a, s.JPEG, sections[tagMetadata]); err != nil {
		return inSection("metadata", err)
	}
	for _, section := range []struct {
		name string
		data []byte
		read func(*bitio.Reader, *budget.Arena) error
	}{
		{"internals", sections[tagInternals], s.readInternals},
		{"quantization", sections[tagQuant], s.readQuant},
		{"histogram", sections[tagHistograms], s.readHistograms},
	} {
		if err := readBitSection(a, section.data, section.read); err != nil {
			return inSection(section.name, err)
		}
	}
	return nil
}

// readBitSection checks that read takes all of data.
func readBitSection(a *budget.Arena, data []byte, read func(*bitio.Reader, *budget.Arena) error) error {
	if err := a.Charge(int64(len(data))); err != nil {
		return err
	}
	r := bitio.Copy(data)
	if err := read(r, a); err != nil {
		return err
	}
	r.Align()
	if r.Pos < r.End {
		r.Fail(fault.Malformed("an Annex M section is longer than its contents"))
	}
	return r.Err()
}

// inSection corrects an error from inside a section that is all there: running out
// of it does not mean that the file was cut.
func inSection(name string, err error) error {
	if errors.Is(err, fault.ErrTruncated) {
		return fault.Malformed("the Annex M %s section ends too soon", name)
	}
	return err
}
