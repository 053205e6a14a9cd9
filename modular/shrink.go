package modular

// The averages that Squeeze leaves are a smaller picture. A caller that wants no more than that can leave the
// last squeezes as they are. Their residuals then need no room, and most need not be decoded.

import (
	"image"
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/plane"
)

// dropped is the home of residuals that are finer than the picture that is wanted.
const dropped = -1

// MaxShrink returns the log2 of the largest factor, up to 8, by which [Frame.NewWhole] can make the channels
// smaller. Each sample is then the average of its box, give or take Squeeze's rounding.
func (f *Frame) MaxShrink() int {
	shrink := 0
	for f.NeedsWhole() && !f.hasFloats && shrink < headers.BlockShift && f.averages(shrink+1) != nil {
		shrink++
	}
	return shrink
}

// averages returns the parts of the results that hold them smaller by 2^shrink, which must be more than 1. It
// returns nil unless all exist, and the transforms are RCTs followed by squeezes of averages. The average of a
// palette's indices, for one, would mean nothing.
func (f *Frame) averages(shrink int) []channel {
	latest, found := slices.Clone(f.results), slices.Clone(f.results)
	missing, squeezing := len(found), false
	for _, s := range f.layout.steps {
		switch s := s.(type) {
		case *rctStep:
			if squeezing {
				return nil
			}
		case *squeezeStep:
			home := s.whole.home
			if s.whole != latest[home] {
				return nil
			}
			latest[home], squeezing = s.averages, true
			if s.averages.shift == f.results[home].shift.Add(plane.Both(shrink)) {
				found[home] = s.averages
				missing--
			}
		default:
			return nil
		}
	}
	if missing > 0 {
		return nil
	}
	return found
}

// within returns c as a part of a plane that holds only the given averages. If it is no part of them, it is dropped.
func (c channel) within(averages channel) channel {
	row := c.origin.Y >> averages.rowShift
	last := image.Pt(c.origin.X+c.size.X-1, row+c.size.Y-1)
	if row<<averages.rowShift != c.origin.Y || !last.In(image.Rectangle{Max: averages.size}) {
		c.home = dropped
		return c
	}
	c.origin.Y, c.rowShift = row, max(c.rowShift-averages.rowShift, 0)
	return c
}

// stopAt makes w hold only the given averages of each result.
func (w *Whole) stopAt(averages []channel) {
	w.coded = slices.Clone(w.coded)
	for i, c := range w.coded {
		w.coded[i] = c.within(averages[c.home])
	}
	all := w.steps
	w.steps = nil
	for _, s := range all {
		if squeeze, ok := s.(*squeezeStep); ok {
			kept := averages[squeeze.whole.home]
			if squeeze.whole.shift.X < kept.shift.X || squeeze.whole.shift.Y < kept.shift.Y {
				continue
			}
			s = &squeezeStep{squeeze.whole.within(kept), squeeze.averages.within(kept), squeeze.across}
		}
		w.steps = append(w.steps, s)
	}
	for i, c := range averages {
		w.planes[i].Rect.Max = c.size
	}
}
