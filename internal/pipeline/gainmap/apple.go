package gainmap

// Until they took up ISO 21496-1, iPhones wrote maps of Apple's own kind. Such a map is
// grey, and has one number: the factor at its brightest sample. Its samples are on a
// video curve, and stand for factors, not stops:
//
//	factor = 1 + (peak - 1) × sample^1.961
//
// The curve is learned from Skia, and the maker's note from libultrahdr.

import (
	"bytes"
	"math"
)

const appleNamespace = "http://ns.apple.com/HDRGainMap/1.0/"

// parseApple describes a map from its XMP, or else from the Exif of its base. It
// returns false if neither promises anything above SDR white.
func parseApple(xmp, baseExif []byte) (m Metadata, ok bool, err error) {
	p, err := readProperties(xmp, appleNamespace)
	if err != nil {
		return m, false, err
	}
	stops := math.Log2(p.number("HDRGainMapHeadroom", 0, math.Exp2(stopsInMakerNote(baseExif))))
	if stops <= 0 {
		return m, false, nil
	}
	c := Channel{Max: stops, Gamma: 1}
	m = Metadata{AlternateHeadroom: stops, InBaseSpace: true, Channels: [3]Channel{c, c, c}, apple: true}
	return m, true, m.check()
}

// stopsInMakerNote returns the headroom that two fields of Apple's note stand for, or 0.
// The note is a TIFF directory behind a name, and its offsets count from that name.
func stopsInMakerNote(exif []byte) float64 {
	const name, rangeTag, levelTag, signedRational = "Apple iOS\x00\x00\x01MM", 33, 48, 10
	start := bytes.Index(exif, []byte(name))
	if start < 0 {
		return 0
	}
	note, values := exif[start:], map[uint32]float64{}
	entries := fields{rest: note[len(name):]}
	for n := entries.number(2); n > 0 && !entries.short; n-- {
		tag, kind, _, offset := entries.number(2), entries.number(2), entries.number(4), entries.number(4)
		value := fields{rest: note}
		value.bytes(offset)
		numerator, denominator := int32(value.number(4)), value.number(4)
		if (tag == rangeTag || tag == levelTag) && kind == signedRational && denominator != 0 && !entries.short {
			values[tag] = float64(numerator) / float64(denominator)
		}
	}
	switch wide, level := values[rangeTag] >= 1, values[levelTag]; {
	case len(values) == 0:
		return 0
	case wide && level <= 0.01:
		return 3 - 70*level
	case wide:
		return 2.303 - 0.303*level
	case level <= 0.01:
		return 1.8 - 20*level
	default:
		return 1.601 - 0.101*level
	}
}

// Standardize turns freshly decoded samples into those that the formula expects. Only
// Apple's are not that already.
func (m *Metadata) Standardize(s Samples) {
	if !m.apple {
		return
	}
	const curve, dropped = 1.961, 4 // bits; the samples were coded in 8
	var table [1 << (16 - dropped)]uint16
	stops := m.AlternateHeadroom
	for i := range table {
		factor := 1 + (math.Exp2(stops)-1)*math.Pow(float64(i)/float64(len(table)-1), curve)
		table[i] = uint16(math.Round(math.Log2(factor) / stops * math.MaxUint16))
	}
	for _, p := range s {
		for y := p.Rect.Min.Y; y < p.Rect.Max.Y; y++ {
			row := p.Span(p.Rect.Min.X, p.Rect.Max.X+1, y)
			for x, v := range row {
				row[x] = table[v>>dropped]
			}
		}
	}
}
