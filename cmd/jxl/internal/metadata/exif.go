package metadata

import (
	"bytes"
	"encoding/binary"
	"image"
)

// The values of InteropIndex. Cameras mark Adobe RGB by it, and embed no profile.
const interopSRGB, interopAdobeRGB = "R98\x00", "R03\x00"

// Orientation returns the orientation that exif states, or 1.
func Orientation(exif []byte) int {
	if s, ok := parse(exif); ok {
		if o := s.first().number(orientationTag); o >= 1 && o <= 8 {
			return int(o)
		}
	}
	return 1
}

// WithOrientation returns a copy of exif whose orientation, if it states one, is the given
// one. It returns nil if exif does not start with a TIFF header.
func WithOrientation(exif []byte, orientation int) []byte {
	s, ok := parse(bytes.Clone(exif))
	if !ok {
		return nil
	}
	s.first().set(orientationTag, orientation)
	return s.data
}

// Exif returns a copy of exif that is true of p, or nil if it does not start with a
// TIFF header.
func (p Picture) Exif(exif []byte) []byte {
	s, ok := parse(WithOrientation(exif, p.Orientation))
	if !ok {
		return nil
	}
	first := s.first()
	photo := first.child(exifDirectoryTag)
	interop := photo.child(interopDirectoryTag)
	oldSize := image.Pt(int(photo.number(pixelXDimensionTag)), int(photo.number(pixelYDimensionTag)))
	first.setSize(imageWidthTag, imageLengthTag, p.Size)
	photo.setSize(pixelXDimensionTag, pixelYDimensionTag, p.Size)
	interop.setSize(relatedImageWidthTag, relatedImageLengthTag, p.Size)

	if p.Space != SameSpace {
		photo.set(colorSpaceTag, p.Space.exifColorSpace())
		if interop.holds(interopIndexTag, interopAdobeRGB) {
			index, _ := interop.find(interopIndexTag)
			copy(index.values(), interopSRGB)
		}
	}
	if p.Turned || p.Cropped || oldSize != (image.Point{}) && oldSize != p.Size { // these count pixels
		photo.remove(subjectAreaTag)
		photo.remove(subjectLocationTag)
	}
	if p.Cropped && photo.holds(makerNoteTag, startOfImage+"\xff") { // some cameras keep a preview there
		photo.remove(makerNoteTag)
	}
	// Viewers turn the thumbnail as they turn the picture.
	if p.Cropped || p.Turned || Orientation(exif) != p.Orientation {
		return s.withoutThumbnail()
	}
	return s.data
}

// WithoutThumbnail returns a copy of exif that has no thumbnail, and is shorter by it if that
// came last. It returns nil if exif does not start with a TIFF header.
func WithoutThumbnail(exif []byte) []byte {
	if s, ok := parse(bytes.Clone(exif)); ok {
		return s.withoutThumbnail()
	}
	return nil
}

func (d directory) setSize(widthTag, heightTag uint16, size image.Point) {
	d.set(widthTag, size.X)
	d.set(heightTag, size.Y)
}

// holds reports whether text is among the bytes of a tag's values.
func (d directory) holds(tag uint16, text string) bool {
	e, ok := d.find(tag)
	return ok && bytes.Contains(e.values(), []byte(text))
}

// withoutThumbnail unlinks the second directory. It also erases the picture, which is a JPEG
// or strips of samples, since it could be found without the link.
func (s structure) withoutThumbnail() []byte {
	_, link := s.first().body()
	if len(link) < 4 {
		return s.data
	}
	thumbnail := directory{s, int64(s.order.Uint32(link))}
	clear(link)
	if thumbnail.offset == s.first().offset {
		return s.data
	}
	end := int64(len(s.data))
	for _, tags := range [][2]uint16{{jpegOffsetTag, jpegLengthTag}, {stripOffsetsTag, stripByteCountsTag}} {
		offsets, hasOffsets := thumbnail.find(tags[0])
		sizes, hasSizes := thumbnail.find(tags[1])
		if !hasOffsets || !hasSizes {
			continue
		}
		starts, lengths, erased := offsets.numbers(), sizes.numbers(), 0
		for i := 0; i < min(len(starts), len(lengths)) && erased < len(s.data); i++ { // strips could overlap
			strip := s.span(starts[i], lengths[i])
			clear(strip)
			erased += len(strip)
			if len(strip) > 0 && starts[i]+lengths[i] >= end {
				end = min(end, starts[i])
			}
		}
	}
	return s.data[:end]
}

// EssentialExif returns Exif that holds only what decides how a picture looks: an
// orientation, and the mark of Adobe RGB if exif has it. It returns nil if neither is needed.
func EssentialExif(exif []byte, orientation int) []byte {
	var isAdobeRGB bool
	if s, ok := parse(exif); ok {
		interop := s.first().child(exifDirectoryTag).child(interopDirectoryTag)
		isAdobeRGB = interop.holds(interopIndexTag, interopAdobeRGB)
	}
	if orientation == 1 && !isAdobeRGB {
		return nil
	}
	type field struct {
		Tag, Type    uint16
		Count, Value uint32
	}
	short := func(tag uint16, v int) field { return field{tag, shortType, 1, uint32(v) << 16} }
	out := []byte("MM\x00*\x00\x00\x00\x08")
	add := func(fields ...field) {
		out = binary.BigEndian.AppendUint16(out, uint16(len(fields)))
		out, _ = binary.Append(out, binary.BigEndian, fields) // fails only for a type without a fixed size
		out = append(out, 0, 0, 0, 0)
	}
	if !isAdobeRGB {
		add(short(orientationTag, orientation))
		return out
	}
	const twoEntries = 2 + 2*entrySize + 4
	add(short(orientationTag, orientation), field{exifDirectoryTag, longType, 1, headerSize + twoEntries})
	add(short(colorSpaceTag, ToOther.exifColorSpace()),
		field{interopDirectoryTag, longType, 1, headerSize + 2*twoEntries})
	add(field{interopIndexTag, asciiType, 4, binary.BigEndian.Uint32([]byte(interopAdobeRGB))})
	return out
}
