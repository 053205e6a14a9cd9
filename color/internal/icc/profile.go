package icc

// A Profile is a view of a profile's bytes. Nothing is copied, and a tag is
// checked only when it is asked for, so damage to one that no conversion uses
// does no harm.

import (
	"encoding/binary"
	"strings"
	"unicode/utf16"

	"github.com/jxl/jxl/internal/fault"
)

// The device spaces that conversions know, and the two connection spaces.
const (
	Grey = "GRAY"
	RGB  = "RGB "
	CMYK = "CMYK"

	XYZ = "XYZ "
	Lab = "Lab "
)

// Profile is a profile with a whole header and tag table. The zero Profile has
// no device space and no tags.
type Profile struct {
	header [headerSize]byte
	table  []byte
	data   []byte
}

// Parse checks the outline of a profile, and keeps data.
func Parse(data []byte) (Profile, error) {
	if len(data) < headerSize+4 || string(data[magicOffset:magicOffset+4]) != "acsp" {
		return Profile{}, fault.Unsupported("ICC profile has no valid header")
	}
	count := uint64(binary.BigEndian.Uint32(data[headerSize:]))
	table, ok := section(data, headerSize+4, count*tagEntrySize)
	if !ok {
		return Profile{}, fault.Unsupported("ICC profile ends inside its tag table")
	}
	return Profile{header: [headerSize]byte(data), table: table, data: data}, nil
}

func (p *Profile) field(offset int) string { return string(p.header[offset : offset+4]) }

// Version returns the major version of the ICC standard that p follows.
func (p *Profile) Version() int { return int(p.header[versionOffset]) }

// Class returns the kind of device: "mntr", "scnr", "prtr" and so on.
func (p *Profile) Class() string { return p.field(classOffset) }

// Device returns the space of the device's samples: Grey, RGB, CMYK or another.
func (p *Profile) Device() string { return p.field(deviceOffset) }

// PCS returns the connection space, XYZ or Lab in a profile of a device.
func (p *Profile) PCS() string { return p.field(pcsOffset) }

// Intent returns the rendering intent that p recommends, from 0 to 3.
func (p *Profile) Intent() int { return int(p.header[intentOffset+3] & 3) }

// Has reports whether p has a tag.
func (p *Profile) Has(name string) bool { return p.tag(name) != nil }

// tag returns a tag's data, at least typeSize bytes, or nil if p has none.
func (p *Profile) tag(name string) []byte {
	for entry := p.table; len(entry) > 0; entry = entry[tagEntrySize:] {
		if string(entry[:4]) != name {
			continue
		}
		data, _ := section(p.data, uint64(unsigned(entry[4:8])), uint64(unsigned(entry[8:12])))
		if len(data) >= typeSize {
			return data
		}
	}
	return nil
}

// badTag explains why a tag that a conversion needs can't be used.
func (p *Profile) badTag(name string) error {
	data := p.tag(name)
	if data == nil {
		return fault.Unsupported("ICC profile has no %s tag", name)
	}
	return fault.Unsupported("ICC profile's %s tag, of type %q, is damaged or unknown", name, data[:4])
}

// Point returns a tag that holds one XYZ number.
func (p *Profile) Point(name string) ([3]float32, error) {
	data := p.tag(name)
	if len(data) < pointSize || string(data[:4]) != "XYZ " {
		return [3]float32{}, p.badTag(name)
	}
	return [3]float32{fixed(data[8:]), fixed(data[12:]), fixed(data[16:])}, nil
}

// CICP returns p's code points as H.273 numbers them, if it has any: primaries,
// transfer function, matrix and full range.
func (p *Profile) CICP() ([4]uint8, bool) {
	data := p.tag("cicp")
	if len(data) < typeSize+4 || string(data[:4]) != "cicp" {
		return [4]uint8{}, false
	}
	return [4]uint8(data[typeSize:]), true
}

// maxDescription is the number of bytes after which a description is cut off.
const maxDescription = 1024

// Description returns the name that p gives itself, in valid UTF-8, or "".
func (p *Profile) Description() string {
	var text string
	switch data := p.tag("desc"); {
	case len(data) >= 12 && string(data[:4]) == "desc":
		ascii, _ := section(data, 12, min(maxDescription, uint64(unsigned(data[8:12]))))
		text = strings.ToValidUTF8(string(ascii), "\uFFFD")
	case len(data) >= 16 && string(data[:4]) == "mluc":
		text = localizedText(data)
	}
	text, _, _ = strings.Cut(text, "\x00")
	return text
}

// localizedText returns the first English text of an mluc tag, or else its first.
func localizedText(data []byte) string {
	const recordSize = 12 // language, country, size, offset
	records, _ := section(data, 16, uint64(unsigned(data[8:12]))*recordSize)
	if len(records) == 0 {
		return ""
	}
	record := records
	for rest := records; len(rest) > 0; rest = rest[recordSize:] {
		if string(rest[:2]) == "en" {
			record = rest
			break
		}
	}
	text, _ := section(data, uint64(unsigned(record[8:12])), min(maxDescription, uint64(unsigned(record[4:8]))))
	units := make([]uint16, len(text)/2)
	for i := range units {
		units[i] = binary.BigEndian.Uint16(text[2*i:])
	}
	return string(utf16.Decode(units))
}

// section returns size bytes of data from offset, if there are that many.
func section(data []byte, offset, size uint64) ([]byte, bool) {
	if offset > uint64(len(data)) || size > uint64(len(data))-offset {
		return nil, false
	}
	return data[offset : offset+size], true
}

// unsigned reads all of b, at most four bytes, as one number.
func unsigned(b []byte) (v uint32) {
	for _, digit := range b {
		v = v<<8 | uint32(digit)
	}
	return v
}

// fixed reads a signed number with 16 bits on each side of the point.
func fixed(b []byte) float32 {
	return float32(int32(binary.BigEndian.Uint32(b))) / 65536
}
