package features

import (
	"context"
	"image"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/jxl/jxl/headers"
	"github.com/jxl/jxl/internal/bitio"
	"github.com/jxl/jxl/internal/budget"
	"github.com/jxl/jxl/internal/fault"
	"github.com/jxl/jxl/internal/jxltest"
	"github.com/jxl/jxl/internal/plane"
)

type testSpline struct {
	points       []image.Point
	coefficients [4][32]int
}

// stroke returns a spline of one colour and thickness. Sigma is a third of width.
func stroke(width int, points ...image.Point) testSpline {
	return testSpline{points, [4][32]int{{20}, {10}, {5}, {width}}}
}

func encodeSplines(adjustment int, splines []testSpline) []byte {
	var ts tokens
	ts.unsigned(2, len(splines)-1)
	ts.unsigned(1, splines[0].points[0].X, splines[0].points[0].Y)
	for i, s := range splines[1:] {
		move := s.points[0].Sub(splines[i].points[0])
		ts.signed(1, move.X, move.Y)
	}
	ts.signed(0, adjustment)
	for _, s := range splines {
		ts.unsigned(3, len(s.points)-1)
		var velocity image.Point
		for i, p := range s.points[1:] {
			change := p.Sub(s.points[i]).Sub(velocity)
			ts.signed(4, change.X, change.Y)
			velocity = velocity.Add(change)
		}
		for _, series := range s.coefficients {
			ts.signed(5, series[:]...)
		}
	}
	return ts.encode(6)
}

func randomSpline(rng *rand.Rand, r image.Rectangle) testSpline {
	s := stroke(4 + rng.IntN(4))
	for range 1 + rng.IntN(4) {
		s.points = append(s.points, image.Pt(rng.IntN(r.Max.X+20), rng.IntN(r.Max.Y+20)))
	}
	for c := range s.coefficients {
		s.coefficients[c][1+rng.IntN(31)] = rng.IntN(5) - 2
	}
	return s
}

func prepareSplines(a *budget.Arena, fh *headers.Frame, data []byte) (*Splines, error) {
	s, err := ReadSplines(bitio.Copy(data), a, fh)
	if err != nil {
		return nil, err
	}
	return s, s.Prepare(a, fh, 0.25, 1)
}

// slowSpline draws with true cosines and error functions, and well beyond the
// extent of each dab.
func slowSpline(planes []plane.Float, s testSpline, step float64) {
	var controls, centers []point
	var strengths []float64
	for _, p := range s.points {
		controls = append(controls, point{float32(p.X), float32(p.Y)})
	}
	for center, strength := range walk(controls) {
		centers, strengths = append(centers, center), append(strengths, float64(strength))
	}
	length := float64(len(centers)-2) + strengths[len(centers)-1]
	for k, center := range centers {
		if length == 0 {
			return
		}
		var v [4]float64
		for c, weight := range []float64{0.0042, 0.075, 0.07, 0.3333} {
			v[c] = float64(s.coefficients[c][0])
			for i := 1; i < 32; i++ {
				angle := math.Pi / 32 * float64(i) * (31*min(1, float64(k)/length) + 0.5)
				v[c] += math.Sqrt2 * float64(s.coefficients[c][i]) * math.Cos(angle)
			}
			v[c] *= weight * step
		}
		color, sigma := []float64{v[0] + v[1]/4, v[1], v[2] + v[1]}, v[3]
		near := image.Rect(-20, -20, 21, 21).Add(image.Pt(int(center.x), int(center.y)))
		eachPixel(near.Intersect(planes[0].Rect), func(x, y int) {
			d := math.Hypot(float64(x)-float64(center.x), float64(y)-float64(center.y))
			share := math.Erf((d+math.Sqrt(0.5))/2/sigma) - math.Erf((d-math.Sqrt(0.5))/2/sigma)
			for c, p := range planes {
				p.Set(x, y, p.At(x, y)+float32(color[c]*strengths[k]*sigma/4*share*share))
			}
		})
	}
}

func TestSplinesMatchSlowSplines(t *testing.T) {
	jxltest.EachLevel(t, func(t *testing.T) {
		rng := newRand()
		_, fh := newFrame(100, 80)
		for _, q := range []struct {
			adjustment int
			step       float64
		}{{0, 1}, {8, 0.5}, {-2, 1.25}} {
			coded := []testSpline{randomSpline(rng, fh.Coded()), randomSpline(rng, fh.Coded()),
				stroke(3, image.Pt(5, 5))}
			splines := must(prepareSplines(budget.Unlimited(), fh, encodeSplines(q.adjustment, coded)))
			want, area := randomPlanes(rng, 3, fh.Coded()), fh.Coded().Inset(1)
			got := checkInParts(t, want, area, func(p []plane.Float, r image.Rectangle) {
				splines.Draw([3]plane.Float(p), r)
			})
			for _, s := range coded {
				slowSpline(want, s, q.step)
			}
			for c := range got {
				compare(t, got[c], area, 0.02, samplesOf(want[c]))
			}
		}
	})
}

