package icc

import (
	"errors"
	"math"
	"math/rand"
	"slices"
	"testing"

	"github.com/jxl/jxl/internal/fault"
)

func profileWith(t *testing.T, device, name string, data []byte) *Profile {
	t.Helper()
	b := Builder{Class: "mntr", Device: device, PCS: XYZ}
	b.Add(data, name)
	encoded, err := b.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	p, err := Parse(encoded)
	if err != nil {
		t.Fatal(err)
	}
	return &p
}

func parametric(kind byte, parameters ...float32) []byte {
	return new(Builder).appendFixed(Typed("para", 0, kind, 0, 0), parameters)
}

func TestCurves(t *testing.T) {
	type at struct{ x, y float64 }
	for name, c := range map[string]struct {
		data       []byte
		invertible []at
		flat       at
	}{
		"identity":        {Sampled(nil), []at{{-0.5, -0.5}, {0.3, 0.3}, {2, 2}}, at{}},
		"gamma":           {Typed("curv", 0, 0, 0, 1, 2, 0), []at{{0.5, 0.25}, {2, 4}}, at{-1, 0}},
		"samples":         {Sampled([]float32{0, 0.2, 1}), []at{{0.25, 0.1}, {0.75, 0.6}, {1, 1}}, at{2, 1}},
		"falling samples": {Sampled([]float32{1, 0.2, 0}), []at{{0, 1}, {0.25, 0.6}}, at{-1, 1}},
		"type 0":          {parametric(0, 3), []at{{0.5, 0.125}}, at{-1, 0}},
		"type 1":          {parametric(1, 2, 2, -1), []at{{0.75, 0.25}}, at{0.25, 0}},
		"type 2":          {parametric(2, 2, 2, -1, 0.5), []at{{0.75, 0.75}}, at{0.25, 0.5}},
		"type 3":          {parametric(3, 2, 1, 0, 0.5, 0.5), []at{{-1, -0.5}, {0.25, 0.125}, {0.75, 0.5625}}, at{}},
		"type 4":          {parametric(4, 2, 1, 0, 0.5, 0.5, 0.25, 0.125), []at{{0.25, 0.25}, {1, 1.25}}, at{0, 0.125}},
	} {
		curve, err := profileWith(t, Grey, "kTRC", c.data).Curve("kTRC")
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		for _, p := range append(c.invertible, c.flat) {
			if y := curve.At(p.x); math.Abs(y-p.y) > 1e-4 {
				t.Errorf("%s at %g: got %g, want %g", name, p.x, y, p.y)
			}
		}
		for _, p := range c.invertible {
			if x := curve.Inverse(p.y); math.Abs(x-p.x) > 1e-4 {
				t.Errorf("%s inverted at %g: got %g, want %g", name, p.y, x, p.x)
			}
		}
	}
}

