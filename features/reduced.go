package features

// A thumbnail is rendered at 1/2, 1/4 or 1/8 of the frame's size, where each sample
// stands for the mean of a box of them. Patches and splines are drawn straight onto
// such a picture. What they add to a box is averaged exactly or nearly so. What lies
// under them is taken to be flat, since only its mean is known.

import (
	"image"
	"math"
	"slices"

	"github.com/jxl/jxl/internal/plane"
)

// cellSide bounds the sides of the parts that an index yields. No box spans two cells.
const cellSide = 1 << cellShift

// A reduction is a frame that is cut into boxes with sides of 1<<shift.
type reduction struct {
	frame image.Point // its size
	shift int
}

// fullSize returns the samples of the frame that an area of boxes stands for.
func (r reduction) fullSize(area image.Rectangle) image.Rectangle {
	return plane.Enlarge(area, plane.Both(r.shift)).Intersect(image.Rectangle{Max: r.frame})
}

// share returns the weight of one column or row in box i, of a frame whose side has
// the given length. The last box may be narrower than the others.
func (r reduction) share(i, length int) float32 {
	return 1 / float32(min(1<<r.shift, length-i<<r.shift))
}

// rowsOf returns the part of a rectangle that lies in a row of boxes.
func (r reduction) rowsOf(part image.Rectangle, boxRow int) (from, to int) {
	return max(part.Min.Y, boxRow<<r.shift), min(part.Max.Y, (boxRow+1)<<r.shift)
}

// addMeans adds to a row of boxes. Sums has the columns from x on, each summed over
// the boxes' rows.
func (r reduction) addMeans(dst *plane.Float, boxRow, x int, sums []float32) {
	rowShare, at := r.share(boxRow, r.frame.Y), dst.Offset(0, boxRow)
	for len(sums) > 0 {
		box := x >> r.shift
		n := min(len(sums), (box+1)<<r.shift-x)
		var sum float32
		for _, v := range sums[:n] {
			sum += v
		}
		dst.Pix[at+box] += sum * rowShare * r.share(box, r.frame.X)
		sums, x = sums[n:], x+n
	}
}

// ApplyReduced is like [Patches.Apply], for planes and an area that are 1<<shift
// times smaller than the frame. The shift is at most 3. The references have their
// full size.
func (p *Patches) ApplyReduced(planes []plane.Float, area image.Rectangle, shift int) {
	if shift == 0 {
		p.Apply(planes, area)
		return
	}
	if !p.usesExtra {
		planes = planes[:3]
	}
	r := reduction{p.frame, shift}
	var blender *boxBlender
	p.index.each(r.fullSize(area), func(i int, part image.Rectangle) {
		from, rs := p.placements[i], p.rulesOf(i)
		source, offset := p.slots[from.slot], image.Pt(int(from.dx), int(from.dy))
		if p.onlyAdds(rs) {
			for c := range planes {
				r.addBlock(&planes[c], &source[c], part, offset)
			}
			return
		}
		if blender == nil {
			blender = newBoxBlender(r, planes)
		}
		blender.blend(rs, source, part, offset)
	})
}

// addBlock adds to the boxes under part the samples of src that lie offset from it.
func (r reduction) addBlock(dst, src *plane.Float, part image.Rectangle, offset image.Point) {
	var room [cellSide]float32
	sums := room[:part.Dx()]
	for boxRow := part.Min.Y >> r.shift; boxRow<<r.shift < part.Max.Y; boxRow++ {
		from, to := r.rowsOf(part, boxRow)
		at := src.Offset(part.Min.X+offset.X, from+offset.Y)
		copy(sums, src.Pix[at:])
		for range to - from - 1 {
			at += src.Stride
			for x, v := range src.Pix[at:][:len(sums)] {
				sums[x] += v
			}
		}
		r.addMeans(dst, boxRow, part.Min.X, sums)
	}
}

// A boxBlender blends a patch at full size onto flat boxes, and averages the change.
type boxBlender struct {
	reduction reduction
	planes    []plane.Float

	// Each has a row for every channel.
	below, patch, blended, changes [][]float32
}

