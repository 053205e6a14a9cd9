package main

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"image"
	"image/gif"
	"strings"
	"testing"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest/synth"
)

func TestOutputsMatchTheLibrary(t *testing.T) {
	s := newShell(t)
	for name, outputs := range map[string]map[string]float64{
		"photo_small":         {"PNG": 0, "apng": 0, "Tiff": 0, "bmp": 0, "jpeg": 12, "gif": 10},
		"photo_grey":          {"png": 0, "tif": 0, "bmp": 0, "jpg": 3, "gif": 0},
		"photo_deep":          {"png": 0, "tif": 0, "bmp": 0.5},
		"lossless_deep":       {"png": 0, "tif": 0},
		"lossless_grey_alpha": {"png": 0, "tif": 0},
	} {
		data := fixture(name + ".jxl")
		s.put("in", data)
		for extension, tolerance := range outputs {
			s.ok("jxl decode @in @" + name + "." + extension)
			s.wantImage(name+"."+extension, library(data, jxl.Options{}), tolerance)
		}
	}
}

func TestViewsMatchTheLibrary(t *testing.T) {
	s, data := newShell(t), fixture("photo_alpha.jxl")
	s.put("in", data)
	for flags, options := range map[string]jxl.Options{
		"--crop 250,7,30,260":                {Crop: image.Rect(250, 7, 280, 267)},
		"--downscale=8 --num_threads 0":      {Downscale: 8},
		"--crop=0,0,99,99 --downscale 2":     {Crop: image.Rect(0, 0, 99, 99), Downscale: 2},
		"--fit 999x999 -s 8 --use_sjpeg":     {},
		"--color_space RGB_D65_SRG_Rel_Lin":  {ColorSpace: must(jxl.ParseColorSpace("RGB_D65_SRG_Rel_Lin"))},
		"--bits_per_sample 16 --downscale 4": {Samples: jxl.Uint16Samples, Downscale: 4},
	} {
		s.ok("jxl decode @in @out.png " + flags)
		s.wantImage("out.png", library(data, options), 0)
	}
	s.ok("jxl decode @in @out.png --crop 0,0,280,200 --fit 35x100")
	s.wantImage("out.png", library(data, jxl.Options{Crop: image.Rect(0, 0, 280, 200), Downscale: 8}), 1)
	s.ok("jxl decode @in - --output_format npy --fit 100x27")
	s.wantWords(s.out, "(1, 27, 29, 4)")
}

// floats returns samples as NPY and PFM hold them.
func floats(values ...float32) string {
	return string(must(binary.Append(nil, binary.LittleEndian, values)))
}

