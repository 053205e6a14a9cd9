package metadata

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/jpeg"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

// A field is one value of Exif, or several bytes at an offset.
type field struct {
	tag, kind    uint16
	count, value uint32
}

func short(tag uint16, v uint32) field { return field{tag, 3, 1, v} }
func long(tag uint16, v uint32) field  { return field{tag, 4, 1, v} }

// A camera is the contents of Exif, whose parts lie at fixed offsets.
type camera struct {
	first, photo, interop, thumbnail []field
	hasThumbnail                     bool
	makerNote, picture               string
}

func newCamera() camera {
	return camera{
		first: []field{short(0x100, 40), long(0x101, 30), short(0x112, 6), long(0x8769, 100)},
		photo: []field{
			{0x9214, 3, 2, 0x00070007}, {0x927c, 7, 8, 300}, short(0xa001, 0xffff),
			short(0xa002, 40), short(0xa003, 30), long(0xa005, 200),
		},
		interop:      []field{{1, 2, 4, binary.BigEndian.Uint32([]byte("R03\x00"))}},
		thumbnail:    []field{long(0x201, 308), long(0x202, 5)},
		hasThumbnail: true, makerNote: "..\xff\xd8\xff...", picture: "THUMB",
	}
}

func (c camera) exif(order ByteOrder) []byte {
	out := make([]byte, 308)
	copy(out, "II*\x00\x08\x00\x00\x00")
	if order == binary.BigEndian {
		copy(out, "MM\x00*\x00\x00\x00\x08")
	}
	for at, fields := range map[int][]field{8: c.first, 100: c.photo, 200: c.interop, 250: c.thumbnail} {
		d := order.AppendUint16(out[at:at], uint16(len(fields)))
		for _, f := range fields {
			d = order.AppendUint32(order.AppendUint16(order.AppendUint16(d, f.tag), f.kind), f.count)
			switch {
			case f.kind == 2:
				d = binary.BigEndian.AppendUint32(d, f.value)
			case f.kind == 3 && f.count == 1:
				d = order.AppendUint16(order.AppendUint16(d, uint16(f.value)), 0)
			default:
				d = order.AppendUint32(d, f.value)
			}
		}
		if at == 8 && c.hasThumbnail {
			order.AppendUint32(d, 250)
		}
	}
	copy(out[300:], c.makerNote)
	return append(out, c.picture...)
}

func TestExif(t *testing.T) {
	size := image.Pt(40, 30)
	for name, test := range map[string]struct {
		picture Picture
		change  func(*camera)
	}{
		"nothing": {Picture{Size: size, Orientation: 6}, func(*camera) {}},
		"to sRGB": {Picture{Size: size, Orientation: 6, Space: ToSRGB}, func(c *camera) {
			c.photo[2].value, c.interop[0].value = 1, binary.BigEndian.Uint32([]byte("R98\x00"))
		}},
		"resized": {Picture{Size: image.Pt(70000, 3), Orientation: 6}, func(c *camera) {
			c.first[0], c.first[1] = long(0x100, 70000), long(0x101, 3)
			c.photo[3], c.photo[4] = long(0xa002, 70000), short(0xa003, 3)
			c.photo = c.photo[1:]
		}},
		"turned": {Picture{Size: size, Orientation: 1, Turned: true}, func(c *camera) {
			c.first[2].value, c.photo, c.hasThumbnail, c.picture = 1, c.photo[1:], false, ""
		}},
		"cropped": {Picture{Size: size, Orientation: 6, Cropped: true}, func(c *camera) {
			c.photo, c.makerNote, c.hasThumbnail, c.picture = c.photo[2:], "", false, ""
		}},
	} {
		for _, order := range []ByteOrder{binary.BigEndian, binary.LittleEndian} {
			want := newCamera()
			test.change(&want)
			if got := test.picture.Exif(newCamera().exif(order)); !bytes.Equal(got, want.exif(order)) {
				t.Errorf("%s, %v: got\n%x, want\n%x", name, order, got, want.exif(order))
			}
		}
	}
}

func TestThumbnailIsErasedWhereverItLies(t *testing.T) {
	c := newCamera()
	c.thumbnail, c.picture = []field{short(0x111, 308), short(0x117, 5)}, "THUMB and more"
	got := WithoutThumbnail(c.exif(binary.BigEndian))
	if !bytes.HasSuffix(got, []byte("\x00\x00\x00\x00\x00 and more")) {
		t.Errorf("it ends with %q", got[300:])
	}
}

