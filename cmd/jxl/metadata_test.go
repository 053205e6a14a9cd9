package main

import (
	"bytes"
	"fmt"
	"image/jpeg"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// cameraExif returns Exif with a make, an orientation and a size of up to 255x255. If there is a
// thumbnail, it comes last.
func cameraExif(orientation, width, height byte, thumbnail string) string {
	next := either(thumbnail == "", "\x00", "\x50")
	return "MM\x00*\x00\x00\x00\x08" +
		"\x00\x03" + "\x01\x0f\x00\x02\x00\x00\x00\x04Cam\x00" +
		"\x01\x12\x00\x03\x00\x00\x00\x01\x00" + string([]byte{orientation}) + "\x00\x00" +
		"\x87\x69\x00\x04\x00\x00\x00\x01\x00\x00\x00\x32" + "\x00\x00\x00" + next +
		"\x00\x02" + "\xa0\x02\x00\x04\x00\x00\x00\x01\x00\x00\x00" + string([]byte{width}) +
		"\xa0\x03\x00\x04\x00\x00\x00\x01\x00\x00\x00" + string([]byte{height}) + "\x00\x00\x00\x00" +
		either(thumbnail == "", "", "\x00\x02"+"\x02\x01\x00\x04\x00\x00\x00\x01\x00\x00\x00\x6e"+
			"\x02\x02\x00\x04\x00\x00\x00\x01\x00\x00\x00"+string([]byte{byte(len(thumbnail))})+
			"\x00\x00\x00\x00"+thumbnail)
}

func authorXMP(orientation int) string {
	return fmt.Sprintf(`<x xmlns:tiff="http://ns.adobe.com/tiff/1.0/" tiff:Orientation="%d" tiff:Artist="Ann"/>`,
		orientation)
}

// photo returns a file that is stored as 8x4.
func photo(orientation int, boxes ...[]byte) []byte {
	img := synth.Image(8, 4)
	img.Orientation = orientation
	return synth.Container(append([][]byte{synth.Box("jxlc", synth.Codestream(img, flat(img, 1, 2, 3)))}, boxes...)...)
}

func exifBox(exif string) []byte { return synth.Box("Exif", []byte("\x00\x00\x00\x00"+exif)) }
func xmpBox(xmp string) []byte   { return synth.Box("xml ", []byte(xmp)) }

// withSegments returns a JPEG with segments after its first marker. Each starts with its marker's second byte.
func withSegments(file []byte, segments ...string) []byte {
	for _, s := range slices.Backward(segments) {
		start := []byte{0xff, s[0], byte((len(s) + 1) >> 8), byte(len(s) + 1)}
		file = slices.Insert(file, 2, append(start, s[1:]...)...)
	}
	return file
}

func TestMetadataIsTrueOfTheOutput(t *testing.T) {
	s := newShell(t)
	s.put("turned", photo(6, exifBox(cameraExif(6, 8, 4, "THUMB")), xmpBox(authorXMP(6))))
	s.put("upright", photo(1, exifBox(cameraExif(1, 8, 4, "THUMB")), xmpBox(authorXMP(1))))
	for line, exif := range map[string]string{
		"@upright":                cameraExif(1, 8, 4, "THUMB"),
		"@upright --crop 0,0,8,4": cameraExif(1, 8, 4, "THUMB"),
		"@upright --fit 4":        cameraExif(1, 4, 2, "THUMB"),
		"@upright --crop 1,1,3,2": cameraExif(1, 3, 2, ""),
		"@turned":                 cameraExif(1, 4, 8, ""),
		"@turned --downscale 2":   cameraExif(1, 2, 4, ""),
	} {
		for _, format := range []string{"png", "jpg", "tif"} {
			s.ok("jxl decode " + line + " - --output_format " + format)
			s.wantWords(s.out, either(format == "tif", exif[10:34], exif), authorXMP(1)) // TIFF has the size elsewhere
			if !strings.Contains(exif, "THUMB") {
				s.wantNone(s.out, "THUMB")
			}
		}
	}
}

func TestAJPEGKeepsItsOrientation(t *testing.T) {
	s := newShell(t)
	s.put("in", withSegments(fixture("jpeg_420.jpg"), "\xe1Exif\x00\x00"+cameraExif(6, 0, 0, ""),
		"\xe1http://ns.adobe.com/xap/1.0/\x00"+authorXMP(6)))
	s.ok("jxl decode @in - --output_format png --crop 0,0,9,5")
	s.wantWords(s.out, cameraExif(6, 9, 5, ""), authorXMP(6))
	s.ok("jxl decode @in - --output_format exif")
	s.wantText(s.out, cameraExif(6, 0, 0, ""))
	s.ok("jxl decode @in @out.bmp")
	s.wantWords(s.errors, "says to turn the picture")
	for _, flags := range []string{"png", "tif", "jpg", "jpg -j"} {
		s.ok("jxl decode @in - --strip --output_format " + flags)
		s.wantWords(s.out, turnedExif[10:])
		s.wantNone(s.out, "Cam\x00", "Ann")
	}
}

func TestXMPBecomesUTF8(t *testing.T) {
	s := newShell(t)
	s.put("in", photo(1, xmpBox("\x00<\x00\xe9\x00/\x00>")))
	s.ok("jxl decode @in - --output_format png")
	s.wantWords(s.out, "\x00\x00\x00\x1biTXtXML:com.adobe.xmp\x00\x00\x00\x00\x00<é/>")
}

func TestOneDamagedBoxLosesOnlyItself(t *testing.T) {
	s := newShell(t)
	damaged := synth.Box("brob", []byte("jumb\xff\xff\xff"))
	s.put("in", photo(1, damaged, exifBox(uprightExif), xmpBox(authorXMP(1))))
	s.ok("jxl decode @in - --output_format png")
	s.wantWords(s.out, uprightExif, authorXMP(1))
	s.wantWords(s.errors, "left out", "jumb")
	s.ok("jxl decode @in - --output_format xmp")
	s.wantText(s.out, authorXMP(1))
	s.fails("jxl info @in", failed, "jumb")
	s.wantWords(s.out, "Exif", "XMP")
}

func TestMetadataTooLargeForJPEGIsNamed(t *testing.T) {
	s := newShell(t)
	s.put("in", photo(1, exifBox(uprightExif), xmpBox(authorXMP(1)+strings.Repeat(" ", 1<<16))))
	s.ok("jxl decode @in - --output_format jpg -j")
	s.wantWords(s.errors, "its XMP is left out")
	s.wantWords(s.out, uprightExif)
}

func TestEditedMetadataGoesIntoTheOriginalJPEG(t *testing.T) {
	s, original := newShell(t), fixture("jpeg/metadata.jpg")
	file := fixture("jpeg/metadata.jxl")
	first := bytes.Index(file, []byte("jbrd")) - 4
	s.put("in/a.jxl", slices.Insert(file, first, exifBox(cameraExif(1, 8, 4, ""))...))
	s.fails("jxl decode @in/a.jxl @out.jpg -J", failed, "JPEG")
	s.fails("jxl check @in --quiet", failed, "does not come back")
	s.ok("jxl decode @in @out")
	s.wantWords(s.errors, "present metadata")
	scan := original[bytes.LastIndex(original, []byte("\xff\xda")):]
	s.wantWords(string(s.get("out/a.jpg")), "Cam\x00", string(scan))
}

func TestStrip(t *testing.T) {
	s := newShell(t)
	s.put("in", photo(6, exifBox(cameraExif(6, 8, 4, "THUMB")), xmpBox(authorXMP(6))))
	for format, profile := range map[string]string{"png": "iCCP", "jpg": "ICC_PROFILE", "tif": "acsp"} {
		s.ok("jxl decode @in @out --strip --color_space DisplayP3 --output_format " + format)
		s.wantNone(string(s.get("out")), "Cam\x00", "Ann", "THUMB", "Exif", "eXIf")
		s.wantWords(string(s.get("out")), profile)
		s.wantText(fmt.Sprint(s.image("out").Bounds().Size()), "(4,8)")
	}
}

func TestStripOfARebuiltJPEGKeepsItsPicture(t *testing.T) {
	s := newShell(t)
	s.put("in", fixture("jpeg/metadata.jxl"))
	s.ok("jxl decode @in @out.jpg --strip -J")
	s.wantWords(string(fixture("jpeg/metadata.jpg")), "Exif\x00\x00", "ns.adobe.com/xap")
	s.wantNone(string(s.get("out.jpg")), "ns.adobe.com/xap")
	s.wantImage("out.jpg", must(jpeg.Decode(bytes.NewReader(fixture("jpeg/metadata.jpg")))), 0)
}

func TestSignificantBits(t *testing.T) {
	s, img := newShell(t), synth.Image(2, 2, headers.Alpha)
	img.Depth.Bits, img.Extra[0].Depth.Bits = 10, 1
	s.put("ten", synth.Codestream(img, flat(img, 1, 2, 3, 1)))
	s.put("eight", layered())
	for line, want := range map[string]string{
		"@ten":                       "\x04sBIT\x0a\x0a\x0a\x01",
		"@eight --bits_per_sample 5": "\x03sBIT\x05\x05\x05",
		"@eight":                     "",
		"@ten --bits_per_sample 8":   "",
		"@ten --downscale 2":         "",
	} {
		s.ok("jxl decode --output_format png " + line + " -")
		if want == "" {
			s.wantNone(s.out, "sBIT")
		}
		s.wantWords(s.out, want)
	}
}

func TestAlphaIsLaidOverTheBackgroundForViewers(t *testing.T) {
	s, img := newShell(t), synth.Image(16, 16, headers.Alpha)
	s.put("in", synth.Codestream(img, flat(img, 200, 0, 90, 0)))
	for flags, want := range map[string]string{"": "\xff\xff\xff", "--background #000000": "\x00\x00\x00"} {
		for _, name := range []string{"out.jpg", "out.bmp"} {
			s.ok("jxl decode @in @" + name + " " + flags)
			r, g, b, _ := s.image(name).At(7, 7).RGBA()
			s.wantText(string([]byte{byte(r >> 8), byte(g >> 8), byte(b >> 8)}), want)
		}
	}
}

func TestStripNamesALostGainMap(t *testing.T) {
	s := newShell(t)
	s.put("in", fixture("gainmap/quarter.jpg"))
	s.ok("jxl decode @in - --output_format jpg --strip")
	s.wantWords(s.errors, "leaves out its gain map")
	s.wantNone(s.out, "MPF\x00", "hdrgm")
}
