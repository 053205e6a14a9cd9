package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/jxl/jxl/internal/jxltest/synth"
)

func TestInfo(t *testing.T) {
	s := newShell(t)
	s.put("a", animated())
	s.put("l", withMetadata(layered()))
	s.ok("jxlinfo @a @l")
	s.wantText(s.out, fmt.Sprintf(`a: JPEG XL codestream, 1x1, 8-bit RGB, %d bytes
  coding         stored samples, possibly lossless
  colour space   RGB_D65_SRG_Rel_SRG
  channel 0      Alpha, 8-bit
  channel 1      Depth "far\x1b[2J", 8-bit
  animation      frames: 2, seconds: 1.2, loops: 3
  frame 0        1x1 "one\n\u009b", 0.2 s, timecode 00:00:00:00
  frame 1        1x1, 1 s, timecode 01:02:03:04
l: JPEG XL container, 2x1, 8-bit RGB, %d bytes
  coding         stored samples, possibly lossless
  colour space   RGB_D65_SRG_Rel_SRG
  Exif           22 bytes
  XMP            6 bytes
  JUMBF          5 bytes
  frame 0        2 layers
    layer 0      2x1
    layer 1      1x1 at 1,0 "top"
`, len(s.get("a")), len(s.get("l"))))

	s.put("grey", fixture("photo_grey.jxl"))
	s.put("jpeg", fixture("annexm/cmyk_v2.brn"))
	s.ok("jxl info -v @grey @jpeg")
	s.wantWords(s.out, "270x70, 8-bit Gray", "lossy (XYB)", "0 to 255 nits", "Brunsli", "CMYK", "can be rebuilt")
}

func TestInfoJSON(t *testing.T) {
	s := newShell(t)
	s.stdin = bytes.NewReader(animated())
	s.ok("jxl info - --json")
	var compact bytes.Buffer
	must(0, json.Compact(&compact, []byte(s.out)))
	s.wantText(compact.String(), fmt.Sprintf(`{"file":"-","bytes":%d,"format":"codestream",`, len(animated()))+
		`"width":1,"height":1,"orientation":1,`+
		`"color_model":"RGB","color_space":"RGB_D65_SRG_Rel_SRG","icc":false,"xyb":false,`+
		`"bits_per_sample":8,"exponent_bits":0,`+
		`"extra_channels":[{"type":"Alpha","name":"","bits_per_sample":8,"exponent_bits":0},`+
		`{"type":"Depth","name":"far\u001b[2J","bits_per_sample":8,"exponent_bits":0}],`+
		`"intensity_target":255,"min_nits":0,"linear_below":0,"relative_to_max_display":false,`+
		`"animation":{"loops":3,"ticks_per_second":[50,2],"has_timecodes":true},"frames":[`+
		`{"name":"one\n\u009b","duration":0.2,`+
		`"layers":[{"name":"one\n\u009b","x":0,"y":0,"width":1,"height":1,"blend":"Replace"}]},`+
		`{"name":"","duration":1,"timecode":16909060,`+
		`"layers":[{"name":"","x":0,"y":0,"width":1,"height":1,"blend":"Replace"}]}],`+
		`"has_jpeg":false,"exif_bytes":0,"xmp_bytes":0,"jumbf_bytes":0,"gain_map_bytes":0}`)
}

func TestInfoOfLargeAndDamagedFiles(t *testing.T) {
	s, img := newShell(t), synth.Image(1<<15, 1<<14)
	frame := synth.NewFrame(img, nil)
	frame.GroupShift = 10
	s.put("large", synth.Codestream(img, frame))
	s.put("cut", animated()[:len(animated())*2/3])
	s.fails("jxl info @cut @large", failed, "cut: truncated")
	s.wantWords(s.out, "cut: JPEG XL codestream, 1x1", "32768x16384")
}

// TestFlagsArePinned guards a promise: flags may be added, but none goes or changes.
func TestFlagsArePinned(t *testing.T) {
	s, flagInHelp := newShell(t), regexp.MustCompile(`(?m)^ +((?:-\w )?--\S+(?: \S+)?)  `)
	for command, want := range map[string]string{
		"decode": `--output_format FORMAT, --overwrite, --strip, --bits_per_sample N,
			--color_space DESC, --display_nits N, --gain_map,
			--crop X,Y,W,H, --downscale 1|2|4|8, --fit WxH, --allow_partial_files, --alpha_blend,
			--background COLOR, --dither, --norender_spotcolors, --no_coalescing, --output_frames,
			--output_extra_channels, -j --pixels_to_jpeg, -J --reconstruct_jpeg, -q --jpeg_quality N,
			--preview_out FILE, --icc_out FILE, --orig_icc_out FILE, --metadata_out FILE,
			--num_threads N, --num_reps N, --disable_output, --print_read_bytes,
			-s --downsampling 1|2|4|8, --use_sjpeg, --max_pixels N, --max_memory BYTES,
			--quiet, -v --verbose, -V --version, -h --help`,
		"check": "--json, --num_threads N, --max_pixels N, --max_memory BYTES, --quiet, -v --verbose, -h --help",
		"info":  "--json, -v --verbose, --max_pixels N, --max_memory BYTES, -h --help",
	} {
		s.ok("jxl " + command + " --help")
		var flags []string
		for _, match := range flagInHelp.FindAllStringSubmatch(s.out, -1) {
			flags = append(flags, match[1])
		}
		s.wantText(strings.Join(flags, ", "), strings.Join(strings.Fields(want), " "))
	}
	s.wantText(strings.Join(formatNames(), " "),
		"png apng jpg jpeg ppm pgm pnm pam pgx pfm npy tif tiff bmp gif exif xmp xml jumbf jumb")
}

func TestHelpAndVersion(t *testing.T) {
	s := newShell(t)
	for line, words := range map[string]string{
		"jxl --help": "jxl info FILE...", "jxl help check": "no checksum",
		"jxl --version": " go1.", "djxl.exe -V": " go1.",
	} {
		s.ok(line)
		s.wantWords(s.out, words)
	}
}
