package main

import (
	"bytes"
	"fmt"
	"image"
	"image/gif"
	"math"
	"strings"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

const page = math.MaxUint32

// timed returns frames of one pixel, "aaa", "bbb" and so on, that last so many sixtieths of a second.
func timed(durations ...uint32) []byte {
	img := synth.Image(1, 1)
	img.Animation = new(headers.Animation)
	img.Animation.TicksPerSecond.Numerator, img.Animation.TicksPerSecond.Denominator = 60, 1
	var frames []*synth.Frame
	for i, duration := range durations {
		v := 'a' + int32(i)
		f := flat(img, v, v, v)
		f.Duration, f.Last = duration, i == len(durations)-1
		frames = append(frames, f)
	}
	return synth.Codestream(img, frames...)
}

func TestPages(t *testing.T) {
	s := newShell(t)
	s.put("in", timed(page, page, page))
	s.ok("jxl info @in")
	s.wantWords(s.out, "  pages          3\n")
	s.wantNone(s.out, "animation", " s\n")
	s.ok("jxl info @in --json")
	s.wantWords(s.out, `"pages": 3`, `"duration": 0,`, `"ends_page": true`)

	s.ok("jxl decode @in @all.tif")
	s.wantWords(s.errors, "3 pages", "--output_frames")
	s.wantWords(string(s.get("all.tif")), "aaa", "bbb", "ccc")
	s.ok("jxl decode @in @first.png")
	s.wantWords(s.errors, "first page", "--output_frames")
	s.wantNone(string(s.get("first.png")), "acTL")
	s.ok("jxl decode @in @o.tif --output_frames")
	s.wantText(s.errors, "")
	s.wantFiles("all.tif", "first.png", "in", "o.tif-0.tif", "o.tif-1.tif", "o.tif-2.tif")
}

func TestPagesThatAreAnimations(t *testing.T) {
	s := newShell(t)
	s.put("in", timed(30, page, 0))
	s.ok("jxl info @in")
	s.wantWords(s.out, "frames: 3, seconds: 0.5,", "pages          2", "ends a page")
	s.ok("jxl decode @in @o.png --output_frames")
	s.wantWords(string(s.get("o.png-0.png")), "acTL\x00\x00\x00\x02")
	s.wantText(fmt.Sprint(s.image("o.png-1.png").At(0, 0)), "{99 99 99 255}")
}

func TestFramesAreNotLeftOutInSilence(t *testing.T) {
	s := newShell(t)
	s.put("in", timed(30, 30))
	s.put("one", timed(30))
	for _, format := range []string{"jpg", "ppm", "pam", "pfm", "tif", "bmp", "png", "gif", "npy"} {
		s.ok("jxl decode @in - --output_format " + format)
		holdsAll := format == "png" || format == "gif" || format == "npy"
		if holdsAll == strings.Contains(s.errors, "--output_frames") {
			t.Errorf("%s: %q", format, s.errors)
		}
		s.ok("jxl decode @one - --output_format " + format)
		s.wantNone(s.errors, "--output_frames")
	}
}

func TestFastAnimationAsGIF(t *testing.T) {
	s := newShell(t)
	s.put("in", timed(1, 1, 1, 1, 1, 1))
	s.ok("jxl decode @in @out.gif")
	s.wantWords(s.errors, "only 4 of its 6")
	g := must(gif.DecodeAll(bytes.NewReader(s.get("out.gif"))))
	s.wantText(fmt.Sprint(g.Delay, g.Image[3].At(0, 0)), "[2 3 2 3] {102 102 102 255}")
}

func TestSizesThatReadersRefuse(t *testing.T) {
	s := newShell(t)
	long := func(width int) {
		img := synth.Image(width, 1)
		file := synth.Codestream(img, synth.NewFrame(img, nil))
		s.put("in", file)
		s.put("cut", file[:len(file)-1]) // decoding it would end in another error
	}
	long(65501)
	s.fails("jxl decode @cut @out.jpg", failed,
		"65501x1 pixels are too many for JPEG, whose sides may be at most 65500")
	s.ok("jxl decode @in @out.jpg --fit 65500")
	long(70000)
	s.fails("jxl decode @cut @out.gif", failed, "at most 65535")
	for _, name := range []string{"out.tif", "out.bmp", "out.png"} {
		s.ok("jxl decode @in @" + name)
		s.wantText(fmt.Sprint(name, s.image(name).Bounds()), fmt.Sprint(name, image.Rect(0, 0, 70000, 1)))
	}
}
