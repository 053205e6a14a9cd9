package main

import (
	"bytes"
	"encoding/binary"
	"math"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// withGain returns one white pixel with a map that makes it four times as bright. Edit may
// damage the box.
func withGain(edit func(bundle []byte) []byte) []byte {
	img := synth.Image(1, 1)
	white := synth.Codestream(img, flat(img, 255, 255, 255))
	metadata := synth.GainMap{AlternateHeadroom: 2, Channels: []synth.GainChannel{{Max: 2, Gamma: 1}}}
	bundle := edit(synth.GainMapBundle(metadata.Bytes(), nil, nil, white))
	return synth.Container(synth.Box("jxlc", white), synth.Box("jhgm", bundle))
}

func TestGainMapToLinearLight(t *testing.T) {
	s := newShell(t)
	s.put("in.jxl", withGain(bytes.Clone))
	for flag, want := range map[string]float64{"": 4, "--display_nits 406": 2, "--display_nits 203": 1} {
		s.ok("jxl decode @in.jxl @out.npy --gain_map --color_space RGB_D65_SRG_Rel_Lin " + flag)
		out := s.get("out.npy")
		got := math.Float32frombits(binary.LittleEndian.Uint32(out[len(out)-4:]))
		if math.Abs(float64(got)-want) > 1e-3 {
			t.Errorf("%q: a light of %v, want %v", flag, got, want)
		}
	}
}

func TestGainMapToPNGAndJPEG(t *testing.T) {
	s, file := newShell(t), fixture("gainmap/quarter.jxl")
	s.put("in.jxl", file)
	s.ok("jxl decode @in.jxl --gain_map")
	s.wantWords(string(s.get("in.png")), "\x10\x02\x00\x00\x00", "cICP\x09\x10\x00\x01") // 16-bit RGB, in BT.2100's PQ
	s.wantImage("in.png", library(file, jxl.Options{GainMap: true}), 0.01)

	s.ok("jxl decode @in.jxl --fit 50")
	s.wantLines("jxl: in.jxl: its gain map is left out; --gain_map applies it")

	s.ok("jxl decode @in.jxl @out.jpg --gain_map")
	s.wantLines("jxl: in.jxl: the output cannot hold HDR, so the colours were tone-mapped to sRGB")
	s.wantImage("out.jpg", library(file, jxl.Options{GainMap: true, ColorSpace: jxl.SRGB}), 5)
}

func TestGainMapFlagWithoutAMap(t *testing.T) {
	s := newShell(t)
	s.put("in.jxl", fixture("jpeg/metadata.jxl"))
	s.ok("jxl decode @in.jxl --gain_map")
	if !bytes.Equal(s.get("in.jpg"), fixture("jpeg/metadata.jpg")) {
		t.Error("the output is not the original JPEG")
	}
}

func TestGainMapInInfoAndCheck(t *testing.T) {
	s := newShell(t)
	s.put("good.jxl", fixture("gainmap/quarter.jxl"))
	s.put("cut.jxl", withGain(func(bundle []byte) []byte { return bundle[:len(bundle)-2] }))
	s.put("later.jxl", withGain(func(bundle []byte) []byte { return append([]byte{1}, bundle[1:]...) }))
	s.ok("jxl info @good.jxl @later.jxl")
	s.wantWords(s.out, "37x28, 1 channel, headroom 0 to 3 stops (203 to 1624 nits)", "box of version 1")
	s.ok("jxl check @good.jxl")
	for _, name := range []string{"cut.jxl", "later.jxl"} {
		s.fails("jxl check --quiet @"+name, failed, "gain map")
		s.fails("jxl decode --gain_map @"+name+" @out.png", failed, "gain map")
	}
	s.ok("jxl decode @later.jxl @out.png")
}