func TestExactBytes(t *testing.T) {
	s := newShell(t)
	pixel := func(name string, edit func(*headers.Image), extra []headers.ChannelType, values ...int32) {
		img := synth.Image(1, 1, extra...)
		edit(img)
		s.put(name, synth.Codestream(img, flat(img, values...)))
	}
	alpha, spot := []headers.ChannelType{headers.Alpha}, []headers.ChannelType{headers.SpotColor}
	pixel("ten", func(img *headers.Image) { img.Depth.Bits = 10 }, nil, 1023, 0, 0x141)
	pixel("clear", func(*headers.Image) {}, alpha, 255, 0, 100, 51)
	pixel("premultiplied", func(img *headers.Image) { img.Extra[0].Premultiplied = true }, alpha, 51, 0, 20, 51)
	pixel("spot", func(img *headers.Image) { img.Extra[0].Ink = [4]float32{1, 0, 1, 1} }, spot, 0, 255, 0, 255)
	pixel("white", func(*headers.Image) {}, nil, 255, 255, 255)
	s.put("animated", animated())
	s.put("layered", layered())
	for line, end := range map[string]string{
		"ppm @ten":                      "P6\n1 1\n1023\n\x03\xff\x00\x00\x01\x41",
		"ppm @ten --bits_per_sample -1": "65535\n\xff\xff\x00\x00\x50\x54",
		"PNM @ten --bits_per_sample 2":  "\n3\n\x03\x00\x01",
		"pgm @white":                    "P5\n1 1\n255\n\xff",
		"pfm @white":                    "PF\n1 1\n-1.0\n" + floats(1, 1, 1),

		"ppm @clear":               "\n\xff\x00\x64",
		"pam @clear":               "RGB_ALPHA\nENDHDR\n\xff\x00\x64\x33",
		"pam @premultiplied":       "RGB_ALPHA\nENDHDR\n\xff\x00\x64\x33",
		"pam @clear --alpha_blend": "RGB\nENDHDR\n\xff\xcc\xe0",
		"ppm @clear --alpha_blend --background black":           "\n\x33\x00\x14",
		"ppm @premultiplied --alpha_blend --background=#000a00": "\n\x33\x08\x14",

		"npy @spot":                       "\n" + floats(1, 0, 1, 1),
		"npy @spot --norender_spotcolors": "\n" + floats(0, 1, 0, 1),

		"pam @animated":                               "RGB_ALPHA\nTUPLTYPE Depth\nENDHDR\nabc\xffx",
		"ppm @animated":                               "255\nabc",
		"ppm @animated --output_frames":               "255\nabcP6\n1 1\n255\ndef",
		"ppm @animated --output_extra_channels":       "255\nabcP5\n1 1\n255\n\xffP5\n1 1\n255\nx",
		"ppm @layered":                                "255\nabcdef",
		"ppm @layered --no_coalescing":                "255\nabcabcP6\n1 1\n255\ndef",
		"ppm @layered --no_coalescing --crop 0,0,1,1": "P6\n1 1\n255\nabc",
	} {
		s.ok("jxl decode --output_format " + line + " -")
		if !strings.HasSuffix(s.out, end) {
			t.Errorf("%s gives %q, want it to end with %q", line, s.out, end)
		}
	}
}

func TestAnimations(t *testing.T) {
	s := newShell(t)
	s.put("in", animated())
	s.ok("jxl decode @in @out.png")
	s.wantWords(string(s.get("out.png")), "acTL\x00\x00\x00\x02\x00\x00\x00\x03", "\x00\x01\x00\x05\x00\x00", "fdAT")
	s.ok("jxl decode @in @out.npy")
	s.wantWords(string(s.get("out.npy")), "(2, 1, 1, 5)")
	s.ok("jxl decode @in @out.gif")
	g := must(gif.DecodeAll(bytes.NewReader(s.get("out.gif"))))
	s.wantText(fmt.Sprint(g.Delay, g.LoopCount, g.Image[1].At(0, 0)), "[20 100] 2 {100 101 102 255}")
}

func TestSeveralOutputsHaveDjxlsNames(t *testing.T) {
	s := newShell(t)
	s.put("a", animated())
	s.put("l", layered())
	s.ok("jxl decode @a @o.ppm --output_frames --output_extra_channels")
	s.ok("jxl decode @a @p.png --output_frames --output_extra_channels")
	s.ok("jxl decode @l @q.npy --no_coalescing -v")
	s.wantText(s.errors, "jxl: l: wrote q.npy-0.npy\njxl: l: wrote q.npy-1.npy\n")
	s.wantFiles("a", "l", "o.ppm-0-ec1.pgm", "o.ppm-0-ec2.pgm", "o.ppm-0.ppm",
		"o.ppm-1-ec1.pgm", "o.ppm-1-ec2.pgm", "o.ppm-1.ppm",
		"p.png", "p.png-ec1.png", "q.npy-0.npy", "q.npy-1.npy")
	s.wantText(string(s.get("o.ppm-1-ec2.pgm")), "P5\n1 1\n255\ny")
}