func TestForTIFFKeepsOnlyWellFormedEntries(t *testing.T) {
	model, unterminated := field{0x110, 2, 4, 0x61626300}, field{0x10f, 2, 4, 0x61626364}
	in := newCamera()
	in.first = append(in.first, model, unterminated, long(0x8825, 200))
	in.photo = append(in.photo, long(0x9209, 1))
	start, ok := ForTIFF(in.exif(binary.BigEndian))

	want := newCamera()
	want.first, want.photo = []field{model, short(0x112, 6), long(0x8769, 100)}, want.photo[1:3]
	want.interop, want.hasThumbnail, want.picture = nil, false, ""
	if !ok || len(start.Entries) != 3 || !bytes.Equal(start.Data, want.exif(binary.BigEndian)) {
		t.Errorf("got\n%x, want\n%x", start.Data, want.exif(binary.BigEndian))
	}
}

func TestDamagedExif(t *testing.T) {
	const start = "II*\x00\x08\x00\x00\x00\x09\x00\x12\x01\x03\x00\x01\x00\x00\x00"
	for exif, want := range map[string]string{
		start + "\x06\x00\x00\x00": start + "\x01\x00\x00\x00",
		start + "\x06":             start + "\x06",
		"II*\x00\xff\xff\xff\xff":  "II*\x00\xff\xff\xff\xff",
		"not a TIFF header":        "",
		"II*":                      "",
	} {
		if got := (Picture{Orientation: 1, Cropped: true}).Exif([]byte(exif)); string(got) != want {
			t.Errorf("%q became %q, want %q", exif, got, want)
		}
	}
}

const bindings = `<r xmlns:tiff="` + "http://ns.adobe.com/tiff/1.0/" + `" xmlns:e = 'http://ns.adobe.com/exif/1.0/'
	xmlns:xap="http://ns.adobe.com/xap/1.0/" xmlns:g="http://ns.adobe.com/hdr-gain-map/1.0/" xmlns:other="urn:other">`

func TestXMP(t *testing.T) {
	p := Picture{Size: image.Pt(4, 3), Orientation: 1, Cropped: true}
	for xmp, want := range map[string]string{
		`<tiff:Orientation>6</tiff:Orientation>`:                   `<tiff:Orientation>1</tiff:Orientation>`,
		`<d tiff:Orientation = '8' e:PixelXDimension="400"/>`:      `<d tiff:Orientation = '1' e:PixelXDimension="4"/>`,
		`<tiff:ImageLength a="b"> 9 </tiff:ImageLength>`:           `<tiff:ImageLength a="b">3</tiff:ImageLength>`,
		`<a/><xap:Thumbnails><li>abc</li></xap:Thumbnails><b/>`:    `<a/><b/>`,
		`<d g:Version="1.0" other:Version="2"/>`:                   `<d other:Version="2"/>`,
		`<d other:Orientation="6" xtiff:Orientation="6"/>`:         "",
		`<tiff:OrientationX>6</tiff:OrientationX>tiff:Orientation`: "",
		`<tiff:Orientation/><tiff:Orientation>6`:                   "",
	} {
		if want == "" {
			want = xmp
		}
		if got := p.XMP([]byte(bindings + xmp)); string(got) != bindings+want {
			t.Errorf("%s became %s, want %s", xmp, bytes.TrimPrefix(got, []byte(bindings)), want)
		}
	}
}

func TestXMPInEveryEncoding(t *testing.T) {
	const want = `<?xml version="1.0" encoding="UTF-8"?><é>図😀</é>`
	for _, order := range []binary.ByteOrder{binary.BigEndian, binary.LittleEndian} {
		for _, mark := range []string{"", "\ufeff"} {
			runes := []rune(mark + strings.Replace(want, "UTF-8", "utf-16", 1) + "\x00")
			narrow, _ := binary.Append(nil, order, utf16.Encode(runes))
			wide, _ := binary.Append(nil, order, runes)
			for _, xmp := range [][]byte{narrow, wide, []byte(want)} {
				if got := (Picture{}).XMP(xmp); string(got) != want {
					t.Errorf("%.12x became %q", xmp, got)
				}
			}
		}
	}
}

func seg(marker byte, contents string) string {
	return string([]byte{0xff, marker, byte((len(contents) + 2) >> 8), byte(len(contents) + 2)}) + contents
}

