package main

import (
	"bytes"
	"image"
	"io"
	"strings"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

func TestCheckPassesEveryKind(t *testing.T) {
	s := newShell(t)
	for _, name := range []string{
		"animation.jxl", "photo_alpha.jxl", "lossless_deep.jxl",
		"jpeg/metadata.jxl", "annexm/cmyk_v2.brn", "jpeg_420.jpg",
	} {
		s.put("in/"+name+".jxl", fixture(name))
	}
	s.ok("jxl check @in")
	s.wantLines("jxl: 6 good, 0 bad")
}

// withBrokenJBRD returns a recompressed JPEG whose pixels are intact.
func withBrokenJBRD() []byte {
	file := fixture("jpeg_420.jxl")
	copy(file[bytes.Index(file, []byte("jbrd"))+4:], "\xff\xff\xff\xff")
	return file
}

func TestCheckLooksAtEverything(t *testing.T) {
	s, img := newShell(t), synth.Image(9, 9, headers.Depth)
	img.PreviewSize = image.Pt(8, 8)
	preview := flat(img, 1, 2, 3, 4)
	preview.Size = img.PreviewSize
	withPreview := synth.Codestream(img, preview, flat(img, 0, 0, 0, 0))
	bad := map[string][]byte{
		"last frame": animated()[:len(animated())-1],
		"jbrd":       withBrokenJBRD(),
		"box":        synth.Container(synth.Box("jxlc", layered()), synth.Box("brob", []byte("xml \xff\xff\xff"))),
		"cut box":    withMetadata(layered())[:len(withMetadata(layered()))-2],
	}
	for name, file := range bad {
		s.put("in/bad/"+name+".JXL", file)
		s.stdin = bytes.NewReader(file)
		s.ok("jxl decode - - --output_format ppm") // its first frame shows nothing wrong
	}
	s.put("in/good.jxl", withPreview)
	s.put("in/other.txt", nil)
	before := s.files()
	s.exits("jxl check @in @missing", failed)
	s.wantWords(s.errors, "last frame.JXL: truncated", "jbrd.JXL: its pixels decode, but its JPEG does not come back",
		"box.JXL: ", "cut box.JXL: ", "jxl: missing: ", "jxl: 1 good, 5 bad\n")
	s.wantNone(s.errors, "good.jxl")
	s.wantFiles(before...)
}

func TestCheckJSON(t *testing.T) {
	s := newShell(t)
	s.put("a & é.jxl", layered())
	s.put("b.jxl", layered()[:9])
	s.stdin = bytes.NewReader(animated())
	s.exits("jxl check --json --quiet @ -", failed)
	lines := strings.Split(s.out, "\n")
	if len(lines) != 4 {
		t.Fatalf("got %q", lines)
	}
	s.wantWords(lines[0], `{"file":"`, `a & é.jxl","ok":true}`)
	s.wantWords(lines[1], `b.jxl","ok":false,"error":"truncated`)
	s.wantText(lines[2], `{"file":"-","ok":true}`)

	r, w := io.Pipe()
	must(0, r.Close())
	s.stdout = w
	s.fails("jxl check --json @", failed, "cannot write standard output")
}
