package modular

// Palette replaces some channels by one of indices, and adds a meta channel with
// a column for each colour. Indices beyond it name the colours of two implicit
// cubes, and negative ones a fixed list of differences. Those, and the palette's
// first few entries, are deltas: they are added to a prediction.

import (
	"image"
	"slices"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/lossless"
)

type paletteStep struct {
	channels  []channel // the first holds the indices until the step is undone
	palette   channel
	deltas    int32
	predictor lossless.Predictor
	wpHeader  lossless.WPHeader
	depth     int
}

func (l *layout) readPalette(r *bitio.Reader, a *budget.Arena) error {
	first := readChannelIndex(r)
	count := int(r.U32(bitio.Val(1), bitio.Val(3), bitio.Val(4), bitio.Bits(13, 1)))
	colours := r.U32(bitio.Bits(8, 0), bitio.Bits(10, 256), bitio.Bits(12, 1280), bitio.Bits(16, 5376))
	deltas := r.U32(bitio.Val(0), bitio.Bits(8, 1), bitio.Bits(10, 257), bitio.Bits(16, 1281))
	predictor := lossless.Predictor(r.Bits(4))
	if predictor >= lossless.Predictors {
		return fault.Malformed("a palette has an unknown predictor")
	}
	span, err := l.uniformSpan(first, count)
	if err != nil {
		return err
	}
	if err := l.payForPalette(a, int64(colours+deltas)*int64(count)); err != nil {
		return err
	}
	entries, err := plane.New[int32](a, image.Rect(0, 0, int(colours+deltas), count))
	if err != nil {
		return err
	}
	s := &paletteStep{
		channels: slices.Clone(span),
		palette:  channel{size: entries.Rect.Size(), shift: plane.Both(-1), home: len(l.planes)},
		deltas:   int32(deltas), predictor: predictor, wpHeader: l.wpHeader, depth: min(l.depth, 24),
	}
	l.channels = slices.Insert(slices.Delete(l.channels, first+1, first+count), 0, s.palette)
	l.planes, l.steps = append(l.planes, entries), append(l.steps, s)
	return nil
}

// payForPalette counts as work the entries that far outnumber the stream's samples.
// Every group may have hundreds of palettes, whose entries need cost no bits.
func (l *layout) payForPalette(a *budget.Arena, entries int64) error {
	const workPerEntry = 256 // in pixels; a hopeless file is refused within a second
	free := min(entries, l.freeEntries)
	l.freeEntries -= free
	return a.Spend(workPerEntry * (entries - free))
}

func (s *paletteStep) target() *channel { return &s.channels[0] }

func (s *paletteStep) isPointwise() bool { return s.predictor == lossless.Zero }

func (s *paletteStep) undo(w *workspace) error {
	if s.isPointwise() {
		return w.spans(s.channels[0].in(w.planes).Rect.Dy(), rowsPerTask, func(from, to int) error {
			s.lookUpRows(w.planes, from, to)
			return nil
		})
	}
	// The first component overwrites the indices, so it waits for the others.
	err := w.spans(len(s.channels)-1, 1, func(_, component int) error { return s.addDeltas(w, component) })
	if err != nil {
		return err
	}
	return s.addDeltas(w, 0)
}

func (s *paletteStep) lookUpRows(planes []plane.Int, from, to int) {
	indices, palette := s.channels[0].in(planes), s.palette.in(planes)
	for component := len(s.channels) - 1; component >= 0; component-- { // The first overwrites the indices.
		dst, entries := s.channels[component].in(planes), palette.Row(component)
		for y := from; y < to; y++ {
			s.lookUpRow(dst.Row(y), indices.Row(y), entries, component)
		}
	}
}

// lookUpRow sets dst, which may be the indices themselves, to one component of their entries.
func (s *paletteStep) lookUpRow(dst, indices, entries []int32, component int) {
	// A plain palette of one channel has no implicit colours.
	clamps := len(s.channels) == 1 && s.deltas == 0 && len(entries) > 0 && s.isPointwise()
	done := lookUp(dst[:len(dst)&^(plane.Slack-1)], indices, entries)
	dst = dst[done:]
	for x, index := range indices[done:][:len(dst)] {
		switch {
		case uint(index) < uint(len(entries)):
			dst[x] = entries[index]
		case clamps:
			dst[x] = entries[max(0, min(int(index), len(entries)-1))]
		default:
			dst[x] = s.implicit(index, component)
		}
	}
}

// lookUpGo sets the first elements of dst to the entries of their indices, and returns how many. It stops at the
// latest before an index outside the palette.
func lookUpGo(dst, indices, entries []int32) int {
	for x, index := range indices[:len(dst)] {
		if uint(index) >= uint(len(entries)) {
			return x
		}
		dst[x] = entries[index]
	}
	return len(dst)
}

func (s *paletteStep) addDeltas(w *workspace, component int) error {
	a := w.arena.Child()
	defer a.Release()
	indices, entries := s.channels[0].in(w.planes), s.palette.in(w.planes).Row(component)
	values, err := budget.Dirty[int32](a, indices.Rect.Dx())
	if err != nil {
		return err
	}
	deltas := lossless.Deltas{Predictor: s.predictor, WPHeader: s.wpHeader, Count: s.deltas}
	return deltas.Add(a, s.channels[component].in(w.planes), func(y int) (_, _ []int32) {
		s.lookUpRow(values, indices.Row(y), entries, component)
		return values, indices.Row(y)
	})
}

// implicit returns a component of the entry for an index outside the palette.
func (s *paletteStep) implicit(index int32, component int) int32 {
	const smallCube = 4 * 4 * 4
	if component >= 3 {
		return 0
	}
	if index < 0 {
		n := ^index%(2*int32(len(implicitDeltas))-1) + 1
		delta := int32(implicitDeltas[n/2][component]) << max(s.depth-8, 0)
		return delta * (1 - n&1*2)
	}
	white := int32(1)<<s.depth - 1
	index -= int32(s.palette.size.X)
	if index < smallCube {
		return index>>(2*component)&3*white/4 + 1<<max(s.depth-3, 0)
	}
	index -= smallCube
	return [3]int32{index, index / 5, index / 25}[component] % 5 * white / 4
}
