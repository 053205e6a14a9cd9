// Package formats writes image files.
//
// In come a [Header] and rows of interleaved samples, from the top. Out go the
// bytes of a file. Most formats pass each row on at once, and so never hold the
// image. The package does not know where rows come from or where bytes go.
package formats

import (
	"cmp"
	"image"
	"io"
	"slices"
	"strings"

	"github.com/jxl/jxl/color"
)

// A Pixel describes the samples of a row. Each is one byte up to 8 bits, two
// big-endian bytes up to 16, and a little-endian float32 for [FloatBits].
type Pixel struct {
	Colors int      // 1 or 3
	Alpha  bool     // an alpha sample, not premultiplied, follows them
	Extra  []string // the types of any further samples
	Bits   int
}

// FloatBits is the depth that stands for floats.
const FloatBits = 32

// Channels returns the number of samples in a pixel.
func (p Pixel) Channels() int {
	if p.Alpha {
		return p.Colors + 1 + len(p.Extra)
	}
	return p.Colors + len(p.Extra)
}

// SampleSize returns the number of bytes in a sample.
func (p Pixel) SampleSize() int { return (p.Bits + 7) / 8 }

// Size returns the number of bytes in a pixel.
func (p Pixel) Size() int { return p.Channels() * p.SampleSize() }

// Significant has the number of a sample's bits that carry the picture, or 0 for all.
type Significant struct{ Color, Alpha int }

// A Header describes a file. Each format keeps what it has a place for.
type Header struct {
	Size        image.Point
	Pixel       Pixel
	Significant Significant

	// Delays has one entry for each frame.
	Delays   []Delay
	Animated bool
	Loops    int // how many times the animation is played; 0 is for ever

	Color     Color
	Exif, XMP []byte

	Quality int // of a JPEG, 1 to 100
	Threads int // the most goroutines that compress at once; at least 1
}

func (h *Header) rowSize() int64 { return int64(h.Size.X) * int64(h.Pixel.Size()) }

// A Delay is how long a frame is shown: Numerator/Denominator seconds.
type Delay struct{ Numerator, Denominator uint64 }

// Seconds returns the delay as one number.
func (d Delay) Seconds() float64 { return float64(d.Numerator) / float64(max(d.Denominator, 1)) }

// Color says what samples mean. Its zero value does not say.
type Color struct {
	ICC      []byte
	SRGB     bool     // ICC is that of sRGB, in colour or grey
	CICP     [4]uint8 // the space's ITU-T H.273 code points, or zeros
	PeakNits float64
}

// profile returns the profile that a format must embed, if its readers assume sRGB without one.
func (c *Color) profile() []byte {
	if c.SRGB {
		return nil
	}
	return c.ICC
}

// An Encoder writes one file.
type Encoder interface {
	// WriteRow takes every row of one frame after another. It does not keep row.
	WriteRow(row []byte) error
	// Close ends the file, after its last row.
	Close() error
}

// A Format is a kind of file, and what it can hold.
type Format struct {
	Names []string // its extensions, in lower case and without the dot

	Colors  int  // 1 or 3 if it holds only grey or only colour
	Alpha   bool // it holds an alpha channel
	Extra   bool // it holds any other channel
	MaxBits int
	AnyBits bool // it holds every depth up to MaxBits, not just 8 and 16

	NoGreyAlpha bool // some of its readers take alpha only beside colour, so sRGB grey is widened

	Medium   color.Medium // what it can say about its colours
	Matte    bool         // it is for viewing and has no alpha, so an image is laid over a background
	Metadata bool         // it holds a colour profile, Exif and XMP
	Animates bool         // it holds the frames of an animation
	Stacks   bool         // it holds any frames of one size
	Pages    bool         // it holds the pages of a document

	title    string // if it is not known by its first extension
	buffers  bool   // its encoder holds a whole frame
	deflates bool   // its encoder holds the parts of a deflater

	maxSide  int                    // 0 if it has no limit that matters
	fileSize func(*Header) int64    // if its offsets have 32 bits
	losses   func(*Header) []string // see [Format.Losses]

	// New starts a file.
	New func(w io.Writer, h *Header) (Encoder, error)
}

// JPEG is the format that some files hold an original of.
var JPEG = &Format{
	Names: []string{"jpg", "jpeg"}, MaxBits: 8, Medium: color.TaggedSDR, Matte: true, Metadata: true,
	title: "JPEG", buffers: true, maxSide: maxJPEGSide, losses: jpegLosses, New: newJPEG,
}

// All lists the formats.
var All = []*Format{
	{
		Names: []string{"png", "apng"}, Alpha: true, MaxBits: 16, Medium: color.Tagged, Metadata: true, Animates: true,
		deflates: true, maxSide: maxPNGSide, New: newPNG,
	},
	JPEG,
	{Names: []string{"ppm"}, Colors: 3, MaxBits: 16, AnyBits: true, New: newPNM},
	{Names: []string{"pgm"}, Colors: 1, MaxBits: 16, AnyBits: true, New: newPNM},
	{Names: []string{"pnm"}, MaxBits: 16, AnyBits: true, New: newPNM},
	{Names: []string{"pam"}, Alpha: true, Extra: true, MaxBits: 16, AnyBits: true, New: newPAM},
	{Names: []string{"pgx"}, Colors: 1, MaxBits: 16, AnyBits: true, New: newPGX},
	{Names: []string{"pfm"}, MaxBits: FloatBits, Medium: color.Numbers, buffers: true, New: newPFM},
	{
		Names: []string{"npy"}, Extra: true, MaxBits: FloatBits, Medium: color.Numbers, Animates: true, Stacks: true,
		New: newNPY,
	},
	{
		Names: []string{"tif", "tiff"}, Alpha: true, MaxBits: 16, Medium: color.OnlySRGB, Metadata: true, Pages: true,
		NoGreyAlpha: true, title: "TIFF", fileSize: tiffSize, New: newTIFF,
	},
	{
		Names: []string{"bmp"}, MaxBits: 8, Medium: color.OnlySRGB, Matte: true,
		buffers: true, fileSize: bmpSize, New: newBMP,
	},
	{
		Names: []string{"gif"}, Colors: 3, Alpha: true, MaxBits: 8, Medium: color.OnlySRGB, Animates: true,
		buffers: true, maxSide: maxGIFSide, losses: gifLosses, New: newGIF,
	},
}

// Named returns the format that has a name, in any letter case, or nil.
func Named(name string) *Format {
	for _, f := range All {
		if slices.Contains(f.Names, strings.ToLower(name)) {
			return f
		}
	}
	return nil
}

// Memory returns about how many bytes writing a file takes, counting the row that
// is passed in. It leaves out what does not grow with the image.
func (f *Format) Memory(size image.Point, p Pixel, threads int) int64 {
	row := int64(size.X) * int64(p.Size())
	switch {
	case f.buffers: // and half as much again for what it is coded as
		return row + bufferSize(size, p)*3/2
	case f.deflates: // a part holds at least two rows, and one filtered and compressed
		return 2*row + 4*row*int64(min(maxParts(threads), size.Y))
	}
	return row
}

func (f *Format) String() string { return cmp.Or(f.title, strings.ToUpper(f.Names[0])) }
