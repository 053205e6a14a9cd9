package jxl_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"image"
	"image/jpeg"
	"io"
	"math/rand"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/unbrotli"
)

// A recompressed is a fixture and the JPEG that it was made from.
type recompressed struct {
	name       string
	data, jpeg []byte
}

func readRecompressed(t testing.TB, patterns ...string) (files []recompressed) {
	t.Helper()
	for _, pattern := range patterns {
		paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
		if len(paths) == 0 {
			t.Fatalf("no fixture matches %s", pattern)
		}
		for _, path := range paths {
			data, dataErr := os.ReadFile(path)
			original, originalErr := os.ReadFile(strings.TrimSuffix(path, filepath.Ext(path)) + ".jpg")
			if err := errors.Join(dataErr, originalErr); err != nil {
				t.Fatal(err)
			}
			files = append(files, recompressed{path, data, original})
		}
	}
	return files
}

// wantJPEG checks that r gives want, or else wantErr and not one byte.
func wantJPEG(t *testing.T, name string, r io.Reader, want []byte, wantErr error) {
	t.Helper()
	var got bytes.Buffer
	if err := jxl.ReconstructJPEG(&got, r); !errors.Is(err, wantErr) || !bytes.Equal(got.Bytes(), want) {
		t.Errorf("%s: got %d bytes, %v; want %d bytes, %v", name, got.Len(), err, len(want), wantErr)
	}
}

// wrapInAnnexM returns the stream that holds file unchanged.
func wrapInAnnexM(file []byte) []byte {
	const header = "\x0A\x04\x42\xD2\xD5\x4E\x12\x02\x18\x04\x4A"
	return append(binary.AppendUvarint([]byte(header), uint64(len(file))), file...)
}

func TestReconstructJPEG(t *testing.T) {
	defer budget.Poison.Store(budget.Poison.Swap(true))
	for _, f := range readRecompressed(t, "jpeg/*.jxl", "annexm/*.brn", "annexm/*.jpg") {
		wantJPEG(t, f.name, bytes.NewReader(f.data), f.jpeg, nil)
		wantJPEG(t, f.name+", byte by byte", iotest.OneByteReader(bytes.NewReader(f.data)), f.jpeg, nil)
		wantJPEG(t, f.name+", wrapped", bytes.NewReader(wrapInAnnexM(f.jpeg)), f.jpeg, nil)
	}
}

func TestReconstructJPEGOnThreads(t *testing.T) {
	f := readRecompressed(t, "jpeg/420_eight_groups.jxl")[0]
	for _, threads := range []int{1, 2, 3, 8} {
		// Options for pixels have no effect.
		d := newDecoder(t, f.data, jxl.Options{Threads: threads, Downscale: 8})
		var got bytes.Buffer
		if err := d.ReconstructJPEG(&got); err != nil || !bytes.Equal(got.Bytes(), f.jpeg) {
			t.Errorf("%d threads: got %d bytes, %v", threads, got.Len(), err)
		}
		if _, err := d.Next(); !errors.Is(err, io.EOF) {
			t.Errorf("a frame after the JPEG: got %v", err)
		}
		if err := d.ReconstructJPEG(&got); !errors.Is(err, jxl.ErrOption) {
			t.Errorf("a second JPEG: got %v", err)
		}
	}
}

// editBoxes returns a file with the boxes that edit makes of those after ftyp. Each
// is a type and its contents, and none is compressed.
func editBoxes(t *testing.T, file []byte, edit func(boxes []string) []string) []byte {
	const start = 12 + 20
	var boxes []string
	for rest := file[start:]; len(rest) > 0; rest = rest[binary.BigEndian.Uint32(rest):] {
		box := rest[4:binary.BigEndian.Uint32(rest)]
		if string(box[:4]) == "brob" {
			contents, err := unbrotli.Decode(budget.Unlimited(), box[8:])
			if err != nil {
				t.Fatal(err)
			}
			box = slices.Concat(box[4:8], contents)
		}
		boxes = append(boxes, string(box))
	}
	file = slices.Clone(file[:start])
	for _, box := range edit(boxes) {
		file = append(binary.BigEndian.AppendUint32(file, uint32(4+len(box))), box...)
	}
	return file
}

// replaceBox returns an edit that changes the boxes of one type, or drops those that
// change makes empty.
func replaceBox(boxType string, change func(box string) string) func([]string) []string {
	return func(boxes []string) []string {
		for i, box := range boxes {
			if box[:4] == boxType {
				boxes[i] = change(box)
			}
		}
		return slices.DeleteFunc(boxes, func(box string) bool { return box == "" })
	}
}

