package render

import (
	"errors"
	"image"
	"sync"
	"sync/atomic"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/budget"
)

// A Probe is a sink that looks for anything to see, and stops the rendering with an
// error when it finds it.
type Probe struct {
	area       image.Rectangle
	alpha      int  // the channel, or 0
	anyFlat    bool // a picture of one colour is blank, whatever that is
	once       sync.Once
	blank      [colors]float32
	blankAlpha float32
	found      atomic.Bool
}

// NewProbe returns a probe of the area that a view takes. A picture is blank if its
// alpha is the same everywhere, and its colour is invisible, or zero, or, if anyFlat
// is set, the same everywhere too.
func NewProbe(img *headers.Image, v View, anyFlat bool) *Probe {
	p := &Probe{area: v.Area, anyFlat: anyFlat}
	if i := img.Find(headers.Alpha); i >= 0 {
		p.alpha = colors + i
	}
	return p
}

// Found reports whether the picture is not blank.
func (p *Probe) Found() bool { return p.found.Load() }

// View returns the probe's area, as it is stored.
func (p *Probe) View() View { return View{Area: p.area, Pitch: 1} }

// Prepare has nothing to do.
func (*Probe) Prepare(*budget.Arena) error { return nil }

// TakesExact reports false.
func (*Probe) TakesExact() bool { return false }

var errFound = errors.New("jxl: the picture is not blank")

//nolint:unparam // it is a Sink's
func (p *Probe) writer(*budget.Arena, image.Point) (writer, error) {
	return func(_ Raster, s stripe) error {
		p.once.Do(func() {
			corner := s.area.Min
			p.blankAlpha = s.floats[p.alpha].At(corner.X, corner.Y)
			for c := 0; c < colors && p.anyFlat; c++ {
				p.blank[c] = s.floats[c].At(corner.X, corner.Y)
			}
		})
		visible := p.alpha == 0 || p.blankAlpha > 0
		found := p.alpha > 0 && differs(s, p.alpha, p.blankAlpha)
		for c := 0; c < colors && visible; c++ {
			found = found || differs(s, c, p.blank[c])
		}
		if found {
			p.found.Store(true)
			return errFound
		}
		return nil
	}, nil
}

// differs reports whether a channel of s differs from a value by more than rounding.
func differs(s stripe, c int, value float32) bool {
	const tolerance = 1.0 / (1 << 17)
	for y := s.area.Min.Y; y < s.area.Max.Y; y++ {
		for _, v := range s.floats[c].Span(s.area.Min.X, s.area.Max.X, y) {
			if v > value+tolerance || v < value-tolerance {
				return true
			}
		}
	}
	return false
}
