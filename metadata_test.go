package jxl_test

import (
	"bytes"
	"context"
	"io"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// readers returns the kinds of reader that a file can arrive through.
func readers(data []byte) []io.Reader {
	moved := bytes.NewReader(append([]byte("skip"), data...))
	_, _ = moved.Seek(4, io.SeekStart)
	return []io.Reader{moved, iotest.OneByteReader(bytes.NewReader(data)), iotest.DataErrReader(bytes.NewReader(data))}
}

func TestFilesAsTheyArrive(t *testing.T) {
	code := load(t, "photo_small")
	want, whole := decode(t, code, jxl.Options{}), synth.Box("jxlc", code)
	var everyByte []int
	for i := range code {
		everyByte = append(everyByte, i)
	}
	parts := synth.Parts(code, 1, 1, 300)
	empty := slices.Concat(synth.Box("free", nil), synth.Box("Exif", nil), synth.Box("brob", nil))
	for name, data := range map[string][]byte{
		"bytes after a codestream": append(slices.Clone(code), "more"...),
		"bytes after a container":  synth.Container(whole, []byte("\x00\x00\x00\x03junk and more")),
		"unknown and empty boxes":  synth.Container(synth.Box("abcd", code), empty, whole),
		"an open-ended box":        synth.Container(synth.OpenBox("jxlc", code)),
		"64-bit boxes":             synth.Container(synth.LongBox("abcd", nil), synth.LongBox("jxlc", code)),
		"a part for every byte":    synth.Container(synth.Parts(code, everyByte...)...),
		"parts out of order":       synth.Container(parts[3], parts[1], synth.Box("xml ", nil), parts[0], parts[2]),
		"an open-ended first part": synth.Container(parts[1], parts[2], parts[3], synth.OpenBox("jxlp", parts[0][8:])),
	} {
		for _, r := range readers(data) {
			wantEqual(t, name, must(jxl.Decode(r))(t), want)
		}
		for _, r := range readers(data) {
			d := must(jxl.NewDecoder(context.Background(), r, nil))(t)
			if m := must(d.Metadata())(t); m.Exif != nil {
				t.Errorf("%s: Exif %q", name, m.Exif)
			}
			wantEqual(t, name+", after its metadata", must(d.Next())(t).Image, want)
		}
	}
}

func TestMetadata(t *testing.T) {
	parts := synth.Parts(counter(), 30)
	data := synth.Container(
		brob(t, "xml ", []byte("<x/>")), parts[0], synth.Box("jumb", []byte("one")), parts[1],
		synth.Box("Exif", []byte("\x00\x00\x00\x02..MM\x00*")), brob(t, "jumb", []byte("two")),
		synth.OpenBox("jhgm", []byte("gain")),
	)
	want := jxl.Metadata{
		Exif:    []byte("MM\x00*"),
		XMP:     []byte("<x/>"),
		JUMBF:   [][]byte{[]byte("one"), []byte("two")},
		GainMap: []byte("gain"),
	}
	for first := range 5 {
		for _, r := range readers(data) {
			d := must(jxl.NewDecoder(context.Background(), r, nil))(t)
			for i := range 5 {
				if i >= first {
					wantEqual(t, "the metadata", *must(d.Metadata())(t), want)
				}
				if i < 4 {
					must(d.Next())(t)
				}
			}
		}
	}
	wantEqual(t, "HasJPEG", must(newDecoder(t, load(t, "jpeg_420"), jxl.Options{}).Metadata())(t).HasJPEG, true)
}

func TestADamagedBoxLosesOnlyItself(t *testing.T) {
	const tiff = "MM\x00*\x00\x00\x00\x08"
	code := load(t, "photo_tiny")
	intact := [][]byte{
		synth.Box("Exif", []byte("\x00\x00\x00\x00"+tiff)), synth.Box("jxlc", code),
		brob(t, "xml ", []byte("<x/>")), synth.Box("jumb", []byte("one")),
	}
	want := jxl.Metadata{Exif: []byte(tiff), XMP: []byte("<x/>"), JUMBF: [][]byte{[]byte("one")}}
	for _, c := range []struct {
		name     string
		box      []byte
		kind     error
		onlyLast bool // nothing after it can be found
	}{
		{`"jumb"`, synth.Box("brob", []byte("jumb\xff\xff\xff")), jxl.ErrMalformed, false},
		{`"Exif"`, synth.Box("brob", []byte("Exif")), jxl.ErrMalformed, false},
		{`"Exif"`, synth.Box("Exif", []byte("\xff\xff\xff\xffII")), jxl.ErrMalformed, false},
		{`"abcd"`, synth.Box("brob", []byte("abcd\x00")), jxl.ErrMalformed, false},
		{`"brob"`, synth.Box("brob", []byte("xm")), jxl.ErrMalformed, false},
		{`"xml"`, brob(t, "xml ", make([]byte, 3<<20)), jxl.ErrLimit, false},
		{`"jhgm"`, synth.Box("jhgm", make([]byte, 3<<20)), jxl.ErrLimit, false},
		{`"jhgm"`, synth.Box("jhgm", make([]byte, 99))[:50], io.ErrUnexpectedEOF, true},
		{`"brob"`, brob(t, "xml ", nil)[:10], io.ErrUnexpectedEOF, true},
		{`"jumb"`, []byte("\x00\x00\x00\x03jumb"), jxl.ErrMalformed, true},
	} {
		for at := range len(intact) + 1 {
			if c.onlyLast && at < len(intact) {
				continue
			}
			data := synth.Container(slices.Insert(slices.Clone(intact), at, c.box)...)
			for _, r := range []io.Reader{bytes.NewReader(data), bytes.NewBuffer(data)} {
				d := must(jxl.NewDecoder(context.Background(), r, &jxl.Options{MaxMemory: 2 << 20}))(t)
				for range 2 {
					m, err := d.Metadata()
					wantError(t, err, c.kind, c.name)
					wantEqual(t, "the metadata beside "+c.name, m, &want)
				}
				wantEqual(t, "the picture", must(d.Next())(t).Image, decode(t, code, jxl.Options{}))
			}
		}
	}
}

func TestEachDamagedBoxIsNamed(t *testing.T) {
	code, broken := synth.Box("jxlc", load(t, "photo_tiny")), synth.Box("brob", []byte("jumb!"))
	_, err := newDecoder(t, synth.Container(broken, code, []byte("\x00\x00\x00\x09Exif")), jxl.Options{}).Metadata()
	wantError(t, err, jxl.ErrMalformed, `"jumb"`)
	wantError(t, err, io.ErrUnexpectedEOF, `"Exif"`)

	_, err = newDecoder(t, synth.Container(code, bytes.Repeat(broken, 1000)), jxl.Options{}).Metadata()
	wantError(t, err, jxl.ErrLimit, "no more boxes")
}

func TestExifIsFoundWithoutItsOffset(t *testing.T) {
	const tiff = "II*\x00\x08\x00\x00\x00\x00\x00\x00\x00\x00\x00"
	code := synth.Box("jxlc", load(t, "photo_tiny"))
	for _, start := range []string{"", "Exif\x00\x00", "\x00\x00\x00\x00Exif\x00\x00", "\x00\x00\x00\x06Exif\x00\x00"} {
		for _, box := range [][]byte{synth.Box("Exif", []byte(start+tiff)), brob(t, "Exif", []byte(start+tiff))} {
			m := must(newDecoder(t, synth.Container(box, code), jxl.Options{}).Metadata())(t)
			wantEqual(t, "the Exif", string(m.Exif), tiff)
		}
	}
}
