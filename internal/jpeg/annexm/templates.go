package annexm

// The templates of tables M.4 to M.8. Their contents were learned from Brunsli (see
// NOTICE): the draft gives only their lengths and MD5 sums, which a test checks.

import (
	"encoding/binary"
	"math"
	"slices"
)

var jfifDensities = [8]uint16{1, 72, 96, 100, 150, 180, 240, 300}

const (
	duckySegment = "\xEC\x00\x11Ducky\x00\x01\x00\x04\x00\x00\x00\x64\x00\x00"
	adobeSegment = "\xEE\x00\x0EAdobe\x00\x64\x00\x00\x00\x00\x01"
)

var templates = [...]struct {
	build    func() []byte
	variable int // the offset of the byte that the stream supplies
}{
	{profileSegment, 84}, // the rendering intent
	{func() []byte { return []byte(duckySegment) }, 15}, // the quality
	{func() []byte { return []byte(adobeSegment) }, 10}, // flags
}

// profileSegment builds the APP2 segment with the sRGB profile of 1998 that image
// editors embed. Its tags lie in the order of its table, and the three curves are one.
func profileSegment() []byte {
	tags := []struct {
		name string
		data []byte
	}{
		{"cprt", []byte("text\x00\x00\x00\x00Copyright (c) 1998 Hewlett-Packard Company\x00")},
		{"desc", description("sRGB IEC61966-2.1")},
		{"wtpt", numbers("XYZ ", 0, 0xF351, 0x10000, 0x116CC)},
		{"bkpt", numbers("XYZ ", 0, 0, 0, 0)},
		{"rXYZ", numbers("XYZ ", 0, 0x6FA2, 0x38F5, 0x0390)},
		{"gXYZ", numbers("XYZ ", 0, 0x6299, 0xB785, 0x18DA)},
		{"bXYZ", numbers("XYZ ", 0, 0x24A0, 0x0F84, 0xB6CF)},
		{"dmnd", description("IEC http://www.iec.ch")},
		{"dmdd", description("IEC 61966-2.1 Default RGB colour space - sRGB")},
		{"vued", description("Reference Viewing Condition in IEC61966-2.1")},
		{"view", numbers("view", 0, 0x13A4FE, 0x145F2E, 0x10CF14, 0x3EDCC, 0x4130B, 0x35C9E, 1)},
		{"lumi", numbers("XYZ ", 0, 0x4C0956, 0x500000, 0x571FE7)},
		{"meas", numbers("meas", 0, 1, 0, 0, 0, 0, 0x28F, 2)},
		{"tech", []byte("sig \x00\x00\x00\x00CRT ")},
		{"rTRC", nil},
		{"gTRC", nil},
		{"bTRC", nil},
	}
	segment := slices.Concat(
		numbers("\xE2\x0C\x58ICC_PROFILE\x00\x01\x01", 3144),
		numbers("Lino", 0x02100000),
		numbers("mntrRGB XYZ ", 1998<<16|2, 9<<16|6, 49<<16),
		numbers("acspMSFT", 0),
		numbers("IEC sRGB", 0, 0, 1, 0xF6D6, 0x10000, 0xD32D),
		[]byte("HP  "), make([]byte, 44),
		numbers("", uint32(len(tags))))
	var data []byte
	curve := srgbCurve()
	for _, tag := range tags {
		offset, size := 132+12*len(tags)+len(data), len(tag.data)
		if tag.data == nil {
			size = len(curve)
		}
		segment = append(segment, numbers(tag.name, uint32(offset), uint32(size))...)
		data = append(append(data, tag.data...), make([]byte, -len(tag.data)&3)...)
	}
	return slices.Concat(segment, data, curve)
}

// numbers returns text followed by big-endian values.
func numbers(text string, values ...uint32) []byte {
	b := []byte(text)
	for _, v := range values {
		b = binary.BigEndian.AppendUint32(b, v)
	}
	return b
}

// description returns an ICC text description, with text in its ASCII field and
// again in its 67-byte Macintosh field.
func description(text string) []byte {
	length := len(text) + 1
	ascii := slices.Concat(numbers("desc", 0, uint32(length)), []byte(text), make([]byte, 11))
	return slices.Concat(ascii, []byte{byte(length)}, []byte(text), make([]byte, 67-len(text)))
}

func srgbCurve() []byte {
	const points = 1024
	curve := numbers("curv", 0, points)
	for i := range points {
		v := float64(i) / (points - 1)
		linear := v / 12.92
		if v > 0.04045 {
			linear = math.Pow((v+0.055)/1.055, 2.4)
		}
		curve = binary.BigEndian.AppendUint16(curve, uint16(math.Round(linear*0xFFFF)))
	}
	return curve
}
