package features

import (
	"image"
	"slices"

	"github.com/jxl/jxl/internal/plane"
)

// A patch is a rectangle of an earlier frame, such as one letter of a text, that
// is blended into this frame in one or more places. Placements may overlap, and
// then all apply, in their coded order.

// A Reference is the content of one of the four slots that frames are saved in.
type Reference struct {
	Planes               []plane.Float // three for colour, then the extra channels; nil in an empty slot
	BeforeColorTransform bool
}

// Patches holds all placements of a frame.
type Patches struct {
	frame      image.Point // its size as coded
	index      index
	placements []placement
	rules      []rule // for each placement, rulesEach of them
	rulesEach  int
	slots      [4][]plane.Float
	usesExtra  bool
}

// A placement says where the samples for one box of the index come from.
type placement struct {
	dx, dy int32 // from the frame to the reference
	slot   uint8
}

// UsesExtraChannels reports whether any patch reads or changes an extra channel.
func (p *Patches) UsesExtraChannels() bool { return p.usesExtra }

func (p *Patches) rulesOf(placement int) rules { return p.rules[placement*p.rulesEach:][:p.rulesEach] }

// onlyAdds reports whether a placement is of the kind that encoders use for text.
func (p *Patches) onlyAdds(rs rules) bool { return !p.usesExtra && rs[0].op == add }

// Apply draws the patches into area. Planes holds three for colour, then the
// extra channels if the patches use them. The references that the patches were
// read with must not have changed.
func (p *Patches) Apply(planes []plane.Float, area image.Rectangle) {
	if !p.usesExtra {
		planes = planes[:3]
	}
	rows := slices.Grow(make([][]float32, 0, 16), 2*len(planes)) // on the stack, for most images
	frameRows, patchRows := rows[:len(planes)], rows[len(planes):2*len(planes)]
	p.index.each(area, func(i int, part image.Rectangle) {
		from, rs := p.placements[i], p.rulesOf(i)
		source := part.Add(image.Pt(int(from.dx), int(from.dy)))
		if p.onlyAdds(rs) {
			for c := range planes {
				addBlock(&planes[c], &p.slots[from.slot][c], part, source.Min)
			}
			return
		}
		for y := range part.Dy() {
			for c := range planes {
				frameRows[c] = planes[c].Span(part.Min.X, part.Max.X, part.Min.Y+y)
				patchRows[c] = p.slots[from.slot][c].Span(source.Min.X, source.Max.X, source.Min.Y+y)
			}
			rs.blend(frameRows, frameRows, patchRows)
		}
	})
}

// addBlock adds to part of dst the samples of src that start at origin.
func addBlock(dst, src *plane.Float, part image.Rectangle, origin image.Point) {
	width, height := part.Dx(), part.Dy()
	to, from := block(dst, part.Min.X, part.Min.Y, width, height), block(src, origin.X, origin.Y, width, height)
	for y := range height {
		row := to[y*dst.Stride:][:width]
		for x, v := range from[y*src.Stride:][:width] {
			row[x] += v
		}
	}
}
