package modular

// Transforms change the list of channels: RCT reorders three, Palette swaps some
// for an index and a palette, and Squeeze splits one into averages and
// residuals. None of them adds samples, palettes aside. So every coded channel
// is a view of one of the planes that the result will occupy, the samples are
// decoded straight into those, and every transform is undone in place.

import (
	"image"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/lossless"
)

const maxChannels = 1 << 16

// A channel names samples in a list of planes that may not exist yet.
type channel struct {
	size image.Point
	// shift is the log2 of the subsampling. It is negative in a meta channel: a
	// palette, or something made from one.
	shift image.Point

	home int // index of the plane
	// squeezed marks a channel that is only a part of its plane: the columns
	// from origin.X on, in every 1<<rowShift'th row from origin.Y on.
	squeezed bool
	origin   image.Point
	rowShift int
}

func (c *channel) isMeta() bool { return c.shift.X < 0 }

func (c *channel) isEmpty() bool { return c.size.X == 0 || c.size.Y == 0 }

func (c *channel) sameShape(o *channel) bool { return c.size == o.size && c.shift == o.shift }

// in returns the channel's samples, with the first at the origin.
func (c *channel) in(planes []plane.Int) plane.Int {
	p := planes[c.home]
	switch {
	case !c.squeezed:
		return p.Moved(image.Point{})
	case c.isEmpty():
		return plane.Int{Rect: image.Rectangle{Max: c.size}}
	}
	return plane.Int{
		Pix:    p.Pix[c.origin.Y*p.Stride+c.origin.X:],
		Stride: p.Stride << c.rowShift,
		Rect:   image.Rectangle{Max: c.size},
	}
}

func area(size image.Point) int64 { return int64(size.X) * int64(size.Y) }

// A layout is what a stream's header says.
type layout struct {
	usesGlobalTree bool
	wpHeader       lossless.WPHeader
	transforms     uint32
	depth          int // bits per sample, for a palette's implicit colours

	channels []channel   // as coded; the meta channels come first
	planes   []plane.Int // those of the result, and then the palettes
	steps    []step

	freeEntries int64 // how many more entries of palettes are no extra work
}

// reset empties the layout and keeps its memory.
func (l *layout) reset(depth int) {
	*l = layout{depth: depth, channels: l.channels[:0], planes: l.planes[:0], steps: l.steps[:0]}
}

// add appends a channel of the result. Its plane needs no samples yet.
func (l *layout) add(p plane.Int, shift image.Point) {
	l.channels = append(l.channels, channel{size: p.Rect.Size(), shift: shift, home: len(l.planes)})
	l.planes = append(l.planes, p)
	l.freeEntries += 2 * area(p.Rect.Size()) // a palette for each channel, and a joint one
}

// readHeader reads the header of a stream, and applies its transforms to the
// list of channels.
func (l *layout) readHeader(r *bitio.Reader, a *budget.Arena) error {
	l.usesGlobalTree = r.Bool()
	l.wpHeader = lossless.ReadWPHeader(r)
	l.transforms = r.U32(bitio.Val(0), bitio.Val(1), bitio.Bits(4, 2), bitio.Bits(8, 18))
	for range l.transforms {
		var err error
		switch r.Bits(2) {
		case 0:
			err = l.readRCT(r)
		case 1:
			err = l.readPalette(r, a)
		case 2:
			err = l.readSqueeze(r, a)
		default:
			err = fault.Malformed("unknown Modular transform")
		}
		if err != nil {
			return r.Fail(err)
		}
	}
	return r.Err()
}

func readChannelIndex(r *bitio.Reader) int {
	return int(r.U32(bitio.Bits(3, 0), bitio.Bits(6, 8), bitio.Bits(10, 72), bitio.Bits(13, 1096)))
}

// span returns count channels from first on.
func (l *layout) span(first, count int) ([]channel, error) {
	if first+count > len(l.channels) {
		return nil, fault.Malformed("a Modular transform names a channel that does not exist")
	}
	span := l.channels[first : first+count]
	if span[0].isMeta() != span[count-1].isMeta() {
		return nil, fault.Malformed("a Modular transform mixes palettes and pixels")
	}
	return span, nil
}

// uniformSpan is span for channels that must have one shape.
func (l *layout) uniformSpan(first, count int) ([]channel, error) {
	span, err := l.span(first, count)
	for i := range span {
		if !span[i].sameShape(&span[0]) {
			return nil, fault.Malformed("a Modular transform joins channels of different sizes")
		}
	}
	return span, err
}

// metaChannels returns the number of meta channels.
func (l *layout) metaChannels() int {
	n := 0
	for n < len(l.channels) && l.channels[n].isMeta() {
		n++
	}
	return n
}
