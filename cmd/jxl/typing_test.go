package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/jxltest/synth"
)

func TestWhatPeopleType(t *testing.T) {
	s, img := newShell(t), synth.Image(60, 40)
	s.put("in.jxl", synth.Codestream(img, synth.NewFrame(img, nil)))
	for line, size := range map[string]string{
		"@in.jxl @out.png":                                            "(60,40)",
		"--fit 30 @in.jxl @out.png":                                   "(30,20)",
		"decode @in.jxl @out.png --fit 15x":                           "(15,10)",
		"decode @in.jxl @out.png --fit x30":                           "(45,30)",
		"decode @in.jxl @out.png --fit 30X10":                         "(15,10)",
		"decode @in.jxl @out.png --color-space srgb --num-threads=1":  "(60,40)",
		"decode @in.jxl @out.png --max_memory 512M --max_pixels 50e6": "(60,40)",
	} {
		s.ok("jxl " + line)
		s.wantText(fmt.Sprint(line, s.image("out.png").Bounds().Size()), line+size)
	}
	for line, suggestion := range map[string]string{
		"decdoe @in.jxl":                      "decode",
		"chek @in.jxl":                        "check",
		"@in.jxl @out.png --colour_space x":   "--color_space",
		"@in.jxl @out.png -fit 9":             "--fit",
		"@in.jxl @out.png --quality 9":        "--jpeg_quality",
		"check @in.jxl --jsno":                "--json",
		"@in.jxl @out.pgn":                    "png",
		"@in.jxl @out --output_format tifff":  "tiff",
		"@in.jxl @out --output_format=jpegli": "jpeg",
	} {
		s.fails("jxl "+line, misused, "(did you mean "+suggestion+"?)")
	}
	s.fails("jxl @in.jxl @out.png --xyzzy", misused, "--xyzzy; --help")
}

func TestWhatDjxlAccepts(t *testing.T) {
	s := newShell(t)
	s.put("in", fixture("jpeg_420.jxl"))
	s.ok("djxl @in " + os.DevNull + " --disable_output")
	s.wantWords(s.errors, " MP/s ")
	s.ok("djxl @in @out.jpg -s 0 --color_space= --output_format=")
	s.wantText(string(s.get("out.jpg")), string(fixture("jpeg_420.jpg")))
	s.ok("djxl @in @0.jpg -q 0")
	s.ok("djxl @in @1.jpg -q 1")
	s.wantText(string(s.get("0.jpg")), string(s.get("1.jpg")))
}

func TestDisableOutputWithSeveralInputs(t *testing.T) {
	s := newShell(t)
	s.put("a.jxl", layered())
	s.put("b", animated())
	for files, want := range map[string]int{"@a.jxl @b": 2, "@b @b @a.jxl": 3, "@a.jxl @b @out/": 2, "@b @out.png": 1} {
		s.ok("jxl decode --disable_output " + files)
		s.wantText(fmt.Sprint(files, strings.Count(s.errors, "MP/s")), fmt.Sprint(files, want))
	}
	s.exits("jxl decode --disable_output @a.jxl @missing.jxl", failed)
	s.wantWords(s.errors, "a.jxl: 2 x 1, ", "jxl: missing.jxl: ")
	s.wantFiles("a.jxl", "b")
}

// TestJXLFilesAreNeverOutputs types what the shell makes of "*.jxl", and its like.
func TestJXLFilesAreNeverOutputs(t *testing.T) {
	s := newShell(t)
	s.put("a.jxl", layered())
	for name, contents := range map[string][]byte{
		"b.jxl": animated(), "boxes": withMetadata(layered()), "bare.jpg": layered(),
		"brunsli": fixture("annexm/420_v2.brn"), "damaged.JXL": []byte("damaged"),
	} {
		s.put(name, contents)
		s.fails("jxl decode --output_format jpg @a.jxl @"+name, failed, "it is a JPEG XL file")
		s.fails("jxl decode @a.jxl @out.png --icc_out @"+name, failed, "it is a JPEG XL file")
		s.wantText(string(s.get(name)), string(contents))
	}
}
