package vardct

import (
	"errors"
	"image"
	"math"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
	"github.com/jxl/jxl/vardct/internal/dct"
)

// Exact powers would fail the conformance limits, so the error must stay.
func TestRoughPowerKeepsTheReferenceError(t *testing.T) {
	worst := 0.0
	for base := 0.05; base < 20; base *= 1.01 {
		for exponent := 0.0; exponent < 1; exponent += 0.03 {
			worst = max(worst, math.Abs(roughExp2(roughLog2(base)*exponent)/math.Pow(base, exponent)-1))
		}
	}
	if worst > 3e-5 || worst < 1e-6 {
		t.Errorf("the largest relative error is %g", worst)
	}
}

// withWeights reads tables in which one has the given mode and fields. Every
// channel repeats the parameters, and then the bands of each curve.
func withWeights(t dct.Transform, how weightMode, parameters []float32, curves ...[]float32) (*Frame, error) {
	var w jxltest.Writer
	w.Bool(false)
	for range kinds[t].weights {
		w.Bits(3, 0)
	}
	w.Bits(3, uint64(how))
	if how == byList {
		w.F16(parameters...)
	} else {
		w.F16(slices.Repeat(parameters, 3)...)
	}
	for _, bands := range curves {
		w.Bits(4, uint64(len(bands)-1))
		w.F16(slices.Repeat(bands, 3)...)
	}
	w.Bits(3*16, 0)
	f := &Frame{arena: budget.Unlimited(), header: newModel(design{size: image.Pt(1, 1)}).fh, hf: new(HFGlobal)}
	return f, f.hf.weights.read(w.Reader(), f.arena, f.header,
		func(_ *bitio.Reader, _ int, channels []plane.Int) error {
			for _, p := range channels {
				eachPoint(p.Rect, func(at image.Point) { p.Set(at.X, at.Y, int32(1+at.Y*p.Rect.Dx()+at.X)) })
			}
			return nil
		})
}

func TestCustomWeights(t *testing.T) {
	type f32 = []float32
	type weights = map[int]float64 // by position, in 64ths
	for _, c := range []struct {
		transform  dct.Transform
		mode       weightMode
		parameters f32
		curves     []f32
		want       weights
	}{
		{dct.Identity, likeIdentity, f32{1, 2, 3}, nil, weights{1: 2, 8: 2, 9: 3, 2: 1, 63: 1}},
		{dct.DCT8x8, likeDCT2x2, f32{1, 2, 3, 4, 5, 6}, nil,
			weights{1: 1, 8: 1, 9: 2, 11: 3, 24: 3, 18: 4, 31: 5, 35: 5, 36: 6}},
		{dct.DCT4x4, likeDCT4x4, f32{2, 4}, []f32{{8, 1}}, weights{1: 4, 8: 4, 9: 2, 54: 16, 63: 16}},
		{dct.DCT8x4, likeDCT4x8, f32{2}, []f32{{8, -1}},
			weights{8: 4, 55: 4, 63: 4, 7: 8 * math.Pow(2, -math.Sqrt2/2)}},
		{dct.AFV2, likeAFV, f32{1, 2, 3, 4, 5, 6, 1, 1, 1}, []f32{{7}, {9}},
			weights{8: 1, 1: 2, 16: 3, 2: 4, 18: 5, 4: 6, 54: 48, 9: 7, 24: 7, 3: 9, 17: 9}},
		{dct.DCT32x16, byBands, nil, []f32{{2, 3, -1}}, weights{0: 2, 511: 4, 31: 8 * math.Pow(2, 1-math.Sqrt2)}},
		{dct.DCT8x16, byList, f32{1. / 64}, nil, weights{2: 1. / 3, 19: 1. / 20, 127: 1. / 128}},
	} {
		f := must(withWeights(c.transform, c.mode, c.parameters, c.curves...))
		columns, rows := c.transform.Grid()
		weightAt := f.hf.weights.custom[kinds[c.transform].weights].weights(2, columns, rows)
		for position, want := range c.want {
			if got := weightAt(position%columns, position/columns) / 64; !(math.Abs(got/want-1) < 4e-5) {
				t.Errorf("mode %d: weight %d is %g, want %g", c.mode, position, got, want)
			}
		}
		if must(f.hf.weights.stepsOf(c.transform)) == &defaultSteps[c.transform].steps ||
			must(f.hf.weights.stepsOf(dct.DCT16x16)) != &defaultSteps[dct.DCT16x16].steps {
			t.Errorf("mode %d: the wrong tables are the shared defaults", c.mode)
		}
	}
}

func TestBadWeights(t *testing.T) {
	refused := func(_ *Frame, err error) bool { return errors.Is(err, fault.ErrMalformed) }
	if !refused(withWeights(dct.DCT16x16, likeIdentity, []float32{1, 1, 1})) {
		t.Error("a 16x16 table may have Identity's mode")
	}
	if !refused(withWeights(dct.DCT8x8, byBands, nil, []float32{0, 1})) {
		t.Error("a curve may start at zero")
	}
	if !refused(withWeights(dct.DCT8x8, byList, []float32{-1})) {
		t.Error("a list may have a negative unit")
	}
	f := must(withWeights(dct.DCT8x8, byBands, nil, []float32{60000, 60000, 60000}))
	if _, err := f.hf.weights.stepsOf(dct.DCT8x8); !refused(f, err) {
		t.Error("a weight may exceed 1e8")
	}
}

func BenchmarkComputeSteps(b *testing.B) {
	room := make([]dct.Step, 3*32*32)
	b.ReportAllocs()
	for range b.N {
		err := new(stepTables).compute(room, dct.DCT32x32, &defaultCodings[kinds[dct.DCT32x32].weights])
		if err != nil {
			b.Fatal(err)
		}
	}
}
