// Package synth writes small JPEG XL files for tests, with any headers and any
// arrangement of frames and boxes. It does not compress: every frame is Modular,
// and holds its samples as they are. Only tests import it.
package synth

import (
	"encoding/binary"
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

	Patches []Patch
	Splines []Spline
	Noise   uint64 // the strength at every intensity, in 1024ths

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

// Codestream returns a bare file. If img has a preview, it is the first frame.
func Codestream(img *headers.Image, frames ...*Frame) []byte {
	var w jxltest.Writer
	WriteImage(&w, img)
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
	for flag, present := range map[headers.Flags]bool{headers.Patches: f.Patches != nil, headers.Splines: f.Splines != nil, headers.Noise: f.Noise != 0} {
		if present {
			f.Flags |= flag
		}
	}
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
		w.U32(uint32(len(s.Bytes())), bitio.Bits(10, 0), bitio.Bits(14, 1024), bitio.Bits(22, 17408), bitio.Bits(30, 4211712))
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
	global.Bool(true) // the default scale of XYB
	global.Bool(true) // a global tree
	f.writeTree(global)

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
				if c.rect = plane.Shrink(grid.Rect(i), c.shift); c.shift.X >= 3 == coarse {
					parts = append(parts, c)
				}
			}
			if sections = append(sections, new(jxltest.Writer)); parts != nil {
				f.writeStream(sections[len(sections)-1], parts)
			}
		}
	}
	addGroups(f.LFGroups(), true)
	sections = append(sections, new(jxltest.Writer)) // HF global
	addGroups(f.Groups(), false)
	return sections
}

// writeTree writes a tree of one leaf that predicts Constant, and an entropy code
// that only zeros could use.
func (f *Frame) writeTree(w *jxltest.Writer) {
	writeLeaf(w, f.Constant)
	jxltest.NewCode(zerosOnly, []jxltest.Token{{}}).Write(w)
}

var zerosOnly = jxltest.Coding{Contexts: 1, Prefix: true}

func writeLeaf(w *jxltest.Writer, offset int32) {
	w.Stream(6, []jxltest.Token{{Context: 1}, {Context: 2}, {Context: 3, Value: jxltest.Unsigned(offset)}, {Context: 4}, {Context: 5}})
}

func (f *Frame) writeStream(w *jxltest.Writer, channels []channel) {
	useGlobalTree := w.Bool(f.Sample == nil)
	w.Bool(true) // the default self-correcting predictor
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

// Container returns a file of the given boxes.
func Container(boxes ...[]byte) []byte {
	start := [][]byte{Box("JXL ", []byte("\r\n\x87\n")), Box("ftyp", []byte("jxl \x00\x00\x00\x01jxl "))}
	return slices.Concat(append(start, boxes...)...)
}

// Box returns a box with a 32-bit size.
func Box(kind string, contents []byte) []byte {
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(8+len(contents))), []byte(kind), contents)
}

// LongBox returns a box with a 64-bit size.
func LongBox(kind string, contents []byte) []byte {
	return slices.Concat(binary.BigEndian.AppendUint64([]byte("\x00\x00\x00\x01"+kind), uint64(16+len(contents))), contents)
}

// OpenBox returns a box that runs to the end of the file.
func OpenBox(kind string, contents []byte) []byte {
	return append([]byte("\x00\x00\x00\x00"+kind), contents...)
}

// Parts returns the jxlp boxes of a codestream that is cut at the given offsets.
func Parts(codestream []byte, cuts ...int) (boxes [][]byte) {
	start := 0
	for i, end := range append(slices.Clone(cuts), len(codestream)) {
		number := uint32(i)
		if i == len(cuts) {
			number |= 1 << 31
		}
		boxes = append(boxes, Box("jxlp", append(binary.BigEndian.AppendUint32(nil, number), codestream[start:end]...)))
		start = end
	}
	return boxes
}
