package icc

// Profiles are written in libjxl's layout, down to the date and the names in the
// header, because the conformance suite compares them byte for byte.

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/jxl/jxl/internal/fault"
)

// Builder writes a version 4.4 profile, with its tags in the order given.
type Builder struct {
	Class, Device, PCS string
	Intent             int

	tags     []builtTag
	data     []byte
	overflow bool // a number did not fit
}

type builtTag struct {
	name         string
	offset, size int // in Builder.data
}

// Add adds data, as made by the other methods, under one or more names.
func (b *Builder) Add(data []byte, names ...string) {
	offset := len(b.data)
	b.data = append(b.data, data...)
	b.data = append(b.data, make([]byte, -len(data)&3)...)
	for _, name := range names {
		b.tags = append(b.tags, builtTag{name, offset, len(b.data) - offset})
	}
}

// Bytes returns the profile.
func (b *Builder) Bytes() ([]byte, error) {
	if b.overflow {
		return nil, fault.Unsupported("colour space is too extreme for an ICC profile")
	}
	start := headerSize + 4 + len(b.tags)*tagEntrySize
	header := newHeader()
	binary.BigEndian.PutUint32(header[:], uint32(start+len(b.data)))
	const version, date = "\x04\x40\x00\x00", "\x07\xe3\x00\x0c\x00\x01" // 1 December 2019
	copy(header[cmmOffset:], "jxl "+version+b.Class+b.Device+b.PCS+date)
	copy(header[platformOffset:], "APPL")
	copy(header[creatorOffset:], "jxl ")

	profile := appendUint32s(header[:], len(b.tags))
	for _, t := range b.tags {
		profile = appendUint32s(append(profile, t.name...), start+t.offset, t.size)
	}
	profile = append(profile, b.data...)

	copy(profile[idOffset:], md5Sum(profile)) // of all but the intent
	profile[intentOffset+3] = byte(b.Intent)
	return profile, nil
}

// Typed returns tag data of the given type and content.
func Typed(kind string, content ...byte) []byte {
	return slices.Concat([]byte(kind), make([]byte, 4), content)
}

// Text returns tag data that holds ASCII text.
func Text(ascii string) []byte {
	const records, recordSize, textOffset = 1, 12, 28
	data := appendUint32s(Typed("mluc"), records, recordSize)
	data = appendUint32s(append(data, "enUS"...), 2*len(ascii), textOffset)
	for _, letter := range []byte(ascii) {
		data = append(data, 0, letter)
	}
	return data
}

// Numbers returns tag data of a type that is a list of fixed-point numbers.
func (b *Builder) Numbers(kind string, values ...float32) []byte {
	return b.appendFixed(Typed(kind), values)
}

// Formula returns a curve: x^g for one parameter, and for the five g, a, b, c and
// d, (ax+b)^g from x = d upwards and cx below.
func (b *Builder) Formula(parameters ...float32) []byte {
	kind := byte(0)
	if len(parameters) == 5 {
		kind = 3
	}
	return b.appendFixed(Typed("para", 0, kind, 0, 0), parameters)
}

// Sampled returns a curve through evenly spaced values from 0 to 1.
func Sampled(values []float32) []byte {
	return appendSamples(appendUint32s(Typed("curv"), len(values)), values)
}

// CubeLUT returns an mft1 LUT that is only a grid of 8-bit colours, with the
// given number of points along each of three inputs.
func (b *Builder) CubeLUT(points int, colors []byte) []byte {
	data := b.appendFixed(Typed("mft1", 3, 3, byte(points), 0), []float32{1, 0, 0, 0, 1, 0, 0, 0, 1})
	identity := make([]byte, 3*256)
	for i := range identity {
		identity[i] = byte(i)
	}
	return slices.Concat(data, identity, colors, identity)
}

// MatrixLUT returns an mAB LUT that interpolates between the colours at the
// eight corners of a cube, then applies three curves and a matrix with offsets.
func (b *Builder) MatrixLUT(corners []float32, curves []byte, matrix []float32) []byte {
	identity := b.identityCurves()
	grid := appendSamples([]byte{2, 2, 2, 16: 2, 19: 0}, corners)
	gridAt := chainStart + len(identity)
	curvesAt := gridAt + len(grid)
	head := appendUint32s(Typed("mAB ", 3, 3, 0, 0), chainStart, curvesAt+len(curves), curvesAt, gridAt, chainStart)
	return b.appendFixed(slices.Concat(head, identity, grid, curves), matrix)
}

// IdentityLUT returns an mBA LUT that changes nothing.
func (b *Builder) IdentityLUT() []byte {
	return append(appendUint32s(Typed("mBA ", 3, 3, 0, 0), chainStart, 0, 0, 0, 0), b.identityCurves()...)
}

// chainStart is the offset of the first stage in mAB and mBA.
const chainStart = 32

func (b *Builder) identityCurves() []byte { return slices.Repeat(b.Formula(1), 3) }

func (b *Builder) appendFixed(data []byte, values []float32) []byte {
	for _, v := range values {
		if fits := -32768 < v && v < 32768; !fits {
			b.overflow, v = true, 0
		}
		data = appendUint32s(data, int(math.Round(float64(v)*65536)))
	}
	return data
}

func appendSamples(data []byte, values []float32) []byte {
	for _, v := range values {
		data = binary.BigEndian.AppendUint16(data, uint16(math.Round(float64(clamp(v)*0xffff))))
	}
	return data
}

func appendUint32s(data []byte, values ...int) []byte {
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(v))
	}
	return data
}
