// Package loopfilter hides the artefacts of lossy coding: Gaborish, a slight blur, and then up to
// three passes of the edge-preserving filter (EPF).
//
// A tile of three float planes comes in, with a border of its neighbours' samples and a sigma for
// each 8x8 block. The same memory goes out, filtered row by row. The package does not know how
// the samples were coded, what colours they are, or where the border came from.
package loopfilter

// Each filter is a stage that works in place. Its output row replaces the topmost input row that
// it still needs, so the picture moves up in memory by a row or two at each stage, and only a few
// rows are in use at any time. A stage runs ahead of the next one by that one's radius, and is
// wider by the radius of all that follow.

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/internal/simd"
)

// The margins that Start needs round an area. The kernels run on into them.
const (
	margin      = 16
	rightMargin = 32
)

// A Filter filters one tile at a time.
type Filter struct {
	stages       []stage // in the order they apply
	storage      [4]stage
	gaborish     [3][3]float32
	maxWidth     int
	bounds       image.Rectangle
	inverseSigma plane.Float
}

type stage struct {
	window window
	epf    *epf // nil in Gaborish
	radius int  // how far an output sample's inputs lie from it
	rise   int  // by how many rows the picture moves up

	input     [3]plane.Float
	output    image.Rectangle // the samples to make
	left, top int             // the position of pix[c][0]; the kernel starts in that column
	next      int             // the first row not made yet
	mirrored  int             // the first input row whose samples outside the frame are not set yet
}

// A window is what the kernels know of a stage's input. They get a row's position as an index.
type window struct {
	pix    [3][]float32
	stride int
	width  int // the number of columns to visit, which assembly rounds up to whole vectors
	pitch  int // the stride of an EPF pass's own rows
}

// Border returns how many samples round an area affect its filtered values.
func Border(p *headers.Restoration) int {
	border := 0
	if p.Gaborish {
		border = gaborishRadius
	}
	for _, pass := range passes(p) {
		border += pass.radius()
	}
	return border
}

// New returns a Filter for areas up to maxWidth wide.
func New(a *budget.Arena, p *headers.Restoration, maxWidth int) (*Filter, error) {
	f := &Filter{maxWidth: maxWidth}
	f.stages = f.storage[:0]
	if p.Gaborish {
		f.gaborish = gaborishWeights(p)
		f.stages = append(f.stages, stage{radius: gaborishRadius, rise: gaborishRadius})
	}
	// A pass's own rows hold the area, its margins, and a vector before and after them.
	pitch := (pad + margin + maxWidth + rightMargin + pad + 15) &^ 15
	for _, pass := range passes(p) {
		e, err := newEPF(a, p, pass, pitch)
		if err != nil {
			return nil, err
		}
		s := stage{window: window{pitch: pitch}, epf: e, radius: pass.radius(), rise: pass.reach}
		f.stages = append(f.stages, s)
	}
	return f, nil
}

// Start begins a tile, and returns the planes in which Advance leaves its filtered area.
// They are the memory of src, and have room for two more samples on every side.
//
// The planes of src share a stride. They hold the samples within Border of area, as far as those
// lie in bounds, the frame, at whose edges each stage mirrors its input. They extend 32 columns to
// the right of area and 16 in the other directions. inverseSigma holds the negative reciprocal
// of sigma for each block of those samples.
func (f *Filter) Start(src [3]plane.Float, area, bounds image.Rectangle, inverseSigma plane.Float) [3]plane.Float {
	room := area.Inset(-margin)
	room.Max.X = area.Max.X + rightMargin
	for _, p := range src {
		if !room.In(p.Rect) || p.Stride != src[0].Stride || area.Dx() > f.maxWidth {
			panic("loopfilter: the planes don't fit the area")
		}
	}
	f.bounds, f.inverseSigma = bounds, inverseSigma
	needed := area
	for i := len(f.stages) - 1; i >= 0; i-- {
		f.stages[i].output = needed.Intersect(bounds)
		needed = needed.Inset(-f.stages[i].radius)
	}
	for i := range f.stages {
		s := &f.stages[i]
		s.start(src, room)
		for c, p := range src {
			src[c] = p.Moved(p.Rect.Min.Add(image.Pt(0, s.rise)))
		}
		room = room.Add(image.Pt(0, s.rise))
	}
	return src
}

// vectorLanes is the number of samples that a kernel takes at a time. A row is best started at a
// multiple of it.
var vectorLanes = [...]int{simd.Plain: 8, simd.AVX2: 8, simd.AVX512: 16, simd.NEON: narrowest}

const narrowest = 4

func (s *stage) start(input [3]plane.Float, room image.Rectangle) {
	s.input, s.top = input, room.Min.Y
	s.next, s.mirrored = s.output.Min.Y, s.output.Min.Y-s.radius
	if s.epf != nil {
		s.next -= s.epf.restart()
	}
	// What a kernel computes in one column also serves the columns beside it, so it visits a few
	// more on either side, and writes junk there.
	s.left = s.output.Min.X - s.radius
	aligned := s.left - (s.left-input[0].Rect.Min.X)%vectorLanes[simd.Current]
	s.left = max(aligned, input[1].Rect.Min.X, input[2].Rect.Min.X)
	s.window.width, s.window.stride = s.output.Max.X+s.radius-1-s.left, input[0].Stride
	for c, p := range input {
		s.window.pix[c] = p.Pix[p.Offset(s.left, room.Min.Y) : p.Offset(room.Max.X-1, room.Max.Y-1)+1]
	}
}

// Advance makes the rows of the area above y final.
func (f *Filter) Advance(y int) {
	if len(f.stages) > 0 {
		f.advance(len(f.stages)-1, y)
	}
}

// advance makes the rows above y of stage i.
func (f *Filter) advance(i, y int) {
	s := &f.stages[i]
	y = min(y, s.output.Max.Y)
	if y <= max(s.next, s.output.Min.Y) {
		return
	}
	if i > 0 {
		f.advance(i-1, y+s.radius)
	}
	s.mirror(y+s.radius, f.bounds)
	for ; s.next < y; s.next++ {
		at := (s.next - s.rise - s.top) * s.window.stride
		if s.epf == nil {
			gaborishRow(&s.window, at, &f.gaborish)
		} else {
			s.epfRow(at, f.inverseSigma)
		}
	}
}

// mirror sets the input samples above row y that lie outside the frame.
func (s *stage) mirror(y int, bounds image.Rectangle) {
	rows := s.output.Inset(-s.radius)
	if y < bounds.Max.Y { // the rows below the frame come with its last one
		rows.Max.Y = y
	}
	rows.Min.Y, s.mirrored = s.mirrored, rows.Max.Y
	if !rows.In(bounds) {
		for _, p := range s.input {
			p.Mirror(rows, bounds)
		}
	}
}