func TestJPEG(t *testing.T) {
	s, original := newShell(t), fixture("jpeg_420.jpg")
	s.put("brunsli", fixture("annexm/420_v2.brn"))
	s.put("jbrd", fixture("jpeg_420.jxl"))
	s.put("plain", original)
	s.put("lossy", fixture("photo_small.jxl"))
	for line, want := range map[string][]byte{
		"@jbrd": original, "@plain -J": original, "@brunsli": fixture("annexm/420_v2.jpg"),
	} {
		s.ok("jxl decode --output_format jpg " + line + " -")
		s.wantText(s.out+s.errors, string(want))
	}
	var sizes []int
	for _, flags := range []string{"--jpeg_quality 20", "--pixels_to_jpeg", "-q 100"} {
		s.ok("jxl decode @jbrd @new.jpg " + flags)
		s.wantImage("new.jpg", s.image("plain"), 25)
		sizes = append(sizes, len(s.get("new.jpg")))
	}
	if sizes[0] >= sizes[1] || sizes[1] >= sizes[2] || sizes[1] == len(original) {
		t.Errorf("new JPEGs have %v bytes, and the original %d", sizes, len(original))
	}
	s.fails("jxl decode @lossy @out.jpg --reconstruct_jpeg", failed, "holds no JPEG")
	s.ok("jxl decode @lossy @out.jpg")
	s.wantWords(s.errors, "a new one was encoded")
	s.ok("jxl decode @lossy @out.jpg --quiet")
	s.wantText(s.errors, "")
}

func TestMetadata(t *testing.T) {
	s := newShell(t)
	s.put("in", withMetadata(layered()))
	for format, want := range map[string]string{"exif": uprightExif, "xmp": "<xmp/>", "jumbf": "jumbo"} {
		s.ok("jxl decode @in @out." + format)
		s.wantText(string(s.get("out."+format)), want)
	}
	for line, words := range map[string][]string{
		"png":                                    {"eXIf" + uprightExif, "<xmp/>", "sRGB"},
		"jpg --color_space DisplayP3":            {"Exif\x00\x00" + uprightExif, "<xmp/>", "ICC_PROFILE"},
		"png --color_space RGB_D65_202_Rel_PeQ":  {"cICP\x09\x10\x00\x01", "iCCP", "cLLI"},
		"png --color_space Gra_D65_Rel_SRG":      {"\x08\x00\x00\x00\x00", "sRGB"},
		"png --color_space Gra_D65_Rel_Lin -s 1": {"iCCP"},
	} {
		s.ok("jxl decode @in - --output_format " + line)
		s.wantWords(s.out, words...)
	}
	s.put("damaged", synth.Container(synth.Box("jxlc", layered()), synth.Box("brob", []byte("Exif\xff\xff\xff"))))
	s.ok("jxl decode @damaged @out.png")
	s.fails("jxl decode @damaged @damaged.exif", failed, "damaged: ")
}

func TestConformanceRunnersFiles(t *testing.T) {
	s := newShell(t)
	s.put("in", animated())
	s.ok("jxl decode @in @out.npy --color_space RGB_D65_SRG_Rel_Lin --metadata_out @meta " +
		"--icc_out @icc --orig_icc_out @orig --preview_out @none")
	s.wantFiles("icc", "in", "meta", "orig", "out.npy")
	s.wantText(string(s.get("orig")), string(must(jxl.SRGB.ICC())))
	s.wantText(string(s.get("icc")), string(must(must(jxl.ParseColorSpace("RGB_D65_SRG_Rel_Lin")).ICC())))
	var meta bytes.Buffer
	must(0, json.Compact(&meta, s.get("meta")))
	s.wantText(meta.String(), `{"frames":[{"duration":0.2,"name":"one\n\u009b","timecode":0},`+
		`{"duration":1.0,"name":"","timecode":16909060}],`+
		`"intensity_target":255.0,"min_nits":0.0,"relative_to_max_display":0,"linear_below":0.0,`+
		`"extra_channel_type":["Alpha","Depth"],"bits_per_sample":[8,8,8],"exp_bits_per_sample":[0,0,0]}`)
}

