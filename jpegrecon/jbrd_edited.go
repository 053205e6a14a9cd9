package jpegrecon

// Tools edit the Exif and xml boxes of a JPEG XL file, and leave its jbrd box as it
// was. The original JPEG is then lost, but not its image data. This file does to
// the JPEG what such a tool would have done to it.

import (
	"bytes"
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jpeg/exif"
)

const (
	// XMP that one segment cannot hold goes on in extension segments, each with the
	// packet's MD5 sum, its size and the part's place in it (XMP, part 3, 1.1.3.1).
	xmpExtensionTag = "http://ns.adobe.com/xmp/extension/\x00"
	xmpSumSize      = 2 * md5.Size
	xmpPointer      = `<x:xmpmeta xmlns:x="adobe:ns:meta/">` +
		`<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" ` +
		`xmlns:xmpNote="http://ns.adobe.com/xmp/note/" xmpNote:HasExtendedXMP="%s"/></rdf:RDF></x:xmpmeta>`

	// MPFTag starts the APP2 segment that lists the pictures in the file: this one, and
	// those in its tail (CIPA DC-007).
	MPFTag         = "MPF\x00"
	mpfPicturesTag = 0xB002
	mpfPictureSize = 16 // attributes, size, place, and two links
)

// Metadata is what a file holds now. Each part may be nil.
type Metadata struct {
	Profile []byte
	Exif    []byte // from its TIFF header on
	XMP     []byte
}

// Edited returns the JPEG with m in place of its own metadata. If that has not
// changed, it is the original.
func (b *JBRD) Edited(a *budget.Arena, m Metadata) (*JPEG, error) {
	if err := a.Charge(2 * int64(len(m.Profile)+len(m.Exif)+len(m.XMP))); err != nil {
		return nil, err
	}
	j := b.jpeg
	oldAll, oldAfterIndex := j.appSizes()
	if b.profile.size() != 0 && !b.profile.fill(m.Profile) {
		if err := j.replaceProfile(m.Profile); err != nil {
			return nil, err
		}
	}
	if !b.xmp.fill(m.XMP) {
		j.replaceXMP(m.XMP)
	}
	if !b.exif.fill(m.Exif) {
		j.replaceExif(m.Exif)
	}
	all, afterIndex := j.appSizes()
	j.movePictures(all-oldAll, afterIndex-oldAfterIndex)
	return j, nil
}

func (j *JPEG) replaceProfile(profile []byte) error {
	parts := slices.Collect(slices.Chunk(profile, maxAppSize-appHeaderSize-len(profilePartTag(0, 1))))
	if len(parts) > maxProfileParts {
		return fault.Mismatch("no JPEG can hold an ICC profile of %d bytes", len(profile))
	}
	for i := range parts {
		parts[i] = newApp(2, profilePartTag(i, len(parts)), parts[i])
	}
	j.replaceApps(hasTag(2, profileTag), parts, APP0+1)
	return nil
}

// replaceExif goes on in further segments if one is too small, as ExifTool does.
func (j *JPEG) replaceExif(tiff []byte) {
	var fresh [][]byte
	for part := range slices.Chunk(tiff, maxAppSize-appHeaderSize-len(exifTag)) {
		fresh = append(fresh, newApp(1, exifTag, part))
	}
	j.replaceApps(hasTag(1, exifTag), fresh, APP0)
}

// replaceXMP keeps the old extension segments only if xmp still names them.
func (j *JPEG) replaceXMP(xmp []byte) {
	standard := xmp[:min(len(xmp), maxAppSize)]
	isStale := func(app []byte) bool {
		if extension, ok := cutTag(app, 1, xmpExtensionTag); ok {
			return len(extension) < xmpSumSize || !bytes.Contains(standard, extension[:xmpSumSize])
		}
		return hasTag(1, xmpTag)(app)
	}
	j.replaceApps(isStale, xmpSegments(xmp), APP0+1)
}

func xmpSegments(xmp []byte) [][]byte {
	switch {
	case len(xmp) == 0:
		return nil
	case len(xmp) <= maxAppSize-appHeaderSize-len(xmpTag):
		return [][]byte{newApp(1, xmpTag, xmp)}
	}
	sum := fmt.Sprintf("%X", md5.Sum(xmp))
	segments := [][]byte{newApp(1, xmpTag, fmt.Appendf(nil, xmpPointer, sum))}
	const room = maxAppSize - appHeaderSize - len(xmpExtensionTag) - xmpSumSize - 8
	for at := 0; at < len(xmp); at += room {
		fields := binary.BigEndian.AppendUint64(nil, uint64(len(xmp))<<32|uint64(at))
		segments = append(segments, newApp(1, xmpExtensionTag+sum, fields, xmp[at:min(at+room, len(xmp))]))
	}
	return segments
}

func hasTag(n byte, tag string) func(app []byte) bool {
	return func(app []byte) bool {
		_, ok := cutTag(app, n, tag)
		return ok
	}
}

// replaceApps removes the stale APP segments, and puts the fresh ones where the
// first of those was. If there was none, they go after the APP segments that the
// file starts with, as far as those have markers up to after.
func (j *JPEG) replaceApps(isStale func(app []byte) bool, fresh [][]byte, after byte) {
	var markers []byte
	var apps [][]byte
	markerAt, appAt := -1, 0
	for _, marker := range j.Markers {
		if !IsApp(marker) {
			markers = append(markers, marker)
			continue
		}
		if app := next(&j.Apps); !isStale(app) {
			markers, apps = append(markers, marker), append(apps, app)
		} else if markerAt < 0 {
			markerAt, appAt = len(markers), len(apps)
		}
	}
	if markerAt < 0 {
		markerAt = slices.IndexFunc(markers, func(marker byte) bool { return marker < APP0 || marker > after })
		appAt = markerAt
	}
	var freshMarkers []byte
	for _, app := range fresh {
		freshMarkers = append(freshMarkers, app[0])
	}
	j.Markers, j.Apps = slices.Insert(markers, markerAt, freshMarkers...), slices.Insert(apps, appAt, fresh...)
}

// appSizes returns the bytes in the file of all APP segments, and of those after the
// MPF segment.
func (j *JPEG) appSizes() (all, afterIndex int) {
	index := slices.IndexFunc(j.Apps, hasTag(2, MPFTag))
	for i, app := range j.Apps {
		all += 1 + len(app)
		if i > index {
			afterIndex += 1 + len(app)
		}
	}
	return all, afterIndex
}

// movePictures keeps the MPF segment true, so that a gain map is still found. This
// picture has grown, and the others have moved away from that segment.
func (j *JPEG) movePictures(growth, distance int) {
	segments := j.Tagged(2, MPFTag)
	index, ok := exif.FirstDirectory(next(&segments))
	if !ok {
		return
	}
	for list := index.Bytes(mpfPicturesTag); len(list) >= mpfPictureSize; list = list[mpfPictureSize:] {
		size, place := list[4:8], list[8:12]
		if index.Order.Uint32(place) == 0 {
			index.Order.PutUint32(size, index.Order.Uint32(size)+uint32(growth))
		} else {
			index.Order.PutUint32(place, index.Order.Uint32(place)+uint32(distance))
		}
	}
}
