package synth

import (
	"image"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/jxltest"
)

// A Patch is one rectangle of a reference frame, and where it is drawn.
type Patch struct {
	Slot  int
	From  image.Rectangle
	To    image.Point
	Again []image.Point // further places

	// Blending has an entry for colour and one for each extra channel. If it is nil, the
	// patch replaces every channel, or adds to it if Add is set.
	Blending []PatchBlending
	Add      bool
}

// A PatchMode says how a patch combines with the frame.
type PatchMode int

// The patch modes, by the format's numbers. In those named Below, the patch lies under the frame.
const (
	PatchNone PatchMode = iota
	PatchReplace
	PatchAdd
	PatchMultiply
	PatchBlendAbove
	PatchBlendBelow
	PatchWeightedAddAbove
	PatchWeightedAddBelow
)

// PatchBlending says how a patch is drawn on one channel.
type PatchBlending struct {
	Mode  PatchMode
	Alpha int // an extra channel
	Clamp bool
}

// A Spline is a curve with a mean colour and thickness, in quantized units.
type Spline struct {
	Points    []image.Point
	Color     [3]int
	Thickness int

	// Waves holds up to 31 further DCT coefficients along the curve, for each colour
	// channel and for the thickness.
	Waves [4][]int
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

func (f *Frame) featureFlags() (flags headers.Flags) {
	if f.Patches != nil {
		flags |= headers.Patches
	}
	if f.Splines != nil {
		flags |= headers.Splines
	}
	if f.Noise != 0 {
		flags |= headers.Noise
	}
	return flags
}

func (f *Frame) writeFeatures(w *jxltest.Writer, img *headers.Image) {
	if f.Patches != nil {
		w.Stream(10, patchTokens(f.Patches, len(img.Extra)))
	}
	if f.Splines != nil {
		w.Stream(6, splineTokens(f.Splines, f.SplineQuantization))
	}
	if f.Noise != 0 {
		for i := range uint64(8) {
			w.Bits(10, f.Noise+i*f.NoiseRise)
		}
	}
}

func patchTokens(patches []Patch, extraChannels int) (t tokens) {
	t.unsigned(0, len(patches))
	for _, p := range patches {
		t.unsigned(1, p.Slot)
		t.unsigned(3, p.From.Min.X, p.From.Min.Y)
		t.unsigned(2, p.From.Dx()-1, p.From.Dy()-1)
		t.unsigned(7, len(p.Again))
		t.unsigned(4, p.To.X, p.To.Y)
		t.patchBlending(p, extraChannels)
		previous := p.To
		for _, to := range p.Again {
			t.signed(6, to.X-previous.X, to.Y-previous.Y)
			t.patchBlending(p, extraChannels)
			previous = to
		}
	}
	return t
}

func (t *tokens) patchBlending(p Patch, extraChannels int) {
	for c := range 1 + extraChannels {
		b := PatchBlending{Mode: PatchReplace}
		if p.Blending != nil {
			b = p.Blending[c]
		} else if p.Add {
			b.Mode = PatchAdd
		}
		t.unsigned(5, int(b.Mode))
		if b.Mode >= PatchBlendAbove && extraChannels > 1 {
			t.unsigned(8, b.Alpha)
		}
		if b.Mode >= PatchMultiply {
			t.unsigned(9, map[bool]int{true: 1}[b.Clamp])
		}
	}
}

func splineTokens(splines []Spline, quantization int) (t tokens) {
	t.unsigned(2, len(splines)-1)
	t.unsigned(1, splines[0].Points[0].X, splines[0].Points[0].Y)
	for i, s := range splines[1:] {
		move := s.Points[0].Sub(splines[i].Points[0])
		t.signed(1, move.X, move.Y)
	}
	t.signed(0, quantization)
	for _, s := range splines {
		t.unsigned(3, len(s.Points)-1)
		var velocity image.Point
		for i, p := range s.Points[1:] {
			change := p.Sub(s.Points[i]).Sub(velocity)
			t.signed(4, change.X, change.Y)
			velocity = velocity.Add(change)
		}
		for c, mean := range append(s.Color[:], s.Thickness) {
			coefficients := [32]int{mean}
			copy(coefficients[1:], s.Waves[c])
			t.signed(5, coefficients[:]...)
		}
	}
	return t
}
