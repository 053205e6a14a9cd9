package exif

import (
	"bytes"
	"strings"
	"testing"
)

const (
	header      = "II*\x00\x08\x00\x00\x00"
	makeEntry   = "\x0f\x01\x02\x00\x05\x00\x00\x00\x26\x00\x00\x00" // 5 bytes at 38
	turnedEntry = "\x12\x01\x03\x00\x01\x00\x00\x00\x06\x00\x00\x00"
	unitEntry   = "\x28\x01\x03\x00\x01\x00\x00\x00\x02\x00\x00\x00"
	noNext      = "\x00\x00\x00\x00"

	untagged = header + "\x02\x00" + makeEntry + unitEntry + noNext + "Acme\x00"
	turned   = header + "\x02\x00" + makeEntry + turnedEntry + noNext + "Acme\x00"
)

func TestFromBox(t *testing.T) {
	for _, preamble := range []string{
		"\x00\x00\x00\x00",
		"\x00\x00\x00\x06Exif\x00\x00",
		"\x00\x00\x00\x04MM\x00*",
		"\x00\x00\x01\x00" + strings.Repeat(".", 256),
		"",
		"Exif\x00\x00",
		"\x00\x00\x00\x00Exif\x00\x00",
		"\x00\x00\x00\x08",
		"\x06\x00\x00\x00Exif\x00\x00",
	} {
		if got := FromBox([]byte(preamble + turned)); string(got) != turned {
			t.Errorf("after %q: got %q", preamble, got)
		}
	}
	for _, box := range []string{"", "\x00\x00\x00\x00", "\xff\xff\xff\xffII", strings.Repeat(".", 99) + turned} {
		if got := FromBox([]byte(box)); got != nil {
			t.Errorf("%q: got %q", box, got)
		}
	}
}

func TestWithOrientation(t *testing.T) {
	for _, c := range []struct {
		tiff        string
		orientation int
		want        string
	}{
		{"", 1, ""},
		{untagged, 1, untagged},
		{turned, 6, turned},
		{turned[:20], 3, turned[:20]},
		{turned, 1, strings.Replace(turned, "\x06", "\x01", 1)},
		{untagged, 6, "II*\x00\x2c" + untagged[5:] + "\x00\x03\x00" + makeEntry + turnedEntry + unitEntry + noNext},
		{"", 8, "MM\x00*\x00\x00\x00\x0e\x00\x00" + noNext +
			"\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x08\x00\x00" + noNext},
	} {
		if got := WithOrientation([]byte(c.tiff), c.orientation); string(got) != c.want {
			t.Errorf("%q with orientation %d: got %q, want %q", c.tiff, c.orientation, got, c.want)
		}
	}
}

func FuzzExif(f *testing.F) {
	f.Add([]byte(untagged))
	f.Add([]byte("\x00\x00\x00\x00" + turned))
	f.Fuzz(func(t *testing.T, box []byte) {
		before := bytes.Clone(box)
		tiff := FromBox(box)
		if d, ok := FirstDirectory(tiff); ok {
			d.Bytes(0x010F)
		}
		WithOrientation(tiff, 5)
		if !bytes.Equal(box, before) {
			t.Error("the input was changed")
		}
	})
}
