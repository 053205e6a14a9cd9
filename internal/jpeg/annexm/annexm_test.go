package annexm

import (
	"bytes"
	"cmp"
	"context"
	"crypto/md5"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"image"
	"math/rand"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/jxltest/jpegtest"
	"github.com/jxl/jxl/jpegrecon"
)

const fixtures = "../../../testdata/annexm/"

var update = flag.Bool("update", false, "write the test encoder's streams in "+fixtures+" anew")

func reconstruct(data []byte) ([]byte, error) {
	const maxPixels = 1 << 18
	a := budget.New(context.Background(), 64<<20)
	defer a.Release()
	s, err := Open(data)
	if err != nil {
		return nil, err
	}
	if s.JPEG == nil {
		return s.Wrapped()
	}
	if err := cmp.Or(fault.CheckPixels("JPEG", s.JPEG.Width, s.JPEG.Height, maxPixels), s.ReadSegments(a)); err != nil {
		return nil, err
	}
	w, err := jpegrecon.NewWriter(a, s.JPEG, maxPixels)
	if err != nil {
		return nil, err
	}
	if err := s.Decode(a, w.Encode); err != nil {
		return nil, err
	}
	file, err := w.Bytes()
	return bytes.Clone(file), err
}

func randomStream(seed int64) (sections, *jpegtest.Sample) {
	rng := rand.New(rand.NewSource(seed))
	s := jpegtest.Random(rng, image.Pt(1+rng.Intn(50), 1+rng.Intn(40)), jpegtest.AnySampling(rng)...)
	return encode(rng, s, int(seed%2*versionCurrent)), s
}

func TestRoundTrip(t *testing.T) {
	budget.Poison.Store(true)
	defer budget.Poison.Store(false)
	for seed := range int64(80) {
		stream, s := randomStream(seed)
		if got, err := reconstruct(stream.join()); err != nil || !bytes.Equal(got, s.File) {
			t.Fatalf("seed %d: got %d bytes, %v; want %d bytes", seed, len(got), err, len(s.File))
		}
	}
}

// TestFixtures pins the format, which the test's encoder and the decoder could
// otherwise leave together. The JPEGs are those that Brunsli's decoder gives.
func TestFixtures(t *testing.T) {
	if *update {
		writeFixtures(t)
	}
	paths, _ := filepath.Glob(fixtures + "*.brn")
	if len(paths) == 0 {
		t.Fatal("there are no fixtures")
	}
	for _, path := range paths {
		stream, streamErr := os.ReadFile(path)
		want, wantErr := os.ReadFile(strings.TrimSuffix(path, "brn") + "jpg")
		got, err := reconstruct(stream)
		if err := errors.Join(streamErr, wantErr, err); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%s: got %d bytes, %v; want %d bytes", path, len(got), err, len(want))
		}
	}
}

