package render

import (
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/pack"
	"github.com/jxl/jxl/internal/pipeline/resample"
	"github.com/jxl/jxl/internal/plane"
)

// A weigher reads the rows of a stripe as they are to be averaged: as floats, with
// colour weighted by straight alpha.
type weigher struct {
	packer *packer
	weight int // the channel that weights colour, or 0
}

func newWeigher(p *packer) weigher {
	if p.premultiplied {
		return weigher{p, 0}
	}
	return weigher{p, p.alpha}
}

func (w weigher) weights(c int) bool { return w.weight > 0 && c < colors }

func (w weigher) channel(s stripe, c int, r image.Rectangle) resample.Channel {
	if s.ints != nil {
		return resample.Channel{Ints: s.ints[c].Sub(r), One: float32(uint32(1)<<w.packer.depth(c).Bits - 1)}
	}
	return resample.Channel{Floats: s.floats[c].Sub(r), One: 1}
}

// mean sets dst to the means of channel c's columns in r. If the pixels will be
// integers, converted samples are clamped first, as a full-size result's would be.
func (w weigher) mean(dst []float32, s stripe, c int, r image.Rectangle, converted bool) {
	clamps := w.packer.format.Packing != Floats && (converted || c >= colors) || w.weight > 0 && c == w.weight
	if w.weights(c) {
		resample.WeightedMean(dst, w.channel(s, c, r), w.channel(s, w.weight, r), clamps)
	} else {
		resample.Mean(dst, w.channel(s, c, r), clamps)
	}
}

// unweigh undoes the weighting of some channels of a row.
func (w weigher) unweigh(rows [][]float32, channels []int) {
	for _, c := range channels {
		if w.weights(c) {
			resample.Unweigh(rows[c], rows[w.weight])
		}
	}
}

// A boxer averages the boxes of a view: down the columns, and then by pairs along
// the row. A box that the view's edge cuts is filled up with zeros, averaged like
// any other, and then corrected for the part that was missing.
type boxer struct {
	view    View
	weigher weigher
	all     []int         // the channels, for a conversion that is still to come
	planes  []plane.Float // the result
	rows    [][]float32
}

func newBoxer(a *budget.Arena, o *output, size image.Point) (b *boxer, err error) {
	b = &boxer{view: o.view, weigher: newWeigher(&o.packer)}
	r := image.Rect(0, 0, size.X+2<<MaxShrink+plane.Slack, size.Y>>o.view.Shrink+1)
	b.planes, err = NewPlanes(a, o.packer.image, r)
	for c := range b.planes {
		b.all = append(b.all, c)
	}
	b.rows = make([][]float32, len(b.all))
	return b, err
}

// average returns the stripe of the boxes that s touches.
func (b *boxer) average(s stripe, converted bool) stripe {
	channels := b.all
	if converted {
		channels = b.weigher.packer.sources
	}
	boxes, side := b.view.boxes(s.area), 1<<b.view.Shrink
	whole := plane.Enlarge(boxes, plane.Both(b.view.Shrink)).Add(b.view.anchor())
	before, after := s.area.Min.X-whole.Min.X, whole.Max.X-s.area.Max.X // the columns that are missing
	for c := range b.planes {
		b.planes[c] = b.planes[c].Moved(boxes.Min)
	}
	for y := range boxes.Dy() {
		r := image.Rect(whole.Min.X, whole.Min.Y+y*side, whole.Max.X, whole.Min.Y+(y+1)*side).Intersect(s.area)
		spans(b.rows, b.planes, boxes, boxes.Min.Y+y)
		for _, c := range channels {
			columns := b.rows[c][:whole.Dx()]
			b.weigher.mean(columns[before:len(columns)-after], s, c, r, converted)
			clear(columns[:before])
			clear(columns[len(columns)-after:])
			for n := len(columns) / 2; n >= boxes.Dx(); n /= 2 {
				pack.Halve(columns[:n], columns, columns)
			}
			correctEnds(b.rows[c], side, before, after)
		}
		b.weigher.unweigh(b.rows, channels)
	}
	return stripe{area: boxes, floats: b.planes}
}

// correctEnds rescales the first and last box of a row for their missing columns.
func correctEnds(row []float32, side, before, after int) {
	if len(row) == 1 {
		before, after = before+after, 0
	}
	row[0] *= float32(side) / float32(side-before)
	row[len(row)-1] *= float32(side) / float32(side-after)
}

// Halve sets dst to the averages of src's boxes of side 2^times, from its top left
// corner. Src is destroyed, and dst may start where it does.
func Halve(dst, src plane.Float, times int) {
	if times == 0 {
		dst.Copy(src.Moved(dst.Rect.Min))
	}
	for ; times > 0; times-- {
		to := src
		if times == 1 {
			to = dst
		}
		width := dst.Rect.Dx() << (times - 1)
		for y := range dst.Rect.Dy() << (times - 1) {
			top, bottom := src.Pix[2*y*src.Stride:], src.Pix[(2*y+1)*src.Stride:]
			pack.Halve(to.Pix[y*to.Stride:][:width], top[:2*width], bottom[:2*width])
		}
	}
}
