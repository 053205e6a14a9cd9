package jpegrecon_test

import (
	"bytes"
	"crypto/md5"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	. "github.com/jxl/jxl/jpegrecon"
)

const extensionTag = "http://ns.adobe.com/xmp/extension/\x00"

// edited returns the JPEG of withMetadata under m. Each extra segment, a marker and
// contents, was in the original after the Exif and before the XMP.
func edited(t *testing.T, m Metadata, extra ...string) *JPEG {
	t.Helper()
	j, a := withMetadata().JPEG, budget.Unlimited()
	for _, app := range extra {
		segment := append([]byte{app[0], 0, byte(len(app) + 1)}, app[1:]...)
		j.Markers, j.Apps = slices.Insert(j.Markers, 3, app[0]), slices.Insert(j.Apps, 2, segment)
	}
	b, err := ReadJBRD(a, jbrd(j))
	if err == nil {
		j, err = b.Edited(a, m)
	}
	if err != nil {
		t.Fatal(err)
	}
	return j
}

func TestLongMetadataSpansSegments(t *testing.T) {
	long := bytes.Repeat([]byte("0123456"), 20_000)
	j := edited(t, Metadata{Profile: long, Exif: long, XMP: long})
	if !bytes.Equal(j.Profile(), long) || !bytes.Equal(slices.Concat(j.Tagged(1, "Exif\x00\x00")...), long) {
		t.Error("the profile or the Exif is not whole")
	}
	sum := fmt.Sprintf("%X", md5.Sum(long))
	joined := make([]byte, len(long))
	for _, part := range j.Tagged(1, extensionTag+sum+"\x00\x02\x22\xE0") { // 140,000 bytes
		copy(joined[binary.BigEndian.Uint32(part):], part[4:])
	}
	if !bytes.Equal(joined, long) || !strings.Contains(string(j.XMP()), `HasExtendedXMP="`+sum) {
		t.Errorf("the XMP is not whole, or %q does not name it", j.XMP())
	}
	for _, app := range j.Apps {
		if int(binary.BigEndian.Uint16(app[1:])) != len(app)-1 {
			t.Errorf("a segment of %d bytes has a wrong length", len(app))
		}
	}
}

func TestExtendedXMPGoesWithTheXMPThatNamesIt(t *testing.T) {
	sum := strings.Repeat("AB", 16)
	for packet, want := range map[string]int{"": 0, "<another/>": 0, "<x " + sum + "/>": 1} {
		j := edited(t, Metadata{XMP: []byte(packet)}, "\xE1"+extensionTag+sum+"a secret")
		if got := len(j.Tagged(1, extensionTag)); got != want {
			t.Errorf("with %q, %d extension segments are left", packet, got)
		}
	}
}

func TestTheIndexOfPicturesFollowsAnEdit(t *testing.T) {
	index := func(size, place uint32) string {
		b := []byte("MM\x00*\x00\x00\x00\x08\x00\x01\xB0\x02\x00\x07\x00\x00\x00\x20\x00\x00\x00\x1A\x00\x00\x00\x00")
		for _, v := range []uint32{0x030000, size, 0, 0, 0, 500, place, 0} {
			b = binary.BigEndian.AppendUint32(b, v)
		}
		return string(b)
	}
	// The Exif before the index gains 10 bytes, and the XMP after it loses one.
	m := Metadata{Profile: []byte(profile), Exif: []byte(exif[4:] + "0123456789"), XMP: []byte(xmp[1:])}
	j := edited(t, m, "\xE2MPF\x00"+index(9000, 8000))
	if got, want := string(j.Tagged(2, "MPF\x00")[0]), index(9009, 7999); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
