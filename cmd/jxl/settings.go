package main

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/jxl/jxl"
	"github.com/jxl/jxl/cmd/jxl/internal/cli"
	"github.com/jxl/jxl/cmd/jxl/internal/formats"
)

// settings holds the flags of "jxl decode".
type settings struct {
	options jxl.Options // all but Samples and Background, which depend on the file

	outputFormat        string
	overwrite, strip    bool
	bits                int // as the flag, or unsetBits
	outputFrames        bool
	outputExtraChannels bool
	alphaBlend          bool
	background          color.RGBA

	pixelsToJPEG, reconstructJPEG bool
	jpegQuality                   int // 0 unless given

	previewOut, iccOut, origICCOut, metadataOut string

	repetitions                   int
	disableOutput, printReadBytes bool
	quiet, verbose, help, version bool
}

// The values of --bits_per_sample that are not depths.
const (
	originalBits = 0
	formatsBits  = -1
	unsetBits    = -2
)

func newSettings() *settings {
	return &settings{bits: unsetBits, background: color.RGBA{R: 0xff, G: 0xff, B: 0xff, A: 0xff}, repetitions: 1}
}

// flags returns the flags that set s.
func (s *settings) flags() []cli.Flag {
	o := &s.options
	return slices.Concat([]cli.Flag{
		cli.Option("--output_format FORMAT", "the format, whatever OUTPUT's extension is", s.setOutputFormat),
		cli.Switch("--overwrite", "replace existing files, where the command chose their names", &s.overwrite),
		cli.Switch("--strip", "leave out Exif, XMP and other metadata; the picture looks the same", &s.strip),
		cli.Option("--bits_per_sample N", "the depth; 0 is the file's own, -1 the format's nearest",
			cli.Int(&s.bits, formatsBits, formats.FloatBits)),
		cli.Option("--color_space DESC", "convert to a space, such as sRGB or RGB_D65_202_Rel_PeQ", s.setColorSpace),
		cli.Option("--display_nits N", "tone-map HDR for a display of this peak luminance", s.setDisplayNits),
		cli.Switch("--gain_map", "apply the file's gain map, if it has one", &o.GainMap),
		cli.Option("--crop X,Y,W,H", "decode only this part, in full-size coordinates", s.setCrop),
		cli.Option("--downscale 1|2|4|8", "make the image smaller by this factor", setFactor(&o.Downscale)),
		cli.Option("--fit WxH", "make the image fit in this size; 400, 400x and x400 work too", s.setFit),
		cli.Switch("--allow_partial_files", "give the best picture that a truncated file allows", &o.AllowPartial),
		cli.Switch("--alpha_blend", "lay the image over the background, and drop alpha", &s.alphaBlend),
		cli.Option("--background COLOR", "for --alpha_blend, JPEG and BMP: white, black or #RRGGBB", s.setBackground),
		cli.Switch("--dither", "dither 8-bit samples, to hide banding", &o.Dither),
		cli.Switch("--norender_spotcolors", "leave spot colours out of the colour channels", &o.IgnoreSpotColors),
		cli.Switch("--no_coalescing", "write each layer by itself", &o.Layers),
		cli.Switch("--output_frames", "write every frame, as OUTPUT-N if the format holds only one", &s.outputFrames),
		cli.Switch("--output_extra_channels", "write channels that the format cannot hold as OUTPUT-ecN",
			&s.outputExtraChannels),
		cli.Switch("-j --pixels_to_jpeg", "encode a new JPEG, even if the file holds an original", &s.pixelsToJPEG),
		cli.Switch("-J --reconstruct_jpeg", "give the original JPEG, or fail", &s.reconstructJPEG),
		cli.Option("-q --jpeg_quality N", "of a new JPEG (default 95); implies --pixels_to_jpeg", s.setJPEGQuality),
		cli.Option("--preview_out FILE", "write the preview image, if there is one", cli.String(&s.previewOut)),
		cli.Option("--icc_out FILE", "write the ICC profile of the output", cli.String(&s.iccOut)),
		cli.Option("--orig_icc_out FILE", "write the ICC profile of the original", cli.String(&s.origICCOut)),
		cli.Option("--metadata_out FILE", "write the JSON that conformance tests check", cli.String(&s.metadataOut)),
		threadsFlag(o),
		cli.Option("--num_reps N", "decode N times, and print the speed", cli.Int(&s.repetitions, 1, math.MaxInt32)),
		cli.Switch("--disable_output", "write nothing, and print the speed", &s.disableOutput),
		cli.Switch("--print_read_bytes", "print how many bytes decoding read", &s.printReadBytes),
		cli.Option("-s --downsampling 1|2|4|8", "accepted for djxl's sake; see --downscale", checkDownsampling),
		cli.Switch("--use_sjpeg", "accepted for djxl's sake", new(bool)),
	}, limitFlags(o), []cli.Flag{
		cli.Switch("--quiet", "print nothing but errors", &s.quiet),
		cli.Switch("-v --verbose", "name each file that is written", &s.verbose),
		cli.Switch("-V --version", "print the version", &s.version),
		cli.Switch("-h --help", "print this help", &s.help),
	})
}