func TestStripJPEG(t *testing.T) {
	const start, end, jfif = "\xff\xd8", "\xff\xd9", "JFIF\x00\x01\x02\x01\x00\x48\x00\x48"
	profile, adobe := seg(0xe2, "ICC_PROFILE\x00\x01\x01abc"), seg(0xee, "Adobe\x00\x64\x00\x00\x00\x00\x00")
	scan := seg(0xda, "header") + "coded \xff\x00 \xff\xd3 \xff\xff\xd4 data"
	secrets := seg(0xe1, "http://ns.adobe.com/xap/1.0/\x00Ann") + seg(0xed, "Photoshop 3.0\x00") +
		seg(0xfe, "\xff\xd9") + seg(0xe2, "MPF\x00") + seg(0xeb, "JP") + seg(0xe0, "JFXX\x00") + "junk\xff"
	in := start + seg(0xe0, jfif+"\x01\x01rgb") + secrets + profile + adobe +
		scan + secrets + scan + end + start + secrets
	got, err := StripJPEG([]byte(in), 1)
	want := start + seg(0xe0, jfif+"\x00\x00") + profile + adobe + scan + scan + end
	if err != nil || string(got) != want {
		t.Errorf("got\n%q, %v; want\n%q", got, err, want)
	}
	for n := range strings.LastIndex(in, end+start) + 2 {
		if got, err := StripJPEG([]byte(in[:n]), 1); err == nil {
			t.Fatalf("%d bytes give %q", n, got)
		}
	}
}

func TestStripKeepsHowThePictureLooks(t *testing.T) {
	var plain bytes.Buffer
	if err := jpeg.Encode(&plain, image.NewGray(image.Rect(0, 0, 8, 8)), nil); err != nil {
		t.Fatal(err)
	}
	with := func(exif string) []byte {
		return slices.Insert(slices.Clone(plain.Bytes()), 2, []byte(seg(0xe1, "Exif\x00\x00"+exif))...)
	}
	const header, turned = "MM\x00*\x00\x00\x00\x08", "\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00"
	const last = "\x00\x00\x00\x00"
	sRGB := newCamera()
	sRGB.interop = nil
	for name, test := range map[string][2][]byte{
		"turned by its file": {plain.Bytes(), with(header + "\x00\x01" + turned + last)},
		"turned":             {with(string(sRGB.exif(binary.LittleEndian))), with(header + "\x00\x01" + turned + last)},
		"Adobe RGB": {with(string(newCamera().exif(binary.LittleEndian))), with(header +
			"\x00\x02" + turned + "\x87\x69\x00\x04\x00\x00\x00\x01\x00\x00\x00\x26" + last +
			"\x00\x02\xa0\x01\x00\x03\x00\x00\x00\x01\xff\xff\x00\x00" +
			"\xa0\x05\x00\x04\x00\x00\x00\x01\x00\x00\x00\x44" + last +
			"\x00\x01\x00\x01\x00\x02\x00\x00\x00\x04R03\x00" + last)},
	} {
		if got, err := StripJPEG(test[0], 6); err != nil || !bytes.Equal(got, test[1]) {
			t.Errorf("%s: got\n%.120x, %v; want\n%.120x", name, got, err, test[1])
		}
	}
}

var everyEdit = Picture{Size: image.Pt(70000, 2), Orientation: 1, Turned: true, Cropped: true, Space: ToOther}

func FuzzExif(f *testing.F) {
	f.Add(newCamera().exif(binary.BigEndian))
	f.Add(newCamera().exif(binary.LittleEndian))
	f.Fuzz(func(t *testing.T, exif []byte) {
		before := bytes.Clone(exif)
		edited := everyEdit.Exif(exif)
		ForTIFF(exif)
		EssentialExif(exif, 1)
		if len(edited) > len(exif) || !bytes.Equal(exif, before) {
			t.Error("it grew, or was not copied")
		}
	})
}

func FuzzXMP(f *testing.F) {
	f.Add([]byte(bindings + `<tiff:Orientation>6</tiff:Orientation><d g:Version="1"/>`))
	f.Add([]byte("\xff\xfe<\x00x\x00"))
	f.Fuzz(func(t *testing.T, xmp []byte) {
		if edited := everyEdit.XMP(xmp); !utf8.Valid(edited) {
			t.Errorf("got %q", edited)
		}
	})
}

func FuzzStripJPEG(f *testing.F) {
	f.Add([]byte("\xff\xd8" + seg(0xe1, "Exif\x00\x00"+string(newCamera().exif(binary.BigEndian))) +
		seg(0xda, "") + "\xff\xd9"))
	f.Fuzz(func(t *testing.T, file []byte) {
		once, err := StripJPEG(file, 1)
		if err != nil {
			return
		}
		if twice, err := StripJPEG(once, 1); err != nil || !bytes.Equal(twice, once) {
			t.Errorf("%q becomes %q, %v", once, twice, err)
		}
	})
}
