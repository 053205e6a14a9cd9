package jpegtest

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"
	"math/rand"
	"slices"
	"testing"
)

// Package image/jpeg is the judge: a block without AC must come out as its DC says.
func TestFilesHoldTheirCoefficients(t *testing.T) {
	checked := 0
	for seed := range 40 {
		s := Random(rand.New(rand.NewSource(int64(seed))), image.Pt(50+seed, 33), image.Pt(1, 1))
		m, err := jpeg.Decode(bytes.NewReader(s.File))
		if err != nil {
			t.Errorf("seed %d: %v", seed, err)
			continue
		}
		grey, ok := m.(*image.Gray)
		if !ok || grey.Rect.Size() != image.Pt(s.Width, s.Height) {
			t.Fatalf("seed %d: a %T of %v", seed, m, m.Bounds())
		}
		for y := 0; y < s.Height; y += 8 {
			for x := 0; x < s.Width; x += 8 {
				block := s.Block(0, x/8, y/8)
				want := 128 + float64(block[0])*float64(s.Quant[0].Values[0])/8
				if want < 0 || want > 255 || slices.ContainsFunc(block[1:], func(v int16) bool { return v != 0 }) {
					continue
				}
				checked++
				if math.Abs(float64(grey.GrayAt(x, y).Y)-want) > 1 {
					t.Errorf("seed %d: %d at %d,%d, want %.1f", seed, grey.GrayAt(x, y).Y, x, y, want)
				}
			}
		}
	}
	if checked < 100 {
		t.Errorf("only %d blocks were flat", checked)
	}
}