func writeFixtures(t *testing.T) {
	one, two := image.Pt(1, 1), image.Pt(2, 2)
	for _, c := range []struct {
		name     string
		version  int
		sampling []image.Point
	}{
		{"grey_v0", versionDrafted, []image.Point{two}},
		{"411_v0", versionDrafted, []image.Point{{4, 1}, one, one}},
		{"420_v2", versionCurrent, []image.Point{two, one, one}},
		{"uneven_v2", versionCurrent, []image.Point{{3, 1}, {1, 2}, {2, 1}}},
		{"cmyk_v2", versionCurrent, []image.Point{one, one, one, one}},
	} {
		rng := rand.New(rand.NewSource(int64(len(c.name))))
		s := jpegtest.Random(rng, image.Pt(59, 35), c.sampling...)
		if err := os.WriteFile(fixtures+c.name+".brn", encode(rng, s, c.version).join(), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestStructure(t *testing.T) {
	stream, s := randomStream(1)
	with := func(tag uint8, payload string) []byte {
		changed := stream
		changed[tag] = []byte(payload)
		return changed.join()
	}
	longer := func(tag uint8) []byte { return with(tag, string(stream[tag])+"\x00\x00") }
	shorter := func(tag uint8) []byte { return with(tag, string(stream[tag][:len(stream[tag])-2])) }
	repeating := func(segment string, n int) []byte {
		return with(tagMetadata, string(encodeMetadata(bytes.Repeat([]byte(segment), n))))
	}
	brotliBomb := append(binary.AppendUvarint(nil, 976<<20), make([]byte, 809)...)
	wrapped := sections{tagHeader: {tagVersion << 3, versionWrapped << 2}, tagWrapped: s.File}
	headerEnd := len(stream.join([]uint8{}...))
	for name, c := range map[string]struct {
		data []byte
		want error
	}{
		"metadata last":         {stream.join(tagInternals, tagHistograms, tagQuant, tagDC, tagAC, tagMetadata), nil},
		"unknown sections":      {slices.Insert(stream.join(), headerEnd, 12<<3, 7, 13<<3|typePayload, 1, 0), nil},
		"unknown header fields": {with(tagHeader, string(stream[tagHeader])+"\x60\x07\x6A\x01\x00"), nil},
		"bytes after the end":   {append(stream.join(), 0, 1, 2), nil},
		"wrapped":               {wrapped.join(tagWrapped), nil},
		"wrapped, but recoded":  {wrapped.join(), fault.ErrMalformed},
		"recoded, but wrapped":  {stream.join(tagWrapped), fault.ErrMalformed},
		"section twice":         {stream.join(tagDC, tagDC), fault.ErrMalformed},
		"no version":            {with(tagHeader, "\x08\x01\x10\x01\x20\x00"), fault.ErrMalformed},
		"version 3":             {with(tagHeader, "\x08\x01\x10\x01\x18\x0C\x20\x00"), fault.ErrUnsupported},
		"no width":              {with(tagHeader, "\x10\x01\x18\x00\x20\x00"), fault.ErrMalformed},
		"width 65536":           {with(tagHeader, "\x08\x80\x80\x04\x10\x01\x18\x00\x20\x00"), fault.ErrMalformed},
		"sampling 16":           {with(tagHeader, "\x08\x01\x10\x01\x18\x00\x20\x0F"), fault.ErrMalformed},
		"short internals":       {shorter(tagInternals), fault.ErrMalformed},
		"short histograms":      {shorter(tagHistograms), fault.ErrMalformed},
		"short DC":              {shorter(tagDC), fault.ErrMalformed},
		"long quantization":     {longer(tagQuant), fault.ErrMalformed},
		"long AC":               {longer(tagAC), fault.ErrMalformed},
		"Brotli bomb":           {with(tagMetadata, string(brotliBomb)), fault.ErrLimit},
		"template bomb":         {repeating("\x80", 1<<16), fault.ErrLimit},
		"segment bomb":          {repeating("\xE1\x00\x02", 1<<14), fault.ErrLimit},
		"endless markers":       {with(tagInternals, strings.Repeat("\x00", 1<<15)), fault.ErrLimit},
	} {
		if got, err := reconstruct(c.data); !errors.Is(err, c.want) || err == nil && !bytes.Equal(got, s.File) {
			t.Errorf("%s: got %d bytes, %v; want %v", name, len(got), err, c.want)
		}
	}
}

func TestCutStreamIsTruncated(t *testing.T) {
	stream, _ := randomStream(2)
	data := stream.join()
	for n := range data {
		if _, err := reconstruct(data[:n]); !errors.Is(err, fault.ErrTruncated) {
			t.Fatalf("%d of %d bytes: got %v", n, len(data), err)
		}
	}
}

func TestTemplatesHaveTheDraftsSums(t *testing.T) {
	var j jpegrecon.JPEG
	section := encodeMetadata([]byte{0x00, 0x80, 1, 0x81, 100, 0x82, 0, 0x3B, 0x81, 80})
	if err := readMetadata(budget.Unlimited(), &j, section); err != nil {
		t.Fatal(err)
	}
	for i, want := range []string{
		"AE788A59D4774F869C5FB48D2CED6B26", "C02BFC5B3730AC5B6E26C943ACC0F651",
		"36262F60927E01B4CD40885F6052A10E", "AC7C549589B20B9FC21FEC1675F85134",
	} {
		if got := fmt.Sprintf("%X", md5.Sum(j.Apps[i])); got != want {
			t.Errorf("template %d has the sum %s, want %s", i, got, want)
		}
	}
	if jfif, ducky := j.Apps[4], j.Apps[5]; string(jfif[8:15]) != "\x01\x02\x01\x01\x2C\x01\x2C" || ducky[15] != 80 {
		t.Errorf("the templates were filled in as %x and %x", jfif, ducky)
	}
}

func TestHistogramsOfFewSymbols(t *testing.T) {
	var w jxltest.Writer
	w.Bits(7, 1|0<<1|4<<2)
	w.Bits(22, 1|1<<1|17<<2|3<<7|1000<<12)
	r := w.Reader()
	for _, want := range [][alphabetSize]uint16{{4: 1024}, {3: 24, 17: 1000}} {
		var d distribution
		if err := d.read(r); err != nil || d.counts != want {
			t.Errorf("got %v, %v; want %v", d.counts, err, want)
		}
	}
}

// decodeAnything checks that data gives a file or a proper error.
func decodeAnything(t *testing.T, data []byte) {
	if _, err := reconstruct(data); err != nil && !strings.HasPrefix(err.Error(), "jxl: ") {
		t.Fatalf("%x: %v", data, err)
	}
}

func TestDamagedStreams(t *testing.T) {
	rng := rand.New(rand.NewSource(1))
	for seed := range int64(8) {
		stream, _ := randomStream(seed)
		for range 150 {
			data := stream.join()
			data[rng.Intn(1+rng.Intn(len(data)))] ^= 1 << rng.Intn(8)
			decodeAnything(t, data)
		}
	}
}

func FuzzStream(f *testing.F) {
	for seed := range int64(8) {
		stream, _ := randomStream(seed)
		f.Add(stream.join())
	}
	f.Fuzz(decodeAnything)
}

func BenchmarkReconstruct(b *testing.B) {
	rng := rand.New(rand.NewSource(1))
	data := encode(rng, jpegtest.Random(rng, image.Pt(512, 512), image.Pt(1, 1)), versionCurrent).join()
	b.SetBytes(int64(len(data)))
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		if _, err := reconstruct(data); err != nil {
			b.Fatal(err)
		}
	}
}
