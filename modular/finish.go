package modular

// The averages that Squeeze leaves are a smaller picture. A caller that wants no
// more than that can leave the last squeezes as they are.

import (
	"slices"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/plane"
)

// MaxShrink returns the log2 of the largest factor, up to 8, by which
// [Frame.Finish] can make the channels smaller.
func (f *Frame) MaxShrink() int {
	shrink := 0
	for f.Whole() && shrink < headers.BlockShift && f.shrunk(shrink+1) != nil {
		shrink++
	}
	return shrink
}

// shrunk returns the averages that are smaller than the results by 2^shrink. It
// returns nil unless all exist, and the transforms are RCTs followed by squeezes
// of averages.
func (f *Frame) shrunk(shrink int) []channel {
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

// Finish undoes the global transforms of a Whole frame, and leaves its channels
// smaller by 2^shrink, which is at most MaxShrink. Sections that were never
// decoded count as zeros.
func (f *Frame) Finish(shrink int, each ParallelFor) error {
	if !f.Whole() {
		return nil
	}
	w := workspace{f.arena, f.layout.planes, each}
	if shrink == 0 {
		return w.undo(f.layout.steps, isOnPixels)
	}
	f.results = f.shrunk(shrink)
	err := w.undo(f.layout.steps, func(s step) bool {
		c := s.target()
		finer := f.results[c.home].shift.Sub(c.shift)
		return finer.X <= 0 && finer.Y <= 0
	})
	if err != nil {
		return err
	}
	for i := range f.results {
		w.planes[i] = f.results[i].in(w.planes)
	}
	return w.undo(f.layout.steps, step.isPointwise)
}
