package main

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/color"
	"math"
	"strings"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

// colourFiles returns pictures of the swatches in many spaces. They are wide enough for a JPEG to
// keep the first one's colour.
func colourFiles() map[string][]byte {
	header := func(transfer headers.Transfer, nits float32, extra ...headers.ChannelType) *headers.Image {
		img := synth.SwatchImage(transfer, nits, extra...)
		img.Size.X *= 16
		return img
	}
	plain := func(extra ...headers.ChannelType) *headers.Image { return header(headers.TransferSRGB, 255, extra...) }
	light := func(x int) synth.Light { return synth.SwatchLight(x / 16) }
	linear := func(x int) [3]float64 { return light(x) }
	hdr := func(x int) synth.Light { return light(x).Times(203.0 / 255) }
	scaled := func(x int) [3]float64 { return synth.InScaledXYB(x / 16) }
	levels := func(x int) [3]float64 {
		s := synth.Swatches[x/16]
		return [3]float64{float64(s[0]) / 255, float64(s[1]) / 255, float64(s[2]) / 255}
	}
	profile := func(description string) []byte { return must(named(description).ICC()) }
	premultiplied := header(headers.TransferLinear, 255, headers.Alpha)
	premultiplied.Extra[0].Premultiplied = true
	return map[string][]byte{
		"lossy":          synth.InXYB(plain(), nil, light),
		"lossy-srgb-icc": synth.InXYB(plain(), profile("sRGB"), light),
		"lossy-p3":       synth.InXYB(plain(), profile("DisplayP3"), light),
		"lossy-scanner":  synth.InXYB(plain(), synth.InputOnly(profile("XYB_Per")), light),
		"lossy-cmyk":     synth.InXYB(plain(headers.Black), synth.CMYKProfile(), light, 255),
		"lossy-xyb":      synth.InXYB(plain(), profile("XYB_Per"), light),
		"lossy-pq":       synth.InXYB(header(headers.TransferPQ, 1000), nil, hdr),
		"lossy-hlg":      synth.InXYB(header(headers.TransferHLG, 1000), nil, hdr),
		"xyb":            synth.Stored(plain(), profile("XYB_Per"), scaled),
		"linear":         synth.Stored(header(headers.TransferLinear, 255), nil, linear),
		"linear-icc":     synth.Stored(plain(), profile("RGB_D65_SRG_Rel_Lin"), linear),
		"mismatch":       synth.Stored(plain(), profile("Gra_D65_Rel_Lin"), levels),
		"damaged":        synth.Stored(plain(), []byte("no profile"), levels),
		"premultiplied":  synth.Stored(premultiplied, nil, func(x int) [3]float64 { return light(x).Times(0.2) }, 51),
		"transparent":    synth.Stored(header(headers.TransferLinear, 255, headers.Alpha), nil, linear, 0),
	}
}

// wantSwatch checks the 8-bit levels of a swatch in a file.
func (s *shell) wantSwatch(name string, swatch int, want [3]int) {
	s.Helper()
	var got [3]int
	data := s.get(name)
	if strings.HasSuffix(name, ".ppm") { // of 9 to 16 bits
		white := 1<<16 - 1
		if bytes.Contains(data[:16], []byte("\n1023\n")) {
			white = 1023
		}
		for c := range got {
			got[c] = (int(binary.BigEndian.Uint16(data[len(data)-6*(96-16*swatch-8)+2*c:]))*255 + white/2) / white
		}
	} else {
		c := color.NRGBAModel.Convert(s.image(name).At(16*swatch+8, 0)).(color.NRGBA)
		got = [3]int{int(c.R), int(c.G), int(c.B)}
	}
	for c := range got {
		if max(got[c]-want[c], want[c]-got[c]) > 4 {
			s.Errorf("%s: swatch %d is %v, want %v", name, swatch, got, want)
			return
		}
	}
}

