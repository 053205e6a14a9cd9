package jpegrecon_test

import (
	"bytes"
	"context"
	"errors"
	"image"
	"image/jpeg"
	"math/rand"
	"slices"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/jxltest/jpegtest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
	. "github.com/jxl/jxl/jpegrecon"
)

const maxPixels = 1 << 28

var one = image.Pt(1, 1)

func write(a *budget.Arena, j *JPEG, planes []plane.Plane[int16]) ([]byte, error) {
	w, err := NewWriter(a, j, maxPixels)
	if err != nil {
		return nil, err
	}
	if err := w.Encode(planes); err != nil {
		return nil, err
	}
	return w.Bytes()
}

func TestWriterMatchesTheObviousEncoder(t *testing.T) {
	budget.Poison.Store(true)
	defer budget.Poison.Store(false)
	a := budget.Unlimited()
	for seed := range int64(200) {
		rng := rand.New(rand.NewSource(seed))
		s := jpegtest.Random(rng, image.Pt(1+rng.Intn(70), 1+rng.Intn(50)), jpegtest.AnySampling(rng)...)
		for _, level := range simd.Available() {
			jxltest.AtLevel(level, func() {
				if got, err := write(a, s.JPEG, s.Planes); err != nil || !bytes.Equal(got, s.File) {
					t.Fatalf("seed %d, %v: got %d bytes, %v; want %d bytes", seed, level, len(got), err, len(s.File))
				}
			})
			a.Reset()
		}
	}
}

// sampleWith returns a random JPEG of three components that suits a test.
func sampleWith(suits func(*jpegtest.Sample) bool) *jpegtest.Sample {
	for rng := rand.New(rand.NewSource(1)); ; {
		if s := jpegtest.Random(rng, image.Pt(24, 16), one, one, one); suits(s) {
			return s
		}
	}
}

func TestMisfitsAreRefused(t *testing.T) {
	without := func(s *jpegtest.Sample, marker byte) {
		s.Markers = slices.DeleteFunc(s.Markers, func(m byte) bool { return m == marker })
	}
	for _, c := range []struct {
		want   string
		damage func(*jpegtest.Sample)
	}{
		{"no code", func(s *jpegtest.Sample) { s.Block(0, 1, 1)[9] = 2000 }},
		{"no code", func(s *jpegtest.Sample) { s.Block(0, 1, 1)[9] = -32768 }},
		{"no code", func(s *jpegtest.Sample) { s.Block(0, 1, 1)[0], s.Block(0, 2, 1)[0] = 32767, -32768 }},
		{"no code", func(s *jpegtest.Sample) { s.Scans[0].Components[0].ACSlot = 1 }},
		{"repeats a symbol", func(s *jpegtest.Sample) { s.Huffman[0].Symbols[1] = s.Huffman[0].Symbols[0] }},
		{"has too many", func(s *jpegtest.Sample) { s.Huffman[0].Counts = [16]byte{2: 12} }},
		{"Huffman table of the JPEG is missing", func(s *jpegtest.Sample) { s.Huffman = s.Huffman[:3] }},
		{"quantization table of the JPEG is missing", func(s *jpegtest.Sample) { s.Quant[1].Last = false }},
		{"cannot hold the value 256", func(s *jpegtest.Sample) { s.Quant[0].Wide, s.Quant[0].Values[0] = false, 256 }},
		{"cannot hold the value 0", func(s *jpegtest.Sample) { s.Quant[0].Values[5] = 0 }},
		{"padding bits", func(s *jpegtest.Sample) { s.Padding = s.Padding[1:] }},
		{"padding bits", func(s *jpegtest.Sample) { s.Padding = append(s.Padding, 1) }},
		{"more blocks", func(s *jpegtest.Sample) { s.Scans[0].RunBreaks = []uint32{1000} }},
		{"run of zeros", func(s *jpegtest.Sample) { s.Scans[0].ZeroRuns = []uint32{0, 0, 0, 0, 0} }},
		{"component that the JPEG lacks", func(s *jpegtest.Sample) { s.Scans[0].Components[0].Index = 3 }},
		{"same coefficients", func(s *jpegtest.Sample) { s.Scans[0].Components[1].Index = 0 }},
		{"scan before its frame", func(s *jpegtest.Sample) { without(s, SOF1) }},
		{"two frames", func(s *jpegtest.Sample) { s.Markers = slices.Insert(s.Markers, 0, SOF0) }},
		{"missing or damaged", func(s *jpegtest.Sample) { s.Apps = nil }},
		{"missing or damaged", func(s *jpegtest.Sample) { s.Apps[0][2]++ }},
		{"no segment", func(s *jpegtest.Sample) { s.Comments = append(s.Comments, []byte{COM, 0, 2}) }},
	} {
		s := sampleWith(func(s *jpegtest.Sample) bool {
			return len(s.Scans) == 1 && len(s.Padding) > 1 && len(s.Apps) > 0
		})
		c.damage(s)
		_, err := write(budget.Unlimited(), s.JPEG, s.Planes)
		if !errors.Is(err, fault.ErrMismatch) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want a mismatch that says %q", err, c.want)
		}
	}
}

