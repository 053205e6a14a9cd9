package formats

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"testing"
)

// tiffPages returns each page's tags with the first value of each, for a little-endian file.
func tiffPages(t *testing.T, file []byte) (pages []map[uint16]uint32) {
	le := binary.LittleEndian
	for at := le.Uint32(file[4:]); at != 0; {
		if at%2 != 0 {
			t.Errorf("a directory lies at %d", at)
		}
		page, entries := map[uint16]uint32{}, file[at+2:]
		for range le.Uint16(file[at:]) {
			page[le.Uint16(entries)], entries = le.Uint32(entries[8:]), entries[12:]
		}
		pages, at = append(pages, page), le.Uint32(entries)
	}
	return pages
}

func TestTIFFBytes(t *testing.T) {
	const samples, photometric, extraSamples, stripOffset = 277, 262, 338, 273
	for _, test := range []struct {
		pixel      Pixel
		pix, bytes string
		want       string // the values of the first three tags
	}{
		{Pixel{Colors: 3, Bits: 8}, "abc", "abc", "3 2 0"},
		{Pixel{Colors: 3, Bits: 16}, "abcdef", "badcfe", "3 2 0"},
		{Pixel{Colors: 3, Alpha: true, Bits: 8}, "abcd", "abcd", "4 2 2"},
		{Pixel{Colors: 1, Alpha: true, Bits: 8}, "ab", "ab", "2 1 2"},
	} {
		h := header(1, 1, test.pixel)
		h.Delays = make([]Delay, 3)
		file := encode(t, "tif", h, bytes.Repeat([]byte(test.pix), 3))
		pages := tiffPages(t, file)
		if len(pages) != 3 || int64(len(file)) > tiffSize(h) {
			t.Fatalf("%d pages in %d bytes", len(pages), len(file))
		}
		for _, page := range pages {
			got := fmt.Sprint(page[samples], page[photometric], page[extraSamples])
			if got != test.want || !bytes.HasPrefix(file[page[stripOffset]:], []byte(test.bytes)) {
				t.Errorf("%+v gives %v and %q", test.pixel, page, file[page[stripOffset]:])
			}
		}
	}
}

func TestTIFFTakesOverExif(t *testing.T) {
	const little = "II*\x00\x08\x00\x00\x00\x02\x00" + "\x00\x01\x03\x00\x01\x00\x00\x00\x09\x00\x00\x00" +
		"\x0f\x01\x02\x00\x07\x00\x00\x00\x26\x00\x00\x00" + "\x00\x00\x00\x00Camera\x00"
	const big = "MM\x00*\x00\x00\x00\x08\x00\x00\x00\x00\x00\x00"
	h := header(300, 150, Pixel{Colors: 3, Bits: 16})
	h.XMP, h.Color.ICC = []byte("<xmp>"), []byte("profile")
	var file []byte
	for _, exif := range []string{big, little} {
		h.Exif = []byte(exif)
		file = encode(t, "tif", h, noise(h))
		if e := errorOf(t, file, h, noise(h)); e != 0 {
			t.Errorf("off by %.2f", e)
		}
	}
	for tag, want := range map[uint16]string{271: "Camera\x00", 700: "<xmp>", 34675: "profile"} {
		if at := tiffPages(t, file)[0][tag]; !bytes.HasPrefix(file[at:], []byte(want)) {
			t.Errorf("tag %d points to %.9q", tag, file[at:])
		}
	}
}