func TestCurveIsCentripetalCatmullRom(t *testing.T) {
	// With equal distances the curve is the uniform one, whose midpoints are
	// (9(p1+p2) - (p0+p3))/16.
	controls := []point{{0, 0}, {0, 16}, {16, 16}, {16, 0}}
	path := slices.Collect(corners(controls))
	for i, want := range map[int]point{0: {0, 0}, 8: {-1, 9}, 16: {0, 16}, 24: {8, 18}, 48: {16, 0}} {
		if path[i].distance(want) > 1e-4 {
			t.Errorf("corner %d is %v, want %v", i, path[i], want)
		}
	}
	// The parameter grows by 1, 2 and 1, and so the span is symmetric.
	got, want := slices.Collect(corners([]point{{0, -1}, {0, 0}, {4, 0}, {4, -1}}))[24], (point{2, 1. / 3})
	if got.distance(want) > 1e-5 {
		t.Errorf("the middle of an uneven span is %v, want %v", got, want)
	}
}

func TestWalkTakesUnitSteps(t *testing.T) {
	steps := 0
	for p, length := range walk([]point{{0, 0}, {3, 3}}) {
		want, wantLength := float32(steps)/math.Sqrt2, float32(1)
		if steps == 5 {
			want, wantLength = 3, 3*math.Sqrt2-4
		}
		if p.distance(point{want, want}) > 1e-5 || math.Abs(float64(length-wantLength)) > 1e-5 {
			t.Errorf("step %d goes %v to %v, want %v to %v", steps, length, p, wantLength, want)
		}
		steps++
	}
	if steps != 6 {
		t.Errorf("%d steps, want 6", steps)
	}
}

func TestErfc(t *testing.T) {
	for x := 0.0; x < 6; x += 0.01 {
		if got := erfc(float32(x)); math.Abs(float64(got)-math.Erfc(x)) > 7e-4 {
			t.Fatalf("erfc(%v) is %v, want %v", x, got, math.Erfc(x))
		}
	}
}

func TestSplinesWithoutThicknessDrawNothing(t *testing.T) {
	_, fh := newFrame(12, 8)
	splines := must(prepareSplines(budget.Unlimited(), fh,
		encodeSplines(0, []testSpline{stroke(0, image.Pt(1, 1), image.Pt(9, 5))})))
	if len(splines.dabs) != 0 {
		t.Errorf("%d dabs", len(splines.dabs))
	}
}

func zigzag(points, length int) (path []image.Point) {
	for i := range points {
		path = append(path, image.Pt(i%2*length, 0))
	}
	return path
}

func TestHarmfulSplines(t *testing.T) {
	for text, test := range map[string]struct {
		side    int
		kind    error
		splines []testSpline
	}{
		"starts too far": {10, fault.ErrMalformed, []testSpline{stroke(1, image.Pt(1<<23, 0))}},
		"point is too far": {10, fault.ErrMalformed,
			[]testSpline{stroke(1, image.Pt(0, 0), image.Pt(0, -1<<23))}},
		"repeats":    {10, fault.ErrMalformed, []testSpline{stroke(1, image.Pt(3, 3), image.Pt(3, 3))}},
		"50 splines": {10, fault.ErrLimit, slices.Repeat([]testSpline{stroke(1, image.Point{})}, 51)},
		"50 spline control": {10, fault.ErrLimit,
			[]testSpline{stroke(1, zigzag(30, 1)...), stroke(1, zigzag(21, 1)...)}},
		"cover more than":        {10, fault.ErrLimit, []testSpline{stroke(1<<20, zigzag(2, 5)...)}},
		"pixels long":            {10, fault.ErrLimit, []testSpline{stroke(1, zigzag(2, 1<<22)...)}},
		"samples of splines to ": {500, fault.ErrLimit, []testSpline{stroke(300, zigzag(10, 400)...)}},
	} {
		_, fh := newFrame(test.side, test.side)
		_, err := prepareSplines(budget.New(context.Background(), 8<<20), fh, encodeSplines(0, test.splines))
		checkError(t, err, test.kind, text)
	}
}

func TestSplinesStopWhenCancelled(t *testing.T) {
	_, fh := newFrame(12, 8)
	ctx, cancel := context.WithCancel(context.Background())
	a := budget.New(ctx, 1<<20)
	splines := must(ReadSplines(bitio.Copy(encodeSplines(0, []testSpline{stroke(3, zigzag(2, 9)...)})), a, fh))
	cancel()
	checkError(t, splines.Prepare(a, fh, 0, 1), context.Canceled, "")
}

func BenchmarkSplines(b *testing.B) {
	_, fh := newFrame(256, 256)
	data := encodeSplines(0, []testSpline{stroke(10, image.Pt(10, 10), image.Pt(200, 90), image.Pt(30, 240))})
	splines := must(prepareSplines(budget.Unlimited(), fh, data))
	planes := [3]plane.Float(randomPlanes(newRand(), 3, fh.Coded()))
	var drawn int64
	for _, box := range splines.index.boxes {
		drawn += pixels(box.rect().Size())
	}
	jxltest.EachLevel(b, func(b *testing.B) { measure(b, drawn, func() { splines.Draw(planes, fh.Coded()) }) })
}
