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

var (
	generate = flag.Bool("generate", false, "remake testdata with cjxl and djxl, of libjxl 0.12 or later")
	compare  = flag.String("compare", "", "a folder of files to compare with djxl's samples")
)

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

// djxlSamples returns all samples of a file, as djxl decodes it with the flags. Their shape is
// the number of frames, rows, columns and channels.
func djxlSamples(t *testing.T, path string, flags ...string) (samples []byte, shape [4]int) {
	output := filepath.Join(t.TempDir(), "out.npy")
	runTool(t, "djxl", append([]string{path, output}, flags...)...)
	npy := must(os.ReadFile(output))(t)
	_, header, _ := bytes.Cut(npy, []byte("'shape': "))
	must(fmt.Fscanf(bytes.NewReader(header), "(%d, %d, %d, %d)", &shape[0], &shape[1], &shape[2], &shape[3]))(t)
	return npy[len(npy)-4*shape[0]*shape[1]*shape[2]*shape[3]:], shape
}

// recordLibjxlSamples writes the probes of a file, as djxl decodes it with the flags.
func recordLibjxlSamples(t *testing.T, name string, flags ...string) {
	samples, shape := djxlSamples(t, filepath.Join("testdata", probedFile(name)), flags...)
	frames, size, pixelSize := shape[0], image.Pt(shape[2], shape[1]), 4*shape[3]
	var recorded []byte
	for n := range frames {
		for _, p := range probes(size, frames) {
			recorded = append(recorded, samples[((n*size.Y+p.Y)*size.X+p.X)*pixelSize:][:pixelSize]...)
		}
	}
	write(t, filepath.Join("testdata", name+".probes"), recorded)
}

// The limits are those of most lossy conformance cases at level 10.
func TestFolderMatchesLibjxl(t *testing.T) {
	if *compare == "" {
		t.Skip("it needs djxl; run it with -compare FOLDER")
	}
	paths := must(filepath.Glob(filepath.Join(*compare, "*.jxl")))(t)
	if len(paths) == 0 {
		t.Fatalf("%s has no .jxl files", *compare)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var got []float32
			data := must(os.ReadFile(path))(t)
			space, flags := commonSpace(t, data)
			for _, f := range allFrames(t, data, jxl.Options{Samples: jxl.FloatSamples, ColorSpace: space}) {
				got = append(got, f.Image.(*jxl.FloatImage).Pix...)
			}
			want, shape := djxlSamples(t, path, flags...)
			if 4*len(got) != len(want) {
				t.Fatalf("%d samples, and libjxl's have the shape %v", len(got), shape)
			}
			rms, peak := sampleErrors(got, want)
			t.Logf("RMS error %.2g, peak error %.2g", rms, peak)
			if !(rms <= 1e-4 && peak <= 0.004) {
				t.Fail()
			}
		})
	}
}

// commonSpace returns a colour space that both decoders can give a file's floats in, and
// djxl's flags for it. Left to itself, djxl does not take XYB to a file's ICC profile.
func commonSpace(t *testing.T, data []byte) (jxl.ColorSpace, []string) {
	info := newDecoder(t, data, jxl.Options{}).Info()
	if !info.XYB {
		return jxl.Original, nil
	}
	space, err := jxl.ParseColorSpace(info.ColorSpace.String())
	if err != nil {
		linear := map[bool]string{false: "RGB_D65_SRG_Rel_Lin", true: "Gra_D65_Rel_Lin"}[info.Gray]
		space = must(jxl.ParseColorSpace(linear))(t)
	}
	return space, []string{"--color_space=" + space.String()}
}

func sampleErrors(got []float32, want []byte) (rms, peak float64) {
	var sum float64
	for i, v := range got {
		if bits := binary.LittleEndian.Uint32(want[4*i:]); bits != math.Float32bits(v) { // equal NaNs agree
			difference := math.Abs(float64(v - math.Float32frombits(bits)))
			sum, peak = sum+difference*difference, max(peak, difference)
		}
	}
	return math.Sqrt(sum / float64(len(got))), peak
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