func threadsFlag(o *jxl.Options) cli.Flag {
	const help = "-1 (the default) for all processors, 0 or 1 for one"
	return cli.Option("--num_threads N", help, func(value string) error {
		var threads int
		err := cli.Int(&threads, -1, 1<<16)(value)
		o.Threads = max(threads, 1)
		if threads == -1 {
			o.Threads = 0
		}
		return err
	})
}

func limitFlags(o *jxl.Options) []cli.Flag {
	return []cli.Flag{
		cli.Option("--max_pixels N", "refuse images that have more, such as 50e6", cli.Count(&o.MaxPixels)),
		cli.Option("--max_memory BYTES", "refuse files that need more, such as 512M or 2G", cli.Bytes(&o.MaxMemory)),
	}
}

func (s *settings) setOutputFormat(value string) error {
	s.outputFormat = strings.ToLower(strings.TrimPrefix(value, "."))
	if value != "" && !isFormatName(s.outputFormat) {
		names := formatNames()
		return fmt.Errorf("it must be one of %s%s", strings.Join(names, ", "), cli.Suggest(s.outputFormat, names))
	}
	return nil
}

func (s *settings) setCrop(value string) error {
	v := integers(value, ",")
	if len(v) != 4 || v[2] == 0 || v[3] == 0 {
		return errors.New("it must be X,Y,W,H, with X and Y at least 0, and W and H at least 1")
	}
	s.options.Crop = image.Rect(v[0], v[1], v[0]+v[2], v[1]+v[3])
	return nil
}

func (s *settings) setFit(value string) error {
	width, height, hasBoth := strings.Cut(strings.ReplaceAll(strings.ToLower(value), "×", "x"), "x")
	if !hasBoth {
		height = width
	}
	var sides [2]int // 0 leaves one free
	for i, side := range []string{width, height} {
		v := integers(side, ",")
		switch {
		case len(v) == 1 && v[0] > 0:
			sides[i] = v[0]
		case side != "" || width == height:
			return errors.New("it must be WxH, Wx, xH or one number for both, each at least 1, such as 640x480")
		}
	}
	s.options.Fit = image.Pt(sides[0], sides[1])
	return nil
}

// integers returns the sizes in a list, or nil if it holds anything else.
func integers(list, separator string) (values []int) {
	for _, field := range strings.Split(list, separator) {
		v, err := strconv.ParseUint(strings.TrimSpace(field), 10, 30)
		if err != nil {
			return nil
		}
		values = append(values, int(v))
	}
	return values
}

func setFactor(p *int) func(string) error {
	return func(value string) error {
		i := slices.Index([]string{"1", "2", "4", "8"}, value)
		if i < 0 {
			return errors.New("it must be 1, 2, 4 or 8")
		}
		*p = 1 << i
		return nil
	}
}

// setJPEGQuality takes 0 as djxl does: for the worst there is.
func (s *settings) setJPEGQuality(value string) error {
	err := cli.Int(&s.jpegQuality, 0, 100)(value)
	s.jpegQuality = max(s.jpegQuality, 1)
	return err
}

// checkDownsampling takes what djxl does, for which 0 is no downsampling.
func checkDownsampling(value string) error {
	if value == "0" {
		return nil
	}
	return setFactor(new(int))(value)
}

// changesPixels reports whether the flags ask for something other than the
// original JPEG.
func (s *settings) changesPixels() bool {
	o := &s.options
	return s.pixelsToJPEG || s.jpegQuality != 0 || !o.Crop.Empty() || s.resizes() ||
		s.converts() || o.DisplayNits != 0 || o.GainMap
}

func (s *settings) threads() int { return cmp.Or(s.options.Threads, runtime.GOMAXPROCS(0)) }

func (s *settings) hasSideFiles() bool { return s.previewOut+s.iccOut+s.origICCOut+s.metadataOut != "" }

func (s *settings) resizes() bool { return s.options.Downscale > 1 || s.fits() }

func (s *settings) fits() bool { return s.options.Fit != image.Point{} }

func (s *settings) converts() bool { return s.options.ColorSpace != jxl.ColorSpace{} }

// checkOwnFormat is check for outputs whose format may depend on the file.
func (s *settings) checkOwnFormat() error {
	return s.check(cmp.Or(s.outputFormat, either(s.reconstructJPEG, "jpg", "png")))
}

// check refuses flags that contradict each other, or the format.
func (s *settings) check(formatName string) error {
	switch f := formats.Named(formatName); {
	case s.strip && f == nil:
		return fmt.Errorf("--strip would leave nothing to write as %s", formatName)
	case s.fits() && (s.options.Downscale != 0 || s.options.Layers):
		return errors.New("--fit cannot be used with --downscale or --no_coalescing")
	case s.reconstructJPEG && f != formats.JPEG:
		return errors.New("--reconstruct_jpeg needs JPEG output")
	case s.reconstructJPEG && s.changesPixels():
		return errors.New("--reconstruct_jpeg cannot be used with flags that ask for a new JPEG or change the pixels")
	case f == nil || s.bits <= originalBits:
		return nil
	case f.MaxBits == formats.FloatBits && s.bits != formats.FloatBits:
		return fmt.Errorf("--bits_per_sample %d: %v holds only 32-bit floats", s.bits, f)
	case s.bits > f.MaxBits:
		return fmt.Errorf("--bits_per_sample %d: %v holds at most %d", s.bits, f, f.MaxBits)
	}
	return nil
}
