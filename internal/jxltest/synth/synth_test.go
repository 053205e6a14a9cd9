package synth

import (
	"bytes"
	"image"
	"testing"
)

// The fixtures were made from these pictures, so they must never change.
func TestPicturesAreTheSameEverywhere(t *testing.T) {
	for want, samples := range map[uint32]func(c, x, y int) int{0xcae19c9d: Photo, 0x23643141: Screen} {
		var sum uint32
		for _, b := range Picture(samples, image.Pt(150, 90), 4, true).Pix {
			sum = Hash(int(sum>>1), int(b))
		}
		if sum != want {
			t.Errorf("checksum %#x, want %#x", sum, want)
		}
	}
}

func TestParts(t *testing.T) {
	want := "\x00\x00\x00\x0djxlp\x00\x00\x00\x00a\x00\x00\x00\x0ejxlp\x80\x00\x00\x01bc"
	if got := bytes.Join(Parts([]byte("abc"), 1), nil); string(got) != want {
		t.Errorf("%q, want %q", got, want)
	}
}
