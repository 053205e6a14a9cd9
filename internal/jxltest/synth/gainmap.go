package synth

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
)

// A GainMap is the metadata of ISO 21496-1.
type GainMap struct {
	BaseHeadroom, AlternateHeadroom float64
	InAlternateSpace                bool
	Channels                        []GainChannel // one or three
}

// A GainChannel is the part of a [GainMap] for one channel.
type GainChannel struct{ Min, Max, Gamma, BaseOffset, AlternateOffset float64 }

// Bytes returns the metadata, with each fraction in 65536ths.
func (g GainMap) Bytes() []byte {
	data := []byte{0, 0, 0, 0, 0}
	if len(g.Channels) == 3 {
		data[4] |= 0x80
	}
	if !g.InAlternateSpace {
		data[4] |= 0x40
	}
	values := []float64{g.BaseHeadroom, g.AlternateHeadroom}
	for _, c := range g.Channels {
		values = append(values, c.Min, c.Max, c.Gamma, c.BaseOffset, c.AlternateOffset)
	}
	for _, v := range values {
		data = binary.BigEndian.AppendUint32(data, uint32(int32(math.Round(v*65536))))
		data = binary.BigEndian.AppendUint32(data, 65536)
	}
	return data
}

// GainMapBundle returns the contents of a jhgm box. The alternate's encoding and
// profile may be nil.
func GainMapBundle(metadata []byte, encoding *headers.ColorEncoding, profile, codestream []byte) []byte {
	var codedEncoding, codedProfile jxltest.Writer
	if encoding != nil {
		writer{&codedEncoding}.color(*encoding)
	}
	if profile != nil {
		writeProfile(&codedProfile, profile)
	}
	e, p := codedEncoding.Bytes(), codedProfile.Bytes()
	return slices.Concat(
		[]byte{0}, binary.BigEndian.AppendUint16(nil, uint16(len(metadata))), metadata,
		[]byte{byte(len(e))}, e, binary.BigEndian.AppendUint32(nil, uint32(len(p))), p, codestream)
}

// The tags of the APP segments of an Ultra HDR JPEG.
const (
	XMPTag     = "http://ns.adobe.com/xap/1.0/\x00" // APP1
	GainMapTag = "urn:iso:std:iso:ts:21496:-1\x00"  // APP2
	MPFTag     = "MPF\x00"                          // APP2
)

// WithApp returns a JPEG with an APPn segment before its others.
func WithApp(jpeg []byte, n byte, tag string, contents []byte) []byte {
	header := binary.BigEndian.AppendUint16([]byte{0xFF, 0xE0 + n}, uint16(2+len(tag)+len(contents)))
	return slices.Concat(jpeg[:2], header, []byte(tag), contents, jpeg[2:])
}

// MultiPicture returns JPEGs one after another, with an MPF index in the first.
func MultiPicture(order binary.AppendByteOrder, images ...[]byte) []byte {
	const listOffset, beforeIndex = 8 + 2 + 12 + 4, 2 + 4 + len(MPFTag)
	index := []byte("MM\x00*")
	if order == binary.LittleEndian {
		index = []byte("II*\x00")
	}
	index = order.AppendUint16(order.AppendUint32(index, 8), 1)
	index = order.AppendUint16(order.AppendUint16(index, 0xB002), 7)
	index = order.AppendUint32(order.AppendUint32(index, uint32(16*len(images))), listOffset)
	index = order.AppendUint32(index, 0) // no next directory

	size, start := len(images[0])+beforeIndex-2+listOffset+16*len(images), 0
	for i, image := range images {
		if i > 0 {
			size = len(image)
		}
		for _, v := range []int{0, size, max(start-beforeIndex, 0), 0} {
			index = order.AppendUint32(index, uint32(v))
		}
		start += size
	}
	return slices.Concat(WithApp(images[0], 2, MPFTag, index), slices.Concat(images[1:]...))
}
