package jxl_test

import (
	"bytes"
	"fmt"
	"image"
	"image/jpeg"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// A fixture is a file in testdata that cjxl made from a synthetic picture. Beside
// a lossy one lie libjxl's answers for it.
type fixture struct {
	name     string
	picture  func(channel, x, y int) int
	size     image.Point
	channels int
	deep     bool
	flags    string // cjxl's, after "jpeg" or "animation" if the picture is first made into one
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
	{"jpeg_420_passes", synth.Photo, image.Pt(523, 270), 3, false, "jpeg --progressive_ac"},
	{"photo_alpha_squeezed", synth.Photo, image.Pt(523, 277), 4, false, "-d 3 -a 2 -R 1"},
	{"photo_dots", synth.Stars, image.Pt(523, 277), 3, false, "-d 3 --dots 1"},
	{"photo_noise", synth.Photo, image.Pt(523, 277), 3, false, "-d 4 --photon_noise_iso 3200"},
	{"photo_resampled_4", synth.Photo, image.Pt(1100, 270), 3, false, "-d 2 --resampling 4"},
	{"photo_animation", synth.Photo, image.Pt(300, 270), 3, false, "animation -d 4"},
}

func (f fixture) lossless() bool { return strings.HasPrefix(f.flags, "-d 0") }

func (f fixture) animated() bool { return strings.HasPrefix(f.flags, "animation") }

func (f fixture) original() *image.NRGBA64 {
	return synth.Picture(f.picture, f.size, f.channels, f.deep)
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
			if !f.lossless() {
				wantLibjxlSamples(t, f.name, jxl.Options{ColorSpace: jxl.Original}, 5e-4)
			}
		}
	})
}

// generate records libjxl's answers. It encodes only a fixture that is missing: each version
// of cjxl makes other choices, and the files of several cover more than those of one.
func (f fixture) generate(t *testing.T) {
	target := filepath.Join("testdata", f.name+".jxl")
	if _, err := os.Stat(target); err != nil {
		source, flags := f.writeSource(t)
		runTool(t, "cjxl", append([]string{source, target}, flags...)...)
	}
	if !f.lossless() {
		recordLibjxlSamples(t, f.name)
	}
}

// writeSource writes cjxl's input, and returns its path and the flags to encode it with.
func (f fixture) writeSource(t *testing.T) (path string, flags []string) {
	flags = strings.Fields(f.flags)
	switch flags[0] {
	case "jpeg":
		var encoded bytes.Buffer
		if err := jpeg.Encode(&encoded, f.original(), nil); err != nil {
			t.Fatal(err)
		}
		path, flags[0] = filepath.Join("testdata", f.name+".jpg"), "--lossless_jpeg=1"
		write(t, path, encoded.Bytes())
	case "animation":
		path, flags = filepath.Join(t.TempDir(), "in.jxl"), flags[1:]
		write(t, path, f.pan())
	default:
		path = filepath.Join(t.TempDir(), "in.pam")
		write(t, path, f.pam())
	}
	return path, flags
}

// pan returns a lossless animation of four frames that moves across the picture.
func (f fixture) pan() []byte {
	img := animated(synth.Image(f.size.X, f.size.Y))
	img.Animation.HasTimecodes = false
	var frames []*synth.Frame
	for i := range 4 {
		frame := synth.NewFrame(img, func(c, x, y int) int32 { return int32(f.picture(c, x+11*i, y) >> 8) })
		frame.Duration, frame.Last = 10, i == 3
		frames = append(frames, frame)
	}
	return synth.Codestream(img, frames...)
}

func (f fixture) pam() []byte {
	tuple := [...]string{1: "GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"}[f.channels]
	offsets := [...][]int{1: {0}, {0, 6}, {0, 2, 4}, {0, 2, 4, 6}}[f.channels]
	size := map[bool]int{false: 1, true: 2}[f.deep]
	data := fmt.Appendf(nil, "P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n",
		f.size.X, f.size.Y, f.channels, 1<<(8*size)-1, tuple)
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