// flat returns a progressive, grey JPEG whose blocks are all zero, with a scan for
// DC and the given ones after it.
func flat(size image.Point, scans ...Scan) (*JPEG, []plane.Plane[int16]) {
	s := sampleWith(func(*jpegtest.Sample) bool { return true })
	j := &JPEG{
		Width: size.X, Height: size.Y, Components: s.Components[:1], Quant: s.Quant[:1], Huffman: s.Huffman[:2],
		Markers: slices.Concat([]byte{DQT, SOF2, DHT}, bytes.Repeat([]byte{SOS}, 1+len(scans)), []byte{EOI}),
		Scans:   append([]Scan{{}}, scans...),
	}
	j.Quant[0].Last, j.Huffman[0].Last, j.Huffman[1].Last = true, false, true
	for i := range j.Scans {
		j.Scans[i].Components = make([]ScanComponent, 1)
	}
	blocks := j.MCUs()
	return j, []plane.Plane[int16]{{Pix: make([]int16, 64*blocks.X), Rect: image.Rect(0, 0, 64*blocks.X, blocks.Y)}}
}

func TestLongRunsOfEmptyBandsAreSplit(t *testing.T) {
	j, planes := flat(image.Pt(8*200, 8*170), Scan{Start: 1, End: 63, Low: 1}, Scan{Start: 1, End: 63, High: 1})
	file, err := write(budget.Unlimited(), j, planes)
	if err != nil {
		t.Fatal(err)
	}
	m, err := jpeg.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	if pix := m.(*image.Gray).Pix; bytes.Count(pix, []byte{128}) != len(pix) {
		t.Error("the image is not flat")
	}
}

func TestWorkAndMemoryAreLimited(t *testing.T) {
	j, _ := flat(image.Pt(4000, 4000), slices.Repeat([]Scan{{Start: 2, End: 1}}, 5000)...)
	var limit *fault.LimitError
	if _, err := NewWriter(budget.Unlimited(), j, maxPixels); !errors.As(err, &limit) || limit.Option != "MaxPixels" {
		t.Errorf("thousands of scans: got %v", err)
	}
	// Memory may run out at any step.
	s := sampleWith(func(s *jpegtest.Sample) bool { return len(s.Scans) > 20 && s.RestartInterval > 0 })
	for memory := int64(0); ; memory += 4096 {
		file, err := write(budget.New(context.Background(), memory), s.JPEG, s.Planes)
		if err == nil && bytes.Equal(file, s.File) {
			break
		}
		if !errors.As(err, &limit) {
			t.Fatalf("with %d bytes: got %v", memory, err)
		}
	}
}

// BenchmarkWriter codes a megapixel whose coefficients fall off like a photo's.
func BenchmarkWriter(b *testing.B) {
	progressive := []Scan{
		{Start: 1, End: 5, Low: 2}, {Start: 6, End: 63, Low: 2},
		{Start: 1, End: 63, High: 2, Low: 1}, {Start: 1, End: 63, High: 1},
	}
	for name, scans := range map[string][]Scan{"sequential": nil, "progressive": progressive} {
		j, planes := flat(image.Pt(1024, 1024), scans...)
		if scans == nil {
			j.Markers[1] = SOF1
		}
		p, rng := &planes[0], rand.New(rand.NewSource(1))
		p.Pix, p.Stride = make([]int16, 1<<20), p.Rect.Dx()
		for i := range p.Pix {
			p.Pix[i] = int16(rng.NormFloat64() * 16 / float64(1+i%64))
		}
		b.Run(name, func(b *testing.B) {
			jxltest.EachLevel(b, func(b *testing.B) {
				b.ReportAllocs()
				a := budget.Unlimited()
				for range b.N {
					if _, err := write(a, j, planes); err != nil {
						b.Fatal(err)
					}
					a.Reset()
				}
			})
		})
	}
}
