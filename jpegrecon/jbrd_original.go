package jpegrecon

import (
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jpeg/exif"
)

// A JBRD is what a jbrd box says: a JPEG with blanks for the profile, Exif and XMP
// that the rest of the file holds. [JBRD.Original] or [JBRD.Edited] fills them, once.
// The result still lacks what [JPEG.SetFrame] and [JPEG.SetQuant] supply.
type JBRD struct {
	jpeg               *JPEG
	profile, exif, xmp blanks
}

// blanks are the parts of APP segments that one piece of metadata is dealt out to.
type blanks [][]byte

func (b blanks) size() (size int) {
	for _, blank := range b {
		size += len(blank)
	}
	return size
}

// fill reports whether data has the blanks' size, and if so deals it out.
func (b blanks) fill(data []byte) bool {
	if len(data) != b.size() {
		return false
	}
	for _, blank := range b {
		data = data[copy(blank, data):]
	}
	return true
}

// Sources fetch what a jbrd box leaves to the rest of the file. Each function is
// called only if it is needed, and returns nil if the file has no such thing.
type Sources struct {
	Profile func() ([]byte, error) // the ICC profile
	Exif    func() ([]byte, error) // the first Exif box, decompressed
	XMP     func() ([]byte, error) // the first xml box, decompressed
}

// Original returns the JPEG as it was. The sizes of the blanks are the one check
// there is that their sources have not been edited since.
func (b *JBRD) Original(sources Sources) (*JPEG, error) {
	for _, m := range []struct {
		name   string
		blanks blanks
		fetch  func() ([]byte, error)
		skip   int // bytes of the source that are not in a JPEG
	}{
		{"ICC profile", b.profile, sources.Profile, 0},
		{"Exif box", b.exif, sources.Exif, exif.OffsetSize},
		{"XMP box", b.xmp, sources.XMP, 0},
	} {
		if m.blanks.size() == 0 {
			continue // an encoder stores nothing for a segment that is only a tag
		}
		data, err := m.fetch()
		if err != nil {
			return nil, err
		}
		if !m.blanks.fill(data[min(m.skip, len(data)):]) {
			need := m.skip + m.blanks.size()
			return nil, fault.Edited("the %s has %d bytes, and the JPEG needs %d", m.name, len(data), need)
		}
	}
	return b.jpeg, nil
}