func newBoxBlender(r reduction, planes []plane.Float) *boxBlender {
	rows := func() [][]float32 {
		return slices.Collect(slices.Chunk(make([]float32, len(planes)*cellSide), cellSide))
	}
	return &boxBlender{r, planes, rows(), make([][]float32, len(planes)), rows(), rows()}
}

func (b *boxBlender) blend(rs rules, source []plane.Float, part image.Rectangle, offset image.Point) {
	r, width := b.reduction, part.Dx()
	for boxRow := part.Min.Y >> r.shift; boxRow<<r.shift < part.Max.Y; boxRow++ {
		for c, p := range b.planes {
			b.below[c], b.blended[c], b.changes[c] = b.below[c][:width], b.blended[c][:width], b.changes[c][:width]
			for x := range width {
				b.below[c][x], b.changes[c][x] = p.At((part.Min.X+x)>>r.shift, boxRow), 0
			}
		}
		for y, end := r.rowsOf(part, boxRow); y < end; y++ {
			for c := range b.patch {
				b.patch[c] = source[c].Span(part.Min.X+offset.X, part.Max.X+offset.X, y+offset.Y)
			}
			rs.blend(b.blended, b.below, b.patch)
			for c, row := range b.blended {
				for x, v := range row {
					b.changes[c][x] += v - b.below[c][x]
				}
			}
		}
		for c := range b.planes {
			r.addMeans(&b.planes[c], boxRow, part.Min.X, b.changes[c])
		}
	}
}

// DrawReduced is like [Splines.Draw], for planes and an area that are 1<<shift times
// smaller than the frame. The shift is at most 3.
func (all *Splines) DrawReduced(planes [3]plane.Float, area image.Rectangle, shift int) {
	if shift == 0 {
		all.Draw(planes, area)
		return
	}
	r := reduction{all.frame, shift}
	all.index.each(r.fullSize(area), func(i int, part image.Rectangle) { r.drawDab(&planes, &all.dabs[i], part) })
}

// drawDab treats the dab as a Gaussian of the same sum and spread, whose integral over
// a box is a product of one across and one down.
func (r reduction) drawDab(planes *[3]plane.Float, d *dab, part image.Rectangle) {
	sigma := math.Abs(1 / float64(d.inverseSigma))
	perPixel := float32(1 / math.Sqrt(2*(sigma*sigma+1./12))) // a pixel's own variance is 1/12

	// A broad dab's samples add up to 4 times its colour. A thin one tends to a disc
	// that has π/2 times as much; the curve in between is a fit.
	sum := 4 * float32(1+(math.Pi/2-1)*math.Exp(-6*sigma*(1+1.4*sigma)))

	var columns, rows [cellSide / 2]float32
	across := r.integrate(columns[:0], part.Min.X, part.Max.X, r.frame.X, d.center.x, perPixel)
	down := r.integrate(rows[:0], part.Min.Y, part.Max.Y, r.frame.Y, d.center.y, perPixel)
	for c := range planes {
		at := planes[c].Offset(part.Min.X>>r.shift, part.Min.Y>>r.shift)
		for y, share := range down {
			row, value := planes[c].Pix[at+y*planes[c].Stride:][:len(across)], d.color[c]*sum*share
			for x := range row {
				row[x] += value * across[x]
			}
		}
	}
}

// integrate appends, for each box that the samples from up to to fall in, the mean
// share that its samples have of a Gaussian.
func (r reduction) integrate(shares []float32, from, to, length int, center, perPixel float32) []float32 {
	before := func(sample int) float32 {
		t := (float32(sample) - 0.5 - center) * perPixel
		if t < 0 {
			return erfc(-t) / 2
		}
		return 1 - erfc(t)/2
	}
	low := before(from)
	for box := from >> r.shift; box<<r.shift < to; box++ {
		high := before(min((box+1)<<r.shift, to))
		shares, low = append(shares, (high-low)*r.share(box, length)), high
	}
	return shares
}