func TestJPEGBoxesComeInAnyOrder(t *testing.T) {
	f, rng := readRecompressed(t, "jpeg/metadata.jxl")[0], rand.New(rand.NewSource(1))
	for range 20 {
		data := editBoxes(t, f.data, func(boxes []string) (shuffled []string) {
			for _, box := range boxes {
				at := len(shuffled)
				if !strings.HasPrefix(box, "jxl") {
					at = rng.Intn(at + 1)
				}
				shuffled = slices.Insert(shuffled, at, box)
			}
			last := rng.Intn(len(shuffled))
			if box := shuffled[last]; !strings.HasPrefix(box, "jxl") {
				shuffled = append(slices.Delete(shuffled, last, last+1), box)
			}
			return shuffled
		})
		wantJPEG(t, "seeking", bytes.NewReader(data), f.jpeg, nil)
		wantJPEG(t, "streaming", iotest.DataErrReader(bytes.NewReader(data)), f.jpeg, nil)
	}
}

func TestEditedFileGivesPixelsButNoJPEG(t *testing.T) {
	files := readRecompressed(t, "jpeg/metadata.jxl")
	drop := func(string) string { return "" }
	for name, c := range map[string]struct {
		edit func([]string) []string
		want error
	}{
		"longer Exif": {replaceBox("Exif", func(box string) string { return box + "!" }), jxl.ErrJPEGMismatch},
		"no Exif":     {replaceBox("Exif", drop), jxl.ErrJPEGMismatch},
		"shorter XMP": {replaceBox("xml ", func(box string) string { return box[:9] }), jxl.ErrJPEGMismatch},
		"no jbrd":     {replaceBox("jbrd", drop), jxl.ErrNoJPEG},
		"half a jbrd": {replaceBox("jbrd", func(box string) string { return box[:len(box)/2] }), jxl.ErrMalformed},
	} {
		data := editBoxes(t, files[0].data, c.edit)
		wantJPEG(t, name, bytes.NewReader(data), nil, c.want)
		d, err := jxl.NewDecoder(context.Background(), iotest.HalfReader(bytes.NewReader(data)), nil)
		if err != nil {
			t.Fatal(err)
		}
		if err := d.ReconstructJPEG(io.Discard); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v", name, err)
		}
		if _, err := d.Next(); err != nil {
			t.Errorf("%s: no pixels: %v", name, err)
		}
	}
}

func TestAnotherImagesJBRDIsRefused(t *testing.T) {
	files := readRecompressed(t, "jpeg/420_eight_groups.jxl", "jpeg/444_progressive.jxl")
	var other string
	editBoxes(t, files[0].data, replaceBox("jbrd", func(box string) string { other = box; return box }))
	data := editBoxes(t, files[1].data, replaceBox("jbrd", func(string) string { return other }))
	wantJPEG(t, "other Huffman tables", bytes.NewReader(data), nil, jxl.ErrJPEGMismatch)
}

func TestCutFileGivesNoJPEG(t *testing.T) {
	files := readRecompressed(t, "jpeg/metadata.jxl", "annexm/grey_v0.brn")
	plain := load(t, "jpeg/444_progressive.jpg")
	for _, data := range [][]byte{files[0].data, files[1].data, wrapInAnnexM(files[0].jpeg), plain} {
		for n := 1; n < len(data) && !t.Failed(); n += 3 {
			wantJPEG(t, "cut", bytes.NewReader(data[:n]), nil, io.ErrUnexpectedEOF)
		}
	}
}

func TestPlainJPEGEndsAtItsOwnEOI(t *testing.T) {
	plain := load(t, "jpeg/rgb.jpg")
	thumbnail := append(binary.BigEndian.AppendUint16([]byte("\xff\xe1"), uint16(2+len(plain))), plain...)
	whole := slices.Concat(plain[:2], thumbnail, plain[2:])
	wantJPEG(t, "whole", bytes.NewReader(whole), whole, nil)
	for _, n := range []int{2 + len(thumbnail), len(whole) - 2, len(whole) - 1} {
		wantJPEG(t, "cut", bytes.NewReader(whole[:n]), nil, io.ErrUnexpectedEOF)
		// Brunsli wraps just such files, and then they are the original.
		wantJPEG(t, "cut and wrapped", bytes.NewReader(wrapInAnnexM(whole[:n])), whole[:n], nil)
	}
}

func TestPlainJPEGCutInItsGainMapIsCut(t *testing.T) {
	whole := load(t, "gainmap/quarter.jpg")
	wantJPEG(t, "whole", bytes.NewReader(whole), whole, nil)
	wantJPEG(t, "cut", bytes.NewReader(whole[:len(whole)-50]), nil, io.ErrUnexpectedEOF)
}

