package formats

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/gif"
	_ "image/png"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	_ "golang.org/x/image/tiff"
)

func header(width, height int, p Pixel) *Header {
	return &Header{Size: image.Pt(width, height), Pixel: p, Delays: make([]Delay, 1), Quality: 95, Threads: 2}
}

func noise(h *Header) []byte {
	rng, pix := rand.New(rand.NewPCG(1, 2)), make([]byte, len(h.Delays)*h.Size.Y*h.Size.X*h.Pixel.Size())
	for i := range pix {
		pix[i] = byte(rng.Uint32())
	}
	return pix
}

// gradient is a smooth picture in 8-bit colour.
func gradient(size image.Point) (pix []byte) {
	for y := range size.Y {
		for x := range size.X {
			pix = append(pix, byte(255*x/size.X), byte(255*y/size.Y), byte(255*(x+y)/(size.X+size.Y)))
		}
	}
	return pix
}

func write(w io.Writer, format string, h *Header, pix []byte) error {
	e, err := Named(format).New(w, h)
	if err != nil {
		return err
	}
	for row := range slices.Chunk(pix, h.Size.X*h.Pixel.Size()) {
		if err := e.WriteRow(row); err != nil {
			return err
		}
	}
	return e.Close()
}

func encode(t *testing.T, format string, h *Header, pix []byte) []byte {
	t.Helper()
	var file bytes.Buffer
	if err := write(&file, format, h, pix); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// errorOf decodes a file, and returns its RMS distance from pix in 8-bit levels.
func errorOf(t *testing.T, file []byte, h *Header, pix []byte) float64 {
	t.Helper()
	m, _, err := image.Decode(bytes.NewReader(file))
	if err != nil || m.Bounds().Size() != h.Size {
		t.Fatalf("decoding: %v", err)
	}
	var sum float64
	p := h.Pixel
	for i := range h.Size.X * h.Size.Y {
		sample := func(c int) uint16 {
			s := pix[i*p.Size()+c*p.SampleSize():]
			return uint16(s[0])<<8 | uint16(s[p.SampleSize()-1])
		}
		want := color.NRGBA64{sample(0), sample(p.Colors / 2), sample(p.Colors - 1), 0xffff}
		if p.Alpha {
			want.A = sample(p.Colors)
		}
		r, g, b, a := m.At(i%h.Size.X, i/h.Size.X).RGBA()
		wr, wg, wb, wa := want.RGBA()
		for _, pair := range [][2]uint32{{r, wr}, {g, wg}, {b, wb}, {a, wa}} {
			d := float64(pair[0]) - float64(pair[1])
			sum += d * d
		}
	}
	return math.Sqrt(sum/float64(4*h.Size.X*h.Size.Y)) / 257
}

func TestLosslessFormatsReadBack(t *testing.T) {
	for _, format := range []string{"png", "TIFF", "bmp"} {
		for kind := range 8 {
			p := Pixel{Colors: 1 + kind&2, Alpha: kind&1 != 0, Bits: 8 << (kind / 4)}
			if f := Named(format); p.Bits > f.MaxBits || p.Alpha && !f.Alpha {
				continue
			}
			if format == "TIFF" && p.Channels() == 2 { // x/image reads no grey with alpha; see TestTIFFBytes
				continue
			}
			h := header(13, 7, p)
			if e := errorOf(t, encode(t, format, h, noise(h)), h, noise(h)); e != 0 {
				t.Errorf("%s of %+v is off by %.2f", format, p, e)
			}
		}
	}
}

func TestRawFormats(t *testing.T) {
	npy := "\x93NUMPY\x01\x00\x76\x00{'descr': '<f4', 'fortran_order': False, 'shape': (1, 2, 1, 1), }" +
		strings.Repeat(" ", 52) + "\n"
	for _, test := range []struct {
		format    string
		pixel     Pixel
		pix, want string
	}{
		{"ppm", Pixel{Colors: 3, Bits: 7}, "abcdef", "P6\n1 2\n127\nabcdef"},
		{"pnm", Pixel{Colors: 1, Bits: 15}, "abcd", "P5\n1 2\n32767\nabcd"},
		{"pgx", Pixel{Colors: 1, Bits: 8}, "ab", "PG ML + 8 1 2\nab"},
		{"pam", Pixel{1, true, []string{"Depth"}, 8}, "abcdef",
			"P7\nWIDTH 1\nHEIGHT 2\nDEPTH 3\nMAXVAL 255\nTUPLTYPE GRAYSCALE_ALPHA\nTUPLTYPE Depth\nENDHDR\nabcdef"},
		{"pfm", Pixel{Colors: 1, Bits: FloatBits}, "abcdefgh", "Pf\n1 2\n-1.0\nefghabcd"},
		{"npy", Pixel{Colors: 1, Bits: FloatBits}, "abcdefgh", npy + "abcdefgh"},
	} {
		if got := encode(t, test.format, header(1, 2, test.pixel), []byte(test.pix)); string(got) != test.want {
			t.Errorf("got %q, want %q", got, test.want)
		}
	}
}

func TestJPEGCarriesMetadata(t *testing.T) {
	h := header(64, 48, Pixel{Colors: 3, Bits: 8})
	h.Exif, h.XMP, h.Color.ICC = []byte("II*\x00"), []byte("<x/>"), bytes.Repeat([]byte("p"), 70000)
	file := encode(t, "jpg", h, gradient(h.Size))
	if e := errorOf(t, file, h, gradient(h.Size)); e > 3 {
		t.Errorf("off by %.1f", e)
	}
	for _, segment := range []string{
		"\xff\xd8\xff\xe1\x00\x0cExif\x00\x00II*\x00", "xap/1.0/\x00<x/>",
		"\xff\xe2\xff\xffICC_PROFILE\x00\x01\x02p", "ICC_PROFILE\x00\x02\x02p",
	} {
		if !bytes.Contains(file, []byte(segment)) {
			t.Errorf("no %q", segment)
		}
	}
}

func TestGIFPalettes(t *testing.T) {
	few := header(16, 16, Pixel{Colors: 3, Bits: 8})
	if e := errorOf(t, encode(t, "gif", few, noise(few)), few, noise(few)); e != 0 {
		t.Errorf("256 colours are off by %.2f", e)
	}
	many := header(120, 90, few.Pixel)
	if e := errorOf(t, encode(t, "gif", many, gradient(many.Size)), many, gradient(many.Size)); e > 6 {
		t.Errorf("a gradient is off by %.2f", e)
	}
	// With one transparent pixel, 256 colours are one too many.
	full := header(257, 1, Pixel{Colors: 3, Alpha: true, Bits: 8})
	pix := make([]byte, 4)
	for i := range 256 {
		pix = append(pix, byte(i), byte(i), byte(i), 255)
	}
	if e := errorOf(t, encode(t, "gif", full, pix), full, pix); e > 4 {
		t.Errorf("a ramp with transparency is off by %.2f", e)
	}
}

func TestAnimatedGIF(t *testing.T) {
	for loops, want := range map[int]int{0: 0, 1: -1, 3: 2} {
		h := header(1, 1, Pixel{Colors: 3, Alpha: true, Bits: 8})
		h.Animated, h.Loops, h.Delays = true, loops, slices.Repeat([]Delay{{1, 30}}, 3)
		g, err := gif.DecodeAll(bytes.NewReader(encode(t, "gif", h, []byte("abc\xffdef\x10ghi\xff"))))
		if err != nil {
			t.Fatal(err)
		}
		if g.LoopCount != want || !slices.Equal(g.Delay, []int{3, 4, 3}) || g.Disposal[0] != gif.DisposalBackground {
			t.Errorf("loop count %d, delays %v, disposal %v", g.LoopCount, g.Delay, g.Disposal)
		}
		if g.Image[1].At(0, 0) != (color.RGBA{}) || g.Image[2].At(0, 0) != (color.RGBA{'g', 'h', 'i', 255}) {
			t.Errorf("frames 1 and 2 are %v and %v", g.Image[1].At(0, 0), g.Image[2].At(0, 0))
		}
	}
}

func TestSizesThatDoNotFit(t *testing.T) {
	for _, test := range []struct {
		format        string
		fits, refused image.Point
	}{
		{"jpg", image.Pt(65500, 65500), image.Pt(1, 65501)},
		{"gif", image.Pt(65535, 1), image.Pt(65536, 1)},
		{"png", image.Pt(1e6, 1e6), image.Pt(1e6+1, 1)},
		{"bmp", image.Pt(1, 1<<29), image.Pt(1, 1<<30)},
		{"tif", image.Pt(1<<16, 21000), image.Pt(1<<16, 22000)},
	} {
		f, p := Named(test.format), Pixel{Colors: 3, Bits: 8}
		if err := f.Check(header(test.fits.X, test.fits.Y, p)); err != nil {
			t.Error(err)
		}
		if f.Check(header(test.refused.X, test.refused.Y, p)) == nil {
			t.Errorf("%v takes %v", f, test.refused)
		}
	}
}

// TestGIFDelays checks on random animations that no delay is too short, that the whole lasts as
// long, and that the last frame and every long one are shown.
func TestGIFDelays(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		h, milliseconds := &Header{Animated: true}, 0
		for range 1 + rng.IntN(9) {
			d := rng.IntN(10 << rng.IntN(5))
			h.Delays, milliseconds = append(h.Delays, Delay{uint64(d), 1000}), milliseconds+d
		}
		delays, total := gifDelays(h), 0
		for i, delay := range delays {
			mayDrop := i < len(delays)-1 && h.Delays[i].Numerator < 40
			if delay < 2 && (delay != dropped || !mayDrop) {
				t.Fatalf("%v becomes %v", h.Delays, delays)
			}
			total += max(delay, 0)
		}
		if off := 10*total - max(milliseconds, 20); off < -5 || off > 5 {
			t.Fatalf("%v becomes %v", h.Delays, delays)
		}
	}
}

var errFull = errors.New("full")

// A smallDisk fails once it has taken its number of bytes.
type smallDisk int

func (d *smallDisk) Write(p []byte) (int, error) {
	*d -= smallDisk(len(p))
	if *d < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestWriteErrorsAreReported(t *testing.T) {
	for _, f := range All {
		h := header(9, 9, Pixel{Colors: max(f.Colors, 1), Bits: f.MaxBits})
		size := len(encode(t, f.Names[0], h, noise(h)))
		for _, room := range []int{0, size / 2, size - 1} {
			if err := write((*smallDisk)(&room), f.Names[0], h, noise(h)); !errors.Is(err, errFull) {
				t.Errorf("%v: got %v", f, err)
			}
		}
	}
}
