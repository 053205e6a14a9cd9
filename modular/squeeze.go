package modular

// Squeeze halves a channel, across or down, like a Haar wavelet: each pair of
// samples becomes an average and a residual. Repeated, it leaves a tiny image
// and ever finer details, which is what makes Modular frames progressive.
//
// Squeezing across puts the averages in the left half of each row and the
// residuals in the right. Squeezing down leaves them in alternate rows.

import (
	"image"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
)

const (
	// smallestSide is where the default sequence of squeezes stops.
	smallestSide = 8
	maxShift     = 30
	// squeezeBytes covers a step and a channel, with room for lists to grow.
	squeezeBytes = 512
)

// A squeeze names the channels that are halved together.
type squeeze struct {
	across       bool
	inPlace      bool // the residuals follow the averages, and not all channels
	first, count int
}

type squeezeStep struct {
	whole, averages channel
	across          bool
}

func (l *layout) readSqueeze(r *bitio.Reader, a *budget.Arena) error {
	squeezes := make([]squeeze, r.U32(bitio.Val(0), bitio.Bits(4, 1), bitio.Bits(6, 9), bitio.Bits(8, 41)))
	for i := range squeezes {
		squeezes[i] = squeeze{
			across:  r.Bool(),
			inPlace: r.Bool(),
			first:   readChannelIndex(r),
			count:   int(r.U32(bitio.Val(1), bitio.Val(2), bitio.Val(3), bitio.Bits(4, 4))),
		}
	}
	if len(squeezes) == 0 {
		squeezes = l.defaultSqueezes()
	}
	for _, s := range squeezes {
		if err := a.Charge(int64(s.count) * squeezeBytes); err != nil {
			return err
		}
		if err := l.applySqueeze(s); err != nil {
			return err
		}
	}
	return a.Err()
}

// defaultSqueezes halves what may be chroma, and then all channels in alternate
// directions, the longer side first.
func (l *layout) defaultSqueezes() (squeezes []squeeze) {
	first := l.metaChannels()
	count, size := len(l.channels)-first, l.channels[first].size
	if count > 2 && l.channels[first+1].size == size {
		squeezes = append(squeezes, squeeze{true, false, first + 1, 2}, squeeze{false, false, first + 1, 2})
	}
	for across := size.X > size.Y; max(size.X, size.Y) > smallestSide; across = !across {
		if side := along(&size, across); *side > smallestSide {
			squeezes = append(squeezes, squeeze{across, true, first, count})
			*side -= *side / 2
		}
	}
	return squeezes
}

// along returns the coordinate of p in the direction of a squeeze.
func along(p *image.Point, across bool) *int {
	if across {
		return &p.X
	}
	return &p.Y
}

func (l *layout) applySqueeze(s squeeze) error {
	span, err := l.span(s.first, s.count)
	switch {
	case err != nil:
		return err
	case span[0].isMeta() && !s.inPlace:
		return fault.Malformed("Squeeze moves part of a palette among the pixels")
	case len(l.channels)+s.count > maxChannels:
		return fault.Limit("Squeeze makes more than %d channels", maxChannels)
	}
	residuals := make([]channel, s.count)
	for i, whole := range span {
		if whole.isEmpty() || max(whole.shift.X, whole.shift.Y) > maxShift {
			return fault.Malformed("a channel is squeezed too often")
		}
		span[i], residuals[i] = whole.halves(s.across)
		l.steps = append(l.steps, &squeezeStep{whole, span[i], s.across})
	}
	position := len(l.channels)
	if s.inPlace {
		position = s.first + s.count
	}
	l.channels = slices.Insert(l.channels, position, residuals...)
	return nil
}

func (c *channel) halves(across bool) (averages, residuals channel) {
	averages = *c
	averages.squeezed = true
	if !c.isMeta() {
		*along(&averages.shift, across)++
	}
	if !across && c.size.Y > 2 { // Halves of one row need no stride, which could overflow.
		averages.rowShift++
	}
	residuals = averages
	*along(&residuals.size, across) /= 2
	*along(&averages.size, across) -= *along(&residuals.size, across)
	if across {
		residuals.origin.X += averages.size.X
	} else {
		residuals.origin.Y += 1 << c.rowShift
	}
	return averages, residuals
}

func (s *squeezeStep) target() *channel { return &s.whole }

func (s *squeezeStep) isPointwise() bool { return false }

func (s *squeezeStep) undo(w *workspace) error {
	const columnsPerTask = 1024
	p := s.whole.in(w.planes)
	switch size := p.Rect.Size(); {
	case *along(&size, s.across) == 1:
		return nil
	case s.across:
		return w.spans(size.Y, rowsPerTask, func(from, to int) error {
			return unsqueezeAcross(w.arena, p.Sub(image.Rect(0, from, size.X, to)))
		})
	default:
		return w.spans(size.X, columnsPerTask, func(from, to int) error {
			unsqueezeDown(p.Sub(image.Rect(from, 0, to, size.Y)))
			return nil
		})
	}
}