func TestColourRule(t *testing.T) {
	// The red swatch in sRGB, in Display P3 and in linear light, and at 203 nits: tone-mapped, and in PQ.
	srgb, p3, linear := synth.Swatches[3], [3]int{184, 56, 50}, [3]int{147, 5, 5}
	mapped, pq := [3]int{181, 35, 35}, [3]int{134, 59, 59}
	files, s := colourFiles(), newShell(t)
	for _, c := range []struct {
		file, output, flags string
		want                [3]int
		note                string // that says why the colours were changed
		tagged              bool   // the output has a profile
	}{
		{"lossy", "png", "", srgb, "", false},
		{"lossy-srgb-icc", "tif", "", srgb, "", false},
		{"lossy-p3", "png", "", p3, "", true},
		{"lossy-p3", "jpg", "", p3, "", true},
		{"lossy-p3", "tif", "", srgb, "carries no colour profile", false},
		{"lossy-p3", "ppm", "", srgb, "carries no colour profile", false},
		{"lossy-p3", "ppm", "--icc_out @o.icc", p3, "", false},
		{"lossy-scanner", "png", "", srgb, "cannot be converted into", false},
		{"lossy-scanner", "jpg", "", srgb, "cannot be converted into", false},
		{"lossy-cmyk", "png", "", srgb, "cannot be converted into", false},
		{"lossy-xyb", "png", "", srgb, "is XYB", false},
		{"xyb", "png", "", srgb, "is XYB", false},
		{"lossy-pq", "png", "", pq, "", true},
		{"lossy-pq", "png", "--color_space sRGB", mapped, "", false},
		{"lossy-pq", "jpg", "", mapped, "tone-mapped", false},
		{"lossy-pq", "jpg", "--color_space RGB_D65_SRG_Rel_PeQ", pq, "", true},
		{"lossy-hlg", "gif", "", mapped, "tone-mapped", false},
		{"lossy-hlg", "ppm", "--color_space srgb --bits_per_sample 10", mapped, "", false},
		{"linear", "png", "", linear, "", true},
		{"linear", "ppm", "", linear, "", false},
		{"linear", "jpg", "", srgb, "more than 8 bits", false},
		{"linear-icc", "jpg", "", srgb, "more than 8 bits", false},
		{"mismatch", "png", "", srgb, "another number of channels", false},
		{"damaged", "png", "", srgb, "cannot be applied", false},
		{"damaged", "gif", "", srgb, "cannot be applied", false},
		{"premultiplied", "png", "--color_space sRGB", srgb, "", false},
		{"transparent", "png", "--alpha_blend --background #336699", [3]int{8, 34, 81}, "", true},
		{"transparent", "jpg", "--background #336699", [3]int{0x33, 0x66, 0x99}, "more than 8 bits", false},
	} {
		t.Run(strings.Join([]string{c.file, c.output, c.flags}, " "), func(t *testing.T) {
			s.T = t
			s.put("in.jxl", files[c.file])
			name := "o." + c.output
			s.ok("jxl decode @in.jxl @" + name + " " + c.flags)
			s.wantSwatch(name, 3, c.want)
			if strings.Contains(s.errors, "so the colours") != (c.note != "") || !strings.Contains(s.errors, c.note) {
				t.Errorf("the notes are %q, want %q", s.errors, c.note)
			}
			data := string(s.get(name))
			if (strings.Contains(data, "iCCP") || strings.Contains(data, "ICC_PROFILE")) != c.tagged {
				t.Errorf("whether it has a profile should be %v", c.tagged)
			}
		})
	}
}

func TestNumbersAreThoseOfLibjxl(t *testing.T) {
	files, s := colourFiles(), newShell(t)
	// The red sample of the last swatch, whose light is 0.716.
	for line, want := range map[string]float64{
		"lossy-pq --color_space sRGB":      0.417, // 145 nits of 1000
		"premultiplied --color_space sRGB": 0.414, // a fifth of the light
		"lossy-scanner":                    0.716,
		"xyb":                              synth.InScaledXYB(5)[0],
	} {
		file, flags, _ := strings.Cut(line, " ")
		s.put("in.jxl", files[file])
		s.ok("jxl decode @in.jxl @o.pfm " + flags)
		data := s.get("o.pfm")
		order := binary.ByteOrder(binary.BigEndian)
		if bytes.Contains(data[:16], []byte("\n-")) {
			order = binary.LittleEndian
		}
		if got := float64(math.Float32frombits(order.Uint32(data[len(data)-12:]))); math.Abs(got-want) > 0.01 {
			t.Errorf("%s: got %.3f, want %.3f", line, got, want)
		}
	}
}

func TestInksWithoutAProfile(t *testing.T) {
	s := newShell(t)
	for _, data := range [][]byte{synth.SwatchJPEG(nil, synth.InInks), fixture("annexm/cmyk_v2.brn")} {
		s.put("in", data)
		s.ok("jxl decode @in @o.png")
		s.wantWords(s.errors, "cannot hold CMYK")
		s.wantImage("o.png", library(data, jxl.Options{}).(*image.CMYK), 0.7) // as package image shows inks
	}
}

func TestDither(t *testing.T) {
	s := newShell(t)
	for _, premultiplied := range []bool{false, true} { // which the command rounds by itself
		img := synth.Image(20, 20, headers.Alpha)
		img.Depth.Bits, img.Extra[0].Premultiplied = 16, premultiplied
		s.put("in.jxl", synth.Codestream(img, flat(img, 100*257+64, 0, 0, 255)))
		s.ok("jxl decode @in.jxl @whole.png --dither --bits_per_sample 8")
		s.ok("jxl decode @in.jxl @part.png --dither --bits_per_sample 8 --crop 3,5,8,8")
		whole, part, sum := s.image("whole.png"), s.image("part.png"), 0
		for i := range 64 {
			c := color.NRGBAModel.Convert(part.At(i%8, i/8)).(color.NRGBA)
			if c != color.NRGBAModel.Convert(whole.At(3+i%8, 5+i/8)) {
				t.Fatalf("pixel %d of the crop differs from the whole", i)
			}
			sum += int(c.R)
		}
		if sum != 100*64+16 {
			t.Errorf("the mean is %v, want 100.25", float64(sum)/64)
		}
	}
}
