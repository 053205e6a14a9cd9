package jxl_test

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

var generate = flag.Bool("generate", false, "remake the files in testdata with cjxl and djxl (Debian's libjxl-tools)")

// A fixture is a file in testdata that cjxl made from a synthetic picture. Beside
// a lossy one lies NAME.probes: djxl's samples at some pixels, as float32.
type fixture struct {
	name     string
	picture  func(channel, x, y int) int
	size     image.Point
	channels int
	deep     bool
	flags    string // cjxl's; "jpeg" first encodes the picture as a JPEG
}

var fixtures = []fixture{
	{"photo", synth.Photo, image.Pt(600, 400), 3, false, "-d 1"},
	{"photo_strong_filters", synth.Photo, image.Pt(523, 277), 3, false, "-d 4 --epf 3"},
	{"photo_wide", synth.Photo, image.Pt(2100, 40), 3, false, "-d 3"},
	{"photo_tiny", synth.Photo, image.Pt(7, 9), 3, false, "-d 1"},
	{"photo_small", synth.Photo, image.Pt(96, 64), 3, false, "-d 1"},
	{"photo_grey", synth.Photo, image.Pt(270, 70), 1, false, "-d 2"},
	{"photo_deep", synth.Photo, image.Pt(70, 50), 3, true, "-d 1"},
	{"photo_alpha", synth.Photo, image.Pt(290, 270), 4, false, "-d 2"},
	{"photo_alpha_coarse", synth.Photo, image.Pt(290, 270), 4, false, "-d 2 --ec_resampling 8"},
	{"photo_alpha_resampled", synth.Photo, image.Pt(300, 270), 4, false, "-d 2 --ec_resampling 4"},
	{"photo_progressive", synth.Photo, image.Pt(520, 304), 3, false, "-d 1.5 --progressive_ac --progressive_dc 1"},
	{"photo_two_lf_frames", synth.Photo, image.Pt(300, 140), 3, false, "-d 2 --progressive_dc 2"},
	{"photo_centre_first", synth.Photo, image.Pt(530, 270), 3, false, "-d 3 --group_order 1 --qprogressive_ac"},
	{"photo_resampled", synth.Photo, image.Pt(601, 531), 3, false, "-d 20"},
	{"photo_modular", synth.Photo, image.Pt(304, 272), 3, false, "-d 2 -m 1"},
	{"screen", synth.Screen, image.Pt(330, 280), 3, false, "-d 1 --patches 1"},
	{"jpeg_420", synth.Photo, image.Pt(531, 275), 3, false, "jpeg"},
	{"lossless_effort1", synth.Photo, image.Pt(270, 40), 3, false, "-d 0 -e 1"},
	{"lossless_effort3", synth.Photo, image.Pt(270, 40), 3, false, "-d 0 -e 3"},
	{"lossless_effort7", synth.Photo, image.Pt(150, 140), 3, false, "-d 0 -g 0"},
	{"lossless_squeeze", synth.Photo, image.Pt(152, 144), 3, false, "-d 0 -R 1 -g 0"},
	{"lossless_deep", synth.Photo, image.Pt(50, 40), 3, true, "-d 0"},
	{"lossless_grey_alpha", synth.Photo, image.Pt(70, 40), 2, false, "-d 0"},
	{"lossless_screen", synth.Screen, image.Pt(330, 280), 3, false, "-d 0"},
}

const probeCount = 200

func (f fixture) lossless() bool { return strings.HasPrefix(f.flags, "-d 0") }

func (f fixture) original() *image.NRGBA64 {
	return synth.Picture(f.picture, f.size, f.channels, f.deep)
}

func (f fixture) probe(i int) image.Point {
	return image.Pt(int(synth.Hash(i, 0)>>8)%f.size.X, int(synth.Hash(i, 1)>>8)%f.size.Y)
}

func load(t testing.TB, name string) []byte {
	t.Helper()
	if filepath.Ext(name) == "" {
		name += ".jxl"
	}
	return must(os.ReadFile(filepath.Join("testdata", name)))(t)
}

