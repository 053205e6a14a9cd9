package main

import (
	"bytes"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

var longAgo = time.Date(2009, 7, 8, 6, 5, 4, 0, time.UTC)

func (s *shell) setTime(name string, when time.Time) { must(0, os.Chtimes(s.path(name), when, when)) }

func (s *shell) wantTime(name string, want time.Time) {
	s.Helper()
	if got := must(os.Stat(s.path(name))).ModTime(); !got.Equal(want) {
		s.Errorf("%s is from %v, want %v", name, got, want)
	}
}

func TestTreeComesBackWithItsNamesAndDates(t *testing.T) {
	s, jpeg := newShell(t), fixture("jpeg_420.jxl")
	outputs := map[string]string{
		"IMG 1.jpg.jxl": "IMG 1.jpg", "DSC.JPEG.JXL": "DSC.JPEG", "été 図/a b/bare.Jxl": "été 図/a b/bare.jpg",
		"été 図/v1.2.jxl": "été 図/v1.2.jpg", "folder.jxl/x.jxl": "folder.jxl/x.jpg",
	}
	for input := range outputs {
		s.put("in/"+input, jpeg)
		s.setTime("in/"+input, longAgo.Add(time.Duration(len(input))*time.Hour))
	}
	s.put("in/drawing.png.jxl", layered())
	s.put("in/was.jpg.jxl", layered())
	s.put("in/notes.txt", jpeg)
	s.put("in/._DSC.JPEG.JXL", []byte("\x00\x05\x16\x07\x00\x02\x00\x00Mac OS X"))
	s.setTime("in/été 図", longAgo)

	s.ok("jxl decode @in @new/out")
	s.wantLines("jxl: 7 written, 0 failed")
	for input, output := range outputs {
		s.wantText(string(s.get("new/out/"+output)), string(fixture("jpeg_420.jpg")))
		s.wantTime("new/out/"+output, longAgo.Add(time.Duration(len(input))*time.Hour))
	}
	s.wantTime("new/out/été 図", longAgo)
	s.wantImage("new/out/drawing.png", library(layered(), jxl.Options{}), 0)
	s.wantImage("new/out/was.jpg.png", library(layered(), jxl.Options{}), 0)
	s.wantText(fmt.Sprint(len(s.files())), "16")
}

func TestTreeRunCanBeRepeated(t *testing.T) {
	s := newShell(t)
	for _, name := range []string{"a", "b", "c"} {
		s.put("in/"+name+".jxl", layered())
		s.setTime("in/"+name+".jxl", longAgo)
	}
	s.ok("jxl decode @in @out")
	must(0, os.Remove(s.path("out/a.png")))
	s.put("out/b.png", []byte("retouched"))
	s.ok("jxl decode @in @out")
	s.wantLines("jxl: in/b.jxl: out/b.png is already there with another date, and was kept; --overwrite replaces it",
		"jxl: 1 written, 2 already there, 0 failed")
	s.wantText(string(s.get("out/b.png")), "retouched")

	s.ok("jxl decode @in @out --overwrite --quiet")
	s.wantText(s.errors+string(s.get("out/b.png")), string(s.get("out/a.png")))
	s.wantTime("out/b.png", longAgo)
}

func TestInputsThatWantOneNameAreBothKept(t *testing.T) {
	s := newShell(t)
	s.put("in/a.jpg.jxl", fixture("jpeg_420.jxl"))
	s.put("in/a.jxl", fixture("jpeg/rgb.jxl"))
	s.put("in/b.jxl", layered())
	s.put("in/b.png/c.jxl", layered())
	for _, run := range [][2]string{
		{"", "4 written"}, {"", "0 written, 4 already there"}, {"--overwrite", "4 written"},
	} {
		flags, counts := run[0], run[1]
		s.exits("jxl decode @in @out "+flags, failed)
		s.wantLines("jxl: in/a.jxl: in/a.jpg.jxl wants the name a.jpg too, so this one's output is out/a.jxl.jpg",
			"jxl: in/b.jxl: in/b.png wants the name b.png too, so this one's output is out/b.jxl.png",
			"jxl: "+counts+", 2 under another name, 0 failed")
		s.wantText(string(s.get("out/a.jpg")), string(fixture("jpeg_420.jpg")))
		s.wantText(string(s.get("out/a.jxl.jpg")), string(fixture("jpeg/rgb.jpg")))
	}
}

func TestEveryInputGetsANameOfItsOwn(t *testing.T) {
	for ignoresCase, want := range map[bool]string{
		false: " A.png a.png a.jxl.png a.jxl.jxl.png a.jxl.png.jxl.png a.png.jxl.png",
		true:  " A.png a.JXL.png a.jxl.png.png a.jxl.jxl.png a.jxl.png.jxl.png a.png.jxl.png",
	} {
		taken, got := newOwners(func() bool { return ignoresCase }), ""
		for _, input := range []string{"A.jxl", "a.JXL", "a.jxl", "a.jxl.jxl", "a.jxl.png.jxl", "a.png.jxl"} {
			output, _ := taken.claim(input, "png")
			got += " " + output
		}
		if got != want {
			t.Errorf("got%s, want%s", got, want)
		}
	}
}

func TestNamesThatDifferInLetterCase(t *testing.T) {
	s := newShell(t)
	s.put("in/A.jxl", layered())
	s.put("in/a.jxl", layered())
	if len(s.files()) == 1 {
		t.Skip("this file system ignores letter case")
	}
	s.ok("jxl decode @in @out")
	s.wantFiles("in/A.jxl", "in/a.jxl", "out/A.png", "out/a.png")
}

func TestWhatPNGCannotHoldIsNamed(t *testing.T) {
	s, img := newShell(t), synth.Image(1, 1)
	img.Depth.Bits = 20
	s.put("in/deep.jxl", synth.Codestream(img, flat(img, 1, 2, 3)))
	s.put("in/more.jxl", withMetadata(animated()))
	s.ok("jxl decode @in @out")
	s.wantLines("jxl: in/deep.jxl: its 20-bit samples became 16-bit; --output_format npy keeps them",
		"jxl: in/more.jxl: its Depth channel is left out; --output_extra_channels writes it",
		"jxl: in/more.jxl: its JUMBF is left out; --output_format jumbf writes it",
		"jxl: 2 written, 0 failed")
}

func TestBadFilesDoNotStopATree(t *testing.T) {
	s, jpeg := newShell(t), fixture("jpeg_420.jxl")
	s.put("in/a cut.jxl", jpeg[:len(jpeg)-40])
	s.put("in/b.jxl", []byte("<html></html>"))
	s.put("in/c.jxl", layered())
	s.put("in/d.jxl", layered())
	s.put("out/c.png/kept", nil)
	s.exits("jxl decode @in @out", failed)
	s.wantWords(s.errors, "a cut.jxl: truncated", "b.jxl: ", "c.png: it is a folder", "\njxl: 1 written, 3 failed\n")
	s.wantFiles("in/a cut.jxl", "in/b.jxl", "in/c.jxl", "in/d.jxl", "out/c.png/kept", "out/d.png")
}

func TestTreeWalkEnds(t *testing.T) {
	s := newShell(t)
	s.put("in/sub/a.jxl", layered())
	s.put("in/out/stray.jxl", layered())
	s.put("elsewhere/b.jxl", layered())
	s.link("in/sub/loop", "..")
	s.link("in/self", "self")
	s.link("in/exit", "../elsewhere")
	s.link("in/linked.jxl", "../elsewhere/b.jxl")
	s.link("alias", "in/out")
	s.ok("jxl decode @in @alias")
	s.wantLines("jxl: in/exit: it is a link to a folder, and was not followed", "jxl: 2 written, 0 failed")
	s.image("in/out/linked.png")
	s.image("in/out/sub/a.png")

	s.link("in/broken.jxl", "nowhere")
	s.exits("jxl decode @in @alias --quiet", failed)
	s.wantWords(s.errors, "broken.jxl: ")
}

func TestTreeBesideItself(t *testing.T) {
	s := newShell(t)
	s.put("in/a.jxl", layered())
	s.put("in/a.jxl.jxl", layered())
	s.put("in/b.jxl", layered())
	s.put("in/b.png", animated())
	s.exits("jxl decode @in @in --overwrite", failed)
	s.wantWords(s.errors, "b.png: it is a JPEG XL file")
	s.wantFiles("in/a.jxl", "in/a.jxl.jxl", "in/a.jxl.png", "in/a.png", "in/b.jxl", "in/b.png")
}

func TestFlagsApplyToAWholeTree(t *testing.T) {
	s := newShell(t)
	s.put("in/a.jpg.jxl", fixture("jpeg_420.jxl"))
	s.put("in/b.jxl", fixture("photo_small.jxl"))
	s.terminal = true
	s.ok("jxl decode @in @small --fit x16")
	s.wantWords(s.errors, "] 1/2", "] 2/2", "\rjxl: 2 written")
	s.ok("jxl decode @in @deep --bits_per_sample 16 --fit x16")
	s.ok("jxl decode @in @tiff --output_format tiff --fit x16")
	for _, name := range []string{"small/a.jpg", "small/b.png", "deep/a.jpg.png", "tiff/a.jpg.tiff", "tiff/b.tiff"} {
		s.wantText(fmt.Sprint(name, s.image(name).Bounds().Dy()), name+"16")
	}
}

func TestTreeMisuse(t *testing.T) {
	s := newShell(t)
	s.put("in/a.jxl", layered())
	for line, words := range map[string]string{
		"@in": "needs one to go to", "@in -": "needs one to go to", "@in @out.png": "with / to make it",
		"@in @out --icc_out @icc": "take one INPUT", "@in --disable_output": "jxl check",
	} {
		s.fails("jxl decode "+line, misused, words)
	}
	s.fails("jxl decode @in @in/a.jxl", failed, "cannot make the folder")
}

// TestTreeSharesOneMemoryLimit has a file that needs most of the limit, and so more than one thread's share.
func TestTreeSharesOneMemoryLimit(t *testing.T) {
	s := newShell(t)
	for name, side := range map[string]int{"large": 1000, "too large": 2000, "x": 9, "y": 9, "z": 9} {
		img := synth.Image(side, side)
		s.put("in/"+name+".jxl", synth.Codestream(img, synth.NewFrame(img, nil)))
	}
	s.exits("jxl decode @in @out --output_format bmp --num_threads 4 --max_memory 15MB", failed)
	s.wantWords(s.errors, "too large.jxl: over a limit", "the limit is 15000000", "jxl: 4 written, 1 failed")
}

func TestFullDiskStopsATree(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil || runtime.GOOS != "linux" {
		t.Skip("there is no /dev/full")
	}
	s := newShell(t)
	const files = 200
	for i := range files {
		s.put(fmt.Sprintf("in/%03d.jxl", i), layered())
	}
	s.put("out/other", nil)
	s.link("out/001.png", "/dev/full")
	s.exits("jxl decode @in @out --overwrite", failed)
	s.wantWords(s.errors, "jxl: stopped, as the disk is full: cannot write out/001.png: no space left", " left to do\n")
	if _, err := os.Stat(s.path("out/199.png")); err == nil || strings.Count(s.errors, "\n") != 2 {
		t.Errorf("it went on: %s", s.errors)
	}
	s.wantNone(strings.Join(s.files(), " "), ".tmp")
}

func TestInputWithoutAnOutput(t *testing.T) {
	s := newShell(t)
	s.put("d/IMG.JPG.jxl", fixture("jpeg_420.jxl"))
	s.put("d/b.jxl", layered())
	s.put("d/c.jpg", fixture("jpeg_420.jpg"))
	s.setTime("d/b.jxl", longAgo)
	for _, name := range []string{"IMG.JPG.jxl", "b.jxl", "c.jpg --fit 8"} {
		s.ok("jxl decode @d/" + name)
	}
	s.wantFiles("d/IMG.JPG", "d/IMG.JPG.jxl", "d/b.jxl", "d/b.png", "d/c.jpg", "d/c.jpg.jpg")
	s.wantTime("d/b.png", longAgo)
	s.put("d/b.png", []byte("mine"))
	s.fails("jxl @d/b.jxl", failed, "b.png: it is already there; --overwrite replaces it")
	s.wantText(string(s.get("d/b.png")), "mine")
	s.ok("jxl @d/b.jxl --overwrite")
	if !bytes.HasPrefix(s.get("d/b.png"), []byte("\x89PNG")) {
		t.Error("--overwrite did not")
	}
}