func TestPreview(t *testing.T) {
	s, img := newShell(t), synth.Image(9, 9)
	img.PreviewSize = image.Pt(2, 1)
	preview := flat(img, 'p', 'r', 'e')
	preview.Size = img.PreviewSize
	s.put("in", synth.Codestream(img, preview, flat(img, 0, 0, 0)))
	s.ok("jxl decode @in @out.npy --preview_out @small.ppm --metadata_out - --fit 3x3")
	s.wantText(string(s.get("small.ppm")), "P6\n2 1\n255\nprepre")
	s.wantWords(s.out, `"preview": {}`)
}

func TestPartialFiles(t *testing.T) {
	s, data := newShell(t), fixture("photo_progressive.jxl")
	s.put("cut", data[:len(data)*2/3])
	s.fails("jxl decode @cut @out.png", failed, "cut: truncated")
	s.ok("jxl decode @cut @out.png --allow_partial_files")
	s.wantWords(s.errors, "partial")
	s.wantImage("out.png", library(data, jxl.Options{}), 15)

	// However an animation is cut, the header must count the frames that follow.
	data = animated()
	for n := len(data) - 1; n > 0; n -= 7 {
		s.stdin = bytes.NewReader(data[:n])
		if s.run("jxl decode - - --output_format npy --allow_partial_files") == succeeded {
			s.wantWords(s.out, fmt.Sprintf("(%d, 1, 1, 5)", (len(s.out)-128)/20))
		} else if n == len(data)-1 {
			t.Errorf("the first frame is whole, but: %s", s.errors)
		}
	}
}

func TestBenchmarkFlags(t *testing.T) {
	s := newShell(t)
	s.put("in", layered())
	s.put("jpeg", fixture("annexm/420_v2.brn"))
	s.ok("jxl decode @in --disable_output --print_read_bytes")
	s.wantWords(s.errors, "2 x 1, median: ", " MP/s ", fmt.Sprintf("Decoded bytes: %d\n", len(layered())))
	s.ok("jxl decode @jpeg --disable_output --reconstruct_jpeg --num_reps 2")
	s.wantWords(s.errors, "2 reps")
	s.ok("jxl decode @in @ignored.png --disable_output --icc_out @ignored --quiet")
	s.wantText(s.errors, "")
	s.ok("jxl decode @in @out.ppm --num_reps=3")
	s.wantWords(s.errors, "3 reps")
	s.wantFiles("in", "jpeg", "out.ppm")
}

func TestManyFiles(t *testing.T) {
	s := newShell(t)
	s.put("a.jxl", layered())
	s.put("bad.jxl", nil)
	s.put("c.d.JXL", animated())
	s.put("a.other", animated())
	status := s.run("jxl decode @a.jxl @bad.jxl @c.d.JXL @a.other @out/")
	if status != failed || strings.Count(s.errors, "\n") != 2 {
		t.Errorf("status %d, %q", status, s.errors)
	}
	s.wantWords(s.errors, "jxl: bad.jxl: ", "jxl: a.other: cannot write", "same name")
	s.wantImage("out/a.png", library(layered(), jxl.Options{}), 0)
	s.terminal = true
	s.ok("jxl decode @a.jxl @c.d.JXL @out --output_format PPM")
	s.wantWords(s.errors, "] 0/2", "] 1/2")
	s.wantFiles("a.jxl", "a.other", "bad.jxl", "c.d.JXL", "out/a.png", "out/a.ppm", "out/c.d.png", "out/c.d.ppm")
}

func TestPipes(t *testing.T) {
	s := newShell(t)
	s.stdin = bytes.NewReader(layered())
	s.ok("djxl - - --output_format ppm")
	s.wantText(s.out+s.errors, "P6\n2 1\n255\nabcdef")
}
