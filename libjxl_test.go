package jxl_test

import (
	"bytes"
	"encoding/binary"
	"flag"
	"fmt"
	"image"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// The right samples of testdata/NAME.jxl come from libjxl. NAME.probes holds what djxl gave at
// some pixels of every frame: all channels, as little-endian float32. NAME.WAY.probes holds
// the same for another way of decoding it.

var generate = flag.Bool("generate", false, "remake testdata with cjxl and djxl, of libjxl 0.12 or later")

// probes returns the pixels that are recorded of each frame: 200 in all, but at least 40 a frame.
func probes(size image.Point, frames int) []image.Point {
	points := make([]image.Point, max(200/frames, 40))
	for i := range points {
		points[i] = image.Pt(int(synth.Hash(i, 0)>>8)%size.X, int(synth.Hash(i, 1)>>8)%size.Y)
	}
	return points
}

func probedFile(name string) string { return strings.TrimSuffix(name, filepath.Ext(name)) + ".jxl" }

// wantLibjxlSamples checks every frame of a file against what was recorded for it.
func wantLibjxlSamples(t *testing.T, name string, o jxl.Options, tolerance float64) {
	t.Helper()
	o.Samples = jxl.FloatSamples
	recorded := bytes.NewReader(load(t, name+".probes"))
	frames := allFrames(t, load(t, probedFile(name)), o)
	for n, f := range frames {
		for _, p := range probes(f.Bounds.Size(), len(frames)) {
			got := pixel(f.Image, p.X, p.Y)
			want := make([]float32, len(got))
			if err := binary.Read(recorded, binary.LittleEndian, want); err != nil {
				t.Errorf("%s has more frames or channels than libjxl gave", name)
				return
			}
			for c := range got {
				if !(math.Abs(float64(got[c]-want[c])) <= tolerance) {
					t.Errorf("%s, frame %d: pixel %v is %v, and libjxl gave %v", name, n, p, got, want)
					return
				}
			}
		}
	}
	if recorded.Len() > 0 {
		t.Errorf("%s has fewer frames or channels than libjxl gave", name)
	}
}

// recordLibjxlSamples writes the probes of a file, as djxl decodes it with the flags.
func recordLibjxlSamples(t *testing.T, name string, flags ...string) {
	input, output := filepath.Join("testdata", probedFile(name)), filepath.Join(t.TempDir(), "out.npy")
	runTool(t, "djxl", append([]string{input, output}, flags...)...)
	npy := must(os.ReadFile(output))(t)
	var frames, channels int
	var size image.Point
	_, shape, _ := bytes.Cut(npy, []byte("'shape': "))
	must(fmt.Fscanf(bytes.NewReader(shape), "(%d, %d, %d, %d)", &frames, &size.Y, &size.X, &channels))(t)

	pixelSize := 4 * channels
	samples := npy[len(npy)-frames*size.Y*size.X*pixelSize:]
	var recorded []byte
	for n := range frames {
		for _, p := range probes(size, frames) {
			recorded = append(recorded, samples[((n*size.Y+p.Y)*size.X+p.X)*pixelSize:][:pixelSize]...)
		}
	}
	write(t, filepath.Join("testdata", name+".probes"), recorded)
}

// A file that libjxl refuses would test our reading of something other than JPEG XL.
func TestLibjxlReadsEveryFixture(t *testing.T) {
	if !*generate {
		t.Skip("it needs djxl; run it with -generate")
	}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if strings.Contains(path, "testdata") && filepath.Ext(path) == ".jxl" {
			runTool(t, "djxl", path, "--disable_output")
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func runTool(t *testing.T, name string, args ...string) {
	t.Helper()
	if out, err := exec.Command(name, args...).CombinedOutput(); err != nil {
		t.Fatalf("%s %v: %v\n%s", name, args, err, out)
	}
}

func write(t *testing.T, path string, data []byte) {
	if err := os.WriteFile(path, data, 0o644); err != nil {
		t.Fatal(err)
	}
}
