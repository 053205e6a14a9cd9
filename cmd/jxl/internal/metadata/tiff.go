package metadata

import (
	"bytes"
	"cmp"
	"slices"
)

// A TIFFStart is Exif that is fit to be the first bytes of a TIFF file, where its offsets hold.
type TIFFStart struct {
	Data    []byte
	Order   ByteOrder
	Entries map[uint16][]byte // by their tags, the 12 bytes of each entry that the first page takes over
}

// ForTIFF prepares exif for a TIFF file. In other formats Exif is an opaque block, but readers of TIFF
// complain of every entry that is unknown or ill-formed, so those are left out. It is not ok if exif
// does not start with a TIFF header.
func ForTIFF(exif []byte) (start TIFFStart, ok bool) {
	s, ok := parse(WithoutThumbnail(exif))
	if !ok {
		return start, false
	}
	first := s.first()
	first.keepOnly(firstForms)
	for _, child := range []struct {
		tag   uint16
		forms map[uint16]form
	}{{exifDirectoryTag, photoForms}, {gpsDirectoryTag, gpsForms}} {
		if first.child(child.tag).keepOnly(child.forms) == 0 {
			first.remove(child.tag)
		}
	}
	start = TIFFStart{Data: s.data, Order: s.order, Entries: map[uint16][]byte{}}
	for _, e := range first.entries() {
		start.Entries[e.tag()] = e.raw
	}
	return start, true
}

// keepOnly leaves the entries that have their tag's form, once each and in order, and returns their number.
func (d directory) keepOnly(forms map[uint16]form) int {
	seen := map[uint16]bool{}
	kept := slices.DeleteFunc(d.entries(), func(e entry) bool {
		f, known := forms[e.tag()]
		drop := !known || seen[e.tag()] || !e.has(f)
		seen[e.tag()] = true
		return drop
	})
	slices.SortFunc(kept, func(a, b entry) int { return cmp.Compare(a.tag(), b.tag()) })
	d.replace(kept)
	return len(kept)
}

func (e entry) has(f form) bool {
	values := e.values()
	if e.kind() != f.kind || len(values) == 0 || int64(len(values)) != e.size() {
		return false
	}
	if f.kind == asciiType {
		if _, padding, ends := bytes.Cut(values, []byte{0}); !ends || len(bytes.Trim(padding, "\x00")) > 0 {
			return false
		}
	}
	return f.count == 0 || e.size() == f.count*typeSizes[f.kind]
}
