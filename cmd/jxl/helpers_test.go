package main

import (
	"bytes"
	"context"
	"image"
	"image/color"
	_ "image/png"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	_ "golang.org/x/image/tiff"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// A shell runs the command in a folder of its own. In a command line, "@name" is a
// file in that folder.
type shell struct {
	*testing.T
	ctx      context.Context
	dir      string
	stdin    io.Reader
	stdout   io.Writer // if nil, output goes to out
	terminal bool

	out, errors string // of the last run
}

func newShell(t *testing.T) *shell {
	dir := filepath.Join(t.TempDir(), "größe 図")
	must(0, os.Mkdir(dir, 0o777))
	return &shell{T: t, ctx: context.Background(), dir: dir}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func fixture(name string) []byte {
	return must(os.ReadFile(filepath.Join("..", "..", "testdata", name)))
}

func (s *shell) path(name string) string { return s.dir + string(filepath.Separator) + name }

func (s *shell) put(name string, data []byte) {
	must(0, os.MkdirAll(filepath.Dir(s.path(name)), 0o777))
	must(0, os.WriteFile(s.path(name), data, 0o666))
}

// link makes a symbolic link, or skips the test where that is not allowed.
func (s *shell) link(name, target string) {
	if err := os.Symlink(target, s.path(name)); err != nil {
		s.Skip(err)
	}
}

func (s *shell) get(name string) []byte { return must(os.ReadFile(s.path(name))) }

func (s *shell) image(name string) image.Image {
	m, _, err := image.Decode(bytes.NewReader(s.get(name)))
	return must(m, err)
}

func (s *shell) run(line string) int {
	args := strings.Fields(line)
	for i, arg := range args {
		if name, ok := strings.CutPrefix(arg, "@"); ok {
			args[i] = s.path(name)
		}
	}
	var out, errors strings.Builder
	p := process{ctx: s.ctx, stdin: s.stdin, stdout: &out, console: &cli.Console{W: &errors, Terminal: s.terminal}}
	if s.stdout != nil {
		p.stdout = s.stdout
	}
	status := p.run(args)
	relative := strings.NewReplacer(s.path(""), "")
	s.out, s.errors = relative.Replace(out.String()), relative.Replace(errors.String())
	return status
}

func (s *shell) ok(line string) {
	s.Helper()
	s.exits(line, succeeded)
}

func (s *shell) exits(line string, want int) {
	s.Helper()
	if status := s.run(line); status != want {
		s.Fatalf("%s: status %d, %s", line, status, s.errors)
	}
}

// fails checks that a command gives one line of error, and changes no file's presence.
func (s *shell) fails(line string, want int, words string) {
	s.Helper()
	before := s.files()
	status := s.run(line)
	isOneLine := strings.Count(s.errors, "\n") == 1 && strings.Count(" "+s.errors, " jxl: ") == 1
	if status != want || !isOneLine || !strings.Contains(s.errors, words) {
		s.Errorf("%s: status %d and %q, want %d and one line with %q", line, status, s.errors, want, words)
	}
	s.wantFiles(before...)
}

func (s *shell) files() (names []string) {
	must(0, fs.WalkDir(os.DirFS(s.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			names = append(names, name)
		}
		return err
	}))
	return names
}

func (s *shell) wantFiles(names ...string) {
	s.Helper()
	if got := s.files(); !slices.Equal(got, names) {
		s.Errorf("the files are %q, want %q", got, names)
	}
}

func (s *shell) wantText(got, want string) {
	s.Helper()
	if got != want {
		s.Errorf("got\n%.999q\nwant\n%.999q", got, want)
	}
}

func (s *shell) wantWords(got string, words ...string) {
	s.Helper()
	for _, w := range words {
		if !strings.Contains(got, w) {
			s.Errorf("%.999q lacks %q", got, w)
		}
	}
}

// wantLines checks all of standard error, with slashes between the parts of a path.
func (s *shell) wantLines(lines ...string) {
	s.Helper()
	s.wantText(filepath.ToSlash(s.errors), strings.Join(lines, "\n")+"\n")
}

func (s *shell) wantNone(got string, words ...string) {
	s.Helper()
	for _, w := range words {
		if strings.Contains(got, w) {
			s.Errorf("%.999q has %q", got, w)
		}
	}
}

// wantImage checks a file's RMS distance from want, in 8-bit levels.
func (s *shell) wantImage(name string, want image.Image, tolerance float64) {
	s.Helper()
	got, size := s.image(name), want.Bounds().Size()
	if got.Bounds().Size() != size {
		s.Fatalf("%s is %v, want %v", name, got.Bounds().Size(), size)
	}
	var sum float64
	for i := range size.X * size.Y {
		a := color.RGBA64Model.Convert(got.At(i%size.X, i/size.X)).(color.RGBA64)
		b := color.RGBA64Model.Convert(want.At(i%size.X, i/size.X)).(color.RGBA64)
		for _, pair := range [][2]uint16{{a.R, b.R}, {a.G, b.G}, {a.B, b.B}, {a.A, b.A}} {
			d := (float64(pair[0]) - float64(pair[1])) / 257
			sum += d * d
		}
	}
	if distance := math.Sqrt(sum / float64(4*size.X*size.Y)); distance > tolerance {
		s.Errorf("%s is off by %.2f levels", name, distance)
	}
}

// library returns the first frame as the library gives it.
func library(data []byte, options jxl.Options) image.Image {
	return must(must(jxl.NewDecoder(context.Background(), bytes.NewReader(data), &options)).Next()).Image
}

// flat returns a frame whose channels each have one value.
func flat(img *headers.Image, values ...int32) *synth.Frame {
	return synth.NewFrame(img, func(c, _, _ int) int32 { return values[c] })
}

// animated returns two frames of one pixel, "abc" and "def", with alpha and depth.
func animated() []byte {
	img := synth.Image(1, 1, headers.Alpha, headers.Depth)
	img.Extra[1].Name = "far\x1b[2J"
	img.Animation = &headers.Animation{Loops: 3, HasTimecodes: true}
	img.Animation.TicksPerSecond.Numerator, img.Animation.TicksPerSecond.Denominator = 50, 2
	first, second := flat(img, 'a', 'b', 'c', 255, 'x'), flat(img, 'd', 'e', 'f', 255, 'y')
	first.Last, first.Duration, first.Name = false, 5, "one\n\u009b"
	second.Duration, second.Timecode = 25, 0x01020304
	return synth.Codestream(img, first, second)
}

// layered returns a still of "abc" twice, with "def" laid on the second pixel.
func layered() []byte {
	img := synth.Image(2, 1)
	bottom, top := flat(img, 'a', 'b', 'c'), flat(img, 'd', 'e', 'f')
	bottom.Last = false
	top.Origin, top.Size, top.Name = image.Pt(1, 0), image.Pt(1, 1), "top"
	return synth.Codestream(img, bottom, top)
}

const (
	turnedExif  = "MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x06\x00\x00"
	uprightExif = "MM\x00*\x00\x00\x00\x08\x00\x01\x01\x12\x00\x03\x00\x00\x00\x01\x00\x01\x00\x00"
)

func withMetadata(codestream []byte) []byte {
	return synth.Container(synth.Box("jxlc", codestream), synth.Box("Exif", []byte("\x00\x00\x00\x00"+turnedExif)),
		synth.Box("xml ", []byte("<xmp/>")), synth.Box("jumb", []byte("jumbo")))
}
