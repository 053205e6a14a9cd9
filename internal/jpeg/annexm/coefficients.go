package annexm

// Blocks are coded a row of MCUs at a time: all rows of the first component in it,
// then those of the next (M.2.11.1). The DC and AC sections follow the same order
// and are read side by side. A block's contexts reach two blocks up and to the left
// and one to the right, so that is all that is kept.

import (
	"cmp"
	"image"

	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/jpegrecon"
)

// The blocks of zeros that lie round the image.
const marginLeft, marginAbove, marginRight = 2, 2, 1

// A block holds coefficients in zigzag order.
type block [64]int16

// A neighbourhood is a block and the decoded ones near it.
type neighbourhood struct {
	x, y                              int // in blocks
	here, left, farLeft               *block
	aboveLeft, above, aboveRight, top *block // top is two above
}

// A component decodes the blocks of one component of the JPEG.
type component struct {
	// The current row of MCUs with its margins, as [jpegrecon.Writer] takes it.
	window plane.Plane[int16]
	width  int // in blocks
	dc     dcModel
	ac     acModel
}

// Decode calls row for each row of MCUs, with planes in the form that
// [jpegrecon.Writer.Encode] takes. It follows ReadSegments. Damage may come to
// light only after the last row.
func (s *Stream) Decode(a *budget.Arena, row func([]plane.Plane[int16]) error) error {
	dc, ac := newCoder(s.dc), newCoder(s.ac)
	components, err := s.newComponents(a, ac)
	if err != nil {
		return err
	}
	planes := make([]plane.Plane[int16], len(components))
	for range s.JPEG.MCUs().Y {
		for i := range components {
			c := &components[i]
			c.advance()
			for y := c.window.Rect.Min.Y + marginAbove; y < c.window.Rect.Max.Y; y++ {
				c.decodeRow(dc, ac, y)
			}
			planes[i] = c.window
		}
		if dc.overrun() || ac.overrun() {
			return errDamaged()
		}
		if err := row(planes); err != nil {
			return err
		}
	}
	return cmp.Or(dc.finish(), ac.finish())
}

func (s *Stream) newComponents(a *budget.Arena, ac *coder) (components []component, err error) {
	j, h := s.JPEG, s.histograms
	components = make([]component, len(j.Components))
	acContexts := h.contextMap[len(components)*sizeContexts:]
	for i, spec := range j.Components {
		c := &components[i]
		c.width = j.MCUs().X * spec.Sampling.X
		window := image.Rect(-64*marginLeft, -marginAbove-spec.Sampling.Y, 64*(c.width+marginRight), 0)
		if c.window, err = plane.Zeroed[int16](a, window); err != nil {
			return nil, err
		}
		if err := c.dc.init(a, c.width, h.contextMap[i*sizeContexts:], h.distributions); err != nil {
			return nil, err
		}
		c.ac = acModel{scheme: h.schemes[i], contextMap: acContexts, distributions: h.distributions}
		if err := c.ac.init(a, c.width); err != nil {
			return nil, err
		}
		if err := c.ac.readOrder(ac, s.version, &j.Quant[spec.Quant].Values); err != nil {
			return nil, err
		}
		acContexts = acContexts[h.schemes[i].runs*sizeContexts:]
	}
	return components, nil
}

// advance moves the window down by a row of MCUs, which it fills with zeros.
func (c *component) advance() {
	w := &c.window
	rows := w.Rect.Dy() - marginAbove
	copy(w.Pix, w.Pix[rows*w.Stride:])
	clear(w.Pix[marginAbove*w.Stride:])
	w.Rect = w.Rect.Add(image.Pt(0, rows))
}

func (c *component) decodeRow(dc, ac *coder, y int) {
	here, above, top := c.window.Row(y), c.window.Row(y-1), c.window.Row(y-2)
	at := func(row []int16, x int) *block { return (*block)(row[64*(marginLeft+x):]) }
	for x := range c.width {
		n := neighbourhood{
			x: x, y: y, here: at(here, x), left: at(here, x-1), farLeft: at(here, x-2),
			aboveLeft: at(above, x-1), above: at(above, x), aboveRight: at(above, x+1), top: at(top, x),
		}
		if c.dc.decode(dc, &n) {
			c.ac.decode(ac, &n)
		} else {
			c.ac.counts[x] = 0
		}
	}
}

func abs(v int16) uint32 { return jpegrecon.Magnitude(v) }

// signContext tells apart the nine cases of two values: zero, positive or negative.
func signContext(left, above int16) int {
	class := func(v int16) int { return int(uint32(-int32(v))>>31 | uint32(v)>>31<<1) }
	return class(left) + 3*class(above)
}
