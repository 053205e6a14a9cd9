package jpegrecon_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"math/rand"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest/jpegtest"
	. "github.com/jxl/jxl/jpegrecon"
)

func metadata(profile, exif, xmp string) Sources {
	fetch := func(s string) func() ([]byte, error) {
		return func() ([]byte, error) { return []byte(s), nil }
	}
	return Sources{Profile: fetch(profile), Exif: fetch(exif), XMP: fetch(xmp)}
}

func original(a *budget.Arena, box []byte, m Sources) (*JPEG, error) {
	b, err := ReadJBRD(a, box)
	if err != nil {
		return nil, err
	}
	return b.Original(m)
}

// rebuild writes the JPEG that box describes, with the frame of s.
func rebuild(a *budget.Arena, box []byte, m Sources, s *jpegtest.Sample) ([]byte, error) {
	j, err := original(a, box, m)
	if err != nil {
		return nil, err
	}
	var sampling []image.Point
	var quant [][64]int32
	for _, c := range s.Components {
		sampling, quant = append(sampling, c.Sampling), append(quant, s.Quant[c.Quant].Values)
	}
	if err := errors.Join(j.SetFrame(image.Pt(s.Width, s.Height), sampling), j.SetQuant(quant)); err != nil {
		return nil, err
	}
	return write(a, j, s.Planes)
}

func TestJBRDRoundTrip(t *testing.T) {
	for seed := range int64(100) {
		rng := rand.New(rand.NewSource(seed))
		sampling := []image.Point{{2, 2}, one, one}[:1+seed%2*2]
		s := jpegtest.Random(rng, image.Pt(1+rng.Intn(60), 1+rng.Intn(40)), sampling...)
		got, err := rebuild(budget.Unlimited(), jbrd(s.JPEG), Sources{}, s)
		if err != nil || !bytes.Equal(got, s.File) {
			t.Fatalf("seed %d: got %d bytes, %v; want %d bytes", seed, len(got), err, len(s.File))
		}
	}
}

const profile, exif, xmp = "first, second", "\x00\x00\x00\x00II*\x00", "<x/>"

// withMetadata returns a JPEG with a profile in two parts, Exif, XMP and an empty DHT.
func withMetadata() *jpegtest.Sample {
	s := sampleWith(func(s *jpegtest.Sample) bool { return len(s.Padding) > 0 && len(s.Scans) > 1 })
	var segments []byte
	for i, app := range []string{
		"\xE2ICC_PROFILE\x00\x01\x02first, ", "\xE1Exif\x00\x00II*\x00",
		"\xE1http://ns.adobe.com/xap/1.0/\x00<x/>", "\xE2ICC_PROFILE\x00\x02\x02second",
	} {
		segment := append([]byte{app[0], 0, byte(len(app) + 1)}, app[1:]...)
		s.Markers, s.Apps = slices.Insert(s.Markers, i, app[0]), slices.Insert(s.Apps, i, segment)
		segments = append(append(segments, 0xFF), segment...)
	}
	s.Markers = slices.Insert(s.Markers, 0, DHT)
	s.Huffman = slices.Insert(s.Huffman, 0, HuffmanTable{Absent: true, Last: true})
	s.File = slices.Concat(s.File[:2], []byte{0xFF, DHT, 0, 2}, segments, s.File[2:])
	return s
}

func TestMetadataIsPutBack(t *testing.T) {
	s := withMetadata()
	got, err := rebuild(budget.Unlimited(), jbrd(s.JPEG), metadata(profile, exif, xmp), s)
	if err != nil || !bytes.Equal(got, s.File) {
		t.Errorf("got %q, %v", got, err)
	}
	if string(s.Profile()) != profile || string(s.Exif()) != exif[4:] || string(s.XMP()) != xmp {
		t.Errorf("found %q, %q and %q", s.Profile(), s.Exif(), s.XMP())
	}
	s.Apps = s.Apps[1:]
	if s.Profile() != nil {
		t.Error("half of a profile was returned")
	}
}