func TestDescription(t *testing.T) {
	localized := slices.Concat(appendUint32s(Typed("mluc"), 2, 12),
		appendUint32s([]byte("deDE"), 2, 40), appendUint32s([]byte("enGB"), 4, 42), []byte("\x00d\x00e\x20\xac"))
	for want, data := range map[string][]byte{
		"plain":     Text("plain"),
		"e€":        localized,
		"old\uFFFD": Typed("desc", []byte("\x00\x00\x00\x05old\xff\x00")...),
		"":          Typed("desc", 0, 0, 0, 99, 'x'),
	} {
		if got := profileWith(t, RGB, "desc", data).Description(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// affine is what the grids of the tests hold. Any interpolation must give it exactly.
func affine(v Color, inputs, outputs int) (out Color) {
	for o := range outputs {
		for i := range inputs {
			out[o] += v[i] * float32(1+(i+2*o)%4) / 10
		}
	}
	return out
}

func gridOf(points []byte, outputs int) []byte {
	count := 1
	for _, n := range points {
		count *= int(n)
	}
	var values []float32
	for index := range count {
		var v Color
		for i := len(points) - 1; i >= 0; i-- {
			n := int(points[i])
			v[i], index = float32(index%n)/float32(n-1), index/n
		}
		out := affine(v, len(points), outputs)
		values = append(values, out[:outputs]...)
	}
	return appendSamples(nil, values)
}

// mft2Of returns a LUT that inverts its inputs, applies affine, and halves the result.
func mft2Of(inputs, outputs int) []byte {
	head := new(Builder).appendFixed(Typed("mft2", byte(inputs), byte(outputs), 3, 0),
		[]float32{1, 0, 0, 0, 1, 0, 0, 0, 1})
	return slices.Concat(head, []byte{0, 2, 0, 2}, slices.Repeat(appendSamples(nil, []float32{1, 0}), inputs),
		gridOf(slices.Repeat([]byte{3}, inputs), outputs),
		slices.Repeat(appendSamples(nil, []float32{0, 0.5}), outputs))
}

// chainOf returns an mAB or mBA LUT with all five stages, for four device channels.
func chainOf(kind string, inputs, outputs int) []byte {
	points := []byte{2, 5, 3, 4}[:inputs]
	head := [20]byte{16: 2}
	copy(head[:], points)
	parts := [][]byte{
		slices.Repeat(parametric(0, 2), 3),
		new(Builder).appendFixed(nil, []float32{0, 0.5, 0, 0.5, 0, 0, 0, 0, 0.5, 0.25, 0, 0}),
		slices.Repeat(append(Sampled([]float32{1, 0.5, 0}), 0, 0), 3),
		append(head[:], gridOf(points, outputs)...),
		slices.Repeat(parametric(0, 3), 4),
	}
	data, offset := Typed(kind, byte(inputs), byte(outputs), 0, 0), chainStart
	for _, part := range parts {
		data = appendUint32s(data, offset)
		offset += len(part)
	}
	return append(data, slices.Concat(parts...)...)
}

func each(v Color, f func(float32) float32) Color { return Color{f(v[0]), f(v[1]), f(v[2]), f(v[3])} }

func TestLUTs(t *testing.T) {
	invert := func(x float32) float32 { return 1 - x }
	square := func(x float32) float32 { return x * x }
	cube := func(x float32) float32 { return x * x * x }
	mix := func(v Color) Color { return Color{v[1]/2 + 0.25, v[0] / 2, v[2] / 2} }
	table := func(inputs, outputs int) func(Color) Color {
		return func(v Color) Color {
			return each(affine(each(v, invert), inputs, outputs), func(x float32) float32 { return x / 2 })
		}
	}
	for _, c := range []struct {
		device, tag string
		outputs     int
		data        []byte
		want        func(Color) Color
	}{
		{Grey, "A2B0", 3, mft2Of(1, 3), table(1, 3)},
		{RGB, "A2B1", 3, mft2Of(3, 3), table(3, 3)},
		{CMYK, "A2B0", 3, mft2Of(4, 3), table(4, 3)},
		{Grey, "B2A0", 1, mft2Of(3, 1), table(3, 1)},
		{CMYK, "A2B0", 3, chainOf("mAB ", 4, 3), func(v Color) Color {
			return each(mix(each(affine(each(v, cube), 4, 3), invert)), square)
		}},
		{CMYK, "B2A0", 4, chainOf("mBA ", 3, 4), func(v Color) Color {
			return each(affine(each(mix(each(v, square)), invert), 3, 4), cube)
		}},
	} {
		lut, err := profileWith(t, c.device, c.tag, c.data).LUT(c.tag)
		if err != nil {
			t.Fatalf("%s %s: %v", c.device, c.data[:4], err)
		}
		random := rand.New(rand.NewSource(1))
		for range 500 {
			in := each(Color{}, func(float32) float32 { return clamp(1.2*random.Float32() - 0.1) })
			got, want := lut.At(in), c.want(in)
			for i := range c.outputs {
				if math.Abs(float64(got[i]-want[i])) > 1e-4 {
					t.Fatalf("%s %s at %v: got %v, want %v", c.device, c.data[:4], in, got, want)
				}
			}
		}
		// The builder pads a tag to four bytes, so cuts go in steps of four.
		for n := (len(c.data) - 1) &^ 3; n >= 0; n -= 4 * (1 + len(c.data)/100) {
			if _, err := profileWith(t, c.device, c.tag, c.data[:n]).LUT(c.tag); !errors.Is(err, fault.ErrUnsupported) {
				t.Fatalf("%s %s cut to %d bytes: got %v", c.device, c.data[:4], n, err)
			}
		}
	}
}

func TestGreysDependOnGreysAlone(t *testing.T) {
	corners := slices.Repeat([]byte{200, 0, 77}, 8)
	copy(corners, []byte{0, 0, 0})
	copy(corners[21:], []byte{255, 255, 255})
	lut, err := profileWith(t, RGB, "A2B0", new(Builder).CubeLUT(2, corners)).LUT("A2B0")
	if err != nil {
		t.Fatal(err)
	}
	if v := lut.At(Color{0.4, 0.4, 0.4}); v[0] != v[1] || v[1] != v[2] || math.Abs(float64(v[0])-0.4) > 1e-5 {
		t.Errorf("got %v", v)
	}
}

func TestBothWaysThroughAGridAgree(t *testing.T) {
	random := rand.New(rand.NewSource(2))
	for inputs := 3; inputs <= 4; inputs++ {
		r := lutReader{data: make([]byte, 6*2*5*3*4), in: inputs, out: 3}
		random.Read(r.data)
		r.readGrid([]byte{2, 5, 3, 4}[:inputs], 2)
		for range 1000 {
			in := each(Color{}, func(float32) float32 { return float32(random.Intn(25)-2) / 20 })
			got, want := r.lut.At(in), in
			r.lut.stages[0].grid.interpolate(&want)
			for c := range 3 {
				if math.Abs(float64(got[c]-want[c])) > 1e-6 {
					t.Fatalf("at %v: got %v, want %v", in, got, want)
				}
			}
		}
	}
}
