package rows

import (
	"bytes"
	"image"
	"math"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
)

// A recorder is an encoder that keeps its rows.
type recorder []byte

func (r *recorder) WriteRow(row []byte) error {
	*r = append(*r, row...)
	return nil
}

func (*recorder) Close() error { return nil }

func rowsOf(t *testing.T, r Mapping, m image.Image) []byte {
	t.Helper()
	var out recorder
	if err := (&Writer{Mapping: &r, Encoder: &out}).Write(m); err != nil {
		t.Fatal(err)
	}
	return out
}

func TestPickingSamples(t *testing.T) {
	pix, r := []byte("abcdefghijklmnop"), image.Rect(5, 5, 6, 7)
	for _, test := range []struct {
		m     image.Image
		pixel formats.Pixel
		want  string
	}{
		{&image.Gray{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 1, Bits: 8}, "ai"},
		{&image.Gray{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 3, Bits: 8}, "aaaiii"},
		{&image.Gray16{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 3, Bits: 16}, "abababijijij"},
		{&image.RGBA{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 3, Bits: 8}, "abcijk"},
		{&image.NRGBA{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 3, Alpha: true, Bits: 8}, "abcdijkl"},
		{&image.NRGBA{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 1, Alpha: true, Bits: 8}, "adil"},
		{&image.NRGBA{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 1, Bits: 8}, "ai"},
		{&image.RGBA64{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 3, Bits: 16}, "abcdefijklmn"},
		{&image.NRGBA64{Pix: pix, Stride: 8, Rect: r}, formats.Pixel{Colors: 1, Alpha: true, Bits: 16}, "abghijop"},
	} {
		if got := rowsOf(t, Mapping{Pixel: test.pixel}, test.m); string(got) != test.want {
			t.Errorf("%T as %+v gives %q, want %q", test.m, test.pixel, got, test.want)
		}
	}
}

func TestDropAlphaAtEveryWidth(t *testing.T) {
	var src, want []byte
	for x := range byte(20) {
		src, want = append(src, x, 50+x, 100+x, 255), append(want, x, 50+x, 100+x)
		if got := dropAlpha(make([]byte, len(want)), src); !bytes.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

func TestFloats(t *testing.T) {
	nan := float32(math.NaN())
	m := &jxl.FloatImage{
		Pix: []float32{0.125, 0.5, -1, 0, nan, 2}, Rect: image.Rect(0, 0, 3, 1),
		Layout: jxl.Layout{Colors: 1, Extra: make([]jxl.Channel, 1)},
	}
	for name, test := range map[string]struct {
		bits    int
		mapping Mapping
		want    string
	}{
		"clamped":     {8, Mapping{Channels: []int{0, 1}, Precision: 8}, "\x20\x80\x00\x00\x00\xff"},
		"10 bits":     {10, Mapping{Channels: []int{1}, Precision: 10}, "\x02\x00\x00\x00\x03\xff"},
		"2 bits in 8": {8, Mapping{Channels: []int{1}, Precision: 2}, "\xaa\x00\xff"},
		"floats": {32, Mapping{Channels: []int{1}, Precision: 32},
			"\x00\x00\x00\x3f\x00\x00\x00\x00\x00\x00\x00\x40"},
		"unpremultiplied": {8, Mapping{Channels: []int{0, 1}, Precision: 8, Premultiplied: true},
			"\x40\x80\x00\x00\x00\xff"},
	} {
		test.mapping.Colors, test.mapping.Alpha, test.mapping.Pixel.Bits = 1, 1, test.bits
		if got := rowsOf(t, test.mapping, m); string(got) != test.want {
			t.Errorf("%s: got %x, want %x", name, got, test.want)
		}
	}
}

func TestEveryIntegerSurvivesAsAFloat(t *testing.T) {
	for bits := 1; bits <= 16; bits++ {
		steps := 1<<bits - 1
		for v := range steps + 1 {
			if got := quantize(float32(v)*(1/float32(steps)), float64(steps), 1); int(got) != v {
				t.Fatalf("%d of %d became %d", v, steps, got)
			}
		}
	}
}
