// Package synth writes small JPEG XL files for tests, with any headers and any
// arrangement of frames and boxes. It does not compress: a Modular frame holds
// its samples as they are, and a VarDCT frame holds arbitrary coefficients. libjxl 0.13
// reads what it writes, if the headers that it is given are valid. Only tests import it.
package synth

import (
	"image"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

// Image returns the header of an 8-bit sRGB image that is not coded in XYB.
func Image(width, height int, extra ...headers.ChannelType) *headers.Image {
	img := headers.DefaultImage(image.Pt(width, height))
	img.XYB = false
	for _, t := range extra {
		img.Extra = append(img.Extra, headers.ExtraChannel{Type: t, Depth: headers.BitDepth{Bits: 8}})
	}
	return img
}

// A Frame is a frame to be written.
type Frame struct {
	*headers.Frame

	// Sample gives the coded integers of each channel, colour and then extra. If it
	// is nil they are all Constant, and take no bits.
	Sample   func(channel, x, y int) int32
	Constant int32
	// In a frame of one group, either of these can take the place of those two: a function that
	// writes the Modular stream, or the contents of a VarDCT frame.
	Stream func(*jxltest.Writer)
	VarDCT *VarDCT
	// LFScale, unless it is zero, is 128 times the unit of X, Y and B in LF or Modular samples.
	LFScale [3]float32

	Patches []Patch
	Splines []Spline
	// SplineQuantization makes the units of all splines finer, or coarser if it is negative.
	SplineQuantization int
	// Noise is the strength at the least intensity, in 1024ths. NoiseRise is added to it
	// at each of the seven higher ones.
	Noise, NoiseRise uint64

	// Place gives the position in the file of each section, if it is not nil.
	Place func(sections int) []int32
}

// NewFrame returns a last frame that covers img, without filters, in groups of 128.
func NewFrame(img *headers.Image, sample func(channel, x, y int) int32) *Frame {
	h := headers.DefaultFrame(img)
	h.Modular, h.GroupShift, h.XScale = true, 7, 2
	h.Restoration.Gaborish, h.Restoration.EPFPasses = false, 0
	return &Frame{Frame: h, Sample: sample}
}

// NewVarDCTFrame is like [NewFrame], for an image of at most 256 by 256 pixels that the
// transform's varblocks cover exactly.
func NewVarDCTFrame(img *headers.Image, v *VarDCT) *Frame {
	h := headers.DefaultFrame(img)
	h.Restoration.Gaborish, h.Restoration.EPFPasses = false, 0
	return &Frame{Frame: h, VarDCT: v}
}

// Codestream returns a bare file. If img has a preview, it is the first frame.
func Codestream(img *headers.Image, frames ...*Frame) []byte {
	return CodestreamWithProfile(img, nil, frames...)
}

// CodestreamWithProfile is like [Codestream], for an image with an ICC profile. Unless the
// profile is nil, it sets img.Color.HasProfile.
func CodestreamWithProfile(img *headers.Image, profile []byte, frames ...*Frame) []byte {
	var w jxltest.Writer
	img.Color.HasProfile = img.Color.HasProfile || profile != nil
	WriteImage(&w, img)
	if profile != nil {
		writeProfile(&w, profile)
	}
	for i, f := range frames {
		w.Align()
		if i == 0 && img.PreviewSize != (image.Point{}) {
			preview := *img
			preview.Size = img.PreviewSize
			f.write(&w, &preview)
		} else {
			f.write(&w, img)
		}
	}
	return w.Bytes()
}

// WithHeader returns a bare file without an ICC profile, with its header edited.
func WithHeader(codestream []byte, edit func(*headers.Image)) []byte {
	r := bitio.Copy(codestream)
	img, err := headers.ReadImage(r)
	if err != nil {
		panic(err)
	}
	edit(img)
	return append(Codestream(img), codestream[(r.Pos+7)/8:]...)
}

func (f *Frame) write(w *jxltest.Writer, img *headers.Image) {
	f.Flags |= f.featureFlags()
	WriteFrame(w, img, f.Frame)
	sections := f.sections(img)
	if w.Bool(f.Place != nil) {
		place, logical := f.Place(len(sections)), slices.Clone(sections)
		w.Stream(8, jxltest.PermutationTokens(place, 0))
		for i, position := range place {
			sections[position] = logical[i]
		}
	}
	w.Align()
	for _, s := range sections {
		w.U32(uint32(len(s.Bytes())), bits(10, 0), bits(14, 1024), bits(22, 17408), bits(30, 4211712))
	}
	for _, s := range sections {
		w.Align()
		w.Append(s)
	}
}

// A channel is one of a frame's Modular channels, or a part of it.
type channel struct {
	index int
	shift image.Point
	rect  image.Rectangle
}

func (f *Frame) channels(img *headers.Image) (all []channel) {
	add := func(shift image.Point) {
		all = append(all, channel{len(all), shift, plane.Shrink(f.Coded(), shift)})
	}
	for c := range f.ColorChannels(img) {
		add(f.ChannelShift(c))
	}
	for _, upsampling := range f.ExtraUpsampling {
		add(plane.Both(upsampling - f.Upsampling))
	}
	return all
}

func (f *Frame) sections(img *headers.Image) []*jxltest.Writer {
	global := new(jxltest.Writer)
	f.writeFeatures(global, img)
	if !global.Bool(f.LFScale == [3]float32{}) {
		global.F16(f.LFScale[:]...)
	}
	if f.VarDCT != nil {
		f.VarDCT.write(global, f.Blocks().Size())
		return []*jxltest.Writer{global}
	}
	global.Bool(true) // a global MA tree
	f.writeTree(global)
	if f.Stream != nil {
		f.Stream(global)
		return []*jxltest.Writer{global}
	}

	// The global stream takes channels until one is larger than a group.
	all := f.channels(img)
	small := slices.IndexFunc(all, func(c channel) bool { return max(c.rect.Dx(), c.rect.Dy()) > 1<<f.GroupShift })
	if small < 0 {
		small = len(all)
	}
	f.writeStream(global, all[:small])
	sections := []*jxltest.Writer{global}
	if f.Groups().Count() == 1 {
		return sections
	}
	addGroups := func(grid headers.Grid, coarse bool) {
		for i := range grid.Count() {
			var parts []channel
			for _, c := range all[small:] {
				if c.shift.X >= 3 == coarse {
					c.rect = plane.Shrink(grid.Rect(i), c.shift)
					parts = append(parts, c)
				}
			}
			section := new(jxltest.Writer)
			if parts != nil {
				f.writeStream(section, parts)
			}
			sections = append(sections, section)
		}
	}
	addGroups(f.LFGroups(), true)
	sections = append(sections, new(jxltest.Writer)) // HF global
	addGroups(f.Groups(), false)
	return sections
}

// writeTree writes an MA tree of one leaf that predicts Constant, and an entropy code
// that only zeros could use.
func (f *Frame) writeTree(w *jxltest.Writer) {
	writeLeaf(w, f.Constant)
	jxltest.NewCode(zerosOnly, []jxltest.Token{{}}).Write(w)
}

var zerosOnly = jxltest.Coding{Contexts: 1, Prefix: true}

func writeLeaf(w *jxltest.Writer, offset int32) {
	w.Tree(&jxltest.Tree{Offset: offset})
}

func (f *Frame) writeStream(w *jxltest.Writer, channels []channel) {
	useGlobalTree := w.Bool(f.Sample == nil)
	w.Bool(true) // the default weighted predictor
	w.Bits(2, 0) // no transforms
	if useGlobalTree || len(channels) == 0 {
		return
	}
	var tokens []jxltest.Token
	for _, c := range channels {
		tokens = slices.Grow(tokens, c.rect.Dx()*c.rect.Dy())
		for y := c.rect.Min.Y; y < c.rect.Max.Y; y++ {
			for x := c.rect.Min.X; x < c.rect.Max.X; x++ {
				tokens = append(tokens, jxltest.Token{Value: jxltest.Unsigned(f.Sample(c.index, x, y))})
			}
		}
	}
	writeLeaf(w, 0)
	w.Stream(1, tokens)
}
