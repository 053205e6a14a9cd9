package jxl_test

import (
	"bytes"
	"context"
	"errors"
	"image/jpeg"
	"io"
	"strings"
	"testing"

	"github.com/jxl/jxl"
)

func editedJPEG(t *testing.T, data []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := newDecoder(t, data, jxl.Options{}).ReconstructEditedJPEG(&file); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// ExifTool made the same changes to each fixture and to its JPEG.
func TestEditedJPEGIsWhatTheEditWouldHaveGiven(t *testing.T) {
	for _, f := range readRecompressed(t, "jpeg/edited/*.jxl") {
		d := must(jxl.NewDecoder(context.Background(), bytes.NewBuffer(f.data), nil))(t)
		var file bytes.Buffer
		err := d.ReconstructJPEG(&file)
		wantError(t, err, jxl.ErrJPEGEdited, "Exif")
		wantError(t, err, jxl.ErrJPEGMismatch, "")
		if err := d.ReconstructEditedJPEG(&file); err != nil {
			t.Fatal(err)
		}
		// ExifTool drops the fill bytes before a marker.
		got := bytes.Replace(file.Bytes(), []byte("\xff\xff\xff"), []byte("\xff"), 1)
		wantEqual(t, f.name, got, f.jpeg)
	}
}

func TestUneditedFileGivesTheOriginal(t *testing.T) {
	for _, f := range readRecompressed(t, "jpeg/*.jxl", "annexm/grey_v0.*") {
		wantEqual(t, f.name, editedJPEG(t, f.data), f.jpeg)
	}
}

func TestEditedJPEGGainsAddedMetadata(t *testing.T) {
	const tiff, xmp = "MM\x00*\x00\x00\x00\x08\x00\x00\x00\x00\x00\x00", "<x/>"
	f := readRecompressed(t, "jpeg/grey_2x2.jxl")[0]
	data := editBoxes(t, f.data, func(boxes []string) []string { return append(boxes, "xml "+xmp, "Exif"+tiff) })
	const afterJFIF = 20
	want := string(f.jpeg[:afterJFIF]) + "\xff\xe1\x00\x16Exif\x00\x00" + tiff +
		"\xff\xe1\x00\x23http://ns.adobe.com/xap/1.0/\x00" + xmp + string(f.jpeg[afterJFIF:])
	wantEqual(t, "the JPEG", string(editedJPEG(t, data)), want)
}

func TestEditedJPEGStaysUpright(t *testing.T) {
	f := readRecompressed(t, "jpeg/turned.jxl")[0]
	const turned = "\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00" // as an entry of Exif
	for name, change := range map[string]func(string) string{
		"no Exif":        func(string) string { return "" },
		"damaged Exif":   func(string) string { return "brobExif!" },
		"no orientation": func(box string) string { return strings.Replace(box, "\x01\x12", "\x01\x28", 1) },
		"another":        func(box string) string { return strings.Replace(box, "\x00\x06", "\x00\x01", 1) },
	} {
		file := editedJPEG(t, editBoxes(t, f.data, replaceBox("Exif", change)))
		m := must(newDecoder(t, file, jxl.Options{}).Metadata())(t)
		if !bytes.Contains(m.Exif, []byte(turned)) {
			t.Errorf("%s: got %q", name, m.Exif)
		}
		wantEqual(t, name, must(jpeg.Decode(bytes.NewReader(file)))(t), must(jpeg.Decode(bytes.NewReader(f.jpeg)))(t))
	}
}

func TestOnlyMetadataCountsAsEdited(t *testing.T) {
	f := readRecompressed(t, "jpeg/metadata.jxl")[0]
	damage := func(box string) string { return "brob" + box[:4] + "!" }
	for _, boxType := range []string{"Exif", "xml ", "jbrd"} {
		edited := boxType != "jbrd"
		err := jxl.ReconstructJPEG(io.Discard, bytes.NewReader(editBoxes(t, f.data, replaceBox(boxType, damage))))
		wantError(t, err, jxl.ErrMalformed, strings.TrimSpace(boxType))
		wantEqual(t, "ErrJPEGEdited for "+boxType, errors.Is(err, jxl.ErrJPEGEdited), edited)
	}
}
