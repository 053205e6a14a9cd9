package modular

// The inverse transforms are a list of steps, which are undone from the last.

import (
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/plane"
)

// A step undoes part of a transform.
type step interface {
	// target is one of the channels that the step restores.
	target() *channel
	// isPointwise reports whether each position is restored by itself.
	isPointwise() bool
	undo(w *workspace) error
}

// A ParallelFor calls task for each i below n, maybe concurrently, and returns
// the first error.
type ParallelFor = func(n int, task func(i int) error) error

// A workspace is what steps are undone in.
type workspace struct {
	arena  *budget.Arena
	planes []plane.Int
	each   ParallelFor // nil to use only the calling goroutine
}

// spans calls task for consecutive ranges of the given length that cover 0 to n.
func (w *workspace) spans(n, length int, task func(from, to int) error) error {
	count := (n + length - 1) / length
	checked := func(i int) error {
		if err := w.arena.Err(); err != nil {
			return err
		}
		return task(i*length, min((i+1)*length, n))
	}
	if w.each != nil && count > 1 {
		return w.each(count, checked)
	}
	for i := range count {
		if err := checked(i); err != nil {
			return err
		}
	}
	return nil
}

// undo undoes the steps that are wanted, the last one first.
func (w *workspace) undo(steps []step, wanted func(step) bool) error {
	if err := w.arena.Spend(w.excessWork(steps, wanted)); err != nil {
		return err
	}
	for i := len(steps) - 1; i >= 0; i-- {
		if s := steps[i]; wanted(s) && !s.target().isEmpty() {
			if err := s.undo(w); err != nil {
				return err
			}
		}
	}
	return nil
}

// A transform takes two bytes and passes over a whole channel, and a stream may have
// hundreds. Encoders pass over each sample a few times, and the rest counts as work.
// The prices are far above the true costs, so that a hopeless file is refused at once.
const (
	freePasses       = 4
	pointwiseWork    = 8 // in pixels, for each sample
	deltaPaletteWork = 256
)

// excessWork leaves out Squeeze, whose steps shrink and so bound themselves.
func (w *workspace) excessWork(steps []step, wanted func(step) bool) (pixels int64) {
	var free int64
	for _, p := range w.planes {
		free += freePasses * area(p.Rect.Size())
	}
	for _, s := range steps {
		if _, squeezes := s.(*squeezeStep); squeezes || !wanted(s) {
			continue
		}
		samples := area(s.target().in(w.planes).Rect.Size())
		free -= samples
		switch {
		case free >= 0:
		case s.isPointwise():
			pixels += pointwiseWork * samples
		default:
			pixels += deltaPaletteWork * samples
		}
	}
	return pixels
}

func everyStep(step) bool { return true }

// rowsPerTask makes a task of a transform long enough to be worth handing out.
const rowsPerTask = 64