func TestPlainJPEGIsNotTurnedAndKeepsItsTag(t *testing.T) {
	f := readRecompressed(t, "jpeg/turned.jxl")[0]
	for _, data := range [][]byte{f.jpeg, wrapInAnnexM(f.jpeg)} {
		d := newDecoder(t, data, jxl.Options{})
		wantEqual(t, "the orientation", d.Info().Orientation, 1)
		wantEqual(t, "the size", must(d.Next())(t).Image.Bounds().Size(), image.Pt(24, 8))
		exif := must(d.Metadata())(t).Exif
		if !bytes.Contains(exif, []byte("\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06")) {
			t.Errorf("the Exif is %q", exif)
		}
	}
}

func TestReconstructJPEGErrors(t *testing.T) {
	closed, w := io.Pipe()
	if err := closed.Close(); err != nil {
		t.Fatal(err)
	}
	cancelled, cancel := context.WithCancel(context.Background())
	cancel()
	for _, f := range readRecompressed(t, "jpeg/420_eight_groups.jxl", "annexm/420_v2.brn") {
		for _, c := range []struct {
			ctx     context.Context
			options jxl.Options
			want    error
		}{
			{context.Background(), jxl.Options{}, io.ErrClosedPipe},
			{context.Background(), jxl.Options{MaxPixels: 100}, jxl.ErrLimit},
			{context.Background(), jxl.Options{MaxMemory: 40_000}, jxl.ErrLimit},
			{cancelled, jxl.Options{}, context.Canceled},
		} {
			d, err := jxl.NewDecoder(c.ctx, bytes.NewReader(f.data), &c.options)
			if err == nil {
				err = d.ReconstructJPEG(w)
			}
			if !errors.Is(err, c.want) {
				t.Errorf("%s: got %v, want %v", f.name, err, c.want)
			}
		}
	}
}

func TestPlainJPEGIsHandedToImageJPEG(t *testing.T) {
	for _, f := range readRecompressed(t, "jpeg/[gmr]*.jpg") {
		got, err := jxl.Decode(bytes.NewReader(f.data))
		want, wantErr := jpeg.Decode(bytes.NewReader(f.data))
		config, configErr := jxl.DecodeConfig(bytes.NewReader(f.data))
		if err := errors.Join(err, wantErr, configErr); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(got, want) || config.ColorModel != want.ColorModel() ||
			config.Width != want.Bounds().Dx() {
			t.Errorf("%s: got a %T and %v, unlike image/jpeg", f.name, got, config)
		}
		if _, format, _ := image.DecodeConfig(bytes.NewReader(f.data)); format != "jpeg" {
			t.Errorf("%s is registered as %q", f.name, format)
		}
	}
}

func TestAnnexMIsAnImageFormat(t *testing.T) {
	files := readRecompressed(t, "annexm/*.brn")
	for _, f := range readRecompressed(t, "jpeg/[gmr]*.jpg") {
		files = append(files, recompressed{name: f.name, data: wrapInAnnexM(f.data)})
	}
	for _, f := range files {
		m, format, err := image.Decode(bytes.NewReader(f.data))
		header := f.data
		if f.jpeg != nil {
			header = header[:8+header[7]]
		}
		config, _, configErr := image.DecodeConfig(bytes.NewReader(header))
		if err := errors.Join(err, configErr); err != nil {
			t.Fatalf("%s: %v", f.name, err)
		}
		if format != "jxl" || config.ColorModel != m.ColorModel() ||
			m.Bounds() != image.Rect(0, 0, config.Width, config.Height) {
			t.Errorf("%s: got a %T of %v as %q, and %v", f.name, m, m.Bounds(), format, config)
		}
	}
}

func TestJPEGKeepsItsMetadataInEveryForm(t *testing.T) {
	f := readRecompressed(t, "jpeg/metadata.jxl")[0]
	for _, data := range [][]byte{f.data, f.jpeg, wrapInAnnexM(f.jpeg)} {
		d, err := jxl.NewDecoder(context.Background(), bytes.NewReader(data), nil)
		if err != nil {
			t.Fatal(err)
		}
		m, err := d.Metadata()
		profile, profileErr := d.Info().ColorSpace.ICC()
		if err := errors.Join(err, profileErr); err != nil {
			t.Fatal(err)
		}
		if !m.HasJPEG || !bytes.HasPrefix(m.Exif, []byte("MM")) || string(m.XMP) != "<x:xmpmeta/>" ||
			!bytes.Contains(f.jpeg, profile[200:]) {
			t.Errorf("%s: got %+v and a profile of %d bytes", d.Info().Format, m, len(profile))
		}
	}
}
