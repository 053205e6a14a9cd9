package synth

import (
	"encoding/binary"
	"slices"

	"github.com/jxl/jxl/internal/jxltest"
)

const profileHeaderSize = 128

// d50 is the white of every ICC profile's connection space, as three fixed-point numbers.
const d50 = "\x00\x00\xf6\xd6\x00\x01\x00\x00\x00\x00\xd3\x2d"

// writeProfile writes an ICC profile in the simplest form that the format has: its
// header as differences from the predicted one, no tag commands, and one copy of the rest.
func writeProfile(w *jxltest.Writer, profile []byte) {
	const noTags, insert, contexts = 0, 1, 41
	var commands []byte
	if rest := len(profile) - profileHeaderSize; rest > 0 {
		commands = binary.AppendUvarint([]byte{noTags, insert}, uint64(rest))
	}
	data, predicted := slices.Clone(profile), predictedHeader(profile)
	for i := range min(len(data), profileHeaderSize) {
		data[i] -= predicted[i]
	}
	sizes := binary.AppendUvarint(binary.AppendUvarint(nil, uint64(len(profile))), uint64(len(commands)))

	var t tokens
	for _, b := range slices.Concat(sizes, commands, data) {
		t.unsigned(0, int(b))
	}
	w.U64(uint64(len(t)))
	// All contexts share one cluster, so it does not matter which one a byte has.
	w.StreamWith(jxltest.Coding{Contexts: contexts, Clusters: make([]uint8, contexts)}, t)
}

func predictedHeader(profile []byte) (predicted [profileHeaderSize]byte) {
	var header [profileHeaderSize]byte
	copy(header[:], profile)
	binary.BigEndian.PutUint32(predicted[:], uint32(len(profile)))
	copy(predicted[8:], "\x04\x00\x00\x00mntrRGB XYZ ")
	copy(predicted[36:], "acsp")
	// A platform's name is completed from its first letters.
	for known, platforms := range [][]string{1: {"APPL", "MSFT"}, 2: {"SGI ", "SUNW"}} {
		for _, platform := range platforms {
			if string(header[40:40+known]) == platform[:known] {
				copy(predicted[40+known:], platform[known:])
			}
		}
	}
	copy(predicted[68:], d50)
	copy(predicted[80:], header[4:8]) // the creator is the preferred colour engine
	return predicted
}

// CMYKProfile returns a small printer profile. Each ink darkens and tints white paper by a
// step of its own in CIELAB, so a mix-up of the channels or of their sense shows.
func CMYKProfile() []byte {
	white := []byte("XYZ \x00\x00\x00\x00" + d50)
	table := inkTable()

	profile := make([]byte, profileHeaderSize)
	copy(profile[8:], "\x02\x40\x00\x00prtrCMYKLab ")
	copy(profile[36:], "acsp")
	copy(profile[68:], d50)
	tags := []string{"wtpt", "A2B0", "A2B1"}
	start := profileHeaderSize + 4 + 12*len(tags)
	profile = binary.BigEndian.AppendUint32(profile, uint32(len(tags)))
	for _, tag := range tags {
		offset, size := start+len(white), len(table)
		if tag == "wtpt" {
			offset, size = start, len(white)
		}
		profile = binary.BigEndian.AppendUint32(append(profile, tag...), uint32(offset))
		profile = binary.BigEndian.AppendUint32(profile, uint32(size))
	}
	profile = slices.Concat(profile, white, table)
	binary.BigEndian.PutUint32(profile, uint32(len(profile)))
	return profile
}

// inkTable returns a lut16 tag with straight curves, and a grid of no ink and full ink. The
// grid is linear in the inks, so every way of interpolating it gives the same colours.
func inkTable() []byte {
	steps := [4][3]int{{-18, -14, -18}, {-22, 26, -4}, {-6, -4, 30}, {-44, 0, 0}} // C, M, Y, K
	table := []byte("mft2\x00\x00\x00\x00\x04\x03\x02\x00")
	words := func(values ...int) {
		for _, v := range values {
			table = binary.BigEndian.AppendUint16(table, uint16(v))
		}
	}
	words(1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1, 0) // the identity matrix
	words(2, 2)                                                 // entries in each curve
	words(slices.Repeat([]int{0, 0xffff}, 4)...)
	for corner := range 16 {
		lab := [3]int{100, 0, 0}
		for ink, step := range steps {
			for c := range lab {
				lab[c] += step[c] * (corner >> (3 - ink) & 1)
			}
		}
		words(lab[0]*0xff00/100, (lab[1]+128)<<8, (lab[2]+128)<<8)
	}
	words(slices.Repeat([]int{0, 0xffff}, 3)...)
	return table
}
