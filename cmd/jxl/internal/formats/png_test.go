package formats

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"testing"
)

// chunks returns the names and contents of a PNG's chunks.
func chunks(file []byte) (names []string, contents [][]byte) {
	for file = file[len(pngSignature):]; len(file) > 0; {
		n := binary.BigEndian.Uint32(file)
		names, contents, file = append(names, string(file[4:8])), append(contents, file[8:8+n]), file[12+n:]
	}
	return names, contents
}

func TestPNGOfManyPartsIsTheSameAtAnyThreadCount(t *testing.T) {
	h := header(500, 400, Pixel{Colors: 3, Bits: 8})
	pix := gradient(h.Size)
	file := encode(t, "png", h, pix)
	if e := errorOf(t, file, h, pix); e != 0 {
		t.Errorf("off by %.2f", e)
	}
	for _, threads := range []int{1, 8} {
		h.Threads = threads
		if !bytes.Equal(encode(t, "png", h, pix), file) {
			t.Errorf("%d threads give another file", h.Threads)
		}
	}
}

func TestPaeth(t *testing.T) {
	distance := func(a, b int) int { return max(a-b, b-a) }
	for i := range 1 << 15 {
		left, up, corner := i&31*8, i>>5&31*8, i>>10*8
		nearer := func(a, b int) int { return distance(a, left+up-corner) - distance(b, left+up-corner) }
		want := slices.MinFunc([]int{left, up, corner}, nearer)
		if got := paeth(left, up, corner); int(got) != want {
			t.Fatalf("paeth(%d, %d, %d) is %d, want %d", left, up, corner, got, want)
		}
	}
}

func TestAnimatedPNG(t *testing.T) {
	h := header(5, 4, Pixel{Colors: 1, Bits: 8})
	h.Animated, h.Loops, h.Delays = true, 7, []Delay{{1001, 30000}, {200000, 100000}}
	pix := noise(h)
	names, contents := chunks(encode(t, "png", h, pix))
	if got, want := strings.Join(names, " "), "IHDR acTL fcTL IDAT fcTL fdAT IEND"; got != want {
		t.Fatalf("chunks %s, want %s", got, want)
	}
	for i, want := range map[int][]byte{
		1: words(2, 7),
		2: append(words(0, 5, 4, 0, 0, 1001<<16|30000), 0, 0),
		4: append(words(1, 5, 4, 0, 0, 2<<16|1), 0, 0),
	} {
		if !bytes.Equal(contents[i], want) {
			t.Errorf("chunk %d is %x, want %x", i, contents[i], want)
		}
	}
	_, still := chunks(encode(t, "png", header(5, 4, h.Pixel), pix[20:]))
	if !bytes.Equal(contents[5], append(words(2), still[1]...)) {
		t.Error("the second frame is not coded as it is by itself")
	}
}

func TestLongDelaysAreRounded(t *testing.T) {
	for delay, want := range map[Delay][2]uint16{
		{0, 100}: {0, 1}, {100003, 100000}: {1000, 1000}, {700001, 1000}: {7000, 10}, {1 << 40, 3}: {65535, 1},
	} {
		if n, d := shortFraction(delay); [2]uint16{n, d} != want {
			t.Errorf("%v becomes %d/%d, want %v", delay, n, d, want)
		}
	}
}

func TestPNGColorChunks(t *testing.T) {
	profile := bytes.Repeat([]byte{1}, 200)
	for want, c := range map[string]Color{
		"sRGB":           {ICC: profile, SRGB: true, CICP: [4]uint8{1, 13, 0, 1}},
		"iCCP":           {ICC: profile},
		"cICP iCCP":      {ICC: profile, CICP: [4]uint8{12, 13, 0, 1}},
		"cICP cLLI iCCP": {ICC: profile, CICP: [4]uint8{9, 16, 0, 1}, PeakNits: 1000},
	} {
		h := header(1, 1, Pixel{Colors: 3, Bits: 8})
		h.Color, h.Exif, h.XMP = c, []byte("II*\x00"), []byte("<x/>")
		names, contents := chunks(encode(t, "png", h, noise(h)))
		if got := strings.Join(names, " "); got != "IHDR "+want+" eXIf iTXt IDAT IEND" {
			t.Errorf("chunks %s, want %s among them", got, want)
		}
		if i := slices.Index(names, "iCCP"); i >= 0 {
			_, packed, _ := bytes.Cut(contents[i], []byte{0, 0})
			z, err := zlib.NewReader(bytes.NewReader(packed))
			if err != nil {
				t.Fatal(err)
			}
			if got, err := io.ReadAll(z); err != nil || !bytes.Equal(got, profile) {
				t.Errorf("the profile reads back as %x, %v", got, err)
			}
		}
	}
}

func BenchmarkPNG(b *testing.B) {
	h := header(1024, 1024, Pixel{Colors: 3, Bits: 8})
	pix := gradient(h.Size)
	for i, v := range noise(h) {
		pix[i] += v % 8
	}
	b.ReportAllocs()
	b.SetBytes(int64(len(pix)))
	b.ResetTimer()
	for range b.N {
		if err := write(io.Discard, "png", h, pix); err != nil {
			b.Fatal(err)
		}
	}
}
