package vardct

// Each transform has a table with a weight for every coefficient of every
// channel. The step is the weight's reciprocal. A table is described by a few
// parameters, and is computed when a varblock first needs it: most frames
// use few transforms. The default tables are shared by all frames.

import (
	"image"
	"slices"
	"sync"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// stepTables holds a transform's steps for each channel.
type stepTables [3]dct.Table

type lazySteps struct {
	once  sync.Once
	room  []dct.Step // for a custom table
	steps stepTables
	err   error
}

var defaultSteps [dct.Transforms]lazySteps

// A weightSet holds a frame's tables.
type weightSet struct {
	custom [headers.WeightTables]*weightCoding // nil for the default
	steps  *[dct.Transforms]lazySteps          // of the custom tables
}

// stepsOf returns the steps of t. Bad parameters are an error only if they are used.
func (w *weightSet) stepsOf(t dct.Transform) (*stepTables, error) {
	table := kinds[t].weights
	if custom := w.custom[table]; custom != nil {
		lazy := &w.steps[t]
		lazy.once.Do(func() { lazy.err = lazy.steps.compute(lazy.room, t, custom) })
		return &lazy.steps, lazy.err
	}
	lazy := &defaultSteps[t]
	lazy.once.Do(func() { lazy.err = lazy.steps.compute(make([]dct.Step, stepCount(t)), t, &defaultCodings[table]) })
	return &lazy.steps, lazy.err
}

func stepCount(t dct.Transform) int { return 3 * 64 << t.LogBlocks() }

// reserve takes the memory for the custom tables.
func (w *weightSet) reserve(a *budget.Arena) (err error) {
	w.steps = new([dct.Transforms]lazySteps)
	for t := range dct.Transform(dct.Transforms) {
		if w.custom[kinds[t].weights] == nil {
			continue
		}
		if w.steps[t].room, err = budget.Dirty[dct.Step](a, stepCount(t)); err != nil {
			return err
		}
	}
	return nil
}

func (s *stepTables) compute(room []dct.Step, t dct.Transform, coding *weightCoding) error {
	columns, rows := t.Grid()
	inRange := true
	for c := range s {
		weightAt := coding.weights(c, columns, rows)
		s[c].Init(t, room[c*columns*rows:], func(x, y int) float32 {
			weight := weightAt(x, y)
			inRange = inRange && almostZero <= weight && weight < 1/almostZero
			return float32(1 / weight)
		})
	}
	if !inRange {
		return fault.Malformed("a quantization weight is out of range")
	}
	return nil
}

func (w *weightSet) read(r *bitio.Reader, a *budget.Arena, fh *headers.Frame, decode Streams) error {
	if allDefault := r.Bool(); allDefault {
		return r.Err()
	}
	for table, shape := range weightShapes {
		mode := weightMode(r.Bits(3))
		if mode == byDefault {
			continue
		}
		coding := &weightCoding{mode: mode}
		switch {
		case mode == byList:
			if err := coding.readList(r, a, decode, fh.WeightStream(table), shape); err != nil {
				return err
			}
		case mode != byBands && shape.LogBlocks() > 0:
			return malformed(r, "a large transform has the weights of an 8x8 one")
		default:
			coding.readParameters(r)
		}
		w.custom[table] = coding
	}
	if err := r.Err(); err != nil {
		return err
	}
	return w.reserve(a)
}

func (coding *weightCoding) readParameters(r *bitio.Reader) {
	format := modeFormats[coding.mode]
	for c := range coding.parameters {
		coding.parameters[c] = readScaled(r, format.parameters, format.weights)
	}
	for i := range format.curves {
		n := 1 + r.Int(4)
		for c := range coding.bands[i] {
			coding.bands[i][c] = readScaled(r, n, 1)
			if coding.bands[i][c][0] <= 0 {
				_ = malformed(r, "a quantization weight is not positive")
			}
		}
	}
}

// readScaled reads n numbers. The first few are weights, coded in 64ths.
func readScaled(r *bitio.Reader, n, weights int) []float32 {
	values := make([]float32, n)
	r.F16s(values)
	for i := range weights {
		values[i] *= 64
	}
	return values
}

// readList reads a table of steps that is given in full, as a Modular image.
func (coding *weightCoding) readList(
	r *bitio.Reader, a *budget.Arena, decode Streams, id int, shape dct.Transform,
) (err error) {
	coding.unit = r.F16()
	if coding.unit < almostZero {
		return malformed(r, "a quantization step is not positive")
	}
	// The image has the sides of the grid's transpose, but the same sequence.
	columns, rows := shape.Grid()
	if err := a.Spend(3 * int64(columns*rows)); err != nil {
		return err
	}
	for c := range coding.list {
		if coding.list[c], err = plane.New[int32](a, image.Rect(0, 0, rows, columns)); err != nil {
			return err
		}
	}
	if err := decode(r, id, coding.list[:]); err != nil {
		return err
	}
	for _, p := range coding.list {
		for y := range columns {
			if slices.Min(p.Row(y)) <= 0 {
				return malformed(r, "a quantization step is not positive")
			}
		}
	}
	return nil
}
