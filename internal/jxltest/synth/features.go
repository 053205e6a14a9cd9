package synth

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
)

// A Patch is one rectangle of a reference frame, drawn once.
type Patch struct {
	Slot int
	From image.Rectangle
	To   image.Point
	Add  bool // or else it replaces; in every channel
}

// A Spline is a curve of one colour and thickness, in quantized units.
type Spline struct {
	Points    []image.Point
	Color     [3]int
	Thickness int
}

// tokens collects the values of one entropy-coded stream.
type tokens []jxltest.Token

func (t *tokens) unsigned(context int, values ...int) {
	for _, v := range values {
		*t = append(*t, jxltest.Token{Context: context, Value: uint32(v)})
	}
}

func (t *tokens) signed(context int, values ...int) {
	for _, v := range values {
		*t = append(*t, jxltest.Token{Context: context, Value: jxltest.Unsigned(int32(v))})
	}
}

func (f *Frame) writeFeatures(w *jxltest.Writer, img *headers.Image) {
	if f.Patches != nil {
		w.Stream(10, patchTokens(f.Patches, len(img.Extra)))
	}
	if f.Splines != nil {
		w.Stream(6, splineTokens(f.Splines))
	}
	for i := 0; i < 8 && f.Noise != 0; i++ {
		w.Bits(10, f.Noise)
	}
}

func patchTokens(patches []Patch, extraChannels int) (t tokens) {
	t.unsigned(0, len(patches))
	for _, p := range patches {
		t.unsigned(1, p.Slot)
		t.unsigned(3, p.From.Min.X, p.From.Min.Y)
		t.unsigned(2, p.From.Dx()-1, p.From.Dy()-1)
		t.unsigned(7, 0) // one placement
		t.unsigned(4, p.To.X, p.To.Y)
		for range 1 + extraChannels {
			t.unsigned(5, map[bool]int{false: 1, true: 2}[p.Add])
		}
	}
	return t
}

func splineTokens(splines []Spline) (t tokens) {
	t.unsigned(2, len(splines)-1)
	t.unsigned(1, splines[0].Points[0].X, splines[0].Points[0].Y)
	for i, s := range splines[1:] {
		move := s.Points[0].Sub(splines[i].Points[0])
		t.signed(1, move.X, move.Y)
	}
	t.signed(0, 0) // no change of quantization
	for _, s := range splines {
		t.unsigned(3, len(s.Points)-1)
		var velocity image.Point
		for i, p := range s.Points[1:] {
			change := p.Sub(s.Points[i]).Sub(velocity)
			t.signed(4, change.X, change.Y)
			velocity = velocity.Add(change)
		}
		for _, mean := range append(s.Color[:], s.Thickness) {
			t.signed(5, append([]int{mean}, make([]int, 31)...)...)
		}
	}
	return t
}
