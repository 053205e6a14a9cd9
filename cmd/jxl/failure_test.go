package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"runtime"
	"testing"

	"github.com/jxl/jxl/internal/jxltest/synth"
)

func TestMisuse(t *testing.T) {
	s := newShell(t)
	s.put("in", layered())
	for line, words := range map[string]string{
		"":                                    "decode, check or info",
		"encode":                              `unknown command "encode"`,
		"info":                                "needs a FILE",
		"info @in --crop 1":                   "unknown flag --crop",
		"decode":                              "needs an INPUT",
		"decode -":                            "give an OUTPUT",
		"check":                               "needs a PATH",
		"@in @out.jxl":                        "JPEG XL is only read",
		"decode @in @out.xmp --strip":         "nothing to write",
		"decode @in @out.webp":                "out.webp names no format; give it an extension or --output_format",
		"decode @in -":                        "--output_format",
		"decode @in @in @out.png":             "need a folder",
		"decode - @out/":                      "standard input has no name",
		"decode @in @in @out/ --icc_out @icc": "take one INPUT",
		"decode @in @out.npy --bits_per_sample 8": "NPY holds only 32-bit floats",
		"decode @in @out.jpg -J -q 90":            "--reconstruct_jpeg cannot",
	} {
		s.fails("jxl "+line, misused, words)
	}
	for flags, words := range map[string]string{
		"--crop 0,0,0,1":          `--crop "0,0,0,1": it must be X,Y,W,H`,
		"--crop -1,0,1,1":         "X and Y at least 0",
		"--crop 1,2,3":            "X,Y,W,H",
		"--downscale 3":           `--downscale "3": it must be 1, 2, 4 or 8`,
		"--fit 0x100":             "WxH",
		"--fit x":                 "WxH",
		"--fit 9x9 --downscale 2": "--fit cannot",
		"--color_space mauve":     "RGB_D65_",
		"--display_nits NaN":      "positive number",
		"--background red":        "white, black or #RRGGBB",
		"--output_format exr":     "one of png, ",
		"--bits_per_sample 17":    "PNG holds at most 16",
		"--num_threads -2":        "from -1",
		"--jpeg_quality 101":      "from 0 to 100",
		"--max_memory 1Q":         "such as 500000, 512M",
		"--reconstruct_jpeg":      "needs JPEG output",
	} {
		s.fails("jxl decode @in @out.png "+flags, misused, words)
	}
}

func TestFailuresLeaveNothing(t *testing.T) {
	s, photo := newShell(t), fixture("photo.jxl")
	img := synth.Image(2000, 2000)
	s.put("large", synth.Codestream(img, synth.NewFrame(img, nil)))
	s.put("in", layered())
	s.put("cut", photo[:len(photo)-9])
	s.put("frames", animated()[:len(animated())-1])
	s.put("page", []byte("<!DOCTYPE html><html></html>"))
	s.put("old.png", []byte("old"))
	s.stdin = bytes.NewReader(photo)
	for line, words := range map[string]string{
		"@missing\x1b @out.png":                 `jxl: missing\x1b: `,
		"@page @out.png":                        "HTML",
		"@cut @old.png":                         "truncated",
		"@frames @out.ppm --output_frames":      "truncated",
		"@in @out.png --crop 1,0,2,1":           "must lie inside the image, which is 2x1",
		"@in @missing/out.png":                  "cannot write missing/out.png: ",
		"@in @out.png --icc_out @missing/icc":   "cannot write missing/icc: ",
		"@in @in/ ":                             "cannot make the folder",
		"@in @in --output_format png":           "cannot write in: it is an input",
		"@in @out.png --metadata_out @in":       "it is an input",
		"@in @out.png --icc_out @out.png":       "same name",
		"@large @out.png --max_pixels 1000":     "2000x2000 pixels, and the limit is 1000; raise --max_pixels",
		"@large @out.png --max_memory 99999":    "the limit is 99999; raise --max_memory",
		"@large @out.bmp --max_memory 15000000": "writing this BMP needs 24006000 bytes, and the limit is 15000000",
		"- @out.png --max_memory 999":           "standard input: over a limit",
	} {
		s.fails("jxl decode "+line, failed, words)
	}
	s.wantText(string(s.get("old.png"))+string(s.get("in")), "old"+string(layered()))
}

func TestClosedPipeAndFullDisk(t *testing.T) {
	s := newShell(t)
	s.put("in", layered())
	r, w := io.Pipe()
	must(0, r.Close())
	s.stdout = w
	for _, line := range []string{"decode @in - --output_format png --icc_out @icc", "info @in", "--help"} {
		s.fails("jxl "+line, failed, "cannot write standard output: io: read/write on closed pipe")
	}
	if _, err := os.Stat("/dev/full"); err == nil && runtime.GOOS == "linux" {
		s.fails("jxl decode @in /dev/full --output_format ppm", failed, "cannot write /dev/full: no space left")
	}
}

// An interrupter cancels a command as soon as it is read from or written to.
type interrupter struct {
	cancel context.CancelFunc
	stuck  chan struct{}
}

func (i interrupter) Write(p []byte) (int, error) {
	i.cancel()
	return len(p), nil
}

func (i interrupter) Read([]byte) (int, error) {
	i.cancel()
	<-i.stuck
	return 0, io.EOF
}

func TestInterrupt(t *testing.T) {
	for _, line := range []string{"- @out.png", "@in @out.png --icc_out - --metadata_out @meta"} {
		s := newShell(t)
		s.put("in", layered())
		i := interrupter{stuck: make(chan struct{})}
		s.ctx, i.cancel = context.WithCancel(s.ctx)
		s.stdin, s.stdout = i, i
		s.fails("jxl decode "+line, interrupted, "jxl: interrupted")
		close(i.stuck)
	}
}