func TestFixturesMatchTheirPictures(t *testing.T) {
	for _, f := range fixtures {
		t.Run(f.name, func(t *testing.T) {
			if *generate {
				f.generate(t)
			}
			got := must(jxl.Decode(bytes.NewReader(load(t, f.name))))(t)
			switch quality := psnr(got, f.original()); {
			case f.lossless() && !math.IsInf(quality, 1):
				t.Errorf("%.1f dB, want the picture exactly", quality)
			case quality < 24:
				t.Errorf("%.1f dB", quality)
			}
		})
	}
}

func TestLossyFixturesMatchLibjxl(t *testing.T) {
	eachLevel(t, func(t *testing.T) {
		for _, f := range fixtures {
			if f.lossless() {
				continue
			}
			m := decode(t, load(t, f.name), jxl.Options{Samples: jxl.FloatSamples, ColorSpace: jxl.Original}).(*jxl.FloatImage)
			probes, worst := load(t, f.name+".probes"), 0.0
			for i := range probeCount * f.channels {
				p := f.probe(i / f.channels)
				want := math.Float32frombits(binary.LittleEndian.Uint32(probes[4*i:]))
				worst = max(worst, math.Abs(float64(m.Pix[m.PixOffset(p.X, p.Y)+i%f.channels]-want)))
			}
			if !(worst <= 5e-4) {
				t.Errorf("%s: a sample is off by %.2g", f.name, worst)
			}
		}
	})
}

func (f fixture) generate(t *testing.T) {
	dir := t.TempDir()
	run := func(args ...string) {
		if out, err := exec.Command(args[0], args[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("%v: %v\n%s", args, err, out)
		}
	}
	source, target, flags := filepath.Join(dir, "in.pam"), filepath.Join("testdata", f.name+".jxl"), f.flags
	if flags == "jpeg" {
		var encoded bytes.Buffer
		if err := jpeg.Encode(&encoded, f.original(), nil); err != nil {
			t.Fatal(err)
		}
		source, flags = filepath.Join("testdata", f.name+".jpg"), "-j 1"
		write(t, source, encoded.Bytes())
	} else {
		write(t, source, f.pam())
	}
	run(append([]string{"cjxl", source, target}, strings.Fields(flags)...)...)
	if f.lossless() {
		return
	}
	run("djxl", target, filepath.Join(dir, "out.npy"))
	npy := must(os.ReadFile(filepath.Join(dir, "out.npy")))(t)
	pixelSize := 4 * f.channels
	samples := npy[len(npy)-f.size.X*f.size.Y*pixelSize:]
	var probes []byte
	for i := range probeCount {
		p := f.probe(i)
		probes = append(probes, samples[(p.Y*f.size.X+p.X)*pixelSize:][:pixelSize]...)
	}
	write(t, filepath.Join("testdata", f.name+".probes"), probes)
}

func (f fixture) pam() []byte {
	tuple := [...]string{1: "GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"}[f.channels]
	offsets := [...][]int{1: {0}, {0, 6}, {0, 2, 4}, {0, 2, 4, 6}}[f.channels]
	size := map[bool]int{false: 1, true: 2}[f.deep]
	data := fmt.Appendf(nil, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n", f.size.X, f.size.Y, f.channels, 1<<(8*size)-1, tuple)
	for pix := f.original().Pix; len(pix) > 0; pix = pix[8:] {
		for _, offset := range offsets {
			data = append(data, pix[offset:offset+size]...)
		}
	}
	return data
}

// The animation is for the examples. It comes from the test writer.
func TestAnimationFixture(t *testing.T) {
	img := animated(synth.Image(48, 32))
	var frames []*synth.Frame
	for i := range 3 {
		f := synth.NewFrame(img, photoSamples(img, i))
		f.Duration, f.Last = uint32(10*(i+1)), i == 2
		frames = append(frames, f)
	}
	if *generate {
		write(t, filepath.Join("testdata", "animation.jxl"), synth.Codestream(img, frames...))
	}
	for i, m := range must(jxl.DecodeAll(bytes.NewReader(load(t, "animation"))))(t).Image {
		wantEqual(t, "a sample", int32(m.(*image.RGBA).RGBAAt(7, 9).G), frames[i].Sample(1, 7, 9))
	}
}

func write(t *testing.T, path string, data []byte) {
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}