func TestEditedMetadataIsRefused(t *testing.T) {
	s := withMetadata()
	for _, c := range []struct {
		want string
		m    Sources
	}{
		{"ICC", metadata("", exif, xmp)},
		{"ICC", metadata(profile+"!", exif, xmp)},
		{"Exif", metadata(profile, "", xmp)},
		{"Exif", metadata(profile, exif+"!", xmp)},
		{"XMP", metadata(profile, exif, xmp[1:])},
	} {
		_, err := original(budget.Unlimited(), jbrd(s.JPEG), c.m)
		if !errors.Is(err, fault.ErrEdited) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want a mismatch of %s", err, c.want)
		}
	}
}

func TestFrameMustFit(t *testing.T) {
	j := &JPEG{Components: []Component{{Quant: 0}, {Quant: 2}, {Quant: 2}}, Quant: make([]QuantTable, 3)}
	err := j.SetQuant([][64]int32{{1}, {2}, {2}})
	if err != nil || j.Quant[1].Values[0] != 1 || j.Quant[2].Values[0] != 2 {
		t.Errorf("an unused table: got %v, %v", j.Quant, err)
	}
	shared := j.SetQuant([][64]int32{{1}, {2}, {3}})
	j.Components[0].Quant = 1
	firstUnused := j.SetQuant([][64]int32{{1}, {2}, {2}})
	tooWide := j.SetFrame(image.Pt(1<<16, 1), []image.Point{one, one, one})
	for i, err := range []error{shared, firstUnused, tooWide} {
		if !errors.Is(err, fault.ErrMismatch) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}

func TestCutBoxIsMalformed(t *testing.T) {
	box := jbrd(withMetadata().JPEG)
	a := budget.Unlimited()
	for n := range box {
		if _, err := original(a, box[:n], metadata(profile, exif, xmp)); !errors.Is(err, fault.ErrMalformed) {
			t.Fatalf("%d of %d bytes: got %v", n, len(box), err)
		}
		a.Reset()
	}
}

func TestBrotliBombIsRefused(t *testing.T) {
	j := sampleWith(func(*jpegtest.Sample) bool { return true }).JPEG
	j.Markers = slices.Concat(bytes.Repeat([]byte{Gap}, 15000), j.Markers)
	j.Gaps = slices.Concat(slices.Repeat([][]byte{make([]byte, 0xFFFF)}, 15000), j.Gaps)
	fields, _ := jbrdParts(j)
	_, err := original(budget.New(context.Background(), 20<<20), append(fields, make([]byte, 809)...), Sources{})
	if !errors.Is(err, fault.ErrLimit) || !strings.Contains(err.Error(), "Brotli") {
		t.Errorf("got %v", err)
	}
}

// rebuildAnything checks that any box gives a whole JPEG or a proper error.
func rebuildAnything(t *testing.T, box []byte, s *jpegtest.Sample) {
	a := budget.New(context.Background(), 64<<20)
	defer a.Release()
	if b, err := ReadJBRD(a, box); err == nil {
		if _, err := b.Edited(a, Metadata{Exif: box, XMP: box}); err != nil {
			t.Fatalf("%x: %v", box, err)
		}
	}
	file, err := rebuild(a, box, metadata(profile, exif, xmp), s)
	if err == nil && !bytes.Contains(file, []byte{0xFF, EOI}) ||
		err != nil && !strings.HasPrefix(err.Error(), "jxl: ") {
		t.Fatalf("%x: got %d bytes, %v", box, len(file), err)
	}
}

func TestDamagedBoxes(t *testing.T) {
	s, rng := withMetadata(), rand.New(rand.NewSource(1))
	box := jbrd(s.JPEG)
	for range 2000 {
		damaged := bytes.Clone(box)
		damaged[rng.Intn(len(box))] ^= 1 << rng.Intn(8)
		rebuildAnything(t, damaged, s)
	}
}

func FuzzJBRD(f *testing.F) {
	s := withMetadata()
	f.Add(jbrd(s.JPEG))
	for seed := range int64(4) {
		f.Add(jbrd(jpegtest.Random(rand.New(rand.NewSource(seed)), image.Pt(s.Width, s.Height), one, one, one).JPEG))
	}
	f.Fuzz(func(t *testing.T, box []byte) { rebuildAnything(t, box, s) })
}
